"""``hindcast``."""

import sys
from argparse import Namespace

from replication.io import output
from replication.papers.what_happened.derive import from_united_nations


def hindcast(options: Namespace) -> None:
    """Write the tables of the chapter "What happened next" that come from the UN's files."""
    sources = (options.wup, options.wup_urban, options.wpp)
    files = from_united_nations(*sources)
    for name in files:
        output.refuse_overwriting(options.out / name, *sources)
    for name, content in files.items():
        output.write_whole(options.out / name, content)
    print(f"Wrote {', '.join(files)} in {options.out}", file=sys.stderr)
