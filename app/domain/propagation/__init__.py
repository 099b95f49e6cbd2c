"""Propagation models."""
