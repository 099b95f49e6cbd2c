"""Generates pages of the docs from the code, and adapts MkDocs to the folders of docs/."""
