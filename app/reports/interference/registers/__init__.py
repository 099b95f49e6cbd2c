"""Tables and plots of a register's screening, channel search and audit."""
