"""Availability of mobile-satellite channels (ITU-R M.828-2) and allowed degradation (ITU-R F.1094-2)."""
