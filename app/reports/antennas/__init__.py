"""Tables and plots: antenna patterns."""
