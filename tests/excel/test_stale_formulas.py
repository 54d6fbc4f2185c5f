"""Wrenchtime works out no formula, so it must know when one that it reads has gone stale."""

import zipfile
from dataclasses import replace
from datetime import date, datetime

import pytest
import xlsxwriter

from wrenchtime.core import Job, find_problems, read_plan, write_plan
from wrenchtime.core.excel import staleness

HEADERS = ["Job", "Description", "Priority", "Duration (h)", "Units", "Twice", "Status"]


def as_excel_saves(path):
    """Excel, having worked the formulas out, no longer asks for that on opening."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content.replace(b' fullCalcOnLoad="1"', b""))


@pytest.fixture
def opened(tmp_path):
    def opened(duration, description="Grease", is_table=False):
        """Jobs A and B, with a formula for their duration. # is its row."""
        with xlsxwriter.Workbook(path := tmp_path / "plan.xlsx") as book:
            book.set_properties({"created": datetime(2027, 3, 1, 12)})
            sheet, rates = book.add_worksheet("Jobs"), book.add_worksheet("My rates")
            sheet.write_row(0, 0, HEADERS)
            if is_table:
                columns = [{"header": header} for header in HEADERS]
                sheet.add_table("A1:G3", {"name": "Backlog", "columns": columns})
            for row, name in ((2, "A"), (3, "B")):
                sheet.write_row(row - 1, 0, [name, description.replace("#", str(row)), 3, None, 2])
                text = duration.replace("#This", "@@").replace("#", str(row))
                sheet.write_formula(row - 1, 3, text.replace("@@", "#This"), None, 4)
                sheet.write_formula(row - 1, 5, f"=E{row}*2", None, 4)
            rates.write("A1", 2)
            rates.write_formula("A2", "=Jobs!E2", None, 2)
            book.define_name("FirstUnits", "=Jobs!$E$2")
        as_excel_saves(path)
        return read_plan(path)

    return opened


def with_first(plan, **changes):
    return replace(plan, jobs=(plan.jobs[0].changed(**changes), *plan.jobs[1:]))


def more_units(plan):
    return with_first(plan, extra=plan.jobs[0].extra | {"Units": 9})


def stale(plan):
    return [str(problem) for problem in find_problems(plan) if "out of date" in problem.message]


@pytest.mark.parametrize(
    ("formula", "cells"),
    [
        ("=E#*2", "1 cell"),
        ("=F#", "1 cell"),
        ("=SUM(E:E)", "2 cells"),
        ("='My rates'!A2*2", "2 cells"),
        ("=FirstUnits*2", "2 cells"),
        ("=Backlog[[#This Row],[Units]]*2", "1 cell"),
        ("=SUM(Backlog[Units])", "2 cells"),
        ('=INDIRECT("E2")*2', "2 cells"),
    ],
)
def test_a_column_is_named_once_its_inputs_change(opened, formula, cells):
    plan = opened(formula, is_table="Backlog" in formula)
    assert stale(plan) == []
    (warning,) = stale(more_units(plan))
    assert f"{cells} of Duration (h)" in warning


@pytest.mark.parametrize(
    "formula", ["=2*2", "='My rates'!A1*2", "=C#+1", "=Backlog[[#This Row],[Priority]]+1"]
)
def test_formulas_that_the_edit_does_not_reach_raise_no_warning(opened, formula):
    assert stale(more_units(opened(formula, is_table="Backlog" in formula))) == []


def test_a_stale_description_or_a_closed_job_changes_no_schedule_and_raises_none(opened):
    assert stale(more_units(opened("=2*2", description='=E#&" units"'))) == []
    assert stale(with_first(more_units(opened("=E#*2")), status="Done")) == []


def test_typing_a_value_settles_it(opened):
    assert stale(with_first(more_units(opened("=E#*2")), duration_hours=18)) == []


def test_jobs_that_come_and_go_make_a_sum_over_all_of_them_stale(opened):
    plan = opened("=SUM($E$2:$E$3)")
    assert "1 cell" in stale(replace(plan, jobs=plan.jobs[:1]))[0]
    assert "2 cells" in stale(replace(plan, jobs=(*plan.jobs, Job("C"))))[0]
    running = opened("=SUM($E$2:E#)")
    assert stale(replace(running, jobs=(*running.jobs, Job("C")))) == []


def test_it_stays_stale_through_saves_until_excel_has_saved_it(opened, tmp_path):
    path = tmp_path / "plan.xlsx"
    write_plan(more_units(opened("=E#*2")), path)
    write_plan(with_first(read_plan(path), description="Oil"), path)
    assert "1 cell of Duration (h)" in stale(read_plan(path))[0]
    as_excel_saves(path)
    assert stale(read_plan(path)) == []


@pytest.mark.parametrize(("today", "count"), [(date(2027, 3, 1), 0), (date(2027, 3, 8), 1)])
def test_a_formula_that_reads_the_clock_is_stale_on_another_day(opened, monkeypatch, today, count):
    monkeypatch.setattr(staleness, "date", type("Day", (), {"today": lambda: today}))
    assert len(stale(opened("=DAY(TODAY())+3"))) == count
