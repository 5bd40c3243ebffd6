"""What makes a notebook read the same everywhere, and run as it stands."""

import ast
import re
import symtable
import sys
from importlib import import_module

import pytest

from replication import ledger
from replication.book import spans
from replication.claims.claim import MISMATCHES
from replication.io.markdown import heading_anchor, slug
from replication.papers.catalogue import PAPERS, study
from replication.paths import ROOT
from tests.chapters.running import NOTEBOOKS, cells_of, run_chapter, tags

every_notebook = pytest.mark.parametrize("name", NOTEBOOKS)
every_paper = pytest.mark.parametrize("name", PAPERS)


def prose(name):
    return "\n\n".join(cell.source for cell in cells_of(name, "markdown"))


def anchors(name):
    return re.findall(r'<span id="(.*?)">', "\n".join([prose(name), *run_chapter(name).said]))


def headings(name):
    return re.findall(r"(?m)^#+ (.*)$", prose(name))


@every_notebook
def test_the_prose_has_no_roles_directives_or_labels(name):
    markup = r"\{[\w:]+\}`|:::|```\{|^\(.*\)=$|\$\$ *\(|^: |\{\{ |\[\]\("
    assert re.findall(markup, prose(name), re.MULTILINE) == []


@every_notebook
def test_no_number_in_the_prose_is_stale(name):
    values = spans.evaluate(spans.fields(prose(name)), run_chapter(name).namespace)
    assert spans.filled(prose(name), values) == prose(name), "run `replicate refresh`"


@every_notebook
def test_links_lead_somewhere_in_jupyterlab(name):
    for file, anchor in re.findall(r"\]\((?!https?:)([^#)]*)#?([^)]*)\)", prose(name)):
        target = ROOT / "notebooks" / (file or f"{name}.ipynb")
        assert target.exists()
        if anchor and target.suffix == ".ipynb":
            assert anchor in [*map(heading_anchor, headings(target.stem)), *anchors(target.stem)]


@every_notebook
def test_the_visible_cells_run_without_the_folded_ones(name):
    assert set().union(*map(tags, cells_of(name))) <= {
        *("parameters", "model", "folded", "hide-input", "answer", "hide-cell")
    }
    # The last cell misses the comparisons.
    folded = frozenset({"hide-input", "answer"})
    assert set(run_chapter(name, skip=folded).failures) <= {-1}


@every_notebook
def test_visible_code_imports_only_public_names(name):
    sources = [cell.source for cell in cells_of(name, "code") if "hide-input" not in tags(cell)]
    used, packages = [], {}
    nodes = list(ast.walk(ast.parse("\n".join(sources))))
    for node in (node for node in nodes if isinstance(node, ast.Import | ast.ImportFrom)):
        home = getattr(node, "module", node.names[0].name)
        if home == "replication.papers":
            packages |= {a.asname or a.name: f"{home}.{a.name}" for a in node.names}
        elif home.split(".")[0] not in {"numpy", "pandas", "scipy", *sys.stdlib_module_names}:
            assert re.fullmatch(r"replication(\.chapter|\.papers\.\w+)?", home)
            used += [(home, alias.name) for alias in node.names]
    for node in nodes:
        if isinstance(node, ast.Attribute) and getattr(node.value, "id", "") in packages:
            used.append((packages[node.value.id], node.attr))
    for home, public in used:
        module = import_module(home)
        assert public in module.__all__ and getattr(module, public).__doc__


@pytest.mark.parametrize("name", [name for name in NOTEBOOKS if name != "your_own_data"])
def test_a_chapter_has_its_parameters_its_box_and_things_to_try(name):
    (parameters,) = (cell for cell in cells_of(name) if "parameters" in tags(cell))
    assert "migration_factor = 1.0" in parameters.source
    assert "\n> " in cells_of(name)[0].source
    assert sum("answer" in tags(cell) for cell in cells_of(name)) in (2, 3)


@pytest.mark.parametrize("name", [name for name in NOTEBOOKS if name != "your_own_data"])
def test_the_model_is_in_view_and_only_the_last_cell_asserts(name):
    *earlier, _ = cells_of(name, "code")
    assert any(tags(cell) == {"model"} for cell in earlier) and "../book/run.md" in prose(name)
    nodes = ast.walk(ast.parse("\n".join(cell.source for cell in earlier)))
    assert not any(isinstance(node, ast.Assert) for node in nodes)


@every_paper
def test_each_mismatch_and_nothing_else_has_a_finding(name):
    claims = ledger(name)
    assert [c.id for c in claims if bool(c.finding) != (c.verdict in MISMATCHES)] == []
    assert {finding.section for finding in claims.findings} <= set(headings(name))


@every_paper
def test_each_exhibit_is_in_the_chapter_under_its_name(name):
    assert "paper.verify(" in cells_of(name)[-1].source
    for exhibit in study(name).exhibits:
        if exhibit.shown:
            assert slug(exhibit.name) in anchors(name)
        else:
            assert exhibit.section in headings(name) if exhibit.section else exhibit.note
        ledger(name).select(*exhibit.claims.split())
    figures = run_chapter(name).figures
    stamped = {key for key, figure in figures.items() if "Replicated" in figure.get_suptitle()}
    assert stamped <= {exhibit.name for exhibit in study(name).exhibits}


@every_notebook
def test_an_anchor_is_used_once_and_no_caption_has_an_empty_field(name):
    assert sorted(anchors(name)) == sorted(set(anchors(name)))
    words = re.sub(r"\$[^$]+\$", "", "\n".join(run_chapter(name).said))
    assert re.findall(r"\{[a-z_]+(?::.*?)?\}", words) == []


@every_notebook
def test_a_folded_cell_defines_nothing_that_another_cell_uses(name):
    defined = set()
    for cell in cells_of(name, "code"):
        tables = [symtable.symtable(cell.source, "cell", "exec")]
        assigned = {each.get_name() for each in tables[0].get_symbols() if each.is_assigned()}
        for table in tables:
            tables += table.get_children()
        symbols = [each for table in tables for each in table.get_symbols()]
        used = {each.get_name() for each in symbols if each.is_global() and each.is_referenced()}
        assert (used - assigned) & defined == set()
        defined = (
            defined | assigned if tags(cell) & {"hide-input", "answer"} else defined - assigned
        )


@every_notebook
def test_an_answer_stays_folded_when_it_is_run(name):
    for cell in cells_of(name, "code"):
        if "answer" in tags(cell):
            (output,) = cell.outputs
            assert output.data["text/markdown"].startswith("<details>")
