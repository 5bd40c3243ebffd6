"""Rebuild every derived table from the raw files."""

from pathlib import Path

from replication.papers.menashe_oren.estimation import derivation as continents
from replication.papers.what_happened import derive as hindcasts

# Each folder of data/ that has derived tables, and the function that rebuilds them.
DERIVATIONS = {"menashe_oren": continents.from_raw, "what_happened": hindcasts.from_raw}


def derived_tables(raw: Path) -> dict[str, bytes]:
    """The content of each table, by its path within ``data/``."""
    return {
        f"{folder}/{name}": content
        for folder, from_raw in DERIVATIONS.items()
        for name, content in from_raw(raw).items()
    }
