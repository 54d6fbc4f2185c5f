"""Hours as they are shown, and what typing gives in the planner's own columns."""

import re
from datetime import date, datetime, time, timedelta
from io import BytesIO

import openpyxl
import pytest
from lists import backlog_of, plan_of
from plans import job, plan

from wrenchtime.core import wording
from wrenchtime.core.importing.choices import Choices
from wrenchtime.core.importing.plan_merge import into_plan
from wrenchtime.core.plan.cells import Notation, Reading
from wrenchtime.core.plan.edits import Entry, typed_in, with_jobs_changed
from wrenchtime.core.plan.plan import JOBS
from wrenchtime.core.reports.report_workbook import excel_report
from wrenchtime.core.scheduling.model.model_builder import build_model
from wrenchtime.core.scheduling.outcome import booked_outcome

DURATION = JOBS.column("duration_hours")


@pytest.mark.parametrize(
    ("hours", "in_a_cell", "in_a_sentence"),
    [
        (1 / 6, "0:10", "0:10 h"),
        (0.16666666, "0:10", "0:10 h"),
        (0.17, "0.17", "0:10 h"),
        (0.18, "0.18", "0.18 h"),
        (1.5, "1.5", "1.5 h"),
        (0.05, "0.05", "0.05 h"),
        (1.125, "1.125", "1.12 h"),
        (100 / 3600, "0:01:40", "0.03 h"),
        (-4 / 3, "-1:20", "-1:20 h"),
        (1000 + 1 / 3, "1000:20", "1,000 h"),
    ],
)
def test_hours(hours, in_a_cell, in_a_sentence):
    assert (DURATION.text(hours), wording.hours(hours)) == (in_a_cell, in_a_sentence)


def test_hours_on_the_clock_are_figures():
    assert wording.are_figures(["0:10 h", "1:20 h"])


@pytest.mark.parametrize("comma", [False, True])
def test_every_minute_of_two_days_reads_back_exactly(comma):
    for minutes in range(2880):
        text = DURATION.text(minutes / 60, Notation(comma))
        assert len(text) <= 5
        assert DURATION.parse(text, Reading(decimal_comma=comma)) == minutes / 60


@pytest.mark.parametrize(
    ("held", "typed", "value"),
    [
        ([time(7)], "3", time(3)),
        ([time(7)], "2:30", time(2, 30)),
        ([time(7)], "0730", time(7, 30)),
        ([timedelta(1)], "3", timedelta(hours=3)),
        ([timedelta(1)], "26:30", timedelta(hours=26.5)),
        ([timedelta(1)], "-0:30", timedelta(minutes=-30)),
        ([timedelta(1)], "1e20", 1e20),
        (["n/a", time(7)], "3", time(3)),
        ([2.0, time(7), time(8)], "3", 3.0),
        ([True], "no", False),
        ([2.0], "no", "no"),
        ([2.0], "n/a", "n/a"),
        ([2.0], "007", "007"),
        ([2.0], "12345678901234567890", "12345678901234567890"),
        (["12", 2.0], "13", "13"),
        (["n/a", 2.0], "13", 13.0),
        (["a"], "13", "13"),
        ([date(2027, 1, 1)], "2027-03-05", date(2027, 3, 5)),
        ([date(2027, 1, 1)], "2027-03-05 07:00", datetime(2027, 3, 5, 7)),
        ([date(2027, 1, 1)], "45000", 45000.0),
    ],
)
def test_typing_into_the_first_cell_of_an_own_column(held, typed, value):
    before = plan(*(job(f"J{n}", extra={"Own": cell}) for n, cell in enumerate(held)))
    cell = typed_in(before, JOBS, [Entry(0, "Own", typed)], Reading()).jobs[0].extra["Own"]
    assert (cell, type(cell)) == (value, type(value))


def test_an_import_tells_its_changes_in_minutes_and_remembers_numbers():
    before = plan_of("Order;Description;Duration\n7001;Oil pump;10 min\n")
    merge = into_plan(
        before, backlog_of("Order;Description;Duration\n7001;Oil pump;80 min\n"), Choices()
    )
    assert merge.changed == {"7001": ["Duration (h): 0:10 → 1:20"]}
    assert '"Duration (h)": "1.33333333333333"' in merge.plan.imported[0].cells


def test_the_excel_report_shows_minutes_over_a_number_of_hours():
    jobs = job("A", 1 / 6), job("B", 1.5)
    booked = plan(*jobs, booked={"A": 0, "B": 1}, settings={"step_minutes": 10})
    book = openpyxl.load_workbook(BytesIO(excel_report(booked_outcome(build_model(booked)))))
    cells = book["Day lists"]["J2"], book["Day lists"]["J3"], book["Loads"]["C2"]
    assert [cell.value for cell in cells] == pytest.approx([1 / 6, 1.5, 5 / 3])
    shown = [re.findall('"(.*)"', cell.number_format) for cell in cells]
    assert shown == [["0:10"], [], ["1:40"]]


def test_an_import_tells_a_kept_due_date_as_the_table_shows_it():
    listed = "Order;Description;Duration;Due date\n7001;Oil pump;1;2027-03-02 {}:00\n"
    before = plan_of(listed.format(10)).with_settings(whole_days=True)
    edited = with_jobs_changed(before, {"7001": {"due": datetime(2027, 3, 6)}})
    merge = into_plan(edited, backlog_of(listed.format(14)), Choices())
    assert merge.kept == {"7001": ["Due: 2027-03-05 (the list says 2027-03-02 14:00)"]}
