"""Interference against a receiver's criteria (the Handbook, chapters 2 and 4)."""
