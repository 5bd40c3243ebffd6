"""Fetch the raw files. Each is stored only when it is complete and its checksum is right."""

import sys
import tempfile
import zipfile
import zlib
from pathlib import Path
from typing import IO
from urllib.parse import quote, urlsplit

import pooch
import requests

from replication.errors import InputError
from replication.io import output
from replication.raw.sources import Source, sources

_TIMEOUT_SECONDS = 30


class _DownloadError(Exception):
    """One file could not be fetched. The others may still be."""


def download(folder: Path, mirror: str | None = None) -> None:
    """Fetch each file that is missing or altered, so that a second run resumes the first."""
    if mirror is not None:
        _check_mirror(mirror)
    wanted, failures = sources(), []
    for number, source in enumerate(wanted, 1):
        label = f"[{number}/{len(wanted)}] {source.file}"
        if (fault := source.fault(folder)) is None:
            print(f"{label} is here already.", file=sys.stderr)
            continue
        print(f"{label} {fault}. Fetching it …", file=sys.stderr)
        if mirror is None:
            address, member = source.address, source.zip_member
        else:
            address, member = f"{mirror.rstrip('/')}/{quote(source.file)}", ""
        try:
            output.write_whole(folder / source.file, _fetch(source, address, member))
        except _DownloadError as failure:
            failures.append(f"  {source.file}: {failure} ({address})")
    if failures:
        count = f"{len(failures)} of the {len(wanted)} files could not be fetched:"
        cure = "Run the command again to fetch only these, or name another server with --mirror."
        raise InputError("\n".join([count, *failures, cure]))


def _check_mirror(mirror: str) -> None:
    try:
        parts = urlsplit(mirror)
        usable = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        usable = False
    if not usable or "?" in mirror or "#" in mirror:
        raise InputError(
            f"--mirror {mirror!r}: give the address of a folder, starting with http:// or https://."
        )


def _fetch(source: Source, address: str, member: str) -> bytes:
    transfer = pooch.HTTPDownloader(
        progressbar=sys.stderr.isatty(), chunk_size=1 << 16, timeout=_TIMEOUT_SECONDS
    )
    with tempfile.TemporaryFile() as received:
        try:
            transfer(address, received, None)
        except requests.HTTPError as error:
            status = getattr(error.response, "status_code", "with an error")
            raise _DownloadError(f"the server answered {status}") from None
        except requests.exceptions.SSLError:
            raise _DownloadError("no secure connection could be made") from None
        except (requests.RequestException, ValueError):
            raise _DownloadError("the connection failed or was broken off") from None
        received.seek(0)
        # One byte too many is enough to fail the checksum.
        limit = source.size + 1
        content = _extract(received, member, limit) if member else received.read(limit)
    if not source.matches(content):
        raise _DownloadError("what arrived has the wrong SHA-256 checksum, and was discarded")
    return content


def _extract(archive: IO[bytes], member: str, limit: int) -> bytes:
    try:
        with zipfile.ZipFile(archive) as opened, opened.open(member) as stream:
            return stream.read(limit)
    except KeyError:
        raise _DownloadError(f"the zip file does not contain '{member}'") from None
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
        raise _DownloadError("what arrived is not a readable zip file") from None
