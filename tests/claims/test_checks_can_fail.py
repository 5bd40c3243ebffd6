"""Damage a copy of the project, and see the checks fail."""

import os
import re
import shutil
import subprocess
import sys

import nbformat
import pytest

from replication.paths import ROOT

DAMAGE = {
    "schmidbauer input": ("data/schmidbauer/germany.csv", "0.2193", "0.2293"),
    "schmidbauer published": ("data/schmidbauer/published.csv", ",0.7086,", ",0.7087,"),
    "schmidbauer formula": (
        "replication/models/migrants.py",
        "(natives + origin) / 2",
        "(2 * natives + origin) / 3",
    ),
    "ledent input": ("data/ledent/parameters.csv", "0.035", "0.036"),
    "ledent formula": ("replication/models/two_region.py", "4 * o_r * o_u", "3.9 * o_r * o_u"),
    "rogers_philipov input": ("data/rogers_philipov/ussr.csv", "0.2091", "0.2191"),
    "rogers_philipov formula": ("replication/models/intervals.py", "rates * -0.5", "rates * -0.48"),
    "menashe_oren input": ("data/menashe_oren/table_a2.csv", "86.79", "87.79"),
    "menashe_oren formula": ("replication/models/sectors.py", "/ (1 - down)", "/ (1 + down)"),
}


@pytest.fixture
def copy(tmp_path):
    for name in ("replication", "data", "notebooks"):
        shutil.copytree(ROOT / name, tmp_path / name)
    return tmp_path


def damage(copy, name):
    file, old, new = DAMAGE[name]
    text = (copy / file).read_text(encoding="utf-8")
    assert old in text
    (copy / file).write_text(text.replace(old, new, 1), encoding="utf-8")


def python(copy, *arguments):
    environment = {**os.environ, "PYTHONPATH": str(copy)}
    return subprocess.run(
        [sys.executable, "-m", *arguments],
        cwd=copy,
        env=environment,
        capture_output=True,
        encoding="utf-8",
    )


def nbval(copy, notebook):
    # The lax mode ignores stored outputs, so only the cells' own assertions can fail.
    return python(
        copy, "pytest", "--nbval-lax", "--nbval-current-env", "-x", f"notebooks/{notebook}"
    )


def test_an_undamaged_copy_passes(copy):
    assert python(copy, "replication", "check", "--paper", "ledent").returncode == 0


@pytest.mark.parametrize("name", DAMAGE)
def test_check_catches(copy, name):
    damage(copy, name)
    done = python(copy, "replication", "check", "--paper", name.split()[0])
    assert done.returncode == 1
    assert "check failed" in done.stderr and "Traceback" not in done.stderr


@pytest.mark.parametrize("name", ["schmidbauer published", "schmidbauer formula"])
def test_the_chapter_catches(copy, name):
    damage(copy, name)
    done = nbval(copy, "schmidbauer.ipynb")
    # A wrong formula disagrees with the model that the chapter builds in view.
    sign = "model and the package disagree" if name.endswith("formula") else "not as recorded"
    assert done.returncode == 1 and sign in re.sub(r"\x1b\[[\d;]*m", "", done.stdout)


def test_an_unexecuted_cell_is_caught(copy):
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell("x = 1")])
    nbformat.write(notebook, copy / "notebooks/new.ipynb")
    done = nbval(copy, "new.ipynb")
    assert done.returncode == 1 and "never executed" in done.stdout
