"""The methods of the ITU-R Handbook on propagation methods for interference and sharing studies."""
