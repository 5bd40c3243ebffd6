"""Record what a build was made from, so that a later step can tell whether it is still current."""

import hashlib
import json
import platform
from importlib.metadata import distributions
from pathlib import Path

import replication
from replication.io import output

FILE = ".built-from"
SOURCES = ("_config.yml", "_toc.yml", "book", "notebooks", "data")


def of(root: Path) -> dict[str, str]:
    """A checksum of the book's sources and of this package, and the version of everything else."""
    digest = hashlib.sha256()
    package = Path(replication.__file__).parent
    for top in (package, root / "CITATION.cff", *(root / name for name in SOURCES)):
        for path in (top, *sorted(top.rglob("*"))):
            name = path.relative_to(top.parent)
            hidden = any(part.startswith(".") or part == "__pycache__" for part in name.parts)
            if path.is_file() and not hidden:
                digest.update(f"{name.as_posix()}\0{path.stat().st_size}\0".encode())
                digest.update(path.read_bytes())
    versions = {installed.name: installed.version for installed in distributions()}
    return versions | {"the sources": digest.hexdigest(), "Python": platform.python_version()}


def write(out: Path, stamp: dict[str, str]) -> None:
    """Mark a finished build."""
    output.write_whole(out / FILE, json.dumps(stamp, sort_keys=True).encode())


def is_current(out: Path, root: Path) -> bool:
    """Whether `out` was built from today's sources. Packages installed since do not count."""
    try:
        recorded: dict[str, str] = json.loads((out / FILE).read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return False
    return "the sources" in recorded and recorded.items() <= of(root).items()
