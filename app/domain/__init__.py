"""The methods, as pure functions of NumPy arrays."""
