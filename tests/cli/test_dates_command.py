from dataclasses import replace
from datetime import datetime

import openpyxl
import pytest
from dated_lists import ORDERS, april, booked, imported, orders_plan, workbook

from wrenchtime.core import write_plan
from wrenchtime.core.excel.versions import versions_of
from wrenchtime.core.plan.edits import renamed, with_jobs_changed
from wrenchtime.core.plan.needs_and_links import Need
from wrenchtime.core.plan.plan import CREWS

HEADER = ORDERS.splitlines()[0]
MOVED = "0071;0010;Isolate;MECH;2;Open;05.04.2027 07:00;05.04.2027 09:00"


@pytest.fixture
def send(run, tmp_path):
    def send(plan, name, *options):
        write_plan(plan, tmp_path / "plan.xlsx")
        return run("dates", tmp_path / "plan.xlsx", "-o", tmp_path / name, *options)[:2]

    return send


def test_changed_rows_are_written_and_every_other_row_is_counted(send, tmp_path):
    code, answer = send(orders_plan(), "out.csv", "--changed")
    assert (tmp_path / "out.csv").read_bytes() == f"{HEADER}\r\n{MOVED}\r\n".encode()
    assert (code, answer["rows"], answer["changed"], answer["written"]) == (0, 3, 1, 1)
    assert answer["columns"] == {"Start date": "Start", "Finish date": "End"}
    assert (answer["skipped"], answer["not_scheduled"]) == (1, ["0073-0010"])
    assert send(orders_plan(), "out.csv")[1]["written"] == 3
    assert len(versions_of(tmp_path / "out.csv")) == 1


@pytest.mark.parametrize(
    ("opening", "separator", "encoding", "line_end", "name", "suggested"),
    [
        ("", ";", "cp1252", "\r\n", "a.CSV", "a dates.csv"),
        ("", "|", "utf-8", "\n", "a.txt", "a dates.txt"),
        ("\ufeff", "\t", "utf-16-le", "\r\n", "a.xls", "a dates.txt"),
        ("\ufeff", "\t", "utf-16-be", "\r\n", "a dates.tsv", "a dates.tsv"),
        ("\ufeffsep=;\r\n", ";", "utf-8", "\r\n", "a.xls", "a dates.csv"),
    ],
)
def test_a_text_list_comes_back_byte_for_byte_but_for_its_dates(
    opening, separator, encoding, line_end, name, suggested, send, tmp_path
):
    def content(start, end):
        rows = ["Order~Description~Hours~Start~Finish", f'007~"- Öl~ ""prüfen"""~1,5~{start}~{end}']
        return (opening + line_end.join([*rows, ""]).replace("~", separator)).encode(encoding)

    plan = imported(content("01.03.27 08:00", "01.03.27 09:30"), name)
    _, answer = send(booked(plan, {"007": april(6, 7)}), "out.csv")
    assert (tmp_path / "out.csv").read_bytes() == content("06.04.27 07:00", "06.04.27 08:30")
    assert answer["suggested_file"] == suggested
    assert "Excel would take 1 cell for formulas" in answer["notes"][-1]


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
@pytest.mark.parametrize("inner", ["\n", "\r\n"])
def test_a_line_break_in_a_cell_stays_of_its_kind(line_end, inner, send, tmp_path):
    text = f'Order;Description;Hours;Start;Finish{line_end}A1;"Mend{inner}it";1;'
    text += f"06.04.27 07:00;06.04.27 08:00{line_end}"
    send(booked(imported(text), {"A1": april(6, 7)}), "out.csv")
    assert (tmp_path / "out.csv").read_bytes() == text.encode()


@pytest.fixture
def from_workbook():
    rows = [
        ["Order", "Operation", "Description", "Hours", "Share", "Start", "Remark"],
        [4711, "0010", "=1+1", 1.5, 0.25, datetime(2027, 3, 1), "-5"],
    ]
    plan = imported(workbook(rows, {4: "0.0%", 5: "dd.mm.yyyy"}), "a.xlsm")
    return booked(plan, {"4711-0010": april(6, 7)})


def test_a_workbook_keeps_its_kinds_of_cell_and_their_formats(from_workbook, send, tmp_path):
    assert send(from_workbook, "out.xlsx")[1]["suggested_file"] == "a dates.xlsx"
    _, cells = openpyxl.load_workbook(tmp_path / "out.xlsx")["Export"].rows
    assert [(cell.value, cell.data_type, cell.number_format) for cell in cells] == [
        (4711, "n", "General"),
        ("0010", "s", "@"),
        ("=1+1", "s", "@"),
        (1.5, "n", "General"),
        (0.25, "n", "0.0%"),
        (april(6), "d", "dd.mm.yyyy"),
        ("-5", "s", "@"),
        (april(6, 7).time(), "d", "hh:mm"),
        (april(6, 8, 30), "d", "dd.mm.yyyy hh:mm"),
    ]


def test_a_workbook_as_text_runs_no_formula(from_workbook, send, tmp_path):
    assert "An apostrophe was put before 1 cell" in send(from_workbook, "out.csv")[1]["notes"][-1]
    row = (tmp_path / "out.csv").read_text("utf-8-sig").splitlines()[1]
    assert row == "4711,0010,'=1+1,1.5,0.25,2027-04-06,-5,07:00,2027-04-06 08:30"


def test_excels_own_date_format_still_follows_the_readers_region(send, tmp_path):
    rows = [["Order", "Description", "Hours", "Start"], ["A1", "Mend", 1, datetime(2027, 3, 1)]]
    send(booked(imported(workbook(rows, {3: 14}), "a.xlsx"), {"A1": april(6, 7)}), "out.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "out.xlsx").active
    # These are openpyxl's names for Excel's formats 14 and 22.
    assert (sheet["D2"].number_format, sheet["F2"].number_format) == ("mm-dd-yy", "m/d/yy h:mm")


def test_a_workbook_with_decimal_commas_has_them_as_text_too(send, tmp_path):
    rows = [["Order", "Description", "Hours", "Cost"], ["A1", "Mend", "1,5", 2.25]]
    send(booked(imported(workbook(rows), "a.xlsx"), {"A1": april(6, 7)}), "out.csv")
    assert "A1;Mend;1,5;2,25;" in (tmp_path / "out.csv").read_text("utf-8-sig")


def test_odd_letters_and_spaces_do_not_spoil_a_text_list(send, tmp_path):
    row = "A1; Prüfen Öl äußere Tür?;1;".encode("cp1252")
    content = b"Order;Description;Hours;Note\n" + row.replace(b"?", b"\x81") + b'"a; "\n'
    send(booked(imported(content), {"A1": april(6, 7)}), "out.csv")
    assert row + b'"a; ";' in (tmp_path / "out.csv").read_bytes()


def test_text_that_looks_like_xml_stays_as_it_is(send, tmp_path):
    plan = imported("Order;Description;Hours\nWO-1;<r>A & B</r>;1\n")
    send(booked(plan, {"WO-1": april(6)}), "out.xlsx")
    assert openpyxl.load_workbook(tmp_path / "out.xlsx").active["B2"].value == "<r>A & B</r>"


@pytest.mark.parametrize(
    ("name", "said"), [("plan.xlsx", "is the plan itself"), ("out.pdf", "must end in .xlsx")]
)
def test_a_hopeless_name_is_refused(name, said, send, tmp_path):
    code, answer = send(orders_plan(), name)
    assert (code, said in answer["error"]) == (2, True)
    assert "Jobs" in openpyxl.load_workbook(tmp_path / "plan.xlsx")


def test_what_a_kind_of_file_cannot_hold_is_refused(send, tmp_path):
    plan = imported(ORDERS.replace("Mend", "Prüfen").encode("cp1252"))
    polish = renamed(plan, CREWS, "ELEC", "Ślusarz").crews
    plan = replace(plan, crews=tuple(dict.fromkeys((*plan.crews, *polish))))
    plan = with_jobs_changed(plan, {"0071-0010": {"needs": (Need("Ślusarz"),)}})
    assert 'has no "Ś"' in send(booked(plan, {"0071-0010": april(6)}), "out.csv")[1]["error"]
    long = imported(f"Order;Description;Hours\nWO-1;{'a b' * 11_000};1\n")
    assert "Save it as .csv" in send(booked(long, {"WO-1": april(6)}), "out.xlsx")[1]["error"]
    assert not list(tmp_path.glob("out.*"))
