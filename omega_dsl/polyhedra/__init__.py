"""Integer points of polyhedra, and sets built from them."""
