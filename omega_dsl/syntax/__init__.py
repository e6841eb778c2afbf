"""Text to an AST with source spans."""
