"""Interference-free distance (Handbook § 4.2)."""
