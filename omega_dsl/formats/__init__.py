"""Notations of other programs."""
