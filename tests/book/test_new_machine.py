"""The zip file of the source, and the Makefile that sets it up on a new machine."""

import os
import shutil
import subprocess
import sys
from zipfile import ZipFile

import pytest

from replication.book.source import own_files, write_zip
from replication.paths import ROOT


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_the_zip_holds_only_the_projects_files_and_can_be_made_again_from_itself(tmp_path):
    root, ours = tmp_path / "checkout", ["Makefile", "data/Rösch.csv"]
    for name in (*ours, "raw/any.csv", "data/URPAS_2014_ALL.xlsx"):
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(name, encoding="utf-8")
    assert own_files(root) == []
    for command in (["init", "-q"], ["add", "."]):
        subprocess.run(["git", *command], cwd=root, check=True)
    (root / "data/mine.csv").touch()
    assert own_files(root) == ours

    write_zip(root, ours, tmp_path / "first.zip")
    with ZipFile(tmp_path / "first.zip") as archive:
        archive.extractall(tmp_path / "new")
    (unzipped,) = (tmp_path / "new").iterdir()
    (unzipped / "data/mine.csv").touch()
    write_zip(unzipped, own_files(unzipped), tmp_path / "second.zip")
    assert (tmp_path / "second.zip").read_bytes() == (tmp_path / "first.zip").read_bytes()


@pytest.mark.skipif(not shutil.which("make"), reason="needs make")
def test_missing_wheels_get_a_cure_and_another_python_starts_afresh(tmp_path):
    for name in ("Makefile", "pyproject.toml", "requirements.txt"):
        shutil.copy(ROOT / name, tmp_path)
    # Without an index, pip finds no wheels at all.
    variables = {"PATH": os.environ["PATH"], "PIP_NO_INDEX": "1", "PIP_CONFIG_FILE": os.devnull}

    def make(*arguments):
        command = ["make", "book", *arguments]
        return subprocess.run(command, cwd=tmp_path, env=variables, capture_output=True, text=True)

    failed = make(f"PYTHON={sys.executable}")
    message, _ = failed.stderr.splitlines()
    assert failed.returncode and "no wheels" in message and "make book PYTHON=" in message

    other = tmp_path / "other-python"
    other.write_text("#!/bin/sh\necho another version\n")
    other.chmod(0o755)
    assert f"{other} -m venv --clear" in make("--dry-run", f"PYTHON={other}").stdout
    assert "-m venv" not in make("--dry-run", f"PYTHON={sys.executable}").stdout
    assert "-m venv" not in make("--dry-run").stdout
