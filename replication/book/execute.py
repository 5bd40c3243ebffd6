"""Run a notebook in place, and keep only what does not depend on the machine."""

import sys

import nbformat
from nbclient import NotebookClient


def execute(path: str) -> None:
    """Run every cell, and fail on the first error."""
    notebook = nbformat.read(path, as_version=4)  # type: ignore[no-untyped-call]
    NotebookClient(notebook, kernel_name="python3", record_timing=False).execute()
    notebook.metadata.language_info = {"name": "python", "pygments_lexer": "ipython3"}
    nbformat.write(notebook, path)  # type: ignore[no-untyped-call]


if __name__ == "__main__":
    execute(sys.argv[1])
