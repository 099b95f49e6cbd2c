"""The ground wave (P.368) in an HF circuit: its level, the ground that it crosses, and what is assumed of both."""
