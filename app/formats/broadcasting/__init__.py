"""The files of HF broadcasting: schedules, and the tables of sites, antennas and test points."""
