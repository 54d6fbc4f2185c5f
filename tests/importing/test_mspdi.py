"""MS Project files. Each is invented, and works Monday to Friday, 08:00 to 16:00."""

from datetime import date

import pytest
from project_files import (
    after,
    element,
    exception,
    imported,
    march,
    ms_calendar,
    mspdi,
    said,
    task,
    times,
    working,
)

from wrenchtime.core import Status

MONDAY_8 = {"ConstraintType": 4, "ConstraintDate": "2027-03-08T08:00:00"}


@pytest.mark.parametrize(
    ("link", "expected"),
    [
        (after(1), (10, 8, 10, 16)),
        (after(1, "SS", 2400), (8, 12, 9, 12)),
        (after(1, "FF", 4800), (10, 8, 10, 16)),
        (after(1, "SF"), (5, 8, 5, 16)),
        (after(1, lag=24000), (17, 8, 17, 16)),
        (after(1, lag=24000, unit=6), (11, 8, 11, 16)),
        (after(1, lag=24000, unit=38), (11, 8, 11, 16)),
        (after(1, lag=-25, unit=19), (9, 12, 10, 12)),
    ],
)
def test_links_and_lags_in_tenths_of_a_minute(link, expected):
    """Task 1 runs on Monday 8 and Tuesday 9."""
    assert times(mspdi(task(1, 16, **MONDAY_8), task(2, 8, link)))["2"] == expected


def test_links_and_dates_of_summaries_reach_their_tasks():
    file = mspdi(
        task(0, level=0, Summary=1),
        task(1),
        task(2, 0, after(1), Name="Drum", WBS="D"),
        task(3, 16, level=2),
        task(4, 0, level=2, Name="Inside", WBS="D.1"),
        task(5, 4, level=3),
        task(6, 4, after(5), level=3),
        task(7, 8, after(2)),
        task(8, 8, after(2, "SS")),
        task(9, 0, **MONDAY_8),
        task(10, level=2),
    )
    starts = {job: each[:2] for job, each in times(file).items()}
    assert starts == {
        "1": (1, 8),
        "3": (2, 8),
        "5": (2, 8),
        "6": (2, 12),
        "7": (4, 8),
        "8": (2, 8),
        "10": (8, 8),
    }
    jobs = imported(file).plan.job_named
    assert [link.job for link in jobs["7"].after] == ["3", "6"]
    assert jobs["6"].extra == {"WBS": "D.1", "WBS 1": "Drum", "WBS 2": "Inside", "Unique ID": "6"}


def test_a_summarys_link_reaches_a_task_that_only_overlaps_the_one_before():
    file = mspdi(
        task(1), task(2, 16, level=2), task(3, 2, after(2, "SS"), level=2), task(4, 8, after(1))
    )
    assert times(file)["4"][0] == 3


@pytest.mark.parametrize(
    ("kind", "release", "due", "pin"),
    [
        (2, None, None, march(8, 12)),
        (3, None, None, march(5, 12)),
        (4, march(8, 12), None, None),
        (5, None, march(9, 12), None),
        (6, march(5, 12), None, None),
        (7, None, march(8, 12), None),
    ],
)
def test_constraints(kind, release, due, pin):
    file = mspdi(task(1, ConstraintType=kind, ConstraintDate="2027-03-08T12:00:00"))
    job = imported(file).plan.jobs[0]
    assert (job.release, job.due, job.pinned_start) == (release, due, pin)


def test_manual_elapsed_inactive_and_external_tasks():
    file = mspdi(
        task(1, Manual=1, Start="2027-03-06T08:00:00"),
        task(2, 48, DurationFormat=8),
        task(3, Active=0),
        task(4, ExternalTask=1, Finish="2027-03-03T16:00:00"),
        task(5, 8, after(3), after(4)),
        task(6, IsNull=1),
    )
    assert times(file) == {"1": (8, 8, 8, 16), "2": (1, 8, 3, 8), "5": (4, 8, 4, 16)}
    assert "Inactive tasks, with their links: 1 (3)" in said(imported(file))


def test_a_milestone_stays_at_the_end_or_the_opening_of_a_day():
    at_end = task(2, 0, after(1), Start="2027-03-01T16:00:00")
    found = times(mspdi(task(1), at_end, task(3, 0, after(1), Start="2027-03-02T08:00:00")))
    assert (found["2"][:2], found["3"][:2]) == ((1, 16), (2, 8))


def test_progress_and_the_status_date():
    began = {"ActualStart": "2027-03-01T08:00:00"}
    file = mspdi(
        task(1, PercentComplete=100, Finish="2027-03-01T16:00:00", **began),
        task(2, 16, RemainingDuration="PT2H30M0S", Resume="2027-03-04T08:00:00", **began),
        task(3, 16, PercentComplete=75, **began),
        StatusDate="2027-03-03T08:00:00",
    )
    plan = imported(file).plan
    assert (plan.jobs[0].status, plan.jobs[0].actual_end) == (Status.DONE, march(1, 16))
    assert [job.remaining_hours for job in plan.jobs] == [None, 2.5, 4]
    assert (times(file)["2"][2:], times(file)["3"][2:]) == ((4, 10), (3, 12))
    assert times(mspdi(task(1), StatusDate="2027-03-03T08:00:00"))["1"] == (1, 8, 1, 16)


@pytest.mark.parametrize(
    ("fields", "days"),
    [
        ({"Type": 7, "Period": 30}, ["03-01", "03-31", "04-30"]),
        ({"Type": 2, "Month": 3, "MonthDay": 6}, ["04-06"]),
        ({"Type": 3, "Month": 2, "MonthItem": 4, "MonthPosition": 4}, ["03-29"]),
        ({"Type": 4, "MonthDay": 31}, ["03-31", "04-30"]),
        ({"Type": 5, "MonthItem": 5, "MonthPosition": 1, "Period": 2}, ["03-09"]),
        ({"Type": 6, "DaysOfWeek": 32, "Period": 4}, ["03-05", "04-02", "04-30"]),
    ],
)
def test_exceptions_that_come_round(fields, days):
    closed = element("Exceptions", exception("2027-03-01", "2027-04-30", **fields))
    rows = imported(mspdi(task(1), calendars=[ms_calendar(1, "Days", closed)])).plan.timetables
    assert [row.first_day for row in rows[1:]] == [date.fromisoformat(f"2027-{d}") for d in days]


def test_a_work_week_for_a_time_and_an_exception_within_it():
    """Monday 8 h, Tuesday 12 h, Wednesday 1 h; the rest on Thursday."""
    long_days = (element("WeekDay", working((6, 18)), DayType=d, DayWorking=1) for d in (3, 4))
    period = element("TimePeriod", FromDate="2027-03-01T00:00:00", ToDate="2027-03-07T23:59:00")
    weeks = element("WorkWeeks", element("WorkWeek", period, element("WeekDays", *long_days)))
    short = element("Exceptions", exception("2027-03-03", "2027-03-03", (9, 10)))
    file = mspdi(task(1, 24), calendars=[ms_calendar(1, "Days", weeks, short)])
    assert times(file)["1"] == (1, 8, 4, 11)


def test_a_task_works_when_its_resource_does_within_its_own_calendar():
    leave = element("Exceptions", exception("2027-03-01", "2027-03-02"))
    calendars = [
        ms_calendar(),
        ms_calendar(2, "Ann", leave, days=(), BaseCalendarUID=1),
        ms_calendar(3, "Lates", span=(12, 20)),
    ]
    file = mspdi(
        *(task(1), task(2, CalendarUID=3), task(3, CalendarUID=3, IgnoreResourceCalendar=1)),
        calendars=calendars,
        resources=[{"UID": 1, "Name": "Ann", "CalendarUID": 2}],
        assignments=[{"TaskUID": uid, "ResourceUID": 1, "Units": 1} for uid in (1, 2, 3)],
    )
    expected = {"1": (3, 8, 3, 16), "2": (3, 12, 4, 16), "3": (1, 12, 1, 20)}
    assert times(file, unlimited_crews=True) == expected


def test_only_work_resources_are_crews():
    resources = [
        {"UID": 1, "Name": "Fitter", "Type": 1, "MaxUnits": 4},
        {"UID": 2, "Name": "Grout", "Type": 0},
        {"UID": 3, "Name": "Travel", "Type": 1, "IsCostResource": 1},
    ]
    given = [{"TaskUID": 1, "ResourceUID": uid, "Units": 2} for uid in (1, 2, 3, -65535)]
    made = imported(mspdi(task(1), resources=resources, assignments=given))
    assert made.plan.jobs[0].needs == (("Fitter", 2),)
    assert [(c.name, c.timetable, c.size) for c in made.plan.crews] == [("Fitter", "Days", 4)]
    assert made.account["Not carried over"] == [
        "Assignments of materials and costs: 2 (Grout and Travel)."
    ]


def test_custom_fields_notes_and_priority():
    named = element("ExtendedAttribute", FieldID=7, FieldName="Text1", Alias="Area")
    value = element("ExtendedAttribute", FieldID=7, Value="Kiln &amp; cooler")
    file = mspdi(
        task(1, 8, value, Notes="Hot", Priority=900), more=element("ExtendedAttributes", named)
    )
    job = imported(file).plan.jobs[0]
    assert (job.extra["Area"], job.extra["Notes"], job.priority) == ("Kiln & cooler", "Hot", 1)


def test_a_split_task_is_named():
    tasks = (task(n, Start="2027-03-01T08:00:00", Finish=f"2027-03-0{n}T16:00:00") for n in (1, 2))
    assert imported(mspdi(*tasks)).doubts[0].endswith("split: 1 (2).")


def test_a_summary_ends_with_its_longest_task_though_another_follows_that_with_a_lead():
    file = mspdi(
        task(1),
        task(2, 16, level=2),
        task(3, 2, after(2, lag=-7200), level=2),
        task(4, 8, after(1)),
    )
    assert times(file)["4"][:2] == (3, 8)


def test_a_single_day_outranks_an_exception_that_comes_round():
    mondays = exception("2027-03-01", "2027-03-31", Type=6, DaysOfWeek=2)
    both = element("Exceptions", exception("2027-03-01", "2027-03-01", (10, 18)), mondays)
    assert times(mspdi(task(1), calendars=[ms_calendar(1, "Days", both)]))["1"] == (1, 10, 1, 18)


def test_an_exception_in_project_2003s_form():
    period = element("TimePeriod", FromDate="2027-03-01T00:00:00", ToDate="2027-03-02T23:59:00")
    closed = element("WeekDays", element("WeekDay", period, DayType=0, DayWorking=0))
    assert times(mspdi(task(1), calendars=[ms_calendar(1, "Days", closed)]))["1"][0] == 3


def test_the_sooner_of_two_deadlines_is_due():
    file = mspdi(
        task(1, Deadline="2027-03-04T16:00:00"), task(2, level=2, Deadline="2027-03-09T16:00:00")
    )
    assert imported(file).plan.jobs[0].due == march(4, 16)
