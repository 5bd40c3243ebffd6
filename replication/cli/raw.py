"""``download`` and ``derive``."""

import os
import sys
from argparse import Namespace
from importlib.util import find_spec
from pathlib import Path

from replication.errors import InputError
from replication.io import output
from replication.paths import DATA
from replication.raw import sources
from replication.raw.compare import Comparison, compare

_RAW = Path("raw")


def download(options: Namespace) -> None:
    """Fetch the raw files."""
    _require("downloading", "pooch")
    from replication.raw.download import download

    folder = options.raw or _RAW
    _check_folder(folder)
    download(folder, options.mirror)
    print(f"All the raw files are in {folder}, and their checksums are right.")


def derive(options: Namespace) -> int:
    """Rebuild the derived tables. Return 1 if any differs from the stored one."""
    raw = options.raw or _RAW
    sources.verify(raw)
    _require("deriving the tables", "rdata")
    _check_folder(options.out)
    from replication.raw.derive import derived_tables

    print("The checksums are right. Rebuilding the tables …", file=sys.stderr)
    tables = derived_tables(raw)
    # Compare before writing, since the output folder may be data/ itself.
    results = {name: _against_stored(name, content) for name, content in tables.items()}
    for target in (options.out / name for name in tables):
        _check_folder(target.parent)
        if target.exists() and not target.is_file():
            raise InputError(f"{target}: this is not a file. Move it, or choose another --out.")
    for name, content in tables.items():
        output.write_whole(options.out / name, content)

    width = max(map(len, results))
    for name, result in results.items():
        print(f"{name:{width}}  {_in_words(result)}")
    differing = {name: result.difference for name, result in results.items() if result.difference}
    print(f"\n{len(results) - len(differing)} of {len(results)} tables match the stored ones.")
    print(f"Wrote the rebuilt tables in {options.out}", file=sys.stderr)
    for name, difference in differing.items():
        print(f"replicate: check failed: data/{name}: {difference}.", file=sys.stderr)
    return int(bool(differing))


def _against_stored(name: str, content: bytes) -> Comparison:
    if not (DATA / name).is_file():
        return Comparison("there is no stored table of this name")
    return compare((DATA / name).read_bytes(), content)


def _in_words(result: Comparison) -> str:
    if result.difference:
        return "differs"
    if result.tipped:
        return f"matches, apart from the last digit of {result.tipped} of its numbers"
    return "matches"


def _require(task: str, module: str) -> None:
    if find_spec(module) is None:
        raise InputError(
            f"{task} needs {module}. Install the project again with its extra: "
            "pip install '.[data]' in a clone, or add [data] to the name of the wheel."
        )


def _check_folder(folder: Path) -> None:
    """Refuse a folder that cannot be made or written, before any work is done."""
    existing = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    if not existing.is_dir() or not os.access(existing, os.W_OK):
        raise InputError(f"{folder}: cannot write a folder there. Choose another one.")
