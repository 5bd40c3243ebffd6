"""What versions 0.1.0 to 0.3.0 promised must keep working.

The files in `released/` were taken from those versions, and are never edited.

- `names.txt` has each public name with its arguments, and `anchors.txt` the reference's anchors.
- `cells-0.3.0.txt` has the notebooks' visible cells. `cells-0.2.0.txt` has the answers to their
  exercises as well.
- `cells-0.1.0.txt` has the visible cells that 0.2.0 could still run. The others called subpackages,
  which 0.1.0 had declared internal.
"""

import ast
import dataclasses
import inspect
import re
from importlib import import_module
from pathlib import Path
from pkgutil import resolve_name

import pytest

from replication import ledger
from replication.chapter import Paper
from replication.chapter.agreement import CheckFailed
from replication.paths import ROOT

RELEASED = Path(__file__).with_name("released")


def read(path):
    return path.read_text(encoding="utf-8")


def notebooks():
    found = {}
    for path in sorted(RELEASED.glob("cells-*.txt")):
        _, *parts = re.split(r"(?m)^# %% (\w+)\n", read(path))
        for name, cell in zip(parts[::2], parts[1::2], strict=True):
            found.setdefault(f"{path.stem.removeprefix('cells-')} {name}", []).append(cell)
    return found


NOTEBOOKS = notebooks()


# The claims that have been corrected since, which a notebook's last cell may report.
CORRECTED = {
    "0.2.0 ledent": {"ledent.figure2.I.urban.u_negative_r_equals_m"},
    "0.2.0 menashe_oren": {"menashe_oren.figure4.urban_africa_late"},
}
# In 0.3.0, folded cells handed the notebook's inputs to `paper`, and showed the claims.
FOLDED_INPUTS = {
    "schmidbauer": """module.Inputs(
        {name: module.from_tables(*pair) for name, pair in countries.items()},
        module.from_tables(example_women, example_rates, return_migration=False),
    )""",
    "ledent": "module.Inputs(rates)",
    "rogers_philipov": "module.Inputs.from_tables(ussr, crude, horizon, open_age)",
    "menashe_oren": """module.Inputs(
        un, gaps, net_rates, given, module.refitted_migration(fit), tolerance
    )""",
}


def paper_of_the_folded_cells(chapter, namespace):
    module = import_module(f"replication.papers.{chapter}")
    paper = Paper(chapter, inputs=eval(FOLDED_INPUTS[chapter], namespace | {"module": module}))
    paper.statements("Claims")
    return paper


@pytest.mark.filterwarnings("ignore::replication.Notice")
@pytest.mark.parametrize("name", NOTEBOOKS)
def test_a_released_notebook_still_runs(name, monkeypatch, tmp_path):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    version, chapter = name.split()
    namespace, reported = {}, set()
    for number, cell in enumerate(NOTEBOOKS[name], 1):
        closing = cell.startswith("paper.verify()")
        if closing and version == "0.3.0":
            namespace["paper"] = paper_of_the_folded_cells(chapter, namespace)
        try:
            exec(compile(cell, f"{name}, cell {number}", "exec"), namespace)
        except CheckFailed as failure:
            # Each kind of fault has a paragraph of its own, and only this one is allowed.
            message = str(failure)
            if not closing or not message.startswith("The result is not as") or "\n\n" in message:
                raise
            paper = namespace["paper"]
            reported = {claim.id for claim in ledger(chapter) if paper[claim.id].moved}
    if "scratch" in namespace:
        namespace["scratch"].cleanup()
    assert reported == CORRECTED.get(name, set())


def broken_calls(function, released):
    """The ways of calling the released signature that the function would now take wrongly."""
    arguments = ast.parse(f"def f{released}: ...").body[0].args
    positional = [argument.arg for argument in arguments.args]
    required = positional[: len(positional) - len(arguments.defaults)]
    named = positional + [argument.arg for argument in arguments.kwonlyargs]
    signature = inspect.signature(function)
    calls = {
        "by position": (positional + ["more"] * bool(arguments.vararg), {}),
        "by name": ([], dict.fromkeys(named + ["more"] * bool(arguments.kwarg))),
        "with the defaults": (required, {}),
    }
    for way, (values, keywords) in calls.items():
        try:
            bound = signature.bind(*values, **keywords).arguments
        except TypeError as error:
            yield f"{way}: {error}"
        else:
            if any(bound.get(name) != name for name in values if name != "more"):
                yield f"{way}: the order has changed"


def faults(line):
    path, bracket, rest = line.partition("(")
    home, _, name = path.rpartition(".")
    owner = resolve_name(home)
    fields = dataclasses.fields(owner) if dataclasses.is_dataclass(owner) else ()
    if not hasattr(owner, name):
        return [] if name in [field.name for field in fields] else ["is gone"]
    if inspect.ismodule(owner) and name not in getattr(owner, "__all__", [name]):
        return ["has left __all__"]
    return list(broken_calls(getattr(owner, name), bracket + rest)) if bracket else []


def test_every_released_name_takes_its_released_arguments():
    lines = read(RELEASED / "names.txt").splitlines()
    assert {line: found for line in lines if (found := faults(line))} == {}


@pytest.mark.parametrize(
    "line",
    [
        "replication.lost",
        "replication.Population.lost",
        "replication.Population.project(self, changes, years)",
        "replication.Population.project(self, years=...)",
        "replication.Population.project(self, years, *, lost=...)",
    ],
)
def test_a_broken_promise_would_be_noticed(line):
    assert faults(line)


def test_every_published_anchor_of_the_reference_is_kept():
    pages = read(ROOT / "book/python.md") + read(ROOT / "book/chapters.md")
    anchors = re.findall(r'<a id="(.*?)">', pages)
    assert set(read(RELEASED / "anchors.txt").split()) - set(anchors) == set()
    assert len(anchors) == len(set(anchors))
