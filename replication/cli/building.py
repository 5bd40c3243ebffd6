"""``book`` and ``refresh``."""

import signal
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from replication.book import build


def _exit(number: int, frame: object) -> None:
    raise SystemExit(128 + number)


@contextmanager
def _tidy_on_sigterm() -> Iterator[None]:
    """By default, SIGTERM would end Python at once, and leave the kernels and Sphinx running."""
    usual = signal.signal(signal.SIGTERM, _exit)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, usual)


def book(options: Namespace) -> None:
    """Build the web pages or the PDF."""
    out = options.out or Path("_build/pdf" if options.pdf else "_build/html")
    with _tidy_on_sigterm():
        print(build.build(out, options.pdf))


def refresh(options: Namespace) -> None:
    """Store fresh outputs in the notebooks."""
    with _tidy_on_sigterm():
        build.refresh(options.names)
