"""One HF circuit."""
