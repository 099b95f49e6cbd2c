"""Outage logs (M.828)."""
