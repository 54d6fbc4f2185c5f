"""A day is a shift, 24 hours or a date, by its column: typed, under a header, and saved."""

from dataclasses import replace
from datetime import date, timedelta

import openpyxl
import pytest
from lists import backlog_of
from plans import at, job, plan, workbook

from wrenchtime.core import MeterReading, Routine, find_problems, read_plan, write_plan
from wrenchtime.core.excel.plan_writer import as_saved
from wrenchtime.core.plan.cells import CellError, Reading
from wrenchtime.core.plan.plan import JOBS, ROUTINES, SHEETS
from wrenchtime.core.plan.spans import CalendarSpan, MeterSpan, Time
from wrenchtime.core.plan.template import new_plan
from wrenchtime.core.plan.value_kinds import Hours

EVERY, LEAD = ROUTINES.column("every_hours"), JOBS.column("lead_hours")


def every(text):
    return EVERY.parse(text, Reading())


@pytest.mark.parametrize(
    ("text", "hours", "months"),
    [
        ("1 month", 730.5, 1),
        ("3 weeks", 504, 0),
        ("1,5 Jahre", 13149, 18),
        ("1 year 6 months", 13149, 18),
        ("1.5 months", 1095.75, 0),
        ("30.4375 days", 730.5, 0),
        ("1 day 12 h", 36, 0),
        ("2y", 17532, 24),
        ("2 ed", 48, 0),
    ],
)
def test_days_and_longer_are_the_calendars(text, hours, months):
    for column in (EVERY, LEAD):
        span = column.parse(text, Reading())
        assert (type(span), span, span.months) == (CalendarSpan, hours, months)
        assert column.kind.to_cell(span) == text


def test_hours_stay_plain_and_a_working_day_is_a_shift():
    assert [(type(x), x) for x in map(every, (36, "36 h", "36:00"))] == [(float, 36)] * 3
    found = [Hours(Time.WORKING).parse(t, Reading()) for t in ("2 days", "1 week", "1 year")]
    assert [(type(x), x) for x in found] == [(float, 16), (float, 40), (float, 1920)]


@pytest.mark.parametrize("text", ["10,000 km", "10.000 km", "10 000 miles", "10000 cycles"])
def test_a_meters_unit_belongs_in_running_columns_only(text):
    assert (type(span := every(text)), span, span.text) == (MeterSpan, 10_000, text)
    with pytest.raises(CellError, match="no meter"):
        LEAD.parse(text, Reading())


@pytest.mark.parametrize("text", ["3M", "3 m", "1 J", "1,000 days"])
def test_an_interval_with_two_meanings_is_refused(text):
    with pytest.raises(CellError, match="could be"):
        every(text)


def test_a_span_reads_the_same_on_a_machine_with_another_decimal_mark():
    typed = EVERY.parse("1,000 days", Reading(decimal_comma=False))
    assert EVERY.parse(typed.text, Reading(decimal_comma=True)) == 24_000


def test_which_columns_are_not_working_time():
    def headers(time):
        columns = (c for sheet in SHEETS for c in sheet.columns if isinstance(c.kind, Hours))
        return "; ".join(c.header.removesuffix(" (h)") for c in columns if c.kind.time == time)

    assert headers(Time.RUNNING) == (
        "Every; Limit; Window; Scale; Mean life; Life SD; Defect to failure; Age"
    )
    assert headers(Time.CALENDAR) == (
        "Lead time; Stays up; Wait for idle; Mean run; Mean idle; Stop needed; Time allowed; "
        "Lead time; Length; Usable; Gap"
    )


def test_a_lag_of_days_is_clock_time_except_in_a_list():
    after = JOBS.column("after")
    links = after.parse("WO-7 FS+2 days; WO-8 SS-1,5 d", Reading(names=plan(job("WO-8")).names))
    assert [link.lag_hours for link in links] == [48, -36]
    assert after.kind.to_cell(links) == "WO-7 FS+2 days; WO-8 SS-1.5 d"
    listed = backlog_of(
        "Job;Hours;Predecessors;Lead time (weeks)\nA;1;;3\nB;1;A FS+2 days;2 d\n",
        roles={"Lead time (weeks)": "lead_hours"},
    )
    assert listed.jobs[1].after[0].lag_hours == 16
    assert [each.lead_hours for each in listed.jobs] == [504, 48]


@pytest.mark.parametrize(
    ("header", "three", "typed", "written"),
    [
        ("Every (days)", 72, ["2 weeks", "1 month", 36], [14, "1 month", "36 h"]),
        ("Every (months)", 2191.5, ["1 year", "2 weeks", 730.5], [12, "2 weeks", "730.5 h"]),
        ("Every in years", 26298, ["6 months", "1.1250 years"], [0.5, 1.125]),
        ("Every (km)", 3, ["9,000 km", "50 miles", "1 year"], [9000, "50 miles", "1 year"]),
        ("Every (min)", 0.05, [2, "1 day"], [120, "1 day"]),
        ("Every (h)", 3, ["1 week", 5], ["1 week", 5]),
    ],
)
def test_a_unit_in_the_header_is_read_and_written_back(header, three, typed, written, tmp_path):
    rows = [["Routine", header], *([f"R{n}", 3] for n in range(len(typed)))]
    opened = read_plan(workbook(path := tmp_path / "plan.xlsx", Routines=rows))
    assert opened.routines[0].every_hours == three
    edited = [r.typed(EVERY, x, Reading()) for r, x in zip(opened.routines, typed, strict=True)]
    write_plan(opened.with_records(ROUTINES, edited), path)
    assert [row[1] for row in openpyxl.load_workbook(path)["Routines"].values][1:] == written
    again = [r.every_hours for r in read_plan(path).routines]
    assert [(type(x), x) for x in again] == [(type(r.every_hours), r.every_hours) for r in edited]


def test_only_a_running_column_may_be_headed_with_a_meters_unit(tmp_path):
    rows = [["Routine", "Duration (cycles)"], ["R", 3]]
    (routine,) = read_plan(workbook(tmp_path / "plan.xlsx", Routines=rows)).routines
    assert (routine.duration_hours, routine.extra) == (None, {"Duration (cycles)": 3})


def test_a_span_reads_back_from_a_cell_that_shows_hours_and_minutes(tmp_path):
    rows = [["Routine", "Every (days)"], ["R", timedelta(hours=36)]]
    opened = read_plan(workbook(path := tmp_path / "plan.xlsx", Routines=rows))
    write_plan(
        opened.with_records(ROUTINES, [opened.routines[0].typed(EVERY, "2 days", Reading())]), path
    )
    assert read_plan(path).routines[0].text(EVERY) == "2 days"


def test_a_week_typed_over_168_hours_is_saved(tmp_path):
    rows = [["Routine", "Every (h)"], ["R", 168]]
    opened = read_plan(workbook(path := tmp_path / "plan.xlsx", Routines=rows))
    retyped = opened.routines[0].typed(EVERY, "1 week", Reading())
    write_plan(opened.with_records(ROUTINES, [retyped]), path)
    assert read_plan(path).routines[0].text(EVERY) == "1 week"


def test_a_window_is_compared_with_every_only_in_the_same_kind_of_time():
    routine = Routine("R", asset="Pump", every_hours=100, window_hours=every("1 week"))
    (problem,) = find_problems(plan(routines=[routine]))
    assert problem.sentence == '"1 week" must not be longer than Every'
    readings = [MeterReading("Pump", at(0), 0), MeterReading("Pump", at(100), 10)]
    assert find_problems(plan(routines=[routine], readings=readings)) == []


@pytest.mark.parametrize(
    "uses",
    [
        {"routines": (Routine("R", repeat=ROUTINES.column("repeat").parse("3M", Reading())),)},
        {"routines": (Routine("R").typed(ROUTINES.column("repeat"), "biweekly", Reading()),)},
        {"routines": (Routine("R", counts_from="Calendar"),)},
        {"routines": (Routine("R", first_due=date(2027, 3, 1)),)},
        {"routines": (Routine("R", replaces=("S",)),)},
        {"routines": (Routine("R", every_hours=every("1 week")),)},
        {"readings": (MeterReading("Pump", at(0), 0),)},
        {"jobs": (job("A", lead_hours=every("2 days")),)},
        {"jobs": (job("A", after="B FS+2 days"),)},
    ],
)
def test_format_3_is_for_what_an_older_release_would_misread(uses):
    older = new_plan().with_settings(cost_holds=None)
    plain = replace(older, routines=(Routine("R", every_hours=168),), jobs=(job("A"),))
    assert as_saved(plain).settings.format == 2
    saved = as_saved(replace(plain, **uses))
    assert saved.settings.format == 3
    assert as_saved(replace(plain, settings=saved.settings)).settings.format == 2
    assert as_saved(plan(job("A"))).settings.format == 1
