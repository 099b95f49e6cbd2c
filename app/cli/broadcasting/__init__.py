"""`radiorel schedule`: a season of HF broadcasting."""
