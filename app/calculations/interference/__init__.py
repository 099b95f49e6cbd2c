"""Interference budgets and studies, by the ITU-R Handbook on propagation methods for sharing studies."""
