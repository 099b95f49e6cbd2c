"""Tables and plots: A prediction over an area around a station."""
