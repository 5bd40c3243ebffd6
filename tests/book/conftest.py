import pytest
from filelock import FileLock

from replication.book import stamp
from replication.book.build import build
from replication.paths import ROOT


@pytest.fixture(scope="session")
def site(tmp_path_factory, request):
    """The book that `make book` left, if it is current. Otherwise one build for all the workers."""
    if stamp.is_current(ROOT / "_build/html", ROOT):
        return ROOT / "_build/html"
    shared = tmp_path_factory.getbasetemp()
    if hasattr(request.config, "workerinput"):
        shared = shared.parent
    with FileLock(shared / "site.lock"):
        if not (shared / "site" / stamp.FILE).exists():
            build(shared / "site")
    return shared / "site"


@pytest.fixture
def read(site, visit):
    """Open a page from the disk, and wait for its formulas."""

    def open_page(address, width=1280, scheme="light"):
        page = visit(f"{site.as_uri()}/{address}", width, scheme)
        page.evaluate("window.MathJax?.startup?.promise")
        return page

    return open_page
