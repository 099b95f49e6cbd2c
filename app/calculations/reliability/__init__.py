"""Reliability and compatibility from known signals and noise (ITU-R P.842)."""
