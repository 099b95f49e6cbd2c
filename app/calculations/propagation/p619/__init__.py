"""Paths between the ground and space (P.619)."""
