"""Turns users' files into the fields of a request."""
