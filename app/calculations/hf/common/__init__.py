"""What the HF features share."""
