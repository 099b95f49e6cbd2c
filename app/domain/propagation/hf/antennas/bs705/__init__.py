"""HF broadcasting antennas by their BS.705 designations: `designations` reads one, and `patterns` gives its gain."""
