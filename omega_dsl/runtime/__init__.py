"""The evaluator and the built-in functions."""
