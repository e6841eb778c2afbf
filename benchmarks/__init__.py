"""Omega beside its peers, as whole processes. Run `make benchmark`, or `make benchmark SUITES=gf`."""
