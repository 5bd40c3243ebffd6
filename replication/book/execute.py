"""Run notebooks in place, and keep only what does not depend on the machine."""

import base64
import json
import os
import re
import sys
import textwrap
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError

from replication.book import pending, spans
from replication.book.noise import settled
from replication.io.output import write_whole
from replication.paths import DOWNLOADS_VARIABLE

# By tag: what JupyterLab is to fold, since it does not read the book's tags.
_FOLDS = {
    "hide-input": {"source_hidden": True},
    "answer": {"source_hidden": True},
    "folded": {"source_hidden": True, "outputs_hidden": True},
}
_CAPTION = re.compile(r"(?:<span.*?</span>)?\*\*(.+?)\.\*\* ?(.*?)(?:\. |\.?\n|\.?$)")


def execute(path: str) -> None:
    """Run every cell, fail on the first error, and write the results into the prose."""
    notebook = nbformat.read(path, as_version=4)  # type: ignore[no-untyped-call]
    stored = {picture["text/plain"]: picture["image/png"] for picture in _pictures(notebook)}
    prose = [cell for cell in notebook.cells if cell.cell_type == "markdown"]
    wanted = [field for cell in prose for field in spans.fields(cell.source)]
    question = (
        "import json as _json, replication.book.spans as _spans\n"
        f"print(_json.dumps(_spans.evaluate({wanted!r}, globals())))"
    )
    notebook.cells.append(nbformat.v4.new_code_cell(question))  # type: ignore[no-untyped-call]
    # Printed text arrives in pieces, which are cut wherever the timing happens to fall.
    client = NotebookClient(
        notebook, kernel_name="python3", record_timing=False, timeout=600, coalesce_streams=True
    )
    try:
        client.execute(env=_environment(path))
    except CellExecutionError as error:
        raise SystemExit(f"{error}\nThis was in {path}.") from None
    replies = notebook.cells.pop().outputs
    values = json.loads("".join(reply.text for reply in replies if reply.name == "stdout"))
    for cell in prose:
        cell.source = spans.filled(cell.source, values)
    for picture in _pictures(notebook):
        if (old := stored.get(picture["text/plain"])) and old != picture["image/png"]:
            kept = settled(*map(base64.b64decode, (old, picture["image/png"])))
            picture["image/png"] = base64.b64encode(kept).decode()
    for cell in notebook.cells:
        _fold(cell)
    notebook.metadata.language_info = {"name": "python", "pygments_lexer": "ipython3"}
    text = nbformat.writes(notebook)  # type: ignore[no-untyped-call]
    write_whole(Path(path), f"{text}\n".encode())
    pending.marker(Path(path)).unlink(missing_ok=True)


def _environment(path: str) -> dict[str, str]:
    """If the build asks for the exhibits' files, each notebook writes to a folder of its own."""
    folder = os.environ.get(DOWNLOADS_VARIABLE)
    own = {DOWNLOADS_VARIABLE: str(Path(folder, Path(path).stem))} if folder else {}
    return {**os.environ, **own}


def _pictures(notebook: Any) -> list[dict[str, str]]:
    outputs = (output for cell in notebook.cells for output in cell.get("outputs", ()))
    return [o.data for o in outputs if {"image/png", "text/plain"} <= set(o.get("data", ()))]


def _fold(cell: Any) -> None:
    metadata = cell.metadata
    tags = metadata.get("tags", [])
    for stale in ("jupyter", "mystnb", "collapsed"):
        metadata.pop(stale, None)
    for tag, folds in _FOLDS.items():
        if tag in tags:
            metadata["jupyter"] = folds
    if {"answer", "folded"} & set(tags):
        names, subject = _exhibits(cell)
        what = "the answer" if "answer" in tags else names or "the results"
        shown = f"Show {what}: {subject}" if subject and "answer" not in tags else f"Show {what}"
        prompts = {"code_prompt_show": shown, "code_prompt_hide": f"Hide {what}"}
        metadata.update(tags=sorted({*tags, "hide-cell"}), mystnb=prompts)
        if "folded" in tags:
            metadata["collapsed"] = True
    elif "hide-input" in tags and cell.outputs:
        metadata["mystnb"] = {"code_prompt_show": "Show the code that displays this"}


def _exhibits(cell: Any) -> tuple[str, str]:
    """The names of a cell's tables and figures, and the first caption's start as plain text."""
    texts = (output.get("data", {}).get("text/markdown", "") for output in cell.outputs)
    captions = [found for text in texts if (found := _CAPTION.match(text))]
    subject = re.sub(r"<.*?>|[$\\{}*<>&]", "", captions[0][2]) if captions else ""
    names = ", ".join(dict.fromkeys(caption[1] for caption in captions))
    return names, textwrap.shorten(subject, 90, placeholder=" …")


if __name__ == "__main__":
    # Each has a kernel of its own. The longest start first, so that none is left running alone.
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        list(pool.map(execute, sorted(sys.argv[1:], key=lambda name: -Path(name).stat().st_size)))
