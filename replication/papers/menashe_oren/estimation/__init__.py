"""Our re-estimation of the migration rates from census counts, and its stored results."""
