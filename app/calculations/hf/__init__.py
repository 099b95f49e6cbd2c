"""HF reliability from coordinates (ITU-R P.533, P.372 and P.842)."""
