"""The first stage: files → cells."""

import csv
import io
import re
import tracemalloc
import zipfile

import numpy as np
import openpyxl
import pytest
from hypothesis import example as with_example
from hypothesis import given, settings
from hypothesis import strategies as st

from replication import InputError, Notice, example, read_table
from replication.io.cells import store, text
from replication.io.cells.source import read_cells
from replication.io.cells.store import END, Cells, Strip
from tests.io.support import CASES, HEADER, ONE_SEX, ROWS, TEXT, assert_same
from tests.support import frame_of, path_of

pytestmark = ONE_SEX

CELL = st.sampled_from(
    ["a", "1.5", "", "é", '"a"', '"a,b"', '""', " a", 'a"b', '"a""b"', '"a\nb"', '"']
)
LINE = st.lists(CELL, min_size=2, max_size=3).map(",".join)


@settings(max_examples=200)
@given(st.lists(LINE, min_size=1, max_size=5), st.sampled_from(["\n", "\r\n"]))
@with_example(['"a,b",1', '"",2', ",", "c,3"], "\n")
def test_the_quick_way_through_text_agrees_with_the_csv_module(lines, ending):
    content = ending.join([*lines, ""])
    reader = csv.reader(io.StringIO(content, newline=""), skipinitialspace=True)
    rows, number = {}, 1
    for row in reader:
        rows[number], number = row, reader.line_num + 1
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(text, "BLOCK", 2)
        blocks = text._blocks("", iter(io.StringIO(content, newline="")), ",")
        cells = Cells("", "", *store.collect("", blocks))
    found = zip(cells.numbers, cells.rows(np.arange(len(cells))), cells.widths, strict=True)
    assert {n: list(row[:width]) for n, row, width in found} == {
        n: r for n, r in rows.items() if any(r)
    }


@given(st.lists(st.integers(0, 299), max_size=20))
def test_any_cells_can_be_taken_from_a_column(rows):
    cells = [f"é{i}" * (i % 3) if i % 5 else i / 4 for i in range(300)]
    assert Strip.of(cells).take(np.array(rows, int)).texts() == [
        store.as_text(cells[i]) for i in rows
    ]


def test_a_cell_may_hold_the_character_that_ends_cells():
    assert Strip.of([f"a{END}b", "c"]).texts() == ["a?b", "c"]


def test_memory_is_in_proportion_to_the_file():
    read_table(path_of("ussr"))
    tracemalloc.start()
    read_table(path_of("ussr"))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 5_000_000


def test_the_row_limit(read, monkeypatch):
    assert store.MAX_ROWS > 100 * 100 * 2 * 101
    monkeypatch.setattr(store, "MAX_ROWS", 30)
    with pytest.raises(InputError, match="row 31: more than the limit of 30 rows"):
        read(TEXT)


@pytest.mark.parametrize("name", ["far_cell.xlsx", "wide_styles.xlsx"])
def test_styled_empty_cells_are_not_read(name):
    cells = read_cells(CASES / name, len)
    assert (len(cells), len(cells.strips)) == (31, 6)
    assert_same(read_table(CASES / name), example("ussr"))


def workbook(path, change):
    book = openpyxl.Workbook()
    for row in (HEADER.split(","), *frame_of("ussr").itertuples(index=False)):
        book.active.append(list(row))
    change(book)
    book.save(path := path / "mine.xlsx")
    return path


def test_a_note_in_the_last_row_of_a_sheet(tmp_path):
    path = workbook(tmp_path, lambda book: book.active.cell(1_048_576, 1, "end"))
    assert_same(read_table(path), example("ussr"))


def test_a_hidden_sheet_is_read_only_by_name():
    path = CASES / "hidden_sheet.xlsx"
    with (
        pytest.warns(Notice, match="not 'old' .hidden"),
        pytest.raises(InputError, match="'Alter'"),
    ):
        read_table(path)
    assert read_table(path, sheet="old").regions == ("urban", "rural")


@pytest.mark.parametrize("state", ["hidden", "veryHidden"])
def test_a_hidden_copy_is_no_rival(tmp_path, state):
    def copy(book):
        old = book.copy_worksheet(book.active)
        old["C2"], old.sheet_state = 1, state

    with pytest.warns(Notice, match="hidden"):
        assert_same(read_table(workbook(tmp_path, copy)), example("ussr"))
    with pytest.raises(InputError, match="choose one of the sheets"):
        read_table(workbook(tmp_path, lambda book: book.copy_worksheet(book.active)))


@pytest.mark.parametrize("columns", ["A", "B", "C", "D", "BC", "ABCDEF"])
def test_a_formula_without_a_result_is_never_a_blank(tmp_path, columns):
    def formulas(book):
        for row in (16, 31):
            for column in columns:
                book.active[f"{column}{row}"] = "=1+1"

    with pytest.raises(InputError, match=r"row 16, column .*no stored result"):
        read_table(workbook(tmp_path, formulas))


def test_the_workbook_with_unsaved_formulas():
    with pytest.raises(InputError, match="row 16, column 'age'"):
        read_table(CASES / "uncached_formula.xlsx")


def open_document(path, header):
    def cell(value):
        if value[0].isdigit() and value.replace(".", "").isdigit():
            return f'<table:table-cell office:value-type="float" office:value="{value}"/>'
        words = f"<text:p>{value}</text:p>"
        return f'<table:table-cell office:value-type="string">{words}</table:table-cell>'

    def cells(row):
        return "".join(map(cell, row.split(",")))

    rows = "".join(
        f"<table:table-row><table:table-cell/>{cells(row)}</table:table-row>"
        for row in (header, *ROWS)
    )
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    blank = "<table:table-row><table:table-cell/></table:table-row>"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="data">{blank}{rows}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return path


def test_an_open_document_spreadsheet(tmp_path):
    assert_same(read_table(open_document(tmp_path / "a.ods", HEADER)), example("ussr"))
    with pytest.raises(InputError, match=r"row 2: columns 4 .* and 5 "):
        read_table(open_document(tmp_path / "a.ods", "region,age,pop,pop,mx,fx"))
    with pytest.warns(Notice, match="divided by 100"):
        read_table(open_document(tmp_path / "a.ods", f"{HEADER} (%)"))


def test_an_old_excel_workbook(outside):
    cells = read_cells(outside / "WUP2018-F02-Proportion_Urban.xls", len, sheet="Data")
    assert any("Burundi" in row for row in cells.rows(np.arange(len(cells))))


def test_a_damaged_old_workbook(tmp_path):
    (path := tmp_path / "mine.xls").write_bytes(b"\xd0\xcf\x11\xe0" + bytes(range(256)) * 9)
    with pytest.raises(InputError, match="damaged"):
        read_table(path)


def test_utf_16_of_wide_letters_is_not_taken_for_utf_32(read):
    assert read(TEXT.replace("rural", "农村"), "utf-16-le").regions[1] == "农村"


def test_hidden_rows_and_a_cell_in_the_far_corner_get_notices(tmp_path):
    frame_of("ussr").to_excel(path := tmp_path / "mine.xlsx", index=False)
    book = openpyxl.load_workbook(path)
    book.active.row_dimensions[7].hidden = True
    book.active["XFD1048576"] = 1
    book.save(path)
    with pytest.warns(Notice) as notices:
        assert_same(read_table(path), example("ussr"))
    messages = " ".join(str(notice.message) for notice in notices)
    assert "row(s), from row 7" in messages and "beyond column 2000" in messages


@pytest.mark.parametrize(
    ("name", "row"), [("far_50M.ods", "50,005"), ("far_1024.ods", "1,048,575")]
)
def test_a_far_cell_in_an_ods_sheet_is_refused_before_loading(name, row):
    with pytest.raises(InputError, match=f"sheet 'S' reaches to row {row} and column 1,024"):
        read_table(CASES / name)


def test_empty_cells_at_the_end_of_an_ods_sheet_do_not_count(tmp_path):
    with zipfile.ZipFile(CASES / "far_1024.ods") as old:
        parts = {name: old.read(name) for name in old.namelist()}
    stray = b'<table:table-cell office:value-type="string"><text:p>x</text:p></table:table-cell>'
    with zipfile.ZipFile(path := tmp_path / "mine.ods", "w") as new:
        for name, content in parts.items():
            new.writestr(name, content.replace(stray, b""))
    assert read_table(path).ages == [0, 20, 40]


def test_a_strict_workbook():
    assert read_table(CASES / "strict.xlsx").rates.death[:, 0].tolist() == [0.01, 0.01, 0.05]


def test_a_strict_workbook_with_strict_relationships_and_shared_strings(tmp_path):
    frame_of("ussr").to_excel(usual := tmp_path / "usual.xlsx", index=False)
    names = rb"schemas.openxmlformats.org/(spreadsheetml|officeDocument|drawingml)/2006"
    with zipfile.ZipFile(usual) as old, zipfile.ZipFile(path := tmp_path / "a.xlsx", "w") as new:
        for name in old.namelist():
            content = re.sub(names, rb"purl.oclc.org/ooxml/\1", old.read(name))
            new.writestr(name, content.replace(b"<workbook ", b'<workbook conformance="strict" '))
    assert_same(read_table(path), example("ussr"))
