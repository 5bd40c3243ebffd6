import os
import shutil
from pathlib import Path

import pytest
from hypothesis import settings

from replication.cli import main
from replication.paths import ROOT
from replication.raw.sources import sources

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("quick")


def outside_folders():
    """Where other people's files may be: a folder that you name, and the one of `make data`."""
    named = os.environ.get("REPLICATION_EXTERNAL_DATA")
    return [Path(named), ROOT / "raw"] if named else [ROOT / "raw"]


class Outside(type(Path())):
    """`outside / name` finds a file in either folder, or skips the test that asks for it."""

    def __truediv__(self, name):
        for folder in outside_folders():
            if (folder / name).exists():
                return folder / name
        fetched = name in {source.file for source in sources()}
        cure = "run `make data`" if fetched else "set REPLICATION_EXTERNAL_DATA"
        pytest.skip(f"needs {name}, which is not ours to pass on: {cure} (see book/data.md)")


@pytest.fixture(scope="session")
def outside():
    return Outside(outside_folders()[0])


@pytest.fixture(scope="session")
def raw_folder():
    """A folder that holds every file of data/sources.csv."""
    for folder in outside_folders():
        if all((folder / source.file).exists() for source in sources()):
            return folder
    pytest.skip("needs all the raw files: run `make data` (see book/data.md)")


@pytest.fixture
def run(capsys):
    """Run a command, and return its exit code, output and errors."""

    def call(*arguments):
        code = main([str(argument) for argument in arguments])
        return (code, *capsys.readouterr())

    return call


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    names = ("chromium", "chromium-browser", "google-chrome")
    program = next(filter(None, map(shutil.which, names)), None)
    if program is None:
        stop = pytest.fail if os.environ.get("REPLICATION_REQUIRE_BROWSER") else pytest.skip
        stop("needs Chromium or Chrome on the PATH")
    quiet = [
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--disable-quic",
    ]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=quiet)


@pytest.fixture
def visit(browser):
    """Open a page. The test fails if it logs an error or asks for anything from outside."""
    problems, contexts = [], []

    def block(route):
        problems.append(f"external request: {route.request.url}")
        route.abort()

    def open_page(address, width=1280, scheme="light"):
        contexts.append(
            browser.new_context(viewport={"width": width, "height": 800}, color_scheme=scheme)
        )
        page = contexts[-1].new_page()
        page.route(lambda url: not url.startswith(("file:", "data:", "http://127.0.0.1:")), block)
        page.on(
            "console", lambda message: message.type == "error" and problems.append(message.text)
        )
        page.on("pageerror", lambda error: problems.append(str(error)))
        page.goto(address)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert problems == []
