"""Availability from a series of measurements, and from telex errors (M.828)."""
