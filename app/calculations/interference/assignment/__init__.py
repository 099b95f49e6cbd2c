"""Channels for many two-way links at once."""
