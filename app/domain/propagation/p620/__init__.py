"""Coordination distances (ITU-R P.620), by the equations of Radio Regulations Appendix 7, whose numbers are cited.

Lengths are in km, frequencies in GHz and angles in degrees.
"""
