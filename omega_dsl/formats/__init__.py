"""Values in other notations: LaTeX, MathML, JSON, SymPy and other systems."""
