import functools
import io
import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from replication import example, ledger
from replication.papers.data import EXAMPLES
from tests.support import frame_of, path_of

USSR = path_of("ussr")


def table(result):
    code, out, _ = result
    assert code == 0
    return pd.read_csv(io.StringIO(out))


def test_check_as_json(run):
    code, out, _ = run("check", "--paper", "schmidbauer", "--format", "json")
    claim = next(c for c in json.loads(out) if c["id"] == "schmidbauer.example.lambda")
    assert code == 0
    assert (claim["paper"], claim["published"], claim["verdict"]) == (
        "schmidbauer",
        "0.9920",
        "explained",
    )
    assert claim["computed"] == pytest.approx(0.9916, abs=5e-5)


def test_check_as_csv_and_text(run):
    assert table(run("check", "--format", "csv"))["id"].tolist() == [claim.id for claim in ledger()]
    assert f"{len(ledger())} of {len(ledger())} claims" in run("check")[1]


def test_stable_as_json(run):
    found = json.loads(run("stable", path_of("turkey"), "--format", "json")[1])
    assert found["growth_rate"] == pytest.approx(np.log(found["lambda"]) / found["step_years"])
    assert found["regions"]["city"]["share"] == pytest.approx(0.587, abs=5e-4)
    assert sum(found["regions"]["village"]["age_composition"]) == pytest.approx(1)


def test_project_starts_from_the_input_and_obeys_the_open_age_rule(run):
    totals = {}
    for rule in ("rogers", "pooled"):
        found = table(run("project", USSR, "--years", 30, "--open-age", rule, "--format", "csv"))
        assert list(found) == ["year", "region", "age", "population"]
        assert (
            found.query("year == 0")["population"].tolist()
            == frame_of("ussr")["population"].tolist()
        )
        totals[rule] = round(found.query("year == 30")["population"].sum() / 1000, 1)
    assert totals == {"rogers": 313.6, "pooled": 303.2}


def test_project_with_changing_rates(run):
    found = table(
        run(
            "project",
            path_of("turkey"),
            "--years",
            20,
            "--change",
            10,
            path_of("germany"),
            "--format",
            "csv",
        )
    )
    expected = example("turkey").project(20, {10: example("germany")})
    assert found["population"].sum() == pytest.approx(expected.sum().sum())


def test_lifetable(run):
    years = table(run("lifetable", USSR, "--format", "csv")).set_index(["born_in", "living_in"])[
        "years"
    ]
    assert years["rural", "urban"] == pytest.approx(36.00 + 5.19, abs=0.02)


def test_sweep(run):
    found = table(
        run("sweep", path_of("germany"), "--vary", "fertility", "--grid", 4, "--format", "csv")
    )
    pd.testing.assert_frame_equal(found, example("germany").sweep("fertility", 4), rtol=1e-12)


@pytest.mark.parametrize("name", EXAMPLES)
@pytest.mark.parametrize("form", ["text", "csv", "json"])
@pytest.mark.parametrize(
    "command", ["stable", "project --years 15", "lifetable", "sweep --vary migration --grid 3"]
)
def test_every_command_answers_or_says_why_not(run, name, form, command):
    code, out, err = run(*command.split(), path_of(name), "--format", form)
    refused = (command == "lifetable" and name != "ussr") or (
        "sweep" in command and name == "rural_asia"
    )
    assert (code, bool(out), "error" in err) == ((2, False, True) if refused else (0, True, False))
    if out and form == "json":
        assert json.loads(out)


def test_bad_input_exits_2_and_names_the_file(run, tmp_path):
    frame_of("ussr").assign(fertility_rate=0).to_csv(path := tmp_path / "barren.csv")
    for file, message in ((path, "no births"), (tmp_path / "absent.csv", "cannot read")):
        code, out, err = run("stable", file)
        assert (code, out) == (2, "") and message in err and file.name in err
    assert run("project", path, "--years", 5)[0] == 0


def test_names_stay_text_in_csv(run, tmp_path):
    (path := tmp_path / "a.csv").write_text(USSR.read_text().replace("urban", "=1+1"))
    assert table(run("lifetable", path, "--format", "csv"))["born_in"][0] == "'=1+1"
    assert "=1+1" in json.loads(run("stable", path, "--format", "json")[1])["regions"]


def test_example_never_overwrites(run, tmp_path):
    assert run("example", "ussr")[1] == USSR.read_text()
    assert run("example", "ussr", "--out", tmp_path / "a.csv")[0] == 0
    assert run("example", "turkey", "--out", tmp_path / "a.csv")[0] == 2
    assert (tmp_path / "a.csv").read_text() == USSR.read_text()


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [
        (["--help"], "numpy pandas matplotlib"),
        (["sweep", str(USSR), "--vary", "fertility"], "pandas matplotlib scipy"),
    ],
)
def test_commands_load_only_what_they_need(arguments, unwanted):
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "replication", *arguments],
        capture_output=True,
        encoding="utf-8",
    )
    loaded = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert done.returncode == 0 and "argparse" in loaded
    assert not loaded & set(unwanted.split())


def test_a_long_sweep_shows_progress_on_a_terminal_only(run, monkeypatch):
    import tqdm

    monkeypatch.setattr(tqdm, "tqdm", functools.partial(_at_once, tqdm.tqdm))
    arguments = ("sweep", USSR, "--vary", "fertility", "--birth-share", 1)
    assert run(*arguments)[2] == ""
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert "%|" in run(*arguments)[2]


def _at_once(bar, parts, **options):
    return bar(parts, **{**options, "delay": 0})
