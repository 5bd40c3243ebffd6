"""Rogers and Philipov (1979)."""
