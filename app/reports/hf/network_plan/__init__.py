"""Tables and plots: the frequency plan of an HF network."""
