"""The HF coverage of an area."""
