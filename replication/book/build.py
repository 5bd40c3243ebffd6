"""Build the book from a fresh copy of its sources, so that no result can be stale."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

import replication
from replication.book import tex
from replication.errors import BuildError, InputError
from replication.io import output
from replication.paths import ROOT

SOURCES = ("_config.yml", "_toc.yml", "book", "notebooks", "data")
# Marks a folder that an earlier build made, and that may therefore be replaced.
MARKER = ".replicate-book"
_MODULES = ("jupyter_book", "sphinx-mathjax-offline", "ipykernel")


def build(out: Path, pdf: bool = False, root: Path = ROOT) -> Path:
    """Run every notebook and write the book to `out`. Return its first page, or the PDF."""
    _require_tools()
    if pdf:
        tex.require()
    _check_target(out, pdf)
    print("Running the notebooks and building the book …", file=sys.stderr)
    with tempfile.TemporaryDirectory() as scratch:
        stage = Path(scratch, "source")
        stage.mkdir()
        for name in SOURCES:
            if (root / name).is_dir():
                shutil.copytree(root / name, stage / name, ignore=shutil.ignore_patterns(".*"))
            else:
                shutil.copy(root / name, stage)
        builder = "latex" if pdf else "html"
        command = "from jupyter_book.cli.main import main; main()"
        flags = ["--all", "-W", "--keep-going", "-q", "--builder", builder]
        _run([sys.executable, "-c", command, "build", ".", *flags], stage, Path(scratch))
        built = stage / "_build" / builder
        if not pdf:
            _install(built, out)
            return out / "index.html"
        _run(tex.COMMAND, built, Path(scratch))
        output.write_whole(out / "book.pdf", (built / "book.pdf").read_bytes())
        return out / "book.pdf"


def refresh(root: Path = ROOT) -> None:
    """Run the checkout's notebooks. Once all have passed, store them and the README's figure."""
    if not (root / "pyproject.toml").exists():
        raise InputError("only a checkout has notebooks to refresh. Run this in a clone.")
    _require_tools()
    notebooks = sorted((root / "notebooks").glob("*.ipynb"))
    with tempfile.TemporaryDirectory() as scratch:
        copies = [Path(shutil.copy(notebook, scratch)) for notebook in notebooks]
        for copy in copies:
            print(f"Running {copy.name}", file=sys.stderr)
            _run(
                [sys.executable, "-m", "replication.book.execute", copy.name],
                copy.parent,
                copy.parent,
            )
        for notebook, copy in zip(notebooks, copies, strict=True):
            output.write_whole(notebook, copy.read_bytes())
    from replication.book.markup import scoreboard_image

    output.write_whole(root / ".github" / "scoreboard.png", scoreboard_image())


def _require_tools() -> None:
    if missing := [module for module in _MODULES if find_spec(module) is None]:
        raise InputError(
            f"building needs {', '.join(missing)}. Install the project again with its extra: "
            "pip install '.[book]' in a clone, or add [book] to the name of the wheel."
        )


def _check_target(out: Path, pdf: bool) -> None:
    existing = next(path for path in (out, *out.resolve().parents) if path.exists())
    if not existing.is_dir() or not os.access(existing, os.W_OK):
        raise InputError(f"{out}: cannot write a folder there. Choose another --out.")
    if not pdf and out.exists() and any(out.iterdir()) and not (out / MARKER).exists():
        raise InputError(f"{out}: this folder holds other files. Choose a new or an empty one.")


def _install(built: Path, out: Path) -> None:
    """Replace what the last build wrote in `out`, and leave anything else there alone."""
    names = sorted(path.name for path in built.iterdir())
    out.mkdir(parents=True, exist_ok=True)
    marker = out / MARKER
    earlier = set(marker.read_text(encoding="utf-8").splitlines()) if marker.exists() else set()
    # The slow copy comes first; what follows is only renaming.
    with tempfile.TemporaryDirectory(dir=out, prefix=".") as swap:
        new = Path(shutil.copytree(built, Path(swap, "new")))
        marker.write_text("\n".join(names), encoding="utf-8")
        for path in list(out.iterdir()):
            if path.name in earlier or path.name in names:
                path.rename(Path(swap, path.name))
        for name in names:
            (new / name).rename(out / name)


def _run(command: list[str], folder: Path, scratch: Path) -> None:
    done = subprocess.run(
        command,
        cwd=folder,
        env=_environment(scratch),
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    )
    if done.returncode:
        lines = [line for line in done.stdout.splitlines() if "[IPKernelApp]" not in line]
        print("\n".join(lines[-80:]), file=sys.stderr)
        raise BuildError("the run failed, as shown above. Nothing was written.")


def _environment(scratch: Path) -> dict[str, str]:
    """Make the kernel named python3 this interpreter, with this copy of the package."""
    kernel = scratch / "jupyter" / "kernels" / "python3"
    kernel.mkdir(parents=True, exist_ok=True)
    argv = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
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
    }
