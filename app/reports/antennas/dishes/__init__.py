"""Tables and plots: dishes and other directional antennas (F.699, F.1245, S.465, S.580), envelopes and MSI files."""
