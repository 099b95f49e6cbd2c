"""ITU-R P.619-5: paths between the ground and space. Lengths are in km, frequencies in GHz and angles in degrees."""
