"""One self-contained page about a user's table."""
