"""A sharing study, with a propagation method for each interferer."""
