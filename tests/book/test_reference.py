"""The reference pages that are stored as plain Markdown."""

import re
from dataclasses import dataclass

import pytest

from replication.book import api, reference
from replication.paths import DATA, ROOT
from replication.raw.sources import sources

PAGES = {
    name: (ROOT / f"book/{name}.md").read_text(encoding="utf-8")
    for name in ("python", "chapters", "data", "cite", "run", "notation", "performance")
}


@pytest.mark.parametrize("part", reference.PARTS)
def test_a_generated_part_is_stored_once_and_is_current(part):
    stored = re.findall(rf"(?s)<!-- {part} -->(.*?)<!-- end -->", "".join(PAGES.values()))
    assert [text.strip() for text in stored] == [reference.PARTS[part]()], "run `replicate refresh`"


@pytest.mark.parametrize("name", PAGES)
def test_a_page_has_nothing_that_github_would_show_as_markup(name):
    markup = r"\{[\w:]+\}`|:\w+:`|:::|```\{|^\(.*\)=$|^: |\{\{ |\[\]\("
    assert re.findall(markup, PAGES[name], re.MULTILINE) == []


def test_the_data_page_says_what_reads_each_raw_file_and_what_it_gives():
    section = PAGES["data"].split("## What depends on each file")[1].split("\n## ")[0]
    derived = {
        line.split(",")[0]
        for path in DATA.glob("*/dictionary.csv")
        for line in path.read_text(encoding="utf-8").splitlines()[1:]
    }
    patterns = [re.escape(name).replace(r"\*", ".*") for name in re.findall("`(.*?)`", section)]
    for name in (*(source.file for source in sources()), *derived):
        assert any(re.fullmatch(pattern, name) for pattern in patterns), name
    programs = re.findall(r"`(\S+\.py)`", section)
    assert programs and all((ROOT / "replication" / path).exists() for path in programs)


@pytest.mark.parametrize(("url", "doi"), [("", ""), ("https://example.org/a", ""), ("", "10.0/b")])
def test_the_citation_has_an_address_or_a_doi_only_if_given(monkeypatch, tmp_path, url, doi):
    config = f'{{title: T, author: A, copyright: "2026", repository: {{url: "{url}"}}}}'
    (tmp_path / "_config.yml").write_text(config)
    (tmp_path / "CITATION.cff").write_text(f"doi: {doi}" if doi else "title: T")
    monkeypatch.setattr(reference, "ROOT", tmp_path)
    found = dict(re.findall(r"(url|doi) = \{(.*)\}", reference.PARTS["citation"]()))
    assert found == {name: value for name, value in {"url": url, "doi": doi}.items() if value}


@dataclass
class Sample:
    """A *thing* with ``code``, made
    by :func:`make`.

    Attributes
    ----------
    low, high : float
        Bounds on
        `size`.
    """

    low: float
    high: float = 2.0

    def grow(self, by, *, rule="mean", then=print):
        """Grow it.

        Returns
        -------
        float
            The new size.
        """

    def undocumented(self):
        pass


def test_a_class_in_markdown(monkeypatch):
    monkeypatch.setattr(api, "resolve_name", lambda path: Sample)
    assert api.entry("a.Sample").split("\n\n") == [
        '<a id="a.Sample"></a>',
        "### `Sample`",
        "```text\nSample(low, high=2.0)\n```",
        r"A \*thing\* with `code`, made by `make`.",
        "**Attributes**",
        '- <a id="a.Sample.low"></a><a id="a.Sample.high"></a>`low`, `high`: Bounds on `size`.',
        "**Methods and properties**",
        '- <a id="a.Sample.grow"></a>**`grow(by, *, rule="mean", then=...)`**: Grow it.',
        "  **Returns** `float`: The new size.",
    ]


def test_a_name_that_no_notebook_calls_is_listed_with_its_anchors():
    code = "from replication.chapter import Paper, say\npaper.exhibit('Table 1')"
    page = api.module("replication.chapter", users=code)
    assert re.findall(r"### `(\w+)`", page) == ["Paper", "say"]
    assert "**`exhibit(" in page and "**`compare(" not in page
    assert '<a id="replication.chapter.Paper.compare"></a>`compare`' in page
    assert '<a id="replication.chapter.table"></a>`table`' in page
