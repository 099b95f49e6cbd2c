"""Series of measurements (M.828)."""
