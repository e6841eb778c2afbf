"""Readers for the files of LattE, cdd, Normaliz and 4ti2."""
