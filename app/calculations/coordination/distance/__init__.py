"""Coordination distances (P.620, Radio Regulations Appendix 7)."""
