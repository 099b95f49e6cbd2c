"""The availability of a channel and of its components (M.828)."""
