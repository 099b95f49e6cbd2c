"""Tables and plots: separation and coordination distances."""
