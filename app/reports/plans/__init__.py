"""A plan's report, in each format."""
