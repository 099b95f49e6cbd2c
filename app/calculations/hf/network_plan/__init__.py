"""One set of frequencies for a whole HF network."""
