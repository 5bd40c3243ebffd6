"""The project's source, as a zip file for the built book to offer."""

import shutil
import subprocess
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from replication import __version__
from replication.raw.sources import sources

NAME = "source.zip"
# The zip lists its own files here, so that without git they can still be told from a user's.
LISTING = ".source-files"


def own_files(root: Path) -> list[str]:
    """The files that git tracks, or else those that came in the zip. A wheel has neither."""
    names = []
    if (root / ".git").exists() and shutil.which("git"):
        tracked = subprocess.run(["git", "ls-files", "-z"], cwd=root, capture_output=True).stdout
        names = tracked.decode().split("\0")[:-1]
    if not names and (root / LISTING).exists():
        names = (root / LISTING).read_text(encoding="utf-8").splitlines()
    raw = {source.file for source in sources()}
    files = []
    for name in sorted(set(names) - {LISTING}):
        path = root / name
        # Other people's files stay out even if someone has committed them.
        theirs = name.startswith("raw/") or path.name in raw
        if path.is_file() and not path.is_symlink() and not theirs:
            files.append(name)
    return files


def write_zip(root: Path, files: list[str], target: Path) -> None:
    """Pack the files and their listing into one folder of a zip file."""
    with ZipFile(target, "w") as archive:
        for name in files:
            executable = bool((root / name).stat().st_mode & 0o100)
            archive.writestr(_entry(name, executable), (root / name).read_bytes())
        archive.writestr(_entry(LISTING, False), "".join(f"{name}\n" for name in files))


def _entry(name: str, executable: bool) -> ZipInfo:
    # It has no date of its own, which in another time zone could lie ahead and confuse make.
    entry = ZipInfo(f"urban-rural-replication-{__version__}/{name}")
    entry.compress_type = ZIP_DEFLATED
    entry.external_attr = (0o100755 if executable else 0o100644) << 16
    return entry
