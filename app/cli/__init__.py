"""The command line. It talks HTTP, in-process when no URL is given."""
