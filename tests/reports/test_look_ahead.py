"""Hour 0 is Monday 00:00. Days is 07:00 to 15:00 and Lates 15:00 to 23:00, Monday to Friday."""

from dataclasses import replace
from datetime import date, time

import openpyxl
import pytest
from hand_out_tables import parts, read
from plans import at, job, person, plan

from wrenchtime.core import Asset, Crew, Need, Period, Setup, schedule, write_plan
from wrenchtime.core.plan.edits import with_jobs_changed
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.records import Booking, Status
from wrenchtime.core.reports.hand_out_choice import HandOut, LookAhead
from wrenchtime.core.reports.look_ahead import TO_REPORT
from wrenchtime.core.reports.pagination import table_pages
from wrenchtime.core.reports.paper import Paper
from wrenchtime.core.reports.shift_changes import change_minutes
from wrenchtime.core.reports.text_widths import estimated_width
from wrenchtime.core.views.job_filter import JobFilter


def monday():
    """At 11:00. Open, Repair and Close are the chain, and end on Tuesday at 09:00."""
    return plan(
        job("Drain", 2, asset="P1", status=Status.DONE, actual_start=7, actual_end=9),
        job("Open", 4, after="Drain", asset="P1", actual_start=9, remaining_hours=2),
        job("Repair", 10, after="Open; Drain", asset="P1"),
        job("Close", 2, after="Repair; Weld", asset="P1"),
        job("Weld", 1, "Welder 1", after="Open SS", asset="K1"),
        job("Watch", 1, "Welder 1", is_overhead=True),
        hours=72,
        settings={"now": at(11), "objective": "finish"},
        crews=[Crew("Fitter", "Days", 1), Crew("Fitter", "Lates", 1), Crew("Welder", "Days", 1)],
        assets=[Asset("P1", location="Cellar")],
        booked={"Open": 11, "Repair": 13, "Close": 31, "Weld": 12},
        baseline=[Booking("Open", at(8)), Booking("Repair", at(11)), Booking("Weld", at(14))],
    )


def ahead(source, hours=24, by="Crew", **choice):
    (table,) = parts(source, HandOut.AHEAD, look_ahead=LookAhead(hours, by), **choice)
    return table


def lines(table, *headers):
    return [row for rows in read(table, *headers).values() for row in rows]


def test_a_crews_next_shifts():
    table = ahead(monday())
    fitter = table.sections[0]
    assert (fitter.title, fitter.summary) == (
        "Fitter, Mon 1 Mar 11:00 to Tue 2 Mar 15:00",
        "Look-ahead: 3 jobs, 1 under way, 3 critical.",
    )
    assert [row.under for row in fitter.rows] == [
        *["Mon 1 Mar 11:00 to 15:00"] * 2,
        *("Mon 1 Mar 15:00 to Tue 07:00", "Tue 2 Mar 07:00 to 15:00"),
    ]
    assert lines(table, "Order", "From", "To", "Hours", "State", "Waits for") == [
        ("Open", "11:00", "13:00", "2", "Under way 2 h left. Began 1 h late.", ""),
        ("Repair", "13:00", "15:00", "2", "Starts 2 h late", "Open, ends Mon 13:00"),
        ("Repair", "15:00", "23:00", "8", "Continues", ""),
        ("Close", "07:00", "09:00", "2", "Starts", "Repair, ends Mon 23:00\nWeld, ends Mon 13:00"),
        ("Weld", "12:00", "13:00", "1", "Starts", ""),
    ]
    # Weld must end by Monday 15:00 for Close to start on Tuesday morning.
    assert lines(table, "Float", "People")[-2:] == [
        *(("CRITICAL Step 3", "1 Fitter"), ("2 h Start by Mon 14:00", "1 Welder"))
    ]


@pytest.mark.parametrize(("hours", "rows"), [(1, 2), (4, 2), (5, 3), (20, 3), (21, 4)])
def test_a_shift_that_begins_within_the_hours_is_whole(hours, rows):
    assert len(ahead(monday(), hours).sections[0].rows) == rows


def test_by_location_with_the_boards_filter():
    titles = [section.title.split(",")[0] for section in ahead(monday(), by="Location").sections]
    assert titles == ["Cellar", "K1"]
    cellar = JobFilter(values={"Location": frozenset(["Cellar"])})
    table = ahead(monday(), jobs=cellar, days=(date(2027, 3, 2),))
    assert table.notice == "Filtered to Day: Tue 2 Mar; Location: Cellar."
    assert lines(table, "Order") == [("Close",)]
    assert lines(ahead(monday(), jobs=cellar), "Location") == [("Cellar",)] * 4
    assert lines(ahead(monday(), by="Location", crews=("Welder",)), "Order") == [("Weld",)]


def test_what_is_overdue_or_unbooked_is_not_lost():
    stale = with_jobs_changed(monday(), {"Open": {"remaining_hours": 1}}).with_settings(now=at(14))
    extra = job("Found", 1, "Welder 1"), job("Begun", 3, "Welder 1", actual_start=13)
    table = ahead(replace(stale, jobs=(*stale.jobs, *extra)))
    welder = table.sections[1]
    assert [row.under for row in welder.rows] == [TO_REPORT] * 2
    assert read(table, "Order", "From", "State")[welder.title] == [
        ("Begun", "", "Under way 2 h left."),
        ("Weld", "", "Overdue to start Booked Mon 12:00."),
    ]
    assert welder.summary.endswith("Schedule again. Not scheduled yet: Found and Begun.")
    assert "Weld, overdue to start" in dict(lines(table, "Order", "Waits for"))["Close"]


def test_names_set_ups_milestones_and_part_steps():
    source = plan(
        job("A", 1.5, setup="Scaffold", release=5),
        job("Gate", 0, after="A"),
        crews=[],
        people=[person("Ann")],
        setups=[Setup("Scaffold", duration_hours=1, needs=(Need("Fitter"),))],
        settings={"setups_take_time": True},
    )
    table = ahead(schedule(source, method="priority").plan)
    up, first, second, gate = lines(table, "From", "Hours", "People", "Waits for")
    assert up == ("04:00", "1", "1 Fitter Ann", "")
    assert (first[1], second[:2], gate[:2]) == ("1", ("06:00", "0.5"), ("07:00", "0"))
    assert first[3].endswith("Scaffold, ends Mon 05:00")


def test_with_nothing_ahead_it_says_from_when():
    with pytest.raises(PlanError, match="No work is booked in the 12 h from Now, Mon 1 Mar 00:00"):
        ahead(plan(job("A"), hours=72, booked={"A": 40}), 12)


@pytest.mark.parametrize(
    ("rows", "changes"),
    [
        ([("A", 0, 0)], [6, 18]),
        ([("A", 8, 12), ("A", 13, 17)], [8]),
        ([("A", 0, 8), ("B", 8, 16), ("C", 16, 0)], [0, 8, 16]),
        ([("A", 0, 7), ("A", 19, 0), ("B", 7, 19)], [7, 19]),
        ([("A", 22, 2), ("A", 3, 6)], [22]),
    ],
)
def test_shifts_change_when_a_timetable_opens_but_not_after_a_break(rows, changes):
    periods = [Period(name, start=time(start), end=time(end)) for name, start, end in rows]
    assert change_minutes(plan(timetables=periods), {"A", "B", "C"}) == [60 * h for h in changes]


@pytest.mark.parametrize("paper", Paper)
def test_every_page_begins_with_its_shift_and_none_ends_with_one(paper):
    jobs = [job(f"J{n}", 1) for n in range(150)]
    table = ahead(plan(*jobs, hours=168, booked={f"J{n}": n for n in range(150)}), 150)
    for spare in range(0, 40, 4):
        for page in table_pages(table, paper, estimated_width, spare):
            assert (page.rows[0].is_subheading, page.rows[-1].is_subheading) == (True, False)
            # Above the rows are a title of 21 points, a line of summary and two of headings.
            assert sum(row.height for row in page.rows) <= paper.height - spare - 21 - 3 * 10 - 6


def test_from_the_command_line(run, qapp, tmp_path):
    write_plan(monday(), path := tmp_path / "plan.xlsx")
    out = tmp_path / "ahead.xlsx"
    assert run("report", path, "--ahead", "4", "--by", "location", "-o", out)[0] == 0
    (sheet,) = openpyxl.load_workbook(out)
    assert [row[0] for row in sheet.values][1:6] == [
        "Cellar, Mon 1 Mar 11:00 to Mon 1 Mar 15:00",
        *("Look-ahead: 2 jobs, 1 under way, 2 critical.", "Mon 1 Mar 11:00 to 15:00", "☐", "☐"),
    ]
    for options in ("--ahead 0", "--ahead 9999", "--by colour"):
        assert run("report", path, *options.split(), "-o", out)[0] != 0
    assert run("report", path, "--ahead", "4", "-o", tmp_path / "a.csv")[0] != 0


@pytest.mark.parametrize(("is_retained", "waits"), [(True, "A, ends Mon 05:00"), (False, "")])
def test_a_job_begun_out_of_turn_waits_only_with_retained_logic(is_retained, waits):
    jobs = job("A", 3, ""), job("B", 4, after="A", actual_start=1)
    settings = {"now": at(2), "retained_logic": is_retained}
    table = ahead(plan(*jobs, booked={"A": 2, "B": 5}, settings=settings))
    assert lines(table, "Order", "Waits for")[0] == ("B", waits)


def test_an_overrun_that_overtakes_the_schedule_is_owned_up_to():
    overrun = with_jobs_changed(monday(), {"Open": {"remaining_hours": 3}})
    assert ahead(overrun).sections[0].summary.endswith("Schedule again.")


def test_a_jobs_own_timetable_sets_the_shifts_too():
    (section,) = ahead(plan(job("A", 2, timetable="Days"), booked={"A": 7})).sections
    assert section.rows[0].under == "Mon 1 Mar 07:00 to Tue 07:00"
