"""Fading on a line-of-sight hop (P.530)."""
