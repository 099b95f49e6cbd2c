"""Reliability and compatibility of HF systems (ITU-R P.842-5)."""
