"""``book`` and ``refresh``."""

import sys
from argparse import Namespace
from pathlib import Path

from replication.book import build


def book(options: Namespace) -> int:
    """Build the web pages or the PDF. Return 1 if the build fails."""
    out = options.out or Path("_build/pdf" if options.pdf else "_build/html")
    try:
        print(build.build(out, options.pdf))
    except build.BuildError as error:
        return _failed(error)
    return 0


def refresh(options: Namespace) -> int:
    """Store fresh outputs in the notebooks. Return 1 if a cell fails."""
    try:
        build.refresh()
    except build.BuildError as error:
        return _failed(error)
    return 0


def _failed(error: Exception) -> int:
    print(f"replicate: error: {error}", file=sys.stderr)
    return 1
