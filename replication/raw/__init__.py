"""From other people's raw files to the derived tables in ``data/``. The book never needs them."""
