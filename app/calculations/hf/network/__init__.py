"""End-to-end reliability of an HF network."""
