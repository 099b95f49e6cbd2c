"""Tables and plots: the degradation of fixed links (F.1094)."""
