"""An invented paper, with one table and one sentence."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from replication.claims.exhibit import Exhibit, Interpretation
from replication.claims.published import COLUMNS
from replication.claims.results import Sentence
from replication.claims.rounding import Rounded
from replication.claims.statements import claim
from replication.claims.study import Study

ROWS = """\
north.double,Table 1,Twice the north,2.46,replicated,rounding,,,double,north,,
north.triple,Table 1,Thrice the north,3.9,replicated,explained,3.70200e+00,,triple,north,added,
south.double,Table 1,Twice the south,40.0,replicated,exact,,,double,south,,
south.triple,Table 1,Thrice the south,6,replicated,differs,6.00000e+01,,triple,south,lost,
larger,Abstract,The south is larger,holds,replicated,exact,,,,,,older_id
"""
FINDINGS = """\
[added]
title = "Something was added"
weight = "result"
section = "Table 1"
because = "the author added {value extra .1f}"
text = "We get {computed north.triple}."

[lost]
title = "A zero is missing"
weight = "copy"
section = "Table 1"
because = "a digit is lost"
text = "It reads {published south.triple}."
"""


@dataclass(frozen=True)
class Inputs:
    sizes: dict


PRINTED = Inputs({"north": 1.234, "south": 20.0})


def totals(inputs, extra=0):
    columns = {name: [2 * x, 3 * x + extra] for name, x in inputs.sizes.items()}
    return pd.DataFrame(columns, ["double", "triple"])


def with_errors(inputs, errors):
    return Inputs(inputs.sizes | {"north": inputs.sizes["north"] + errors["north"][0]})


def toy(folder, rows=ROWS, **record):
    """Its study, and a list that grows whenever its sentence is tested."""
    folder = folder / "toy"
    folder.mkdir(exist_ok=True)
    (folder / "published.csv").write_text(f"{','.join(COLUMNS)}\n{rows}")
    (folder / "findings.toml").write_text(FINDINGS)
    calls = []

    @claim("larger")
    def larger(inputs):
        calls.append("larger")
        gap = inputs.sizes["south"] - inputs.sizes["north"]
        return Sentence(gap > 0, gap, "The gap")

    table = Exhibit(
        "Table 1",
        "Totals",
        totals,
        labels={"triple": "Triple, $3x$"},
        interpretations=[Interpretation("With 0.2 added", {"extra": 0.2}, only="north.*")],
        **record,
    )
    study = Study(
        folder,
        lambda: PRINTED,
        [table],
        [larger],
        rounded=Rounded(lambda: {"north": np.array([0.005])}, with_errors),
        quantities=lambda inputs: {"extra": 0.2},
    )
    return study, calls
