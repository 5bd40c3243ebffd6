import base64
import errno
import io
import os
import shutil
import subprocess
import sys
import time

import nbformat
import numpy as np
import psutil
import pytest
from matplotlib.image import imsave
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from replication.book import stamp
from replication.book.build import build, refresh
from replication.errors import BuildError, Notice
from replication.paths import ROOT


@pytest.fixture
def tiny(tmp_path):
    """A book of one notebook, with the real configuration and a stale stored output."""
    root = tmp_path / "root"
    for folder in ("notebooks", "data", "book/_static"):
        (root / folder).mkdir(parents=True)
    for name in ("_config.yml", "book/references.bib"):
        shutil.copy(ROOT / name, root / name)
    (root / "_toc.yml").write_text("format: jb-book\nroot: notebooks/one\n")

    def make(code, text=""):
        cell = new_code_cell(code, execution_count=1, outputs=[new_output("stream", text="stale")])
        kernel = {
            "kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}
        }
        notebook = new_notebook(cells=[new_markdown_cell(f"# One\n{text}"), cell], metadata=kernel)
        nbformat.write(notebook, root / "notebooks/one.ipynb")
        return root

    return make


def test_rebuilding_is_fresh_and_a_failure_leaves_the_last_book(tiny, tmp_path):
    out, source = tmp_path / "out", tmp_path / "value.txt"
    root = tiny(f"print(open({str(source)!r}).read())")
    (root / "book/get.md").write_text("# Get\n\n<!-- offer: files -->\n")
    with (root / "_toc.yml").open("a") as contents:
        contents.write("chapters:\n- file: book/get\n")
    page, offers = out / "notebooks/one.html", out / "book/get.html"
    source.write_text("first value")
    (pdfs := tmp_path / "pdf").mkdir()
    for name in ("book.pdf", "summary.pdf"):
        (pdfs / name).write_text(name)
    stamp.write(pdfs, stamp.of(root))
    build(out, root=root)
    assert "mybinder.org" not in page.read_text()
    assert '<a href="../book.pdf">' in offers.read_text() and (out / "summary.pdf").exists()
    assert stamp.is_current(out, root)

    source.write_text("second value")
    (out / "CNAME").write_text("mine")
    config = root / "_config.yml"
    config.write_text(
        config.read_text().replace('  url: ""', "  url: https://github.com/example/example")
    )
    assert not stamp.is_current(out, root)
    with pytest.warns(Notice, match="PDFs .* are out of date"):
        build(out, root=root)
    text = page.read_text()
    assert "book.pdf" not in offers.read_text() and not (out / "book.pdf").exists()
    assert "second value" in text and "first value" not in text and "stale" not in text
    assert "mybinder.org/v2/gh/example/example/main?urlpath=lab/tree/notebooks/one.ipynb" in text
    assert (out / "CNAME").read_text() == "mine"

    shutil.rmtree(pdfs)
    with pytest.raises(BuildError):
        build(out, root=tiny("1 / 0"))
    assert page.read_text() == text


def test_a_warning_fails_the_build(tiny, tmp_path, capsys):
    with pytest.raises(BuildError):
        build(tmp_path / "out", root=tiny("1", "[a link](#unknown)"))
    assert "unknown" in capsys.readouterr().err and not (tmp_path / "out").exists()


def test_a_folder_with_other_files_is_refused(run, tmp_path):
    (tmp_path / "thesis.tex").write_text("years of work")
    code, _, err = run("book", "--out", tmp_path)
    assert code == 2 and "other files" in err


def test_a_full_disk_is_named(run, tmp_path, monkeypatch):
    def fail(*arguments, **options):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    # The first files are copied, and the disk fills up in the middle of a folder.
    monkeypatch.setattr(shutil, "copystat", fail)
    code, _, err = run("book", "--out", tmp_path / "out")
    assert code == 2 and "No space left on device" in err and "TMPDIR" in err


def test_sigterm_ends_the_kernels_and_sphinx(tiny, tmp_path):
    started, scratch = tmp_path / "started", tmp_path / "scratch"
    root = tiny(f"import time; open({str(started)!r}, 'w'); time.sleep(600)")
    scratch.mkdir()
    program = (
        "import functools, pathlib; from replication.book import build; from replication import cli"
        f"\nbuild.build = functools.partial(build.build, root=pathlib.Path({str(root)!r}))"
        f"\ncli.main(['book', '--out', {str(tmp_path / 'out')!r}])"
    )
    variables = os.environ | {"TMPDIR": str(scratch)}
    with subprocess.Popen([sys.executable, "-c", program], cwd=ROOT, env=variables) as process:
        while not started.exists():
            assert process.poll() is None
            time.sleep(0.05)
        children = psutil.Process(process.pid).children(recursive=True)
        process.terminate()
    _, left = psutil.wait_procs(children, timeout=0.5)
    assert len(children) >= 3 and all(each.status() == psutil.STATUS_ZOMBIE for each in left)
    assert process.returncode == 143 and not list(scratch.glob("*/source"))


def test_the_pdf_names_the_missing_tex_packages(run, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    code, _, err = run("book", "--pdf", "--out", tmp_path / "out")
    assert code == 2 and "texlive-xetex" in err and "latexmk" in err


def test_printed_text_is_stored_in_one_piece(tiny):
    root = tiny("print('a', end='', flush=True); print('b')")
    (root / "pyproject.toml").touch()
    refresh(["one"], root)
    cell = nbformat.read(root / "notebooks/one.ipynb", as_version=4).cells[1]
    assert [output.text for output in cell.outputs] == ["ab\n"]


@pytest.mark.parametrize(("level", "kept"), [(101, True), (110, False)])
def test_a_stored_picture_is_kept_if_the_new_one_differs_only_by_noise(tiny, level, kept):
    def picture(level):
        pixels, file = np.full((4, 5, 3), 100, np.uint8), io.BytesIO()
        pixels[1, 2] = level
        imsave(file, pixels, format="png")
        return {"image/png": base64.b64encode(file.getvalue()).decode(), "text/plain": "Figure 1"}

    root = tiny(f"display({picture(level)}, raw=True)")
    (root / "pyproject.toml").touch()
    path = root / "notebooks/one.ipynb"
    notebook = nbformat.read(path, as_version=4)
    notebook.cells[1].outputs = [new_output("display_data", picture(100))]
    nbformat.write(notebook, path)
    refresh(["one"], root)
    (output,) = nbformat.read(path, as_version=4).cells[1].outputs
    assert output.data == picture(100 if kept else level)
