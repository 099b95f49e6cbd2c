"""Channels for many links at once: the constraints, a first plan, and the search for the best."""
