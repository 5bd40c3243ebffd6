"""`replicate derive`, the list of sources, and the dictionaries of the derived tables."""

import csv
import hashlib
import sys

import pytest

from replication.cli import raw as command
from replication.paths import DATA
from replication.raw import derive, sources

DERIVED = sorted(
    path.relative_to(DATA).as_posix()
    for pattern in ("menashe_oren/derived_*.csv", "what_happened/*.csv")
    for path in DATA.glob(pattern)
    if path.name != "dictionary.csv"
)


def rows(path):
    with path.open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def written(folder):
    return sorted(p.relative_to(folder).as_posix() for p in folder.rglob("*") if p.is_file())


@pytest.fixture
def project(monkeypatch, tmp_path):
    """Two invented raw files, each of which is copied to one derived table."""
    listed = []
    for name, content in {"a": b"x\n1.50\n", "b": b"y\n2.50\n"}.items():
        for path in (tmp_path / "raw" / f"{name}.txt", tmp_path / "data" / name / "table.csv"):
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
        facts = (len(content), hashlib.sha256(content).hexdigest(), "us", "none")
        listed.append(sources.Source(f"{name}.txt", "our/repo", "c0ffee", name, "", *facts))
    copies = {
        name: lambda raw, name=name: {"table.csv": (raw / f"{name}.txt").read_bytes()}
        for name in "ab"
    }
    monkeypatch.setattr(sources, "sources", lambda: listed)
    monkeypatch.setattr(derive, "DERIVATIONS", copies)
    monkeypatch.setattr(command, "DATA", tmp_path / "data")
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_the_tables_are_written_as_data_holds_them(run, project):
    code, out, _ = run("derive")
    assert code == 0 and "2 of 2 tables match" in out
    assert written(project / "_build/derived") == ["a/table.csv", "b/table.csv"]


@pytest.mark.parametrize("out", ["elsewhere", "data"])
def test_a_table_that_differs_fails_the_check_even_when_it_is_replaced(run, project, out):
    (project / "data/b/table.csv").write_text("y\n2.60\n")
    code, _, errors = run("derive", "--out", out)
    assert code == 1 and "data/b/table.csv: line 2, column y: '2.60' is stored" in errors
    assert "data/a/" not in errors and (project / out / "b/table.csv").read_text() == "y\n2.50\n"


def test_a_table_that_is_not_stored_fails_the_check(run, project):
    (project / "data/a/table.csv").unlink()
    assert run("derive")[0] == 1


def test_each_missing_or_altered_file_is_named_with_its_source(run, project):
    (project / "raw/a.txt").unlink()
    (project / "raw/b.txt").write_bytes(b"y\n2.51\n")
    code, _, errors = run("derive")
    missing, altered = errors.splitlines()[1:3]
    assert code == 2 and not (project / "_build").exists()
    assert "a.txt is missing" in missing and missing.endswith("/our/repo/c0ffee/a")
    assert "b.txt has been altered" in altered and altered.endswith("/our/repo/c0ffee/b")


@pytest.mark.parametrize("obstacle", ["out", "out/b", "out/b/table.csv/mine"])
def test_nothing_is_written_unless_everything_can_be(run, project, obstacle):
    (project / obstacle).parent.mkdir(parents=True, exist_ok=True)
    (project / obstacle).write_text("mine")
    before = written(project)
    assert run("derive", "--out", "out")[0] == 2 and written(project) == before


def test_a_missing_extra_is_named(run, project, monkeypatch):
    monkeypatch.setitem(sys.modules, "rdata", None)
    code, _, errors = run("derive")
    assert code == 2 and "needs rdata" in errors and "pip install '.[data]'" in errors


def test_the_listed_raw_files_are_enough_for_every_derived_table(run, raw_folder, tmp_path):
    for source in sources.sources():
        (tmp_path / source.file).write_bytes((raw_folder / source.file).read_bytes())
    code, _, errors = run("derive", "--raw", tmp_path, "--out", tmp_path / "out")
    assert code == 0, errors
    assert written(tmp_path / "out") == DERIVED


def test_an_address_names_the_commit_and_escapes_spaces():
    census = next(source for source in sources.sources() if source.zip_member)
    assert census.address == (
        "https://raw.githubusercontent.com/ashira-mo/mig_urb2/"
        "3338a2307cf4d26451e0ff06780b35a9cc6d3c3b/replicability%20material.zip"
    )


@pytest.mark.parametrize("folder", derive.DERIVATIONS)
def test_the_dictionary_has_every_column_of_every_derived_table_once(folder):
    entries = rows(DATA / folder / "dictionary.csv")
    tables = [DATA / name for name in DERIVED if name.startswith(folder)]
    columns = [(table.name, column) for table in tables for column in rows(table)[0]]
    assert sorted((entry["file"], entry["column"]) for entry in entries) == sorted(columns)
    assert all(entry["meaning"] for entry in entries)
