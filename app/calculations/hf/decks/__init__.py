"""ITURHFProp's input decks."""
