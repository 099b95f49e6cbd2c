"""Basic transmission loss by the ITU-R propagation methods."""
