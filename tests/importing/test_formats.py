"""What a list's file is read as, cell by cell. SpreadsheetML's values are as Excel writes them."""

from datetime import datetime, time, timedelta
from html import escape

import pytest
from plans import workbook

from wrenchtime.core import PlanError
from wrenchtime.core.importing.choices import Choices
from wrenchtime.core.importing.importer import read_backlog
from wrenchtime.core.importing.list_formats import read_list
from wrenchtime.core.plan.cells import Unreadable

OFFICE = "urn:schemas-microsoft-com:office:spreadsheet"


def book(rows, head=""):
    return (
        f'<?xml version="1.0"?><Workbook xmlns="{OFFICE}" xmlns:ss="{OFFICE}">{head}'
        f'<Worksheet ss:Name="List"><Table>{rows}</Table></Worksheet></Workbook>'
    )


def cell(text, kind="String", attributes=""):
    return f'<Cell {attributes}><Data ss:Type="{kind}">{escape(text)}</Data></Cell>'


def rows_of(text):
    return read_list(text.encode(), "list.xls").grids[0].rows


@pytest.mark.parametrize(
    ("kind", "text", "value"),
    [
        ("DateTime", "1899-12-31T02:30:00.000", time(2, 30)),
        ("DateTime", "1899-12-31T00:00:00.000", time(0)),
        ("DateTime", "1899-12-30T02:30:00", time(2, 30)),
        ("DateTime", "1899-12-31T02:29:59.999", time(2, 30)),
        ("DateTime", "1900-01-01T00:00:00.000", timedelta(hours=24)),
        ("DateTime", "1900-01-01T02:30:00.000", timedelta(hours=26.5)),
        ("DateTime", "1900-03-01T00:00:00.000", timedelta(days=61)),  # Excel's day 61.
        ("DateTime", "2027-03-01T07:15:00.000", datetime(2027, 3, 1, 7, 15)),
        ("DateTime", "2027-03-01T00:00:00.000", datetime(2027, 3, 1)),
        ("DateTime", "soon", "soon"),
        ("Boolean", "1", True),
        ("Boolean", "0", False),
        ("Number", "1.125", 1.125),
        ("Number", "6.25E-2", 0.0625),
        ("Number", "12345678901234567890", "12345678901234567890"),
        ("String", "1.125", "1.125"),
        ("Error", "#N/A", Unreadable("#N/A")),
    ],
)
def test_a_cell_is_read_by_its_type(kind, text, value):
    ((read,),) = rows_of(book(f"<Row>{cell(text, kind)}</Row>"))
    assert (read, type(read)) == (value, type(value))


@pytest.mark.parametrize(
    ("shown", "number", "value"),
    [
        ("[h]:mm", "1.125", timedelta(hours=27)),
        ("Short Time", "0.25", time(6)),
        ("dd/mm/yyyy", "36526", datetime(2000, 1, 1)),
        ("0.0&quot; h:m&quot;", "1.5", 1.5),
        ("Standard", "1.5", 1.5),
    ],
)
def test_a_number_is_read_as_its_style_shows_it(shown, number, value):
    styles = f'<Styles><Style ss:ID="s"><NumberFormat ss:Format="{shown}"/></Style></Styles>'
    styled = cell(number, "Number", 'ss:StyleID="s"')
    assert rows_of(book(f"<Row>{styled}</Row>", styles)) == [[value]]


def test_times_count_from_1904_where_the_workbook_says_so():
    head = (
        '<ExcelWorkbook xmlns="urn:schemas-microsoft-com:office:excel"><Date1904/></ExcelWorkbook>'
    )
    row = f"<Row>{cell('1904-01-02T02:00:00.000', 'DateTime')}</Row>"
    assert rows_of(book(row, head)) == [[timedelta(hours=26)]]


def test_rows_keep_their_numbers():
    rows = rows_of(
        book(
            f'<Row ss:Index="2">{cell("a")}</Row><Row ss:Span="1"/><Row>{cell("b")}</Row>'
            f'<Row ss:Index="20000">{cell("c")}</Row><Row ss:Index="1048576"><Cell/></Row>'
        )
    )
    assert {row[0]: n for n, row in enumerate(rows, 1) if row} == {"a": 2, "b": 5, "c": 20_000}
    with pytest.raises(PlanError, match="999,999,999 rows"):
        rows_of(book(f'<Row ss:Index="999999999">{cell("a")}</Row>'))


def test_times_become_durations_and_a_merged_cell_holds_for_its_rows():
    header = "".join(map(cell, ("Order", "Description", "Duration", "Equipment")))
    first = cell("1") + cell("Oil") + cell("1899-12-31T02:30:00.000", "DateTime")
    first += cell("Pump", attributes='ss:MergeDown="1"')
    second = cell("2") + cell("Align") + cell("1900-01-01T02:00:00.000", "DateTime")
    text = book("".join(f"<Row>{row}</Row>" for row in (header, first, second)))
    jobs = read_backlog(read_list(text.encode(), "list.xml"), Choices()).jobs
    assert [(job.duration_hours, job.asset) for job in jobs] == [(2.5, "Pump"), (26, "Pump")]


@pytest.mark.parametrize(
    "text",
    [
        book(f"<Row>{cell('a')}</Row>", "<Styles>" + '<Style ss:ID="s"/>' * 9000 + "</Styles>"),
        f"<html><style>{'.x {color: red}' * 9000}</style><TABLE><tr><td>a</td></tr></TABLE></html>",
        f'<ss:Workbook xmlns:ss="{OFFICE}"><ss:Worksheet><ss:Table><ss:Row><ss:Cell>'
        "<ss:Data>a</ss:Data></ss:Cell></ss:Row></ss:Table></ss:Worksheet></ss:Workbook>",
        f'<html xmlns:ss="{OFFICE}"><x:WorksheetOptions/><table><tr><td>a</td></tr></table></html>',
    ],
    ids=["long styles", "long style block", "prefixes", "Excel's web page"],
)
def test_markup_is_recognised(text):
    assert rows_of(text) == [["a"]]


ESCAPED = {
    "Nuts <(>&<)> bolts<(>,<)> M8": "Nuts & bolts, M8",
    "Gap <(><<)> 2": "Gap < 2",
    "Oil <(>&<)": "Oil &",
    "Oil <(>&<": "Oil &",
    "Oil <(>&": "Oil &",
    "Oil <(>": "Oil",
    "Oil <(": "Oil",
    "Gap <(2 mm) or <": "Gap <(2 mm) or <",
}


@pytest.mark.parametrize("form", ["tabs", "ruled", "html", "xml", "xlsx"])
def test_saps_escapes_are_cleaned_from_every_format(form, tmp_path):
    rows = [("Order", "Description"), *((f"A{n}", text) for n, text in enumerate(ESCAPED))]
    content = {
        "tabs": "".join(f"{a}\t{b}  \n" if "<(>" in b else f"{a}\t{b}\n" for a, b in rows).encode(),
        "ruled": "".join(f"|{a:6}|{b:40}|\n" for a, b in rows).encode(),
        "html": "".join(["<table>", *(f"<tr><td>{a}<td>{escape(b)}" for a, b in rows)]).encode(),
        "xml": book("".join(f"<Row>{cell(a)}{cell(b)}</Row>" for a, b in rows)).encode(),
        "xlsx": workbook(tmp_path / "list.xlsx", List=rows).read_bytes(),
    }[form]
    read = read_list(content, "list").grids[0].rows
    assert [row[1] for row in read[1:] if row] == list(ESCAPED.values())
