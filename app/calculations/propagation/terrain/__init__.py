"""Terrain profiles."""
