import errno
import math
import os
import shutil
import subprocess
import zipfile
from dataclasses import replace
from datetime import date, datetime, time, timedelta

import openpyxl
import pytest
import xlsxwriter
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from plans import at, job, plan, workbook

from wrenchtime.core import Link, Need, Plan, PlanError, find_problems, read_plan, write_plan
from wrenchtime.core.excel.plan_reader import plan_from
from wrenchtime.core.excel.plan_writer import as_saved, workbook_of
from wrenchtime.core.plan import needs_and_links, value_kinds
from wrenchtime.core.plan.cells import Reading, as_text
from wrenchtime.core.plan.edits import Entry, typed_in, with_rows, without_rows
from wrenchtime.core.plan.people_records import Persons, Skills
from wrenchtime.core.plan.plan import JOBS, SETTINGS, SETUPS, SHEETS, TABLES
from wrenchtime.core.plan.public_holidays import Places, place_named
from wrenchtime.core.plan.repeat_words import Repeats
from wrenchtime.core.plan.rotas import Rotas
from wrenchtime.samples import SAMPLES, sample_path

AWKWARD = [
    "=1+1",
    "+A1",
    "-",
    "@x",
    "'quoted",
    "000310",
    "1e5",
    "TRUE",
    "a\nb",
    "<b>&amp;",
    "_x000D_",
    "\x07",
    "#N/A",
    "ตรวจ 🔧",
]
TEXT = (st.sampled_from(AWKWARD) | st.text(min_size=1, max_size=12)).map(as_text).filter(bool)
IDS = st.sampled_from(["A", "WO-7", "007", "=B", "Team 2", "Lüfter"])
MOMENTS = st.datetimes(datetime(1990, 1, 1), datetime(2100, 1, 1)).map(
    lambda m: m.replace(microsecond=0)
)


def values_of(column):
    kind = column.kind
    if isinstance(kind, value_kinds.Number):
        whole = st.integers(math.ceil(kind.least) + kind.above_zero, int(min(kind.most, 10**6)))
        return whole if kind.whole else whole | st.floats(kind.least or 1e-6, kind.most)
    by_kind = {
        value_kinds.Name: IDS,
        value_kinds.Reference: IDS,
        value_kinds.References: st.lists(IDS, unique=True, max_size=2).map(tuple),
        Persons: st.lists(IDS, unique=True, max_size=2).map(tuple),
        Skills: st.lists(IDS, unique=True, max_size=2).map(tuple),
        Repeats: st.sampled_from(["3M", "weekdays"]).map(lambda t: Repeats().parse(t, Reading())),
        Rotas: st.just(Rotas().parse("2 off, 4 on", Reading())),
        Places: st.sampled_from(["IE", "Germany, Bayern"]).map(place_named),
        value_kinds.YesNo: st.booleans(),
        value_kinds.Moment: MOMENTS,
        value_kinds.Until: MOMENTS | MOMENTS.map(lambda moment: datetime.combine(moment, time())),
        value_kinds.Day: st.dates(date(1990, 1, 1), date(2100, 1, 1)),
        value_kinds.Clock: st.builds(time, st.integers(0, 23), st.integers(0, 59)),
        value_kinds.Weekdays: st.frozensets(st.integers(0, 6), min_size=1),
        needs_and_links.Needs: st.lists(
            st.builds(Need, IDS, st.integers(1, 9)), unique_by=lambda n: n.crew, max_size=2
        ).map(tuple),
        needs_and_links.Links: st.lists(
            st.builds(
                Link, IDS, st.sampled_from(["FS", "SS", "FF", "SF"]), st.sampled_from([0, 2, -0.25])
            ),
            unique=True,
            max_size=2,
        ).map(tuple),
    }
    return (
        st.sampled_from(kind.options)
        if isinstance(kind, value_kinds.Choice)
        else by_kind.get(type(kind), TEXT)
    )


def records_of(sheet):
    fields = {
        c.field: values_of(c) | st.just(c.default) for c in sheet.columns if c.field != "format"
    }
    if sheet is SETTINGS:
        return st.builds(sheet.record, **fields)
    own = st.dictionaries(
        st.sampled_from(["Owner", "=Odd"]), TEXT | MOMENTS | st.integers(0, 99) | st.booleans()
    )
    return st.builds(
        sheet.record, extra=own, **fields | {sheet.columns[0].field: values_of(sheet.columns[0])}
    )


PLANS = st.builds(
    Plan,
    settings=records_of(SETTINGS),
    **{s.attribute: st.lists(records_of(s), max_size=3).map(tuple) for s in TABLES},
).map(as_saved)


def reopened(any_plan):
    return plan_from(workbook_of(any_plan).content, "plan.xlsx")


@settings(max_examples=40, phases=[Phase.generate])
@given(PLANS, PLANS, st.randoms(use_true_random=False))
def test_save_then_open_is_the_identity_and_so_it_is_after_any_edit(first, other, dice):
    opened = reopened(first)
    assert opened == first
    edited = replace(opened, settings=other.settings)
    for sheet in TABLES:
        rows = [*opened.records(sheet), *other.records(sheet)]
        rows = dice.sample(rows, dice.randint(0, len(rows)))
        moved = [replace(dice.choice(rows), row=row.row) for row in rows]
        edited = edited.with_records(sheet, dice.choice([rows, moved]))
    assert reopened(edited) == as_saved(edited)


@pytest.fixture
def theirs(tmp_path):
    """A workbook as a planner keeps it, written with saved formula values as Excel does."""
    path = tmp_path / "theirs.xlsx"
    with xlsxwriter.Workbook(path) as book:
        jobs, mine = book.add_worksheet("Jobs"), book.add_worksheet("My sums")
        jobs.write("A1", "Week 9 backlog")
        yellow = book.add_format({"bg_color": "#FFFF00"})
        jobs.add_table(
            "A3:D6",
            {"columns": [{"header": h} for h in ("Owner", "duration (min)", "Job", "Twice")]},
        )
        for row, name in enumerate("ABC", 3):
            jobs.write_row(row, 0, ["Stores", 60, name], yellow)
            jobs.write_formula(row, 3, f"=B{row + 1}*2", None, 120)
        jobs.write_formula("B6", "=30*3", yellow, 90)
        jobs.write_comment("C4", "about A")
        jobs.write_comment("C6", "about C")
        jobs.conditional_format(
            "B4:B6", {"type": "cell", "criteria": ">", "value": 99, "format": yellow}
        )
        mine.write_formula("A1", "=SUM(Jobs!B4:B6)", None, 210)
        mine.write_formula("A2", '=Jobs!$C$6&" B6"', None, "C B6")
        mine.insert_textbox("C1", "A shape")
        chart = book.add_chart({"type": "column"})
        chart.add_series({"values": "=Jobs!$B$4:$B$6"})
        mine.insert_chart("C9", chart)
        book.define_name("Last", "=Jobs!$C$6")
    return path


def parts(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def test_an_edit_changes_its_cell_and_nothing_else(theirs):
    before, opened = parts(theirs), read_plan(theirs)
    assert [each.duration_hours for each in opened.jobs] == [1, 1, 1.5]
    entries = [Entry(0, JOBS.column("duration_hours"), "2"), Entry(1, JOBS.column("due"), at(5))]
    assert write_plan(typed_in(opened, JOBS, entries, Reading()), theirs) == []
    changed = {name for name, content in before.items() if parts(theirs)[name] != content}
    assert changed == {
        "[Content_Types].xml",
        "xl/_rels/workbook.xml.rels",
        "xl/workbook.xml",
        "xl/styles.xml",
        "xl/tables/table1.xml",
        "xl/worksheets/sheet1.xml",
    }
    formulas, values = (
        openpyxl.load_workbook(theirs, data_only=only)["Jobs"] for only in (False, True)
    )
    assert [cell.value for cell in formulas[3]] == [
        "Owner",
        "duration (min)",
        "Job",
        "Twice",
        "Due",
    ]
    assert (formulas["B4"].value, formulas["B4"].fill.fgColor.rgb) == (120, "FFFFFF00")
    assert (formulas["B6"].value, values["B6"].value, values["D5"].value) == ("=30*3", 90, 120)
    assert values["E5"].value == at(5)


def test_a_formula_goes_only_when_its_cell_is_edited(theirs):
    write_plan(
        typed_in(read_plan(theirs), JOBS, [Entry(2, JOBS.column("duration_hours"), 3)], Reading()),
        theirs,
    )
    assert openpyxl.load_workbook(theirs)["Jobs"]["B6"].value == 180


def test_formulas_notes_charts_and_tables_follow_their_rows(theirs):
    edited = without_rows(read_plan(theirs), JOBS, {0})
    write_plan(with_rows(edited, JOBS, 2, [job("D", needs=""), job("E", needs="")]), theirs)
    book = openpyxl.load_workbook(theirs)
    jobs, mine = book["Jobs"], book["My sums"]
    assert [cell.value for cell in jobs["C"][3:]] == ["B", "C", "D", "E"]
    assert (jobs["D4"].value, jobs["C4"].comment, jobs["C5"].comment.text) == (
        "=B4*2",
        None,
        "about C",
    )
    assert (mine["A1"].value, mine["A2"].value) == ("=SUM(Jobs!B4:B7)", '=Jobs!$C$5&" B6"')
    assert (jobs.tables["Table1"].ref, book.defined_names["Last"].value) == ("A3:H7", "Jobs!$C$5")
    assert jobs["C7"].fill.fgColor.rgb == "FFFFFF00"
    assert b"Jobs!$B$4:$B$7" in parts(theirs)["xl/charts/chart1.xml"]
    assert parts(theirs)["xl/drawings/vmlDrawing1.vml"].count(b"<x:Row>") == 1


def test_a_new_workbook_is_pleasant_and_its_text_is_text(tmp_path):
    write_plan(plan(job("=A1", description="=cmd|' /C calc'!A0", due=7)), tmp_path / "new.xlsx")
    book = openpyxl.load_workbook(tmp_path / "new.xlsx")
    jobs = book["Jobs"]
    assert book.sheetnames == [sheet.name for sheet in SHEETS if not sheet.optional]
    assert (jobs.freeze_panes, jobs["A1"].font.b, jobs.column_dimensions["B"].width) == (
        "B2",
        True,
        42,
    )
    assert (jobs["A2"].data_type, jobs["B2"].data_type, jobs["M2"].value) == ("s", "s", at(7))
    rules = {
        str(rule.sqref).partition(":")[0]: rule for rule in jobs.data_validations.dataValidation
    }
    assert "Corrective" in rules["C2"].formula1
    assert all(rules[cell.coordinate].prompt for cell in jobs[1])


def test_a_workbook_as_people_save_it_reads_like_a_clean_one(tmp_path):
    clean = [
        ["Job", "Duration (h)", "Needs", "Due", "Can pause"],
        ["7", 1.5, "Fitter 2", at(24), "no"],
        ["8", 2, "Fitter 1", at(360)],
    ]
    untidy = [
        ["Backlog"],
        [],
        [None, " JOB ", "Duraton (h)", "needs", "Due date", "Can  pause"],
        [None, 7.0, "1,5", " fitter  2", "2/3/2027", False],
        [],
        [None, "8\u00a0", time(2), "Fitter", "16/3/2027"],
        [None, "Total", 3.5],
    ]
    crews = [["Crew", "Size"], ["Fitter", 2]]
    expected = read_plan(workbook(tmp_path / "clean.xlsx", Jobs=clean, Crews=crews))
    found = read_plan(workbook(tmp_path / "untidy.xlsx", **{"jobs ": untidy, "CREWS": crews}))
    assert found == expected
    assert [problem.row for problem in find_problems(found)] == [None, 3]
    assert "row 7 of the file as opened" in find_problems(found)[0].message


def test_errors_and_formulas_with_no_value_are_not_taken_for_blanks(tmp_path):
    path = workbook(
        tmp_path / "plan.xlsx",
        Jobs=[["Job", "Duration (h)", "Late cost/h"], [310, 1, "=2*3"], ["B", 1, "#DIV/0!"]],
    )
    book = openpyxl.load_workbook(path)
    book["Jobs"]["A2"].number_format = "000000"
    book.save(path)
    opened = read_plan(path)
    assert opened.jobs[0].name == "000310"
    assert [(p.row, p.value) for p in find_problems(opened)] == [(2, "=2*3"), (3, "#DIV/0!")]


def test_a_1904_workbook_keeps_its_dates(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "mac.xlsx", {"date_1904": True}) as book:
        book.add_worksheet("Jobs").write_row(0, 0, ["Job", "Duration (h)"])
    edited = replace(read_plan(tmp_path / "mac.xlsx"), jobs=(job("A", needs="", due=9),))
    assert reopened(edited).jobs[0].due == at(9)


@pytest.mark.parametrize(
    "failure", [OSError(errno.ENOSPC, "full"), PermissionError(), KeyboardInterrupt()]
)
@pytest.mark.parametrize("where", ["fsync", "replace"])
def test_a_failed_save_loses_nothing(theirs, monkeypatch, failure, where):
    def fail(*_):
        raise failure

    before, opened = theirs.read_bytes(), read_plan(theirs)
    monkeypatch.setattr(os, where, fail)
    with pytest.raises((PlanError, KeyboardInterrupt), match=r"disk is full|open in Excel|^$"):
        write_plan(opened, theirs)
    assert theirs.read_bytes() == before
    assert [path for path in theirs.parent.iterdir() if path.is_file()] == [theirs]


def test_limits_and_newer_formats_are_refused_by_name(tmp_path):
    with pytest.raises(PlanError, match="Format 9"):
        read_plan(workbook(tmp_path / "new.xlsx", Settings=[["Setting", "Value"], ["Format", 9]]))
    with xlsxwriter.Workbook(tmp_path / "long.xlsx") as book:
        book.add_worksheet("Jobs").write("XFD1000000", 1)
    with pytest.raises(PlanError, match="100,000 rows"):
        read_plan(tmp_path / "long.xlsx")
    with (
        zipfile.ZipFile(
            tmp_path / "huge.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1
        ) as archive,
        archive.open("a", "w") as part,
    ):
        for _ in range(501):
            part.write(bytes(1_000_000))
    with pytest.raises(PlanError, match="500 MB"):
        read_plan(tmp_path / "huge.xlsx")
    assert "100,000" in find_problems(plan(hours=100_001))[0].message
    chain = [SETUPS.record(f"S{n}", f"S{n - 1}" if n else "") for n in range(51)]
    assert not find_problems(plan(setups=chain[:50]))
    assert "limit of 50" in find_problems(plan(setups=chain))[0].message


def converted(path, kind, folder):
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", kind, "--outdir", folder, path]
    subprocess.run(command, check=True, capture_output=True)
    return folder / f"{path.stem}.{kind}"


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
@pytest.mark.parametrize("kind", ["xlsx", "ods", "xls"])
def test_libreoffice_opens_our_workbook_and_what_it_saves_reads_the_same(tmp_path, kind):
    assert read_plan(converted(sample_path("week"), kind, tmp_path)) == read_plan(
        sample_path("week")
    )


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_an_ods_duration_of_several_days_is_read(tmp_path):
    rows = [["Job", "Duration (h)"], ["A", timedelta(hours=90, minutes=30)]]
    ods = converted(workbook(tmp_path / "plan.xlsx", Jobs=rows), "ods", tmp_path)
    assert read_plan(ods).jobs[0].duration_hours == 90.5


@pytest.mark.parametrize("name", SAMPLES)
def test_the_samples_are_in_order_and_say_that_they_are_invented(name):
    sample = read_plan(sample_path(name))
    assert find_problems(sample) == []
    assert "invented" in sample.settings.plant


def test_formulas_that_read_the_schedule_keep_their_range(tmp_path):
    bookings = [["Job", "Start"], ["Sum-1", at(1)], ["Summe", at(2)], ["C", at(3)]]
    path = workbook(tmp_path / "plan.xlsx", Schedule=bookings, Mine=[["=COUNTA(Schedule!A2:A4)"]])
    opened = read_plan(path)
    assert len(opened.schedule) == 3
    for rows, last in (((), 4), (opened.schedule[::-1] * 2, 7), (opened.schedule[2:], 4)):
        assert write_plan(replace(opened, schedule=rows), path) == []
        assert read_plan(path).schedule == rows
        assert openpyxl.load_workbook(path)["Mine"]["A1"].value == f"=COUNTA(Schedule!A2:A{last})"


def test_own_columns_keep_their_numbers_and_fill_their_formulas_down(theirs):
    entries = [Entry(0, "Twice", "150"), Entry(1, "Owner", "007"), Entry(3, JOBS.columns[0], "D")]
    losses = write_plan(typed_in(read_plan(theirs), JOBS, entries, Reading()), theirs)
    jobs = openpyxl.load_workbook(theirs)["Jobs"]
    assert (jobs["D4"].value, jobs["A5"].value, jobs["D7"].value) == (150, "007", "=B7*2")
    assert losses == ["the formula in Jobs D4, now a new value"]
    assert not [p for p in find_problems(read_plan(theirs)) if "formula" in p.message]
