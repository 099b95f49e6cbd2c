"""Tables and plots: interference."""
