"""Per paper: its data, its exhibits, and the results that its claims are compared with."""
