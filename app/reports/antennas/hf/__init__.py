"""Tables and plots: HF antennas: BS.705's models, simple wires and VOACAP's files."""
