"""Build the book from a fresh copy of its sources, so that no result can be stale."""

import errno
import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from importlib.util import find_spec
from pathlib import Path

import replication
from replication.book import offers, pending, source, stamp, tex
from replication.book.install import check_target, install
from replication.errors import BuildError, InputError, notify
from replication.io import output
from replication.paths import DOWNLOADS_FOLDER, DOWNLOADS_VARIABLE, ROOT

# A command, and the folder to run it in.
Job = tuple[list[str], Path]

_PDFS = [f"{name}.pdf" for name in tex.DOCUMENTS]
# With fewer bytes free than this, a failed run is put down to the disk.
_NEARLY_FULL = 5_000_000
_FORCED = "execute_notebooks: force"
_MODULES = ("jupyter_book", "sphinx-mathjax-offline", "ipykernel", "psutil")
# Tables and charts are millions of live objects, and looking for garbage among them is slow.
_SELDOM_COLLECT = "import gc; gc.set_threshold(500_000)"


def build(out: Path, pdf: bool = False, root: Path = ROOT) -> Path:
    """Run every notebook and write the book to `out`. Return its first page, or the PDF.

    The summary's PDF is written beside the book's. The web pages link to both, if a folder
    ``pdf`` beside `out` holds current ones.
    """
    _require_tools()
    if pdf:
        tex.require()
    check_target(out, pdf)
    print("Running the notebooks and building the book …", file=sys.stderr)
    made_from = stamp.of(root)
    with _scratch() as scratch:
        stage = scratch / "source"
        _copy_sources(root, stage)
        if not pdf:
            _gather_offers(root, out.resolve().parent / "pdf", stage)
        built = _run_sphinx(scratch, stage, pdf)
        with _writing_to(out):
            (out / stamp.FILE).unlink(missing_ok=True)
            if pdf:
                for name in _PDFS:
                    output.write_whole(out / name, (built / name).read_bytes())
            else:
                install(built, out)
            stamp.write(out, made_from)
    return out / ("book.pdf" if pdf else "index.html")


def _copy_sources(root: Path, stage: Path) -> None:
    stage.mkdir()
    for name in stamp.SOURCES:
        if (root / name).is_dir():
            shutil.copytree(root / name, stage / name, ignore=shutil.ignore_patterns(".*"))
        else:
            shutil.copy(root / name, stage)
    # Sphinx would run the notebooks again, one after the other.
    config = stage / "_config.yml"
    text = config.read_text(encoding="utf-8")
    config.write_text(text.replace(_FORCED, 'execute_notebooks: "off"'), encoding="utf-8")


def _gather_offers(root: Path, pdfs: Path, stage: Path) -> None:
    """The zip of the source, and the PDFs if they were built from these very sources."""
    offered = stage / offers.FOLDER
    offered.mkdir()
    if files := source.own_files(root):
        source.write_zip(root, files, offered / source.NAME)
    if all((pdfs / name).exists() for name in _PDFS):
        if stamp.is_current(pdfs, root):
            for name in _PDFS:
                shutil.copy(pdfs / name, offered)
        else:
            notify(f"the PDFs in {pdfs} are out of date, so the book does not link to them.")


def _run_sphinx(scratch: Path, stage: Path, pdf: bool) -> Path:
    """Run the chapters and Sphinx, and then TeX if needed. Return the folder of the results."""
    builder = "latex" if pdf else "html"
    command = f"{_SELDOM_COLLECT}; from jupyter_book.cli.main import main; main()"
    flags = ["--all", "-W", "--keep-going", "-q", "--builder", builder]
    sphinx = [sys.executable, "-c", command, "build", ".", *flags], stage
    # A reader's own notebooks are not run, and so their tables do not end up among the downloads.
    listed = (stage / "_toc.yml").read_text(encoding="utf-8").split()
    notebooks = [
        path
        for path in sorted(stage.glob("notebooks/*.ipynb"))
        if f"notebooks/{path.stem}" in listed or f"notebooks/{path.name}" in listed
    ]
    for notebook in notebooks:
        pending.marker(notebook).touch()
    files = {} if pdf else {DOWNLOADS_VARIABLE: str(stage / DOWNLOADS_FOLDER)}
    _run(scratch, _executing(notebooks), sphinx, **files)
    built = stage / "_build" / builder
    if pdf:
        _run(scratch, ([*tex.COMMAND, *(f"{name}.tex" for name in tex.DOCUMENTS)], built))
    return built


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
    with _scratch() as scratch:
        copies = [Path(shutil.copy(notebook, scratch)) for notebook in notebooks]
        _run(scratch, _executing(copies))
        for notebook, copy in zip(notebooks, copies, strict=True):
            output.write_whole(notebook, copy.read_bytes())
    if not names:
        from replication.book import pages

        pages.refresh(root)


@contextmanager
def _writing_to(folder: Path, cure: str = "") -> Iterator[None]:
    """Name the folder and the reason if a write fails, as it does on a full disk."""
    try:
        yield
    except FileNotFoundError:
        raise
    except OSError as error:
        # Copying a folder reports a list of failures, each as source, target and reason.
        reason = error.args[0][0][2] if isinstance(error, shutil.Error) else error.strerror
        raise InputError(f"{folder}: cannot build the book there ({reason}).{cure}") from None


@contextmanager
def _scratch() -> Iterator[Path]:
    """A temporary folder to work in."""
    cure = " The variable TMPDIR chooses another place for temporary files."
    with _writing_to(Path(tempfile.gettempdir()), cure), tempfile.TemporaryDirectory() as folder:
        yield Path(folder)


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
            stack.callback(_stop, process)
            started.append((process, log))
        for process, log in started:
            if process.wait():
                if shutil.disk_usage(scratch).free < _NEARLY_FULL:
                    raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
                log.seek(0)
                lines = log.read().decode(errors="replace").splitlines()
                print(
                    "\n".join([x for x in lines if "[IPKernelApp]" not in x][-80:]), file=sys.stderr
                )
                raise BuildError("the run failed, as shown above. Nothing was written.")


def _stop(process: "subprocess.Popen[bytes]") -> None:
    """End a command and all that it started. A kernel leaves its parent's process group."""
    import psutil

    if process.poll() is not None:
        return
    parent = psutil.Process(process.pid)
    # While it is suspended, it cannot start another kernel.
    parent.suspend()
    for member in (*parent.children(recursive=True), parent):
        with suppress(psutil.NoSuchProcess):
            member.kill()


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
