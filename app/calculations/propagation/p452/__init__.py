"""Interference between stations on the ground (P.452)."""
