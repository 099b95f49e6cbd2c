"""A channel assignment as a map and as files."""
