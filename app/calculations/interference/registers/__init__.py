"""Registers of links: screening, channel search and audit."""
