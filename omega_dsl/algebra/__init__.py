"""Rational functions as sums of terms: order, tidying, series, substitution, printing."""
