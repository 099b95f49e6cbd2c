"""Reads the existing schedule of an HF network: a row for each span of time, or a grid with a column for each."""
