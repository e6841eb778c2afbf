"""Patterns, rules, strategies and the engine that applies them."""
