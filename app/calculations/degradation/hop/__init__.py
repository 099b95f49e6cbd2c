"""A microwave hop against its objectives (P.530, F.1094)."""
