"""Build the book from a fresh copy of its sources, so that no result can be stale."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from contextlib import ExitStack
from importlib.util import find_spec
from pathlib import Path

import replication
from replication.book import pending, tex
from replication.book.install import check_target, install
from replication.errors import BuildError, InputError
from replication.io import output
from replication.paths import DOWNLOADS_FOLDER, DOWNLOADS_VARIABLE, ROOT

# A command, and the folder to run it in.
Job = tuple[list[str], Path]

SOURCES = ("_config.yml", "_toc.yml", "book", "notebooks", "data")
_FORCED = "execute_notebooks: force"
_MODULES = ("jupyter_book", "sphinx-mathjax-offline", "ipykernel")
# Tables and charts are millions of live objects, and looking for garbage among them is slow.
_SELDOM_COLLECT = "import gc; gc.set_threshold(500_000)"


def build(out: Path, pdf: bool = False, root: Path = ROOT) -> Path:
    """Run every notebook and write the book to `out`. Return its first page, or the PDF.

    The summary's PDF is written beside the book's.
    """
    _require_tools()
    if pdf:
        tex.require()
    check_target(out, pdf)
    print("Running the notebooks and building the book …", file=sys.stderr)
    with tempfile.TemporaryDirectory() as scratch:
        stage = Path(scratch, "source")
        stage.mkdir()
        for name in SOURCES:
            if (root / name).is_dir():
                shutil.copytree(root / name, stage / name, ignore=shutil.ignore_patterns(".*"))
            else:
                shutil.copy(root / name, stage)
        # Sphinx would run them all again, one after the other.
        config = stage / "_config.yml"
        text = config.read_text(encoding="utf-8")
        config.write_text(text.replace(_FORCED, 'execute_notebooks: "off"'), encoding="utf-8")
        builder = "latex" if pdf else "html"
        command = f"{_SELDOM_COLLECT}; from jupyter_book.cli.main import main; main()"
        flags = ["--all", "-W", "--keep-going", "-q", "--builder", builder]
        sphinx = [sys.executable, "-c", command, "build", ".", *flags], stage
        notebooks = sorted(stage.glob("notebooks/*.ipynb"))
        for notebook in notebooks:
            pending.marker(notebook).touch()
        files = {} if pdf else {DOWNLOADS_VARIABLE: str(stage / DOWNLOADS_FOLDER)}
        _run(Path(scratch), _executing(notebooks), sphinx, **files)
        built = stage / "_build" / builder
        if not pdf:
            install(built, out)
            return out / "index.html"
        _run(Path(scratch), ([*tex.COMMAND, *(f"{name}.tex" for name in tex.DOCUMENTS)], built))
        for name in tex.DOCUMENTS:
            output.write_whole(out / f"{name}.pdf", (built / f"{name}.pdf").read_bytes())
        return out / "book.pdf"


def refresh(names: Sequence[str] = (), root: Path = ROOT) -> None:
    """Run the checkout's notebooks, or those named. Once all have passed, store them.

    With no names, the numbers in the other pages and the README's figure are renewed too.
    """
    if not (root / "pyproject.toml").exists():
        raise InputError("only a checkout has notebooks to refresh. Run this in a clone.")
    _require_tools()
    known = {path.stem: path for path in sorted((root / "notebooks").glob("*.ipynb"))}
    if unknown := [name for name in names if name not in known]:
        raise InputError(f"there is no notebook {unknown[0]!r}. Choose from {', '.join(known)}.")
    notebooks = [known[name] for name in names or known]
    print(f"Running {', '.join(path.name for path in notebooks)} …", file=sys.stderr)
    with tempfile.TemporaryDirectory() as scratch:
        copies = [Path(shutil.copy(notebook, scratch)) for notebook in notebooks]
        _run(Path(scratch), _executing(copies))
        for notebook, copy in zip(notebooks, copies, strict=True):
            output.write_whole(notebook, copy.read_bytes())
    if not names:
        from replication.book import pages

        pages.refresh(root)


def _executing(notebooks: list[Path]) -> Job:
    """The job that runs notebooks of one folder in place."""
    command = [sys.executable, "-m", "replication.book.execute"]
    return [*command, *(path.name for path in notebooks)], notebooks[0].parent


def _require_tools() -> None:
    if missing := [module for module in _MODULES if find_spec(module) is None]:
        raise InputError(
            f"building needs {', '.join(missing)}. Install the project again with its extra: "
            "pip install '.[book]' in a clone, or add [book] to the name of the wheel."
        )


def _run(scratch: Path, *jobs: Job, **variables: str) -> None:
    """Run commands side by side. If one fails, stop those after it, which may be waiting for it."""
    environment = _environment(scratch) | variables
    with ExitStack() as stack:
        started = []
        for command, folder in jobs:
            log = stack.enter_context(tempfile.TemporaryFile())
            process = subprocess.Popen(
                command,
                cwd=folder,
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
            )
            stack.enter_context(process)
            stack.callback(process.kill)
            started.append((process, log))
        for process, log in started:
            if process.wait():
                log.seek(0)
                lines = log.read().decode(errors="replace").splitlines()
                print(
                    "\n".join([x for x in lines if "[IPKernelApp]" not in x][-80:]), file=sys.stderr
                )
                raise BuildError("the run failed, as shown above. Nothing was written.")


def _environment(scratch: Path) -> dict[str, str]:
    """Make the kernel named python3 this interpreter, with this copy of the package."""
    kernel = scratch / "jupyter" / "kernels" / "python3"
    kernel.mkdir(parents=True, exist_ok=True)
    start = f"{_SELDOM_COLLECT}; from ipykernel.kernelapp import launch_new_instance as run; run()"
    argv = [sys.executable, "-c", start, "-f", "{connection_file}"]
    spec = {"argv": argv, "display_name": "Python 3", "language": "python"}
    (kernel / "kernel.json").write_text(json.dumps(spec), encoding="utf-8")
    home = str(Path(replication.__file__).resolve().parents[1])
    path = os.pathsep.join(filter(None, (home, os.environ.get("PYTHONPATH"))))
    return {
        **os.environ,
        "JUPYTER_PATH": str(kernel.parents[1]),
        "PYTHONPATH": path,
        "PYTHONUTF8": "1",
        "NO_COLOR": "1",
        # The matrices are small, and the notebooks share the processors.
        "OPENBLAS_NUM_THREADS": "1",
    }
