"""Availability of mobile-satellite channels (ITU-R M.828)."""
