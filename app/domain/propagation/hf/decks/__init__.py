"""What ITURHFProp 14.2 computes for its input decks, beyond P.533's signal and noise."""
