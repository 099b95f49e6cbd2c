"""Tables and plots: availability (M.828)."""
