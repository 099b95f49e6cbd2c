"""Reliability between two stations of a network."""
