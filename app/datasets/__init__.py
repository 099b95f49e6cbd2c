"""Finds, verifies and caches coefficients, curves and terrain."""
