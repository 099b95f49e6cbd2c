"""A request's body: its encodings, its form and its files."""
