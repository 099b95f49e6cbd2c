"""A reply's body: its format, its compression, and where it waits for the client."""
