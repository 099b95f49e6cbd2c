"""What the propagation methods share."""
