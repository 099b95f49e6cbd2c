"""The HTTP surface: routes, errors and limits."""
