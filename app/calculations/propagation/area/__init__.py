"""A prediction over an area around a station."""
