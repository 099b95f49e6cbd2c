"""Files of registers."""
