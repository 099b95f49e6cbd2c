"""What every calculation is built from."""
