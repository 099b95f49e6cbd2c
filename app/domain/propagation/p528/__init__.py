"""ITU-R P.528-5 Annex 2: aeronautical paths. Lengths are in km, frequencies in MHz and angles in radians.

Arrays over the two terminals have them on the first axis, the low one first.
"""
