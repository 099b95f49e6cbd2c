"""Tables and plots: HF prediction and planning (P.533, P.372, P.842)."""
