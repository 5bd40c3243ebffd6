"""Where the data and the book's sources are: in the checkout, or bundled in the wheel."""

from pathlib import Path

_BUNDLE = Path(__file__).resolve().parent / "_bundle"

ROOT = _BUNDLE if _BUNDLE.is_dir() else _BUNDLE.parent.parent
DATA = ROOT / "data"
# While the book is built, this variable names the folder for the files under each exhibit.
DOWNLOADS_VARIABLE = "REPLICATION_DOWNLOADS"
DOWNLOADS_FOLDER = "downloads"
