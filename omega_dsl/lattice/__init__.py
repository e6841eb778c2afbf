"""Exact linear algebra over the integers and linear programming over the rationals."""
