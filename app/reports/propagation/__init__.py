"""Tables and plots: propagation."""
