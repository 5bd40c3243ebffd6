"""Run the notebooks with the oldest versions that pyproject.toml allows.

python .ci/floors.py --pins      print those versions, as requirements for pip
python .ci/floors.py [NAME ...]  run the notebooks, or those named, without storing them
"""

import sys
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def floors() -> dict[str, str]:
    """The lowest allowed version of each dependency that has one, including those of the extras."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    groups = [project["dependencies"], *project["optional-dependencies"].values()]
    return dict(line.split(",")[0].split(">=") for g in groups for line in g if ">=" in line)


def wrong_versions() -> list[str]:
    """The packages of this environment that are not at their floor."""
    from importlib.metadata import version

    from packaging.version import Version

    return [
        f"{name} is at {version(name)}, and its floor is {floor}"
        for name, floor in floors().items()
        if Version(version(name)) != Version(floor)
    ]


def problems(path: Path) -> list[str]:
    """The errors and warnings of a notebook's cells."""
    import nbformat
    from nbclient import NotebookClient

    print(f"Running {path.name} …", flush=True)
    notebook = nbformat.read(path, as_version=4)
    NotebookClient(notebook, kernel_name="python3", timeout=600, allow_errors=True).execute(
        cwd=path.parent
    )
    return [
        f"{path.name}, cell {cell.execution_count}:\n"
        + (output.get("text") or "\n".join(output.traceback))
        for cell in notebook.cells
        for output in cell.get("outputs", ())
        if output.output_type == "error" or output.get("name") == "stderr"
    ]


if __name__ == "__main__":
    if sys.argv[1:] == ["--pins"]:
        print(*(f"{name}=={floor}" for name, floor in floors().items()), sep="\n")
    else:
        named = [ROOT / "notebooks" / f"{name}.ipynb" for name in sys.argv[1:]]
        notebooks = named or sorted(ROOT.glob("notebooks/*.ipynb"))
        found = wrong_versions() or [line for path in notebooks for line in problems(path)]
        sys.exit("\n".join(found) or 0)
