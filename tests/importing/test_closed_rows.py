"""Completed and cancelled rows, in an update and in a shutdown. All lists here are invented."""

from datetime import timedelta

import pytest
from lists import backlog_of, columns, plan_of
from plans import START, at

from wrenchtime.core import find_problems, import_list, run_study, schedule
from wrenchtime.core.importing.choices import Choices
from wrenchtime.core.importing.closed_rows import read_for
from wrenchtime.core.importing.dates_back.dated_list import dated_list
from wrenchtime.core.importing.import_summary import headline
from wrenchtime.core.plan.edits import with_jobs_changed
from wrenchtime.core.plan.needs_and_links import Link
from wrenchtime.core.plan.records import Purpose, Status

SHUTDOWN = {
    "purpose": Purpose.SHUTDOWN,
    "start": START,
    "shifts": "Days",
    "crew_sizes": {"Fitter": 2},
}
HEADERS = "Job,Duration (h),Needs,After,Status,Actual start,Actual end,Remaining (h)"
OPEN, CLOSE = "Open,4,Fitter 2,,Ready,,,", "Close,4,Fitter 2,Repair,Ready,,,"
REPAIR, LAGGED = "Repair,12,Fitter 2,Open,Ready,,,", "Repair,12,Fitter 2,Open FS+20,Ready,,,"
OPENED = "Open,4,Fitter 2,,Done,2027-03-01 07:00,2027-03-01 13:00,"
REPAIRING = "Repair,12,Fitter 2,Open,In progress,2027-03-01 13:00,,8"


def rows(*lines):
    return "\n".join((HEADERS, *lines))


@pytest.fixture
def read(tmp_path):
    def imported(text, into=None, gone=None, **choices):
        (tmp_path / "list.csv").write_text(text)
        made = import_list(tmp_path / "list.csv", Choices(**choices), into=into, gone=gone)
        assert not [each for each in find_problems(made.plan) if not each.is_warning]
        return made

    return imported


@pytest.fixture
def plan():
    return plan_of(rows(OPEN, REPAIR, CLOSE), **SHUTDOWN)


@pytest.mark.parametrize("purpose", list(Purpose))
def test_an_update_reads_actual_times_keeps_the_link_and_tells_of_the_row_once(read, purpose):
    plan = plan_of(rows(OPEN, REPAIR, CLOSE), purpose=purpose, start=START)
    made = read(rows(OPENED, REPAIR, CLOSE), plan)
    opened, repair, _ = made.plan.jobs
    assert (opened.status, opened.actual_start, opened.actual_end) == (Status.DONE, at(7), at(13))
    assert repair.after == (Link("Open"),)
    assert "Skipped" not in made.account
    [change] = made.account["Changed"]
    assert change.startswith("Open: Status: Ready → Done; Actual start: blank → 2027-03-01 07:00")
    again = read(rows(OPENED, REPAIR, CLOSE), made.plan)
    assert (again.plan.jobs, list(again.account)) == (made.plan.jobs, ["The plan"])


def test_a_lag_counts_from_the_listed_actual_end(read, plan):
    # Monday 13:00 and 20 h is Tuesday 09:00.
    updated = read(rows(OPENED, LAGGED, CLOSE), plan).plan
    assert schedule(updated, method="priority").plan.booking_of["Repair"].start == at(33)


def test_a_closed_row_leaves_the_estimate_and_the_planners_times(read, plan):
    plan = with_jobs_changed(plan, {"Open": {"actual_start": at(8), "status": Status.IN_PROGRESS}})
    made = read(rows(OPENED.replace("4,Fitter 2", "0,"), REPAIR, CLOSE), plan)
    job = made.plan.jobs[0]
    assert (job.status, job.actual_start, job.actual_end) == (Status.DONE, at(8), at(13))
    assert (job.work_hours, len(made.account["Your edits, kept"])) == (8, 1)


def test_times_that_come_later_are_read_and_a_job_can_be_reopened(read, plan):
    plan = read(rows("Open,4,Fitter 2,,Done,,,", REPAIR, CLOSE), plan).plan
    plan = read(rows(OPENED, REPAIR, CLOSE), plan).plan
    assert plan.jobs[0].actual_end == at(13)
    job = read(rows(OPEN, REPAIR, CLOSE), plan).plan.jobs[0]
    assert (job.status, job.actual_start, job.actual_end) == (Status.READY, None, None)


def test_a_job_that_the_planner_cancelled_stays_so(read, plan):
    plan = with_jobs_changed(plan, {"Open": {"status": Status.CANCELLED}})
    job = read(rows(OPENED, REPAIR, CLOSE), plan).plan.jobs[0]
    assert (job.status, job.actual_end) == (Status.CANCELLED, None)


def test_an_open_row_outranks_a_closed_one_with_its_id(read, plan):
    made = read(rows(OPEN, OPENED, REPAIR, CLOSE), plan)
    assert (made.plan.jobs, made.account["Skipped"]) == (plan.jobs, ["Row 3 (Open): is complete"])


@pytest.mark.parametrize("first", [["Open,4,Fitter 2,,Cancelled,,,"], []])
def test_a_link_outlasts_a_job_that_is_cancelled_or_leaves_the_list(read, plan, first):
    made = read(rows(*first, REPAIR, CLOSE), plan, Status.DONE)
    assert made.plan.jobs[1].after == (Link("Open"),)
    assert "Cells not understood" not in made.account


@pytest.mark.parametrize(
    ("order", "statuses", "after"),
    [
        ("0071", ["Completed", "Open", "Open"], [[], [10], [20]]),
        ("71", ["Completed", "Completed", "Open"], [[], [10], [20]]),
        ("0071", ["Open", "Cancelled", "Open"], [[], [10], [20, 10]]),
        ("0071", ["Open", "Open"], [[], [10], [20]]),
    ],
)
def test_operations_stay_in_turn_as_they_close(read, order, statuses, after):
    def listed(order, statuses):
        n = len(statuses)
        return columns(
            Order=[order] * n, Operation=[10, 20, 30][-n:], Hours=[2] * n, Status=statuses
        )

    plan = read(listed("0071", ["Open"] * 3)).plan
    for _ in range(2):
        plan = read(listed(order, statuses), plan, Status.DONE).plan
        assert [[int(link.job[-2:]) for link in job.after] for job in plan.jobs] == after


@pytest.mark.parametrize("opened", [OPENED, "Open,4,Fitter 2,,Done,,,"])
def test_a_shutdown_first_imported_under_way_counts_its_completed_work(read, opened):
    # Open has earned 4 × 2 h, and Repair (12 - 8) × 2 h, of (4 + 12 + 4) × 2 h.
    plan = read(rows(opened, REPAIRING, CLOSE), **SHUTDOWN).plan.with_settings(now=at(35))
    assert "40.0% complete" in run_study(plan, "s-curve", plays=100).headline


MIXED = rows(
    "Last time,4,Fitter 2,,Done,,2025-03-03 12:00,",
    "Last week,4,Fitter 2,,Done,,2027-02-24 12:00,",
    "Undated,4,Fitter 2,,Done,,,",
    "Dropped,4,Fitter 2,,Cancelled,,,",
    "Survey,4,Fitter 2,Last time,Done,,,",
    "Scaffold,4,Fitter 2,Survey,Done,,2027-02-24 12:00,",
    "Paint,4,Fitter 2,,Done,,2027-03-01 12:00,",
    "Open,4,Fitter 2,Scaffold; Dropped,Ready,,,",
)


def test_a_shutdown_takes_in_no_history_and_says_what_it_left(read):
    made = read(MIXED, **SHUTDOWN)
    assert list(made.plan.job_named) == ["Survey", "Scaffold", "Paint", "Open"]
    assert any("not in the S-curve: 3 completed rows" in doubt for doubt in made.doubts)
    assert read(MIXED, made.plan).plan.jobs == made.plan.jobs
    sooner = read(MIXED, **SHUTDOWN | {"start": START - timedelta(days=7)})
    assert "Last week" in sooner.plan.job_named


def test_a_shutdown_keeps_the_completed_operations_of_its_open_orders(read):
    statuses = ["Completed", "Open", "Completed"]
    text = columns(Order=[1, 1, 2], Operation=[10, 20, 10], Hours=[2] * 3, Status=statuses)
    assert list(read(text, purpose=Purpose.SHUTDOWN).plan.job_named) == ["1-10", "1-20"]


def test_found_work_that_is_already_done_joins_a_shutdown(read, plan):
    made = read(rows(OPEN, REPAIR, CLOSE, "Weld,2,Welder 1,,Done,,2027-03-01 12:00,"), plan)
    assert made.plan.job_named["Weld"].status == Status.DONE


@pytest.mark.parametrize("purpose", [Purpose.WEEK, Purpose.DATES])
def test_a_backlog_goes_on_skipping_closed_rows(read, purpose):
    made = read(MIXED, purpose=purpose, start=START)
    assert list(read(MIXED, made.plan).plan.job_named) == list(made.plan.job_named) == ["Open"]
    assert not any("S-curve" in doubt for doubt in made.doubts)


def test_the_headline_follows_what_is_being_planned():
    backlog = read_for(backlog_of(rows(OPENED, REPAIR, CLOSE)), Choices(**SHUTDOWN))
    assert (headline(backlog), backlog.work_hours) == (
        "Of 3 rows: 3 jobs imported (32 h of work; 1 job done or cancelled), 0 skipped.",
        32,
    )
    week = read_for(backlog, Choices(purpose=Purpose.WEEK))
    assert headline(week) == "Of 3 rows: 2 jobs imported (32 h of work), 1 skipped."


def test_closed_work_gets_no_dates_back(read, plan):
    updated = read(rows(OPENED, REPAIR, CLOSE), plan).plan
    dated = dated_list(schedule(updated, method="priority").plan)
    assert [(row.job, row.cells[0]) for row in dated.rows] == [("Repair",) * 2, ("Close",) * 2]
    assert (dated.copy.closed, dated.copy.other_skipped, dated.deleted) == (1, 0, 0)


def test_a_plan_stays_sound_if_the_list_contradicts_it_about_a_done_job(read, plan):
    late = with_jobs_changed(plan, {"Open": {"actual_start": at(14)}})
    made = read(rows(OPENED, REPAIR, CLOSE), late)
    assert (made.plan.jobs[0].status, made.plan.jobs[0].actual_end) == (Status.DONE, None)
    assert (
        "Actual end: blank (the list says 2027-03-01 13:00)" in made.account["Your edits, kept"][0]
    )
    turned = rows("Open,4,Fitter 2,Repair,Ready,,,", "Repair,12,Fitter 2,,Done,,,", CLOSE)
    assert len(schedule(read(turned, plan).plan, method="priority").plan.schedule) >= 2


def test_work_dated_on_the_first_day_with_no_time_is_the_shutdowns(read):
    made = read(rows("Drain,2,Fitter 1,,Done,,2027-03-01,", OPEN), **SHUTDOWN)
    assert list(made.plan.job_named) == ["Drain", "Open"]


def test_a_link_to_an_open_job_that_left_the_list_is_dropped_with_a_warning(read, plan):
    made = read(rows(REPAIR, CLOSE), plan)
    assert (made.plan.jobs[1].after, len(made.account["Cells not understood"])) == ((), 1)


def test_the_list_can_take_away_a_link_to_a_done_job(read, plan):
    made = read(rows(OPENED, "Repair,12,Fitter 2,,Ready,,,", CLOSE), plan)
    assert made.plan.jobs[1].after == ()
