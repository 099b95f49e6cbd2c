"""What all reports and plots share: the catalogue of writers, tables, pages, figures and maps."""
