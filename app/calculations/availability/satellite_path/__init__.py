"""The predicted availability of a path to a satellite (P.618, P.681)."""
