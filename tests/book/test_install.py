import shutil

import pytest

from replication import InputError
from replication.book.install import MARKER, check_target, install

MINE = {"CNAME": "mine", "notebooks/mine.ipynb": "mine", "_static/deep/logo.png": "mine"}


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return folder


def held(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.name != MARKER)
    return {path.relative_to(folder).as_posix(): path.read_text() for path in files}


def test_a_rebuild_removes_its_own_stale_files_and_no_others(tmp_path):
    first = {"notebooks/a.html": "1", "notebooks/b.html": "1", "_static/old/a.css": "1"}
    second = {"notebooks/a.html": "2", "index.html": "2"}
    install(write(tmp_path / "first", first), out := tmp_path / "out")
    install(write(tmp_path / "second", second), write(out, MINE))
    assert held(out) == MINE | second
    assert not (out / "_static/old").exists()


def test_a_marker_that_lists_whole_folders_costs_the_user_nothing(tmp_path):
    old = {MARKER: "_static\ngone.html\nnotebooks", "gone.html": "1", "notebooks/a.html": "1"}
    out, new = write(tmp_path / "out", old | MINE), {"notebooks/a.html": "2"}
    for _ in range(2):
        install(write(tmp_path / "new", new), out)
        assert held(out) == MINE | new


@pytest.mark.parametrize("name", ["notebooks/mine.ipynb", "CNAME/index.html", "_static/deep"])
def test_a_users_file_is_never_overwritten(tmp_path, name):
    install(write(tmp_path / "first", {"notebooks/a.html": "1"}), out := tmp_path / "out")
    before = held(write(out, MINE))
    with pytest.raises(InputError, match="no build wrote this"):
        install(write(tmp_path / "second", {"notebooks/a.html": "2", name: "2"}), out)
    assert held(out) == before


def test_nothing_outside_the_folder_is_removed(tmp_path):
    out = write(tmp_path, {"out/" + MARKER: "../thesis.tex", "thesis.tex": "mine"}) / "out"
    install(write(tmp_path / "new", {"index.html": "1"}), out)
    assert (tmp_path / "thesis.tex").read_text() == "mine"


def test_a_killed_first_build_does_not_block_the_next(tmp_path, monkeypatch):
    new, out = write(tmp_path / "new", {"index.html": "1"}), tmp_path / "out"

    def killed(source, target):
        write(target, {"half.html": ""})
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(shutil, "copytree", killed)
        # A process that is killed does not tidy up.
        patch.setattr(shutil, "rmtree", lambda *arguments, **options: None)
        install(new, out)
    check_target(out, pdf=False)
    install(new, out)
    assert held(out) == {"index.html": "1"}
