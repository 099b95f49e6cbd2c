"""Tables and plots: registers of links: screening, channel search and audit."""
