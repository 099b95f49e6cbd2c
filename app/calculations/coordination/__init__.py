"""Separation distances, coordination distances and contours."""
