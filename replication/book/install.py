"""Put a built book in its folder, and remove only what an earlier build wrote there."""

import contextlib
import os
import shutil
from pathlib import Path

from replication.errors import InputError
from replication.io import output

# Lists the files that the last build wrote. Version 0.1.0 listed whole folders, where its own
# files cannot be told from the user's: there a file may be overwritten, but none is removed.
MARKER = ".replicate-book"
_UNFINISHED = ".replicate-book-unfinished"


def check_target(out: Path, pdf: bool) -> None:
    """Refuse a folder that cannot be written, or that holds files and no earlier build."""
    existing = next(path for path in (out, *out.resolve().parents) if path.exists())
    if not existing.is_dir() or not os.access(existing, os.W_OK):
        raise InputError(f"{out}: cannot write a folder there. Choose another --out.")
    if not pdf and out.exists() and any(out.iterdir()) and not (out / MARKER).exists():
        raise InputError(f"{out}: this folder holds other files. Choose a new or an empty one.")


def install(built: Path, out: Path) -> None:
    """Replace what the last build wrote in `out`, and leave anything else there alone."""
    files = {path.relative_to(built) for path in built.rglob("*") if path.is_file()}
    earlier = _listed(out)
    for file in sorted(files):
        _refuse_clash(out, file, earlier)
    out.mkdir(parents=True, exist_ok=True)
    # Whatever a killed build leaves behind, the next one knows the folder for its own.
    (out / MARKER).touch()
    new = out / _UNFINISHED
    shutil.rmtree(new, ignore_errors=True)
    try:
        # The slow copy comes first; what follows is only renaming.
        shutil.copytree(built, new)
        _mark(out, earlier | files)
        for file in files:
            (out / file).parent.mkdir(parents=True, exist_ok=True)
            (new / file).replace(out / file)
    finally:
        shutil.rmtree(new, ignore_errors=True)
    for file in earlier - files:
        _remove(out, file)
    _mark(out, files)


def _listed(out: Path) -> set[Path]:
    marker = out / MARKER
    lines = marker.read_text(encoding="utf-8").splitlines() if marker.exists() else []
    return {Path(line) for line in lines if line}


def _mark(out: Path, files: set[Path]) -> None:
    output.write_whole(out / MARKER, "\n".join(sorted(map(Path.as_posix, files))).encode())


def _refuse_clash(out: Path, file: Path, earlier: set[Path]) -> None:
    target = out / file
    ours = not earlier.isdisjoint((file, *file.parents))
    taken = target.is_dir() or (os.path.lexists(target) and not ours)
    blocked = [out / folder for folder in file.parents if (out / folder).is_file()]
    if taken or blocked:
        raise InputError(
            f"{blocked[0] if blocked else target}: no build wrote this, and the book needs its "
            "name. Move it, or choose another --out."
        )


def _remove(out: Path, file: Path) -> None:
    """Remove a file inside `out`, and the folders that this leaves empty."""
    target = out / file
    if target.is_file() and target.parent.resolve().is_relative_to(out.resolve()):
        target.unlink()
        with contextlib.suppress(OSError):
            for folder in file.parents[:-1]:
                (out / folder).rmdir()
