"""HF antennas and their patterns over ground. Azimuths are from the main beam, clockwise."""
