"""Tables and plots: the HF coverage of an area."""
