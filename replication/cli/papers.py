"""``check`` and ``example``."""

import sys
from argparse import Namespace

from replication.claims.claim import VERDICTS
from replication.claims.findings import standing
from replication.claims.ledger import Ledger
from replication.errors import InputError
from replication.io import output
from replication.papers.catalogue import PAPERS, ledger
from replication.papers.data import TEMPLATES
from replication.paths import DATA


def check(options: Namespace) -> int:
    """Write every claim. Return 1 if one differs from its stored verdict or value."""
    claims = ledger(options.paper)
    if options.format == "json":
        output.write_json(sys.stdout, claims.records())
    elif options.format == "csv":
        claims.write_csv(sys.stdout)
    else:
        _text(claims, [paper for paper in PAPERS if options.paper in (None, paper)])
    moved = claims.moved()
    for line in moved:
        print(f"replicate: check failed: {line}", file=sys.stderr)
    return int(bool(moved))


def _text(claims: Ledger, papers: list[str]) -> None:
    rows = ([c.id, c.published, c.shown, c.verdict] for c in claims)
    output.write_text(sys.stdout, ("claim", "published", "computed", "verdict"), rows)
    print()
    findings = (
        [finding.id, standing(finding), str(len(claims.belonging_to(finding)))]
        for finding in sorted(claims.findings, key=lambda finding: finding.remark)
    )
    output.write_text(sys.stdout, ("finding", "weight", "claims"), findings)
    print()
    tallies = {paper: ledger(paper).tally() for paper in papers}
    totals = (
        [p, *(str(t.get(v, 0)) for v in VERDICTS), str(sum(t.values()))] for p, t in tallies.items()
    )
    output.write_text(sys.stdout, ("paper", *VERDICTS, "all"), totals)
    print(f"\n{len(claims) - len(claims.moved())} of {len(claims)} claims are as recorded.")


def example(options: Namespace) -> None:
    """Copy a data set."""
    text = (DATA / TEMPLATES[options.name]).read_text(encoding="utf-8")
    if options.out is None:
        sys.stdout.write(text)
        return
    if options.out.exists():
        raise InputError(f"{options.out}: this exists already. Choose another name.")
    if options.out.suffix.lower() in (".xlsx", ".xls"):
        raise InputError(f"{options.out}: examples are CSV files. End the name in .csv.")
    output.write_whole(options.out, text.encode())
    print(f"Wrote {options.out}", file=sys.stderr)
