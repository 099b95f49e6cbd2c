"""Swagger UI: its page, and the plugins that fit it to this service."""
