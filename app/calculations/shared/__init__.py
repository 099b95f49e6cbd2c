"""The groups of request fields that routes share, each with the checks on its values."""
