"""Antenna files: MSI (Planet) and VOACAP."""
