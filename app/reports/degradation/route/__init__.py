"""The link sheet, plot and tables of a route."""
