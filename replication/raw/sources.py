"""The raw files that ``data/sources.csv`` lists, and the check that a folder holds them."""

import csv
import hashlib
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

from replication.errors import InputError
from replication.paths import DATA

GITHUB = "https://raw.githubusercontent.com"


@dataclass(frozen=True)
class Source:
    """One raw file and its public copy. Inside a zip file, the size and sum are the member's."""

    file: str
    github_repository: str
    commit: str
    path: str
    zip_member: str
    size: int
    sha256: str
    producer: str
    terms: str

    @property
    def address(self) -> str:
        """Where the public copy is served."""
        return f"{GITHUB}/{self.github_repository}/{self.commit}/{quote(self.path)}"

    @property
    def origin(self) -> str:
        """Where to get the file, in words."""
        return f"'{self.zip_member}' in {self.address}" if self.zip_member else self.address

    def matches(self, content: bytes) -> bool:
        """Whether this is the very file that the book used."""
        return hashlib.sha256(content).hexdigest() == self.sha256

    def fault(self, folder: Path) -> str | None:
        """What is wrong with this file in the folder, if anything."""
        path = folder / self.file
        if not path.is_file():
            return "is missing"
        if path.stat().st_size != self.size or not self.matches(path.read_bytes()):
            return "has been altered (its SHA-256 checksum is wrong)"
        return None


def sources() -> list[Source]:
    """Every raw file that a derived table depends on."""
    with (DATA / "sources.csv").open(encoding="utf-8", newline="") as stream:
        return [Source(size=int(row.pop("bytes")), **row) for row in csv.DictReader(stream)]


def verify(folder: Path) -> None:
    """Refuse a folder in which any raw file is missing or altered, and name each one."""
    faults = [
        f"  {folder / source.file} {fault}. Its source is {source.origin}"
        for source in sources()
        if (fault := source.fault(folder))
    ]
    if faults:
        cure = "Run `replicate download` with the same --raw folder. Nothing was written."
        raise InputError("\n".join(["some raw files cannot be used:", *faults, cure]))
