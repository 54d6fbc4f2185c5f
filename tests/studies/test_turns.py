"""Each rule of docs/routines.md, on dates worked by hand. Plans start on Monday 1 March 2027."""

from dataclasses import replace
from datetime import date, datetime

import pytest
from plans import due_of, plan

from wrenchtime.core import (
    Asset,
    Booking,
    Crew,
    Job,
    JobType,
    MeterReading,
    Need,
    Routine,
    Status,
    assess,
    run_study,
    schedule,
)
from wrenchtime.core.plan.cells import Reading
from wrenchtime.core.plan.edits import with_jobs_changed
from wrenchtime.core.plan.repeat_words import Repeats
from wrenchtime.core.plan.validation import find_problems

CALENDAR = {"counts_from": "Calendar"}


def mar(day, hour=0):
    return datetime(2027, 3, day, hour)


def feb(day, hour=0):
    return datetime(2027, 2, day, hour)


def routine(name="R", repeat="", **cells):
    repeat = Repeats().parse(repeat, Reading()) if repeat else None
    return Routine(name, duration_hours=1, needs=(Need("Fitter"),), repeat=repeat, **cells)


def released(small):
    """Twice, since that must change nothing."""
    once = run_study(small, "release").proposals[0].plan
    assert run_study(once, "release").proposals[0].plan == once
    return once


def plant(*routines, weeks=1, **sheets):
    return released(plan(hours=168 * weeks, routines=routines, **sheets))


def turns(small, name="R"):
    jobs = (job for job in small.jobs if job.routine == name and not job.is_closed)
    return sorted(jobs, key=lambda job: due_of(job))


def dues(small, name="R"):
    return [due_of(job) for job in turns(small, name)]


def days(small, name="R"):
    """The days by whose ends its turns are due, as 3-17."""
    ends = (date.fromordinal(due.toordinal() - 1) for due in dues(small, name))
    return " ".join(f"{day.month}-{day.day}" for day in ends)


def told(small, place=0, name="R", **cells):
    return with_jobs_changed(small, {turns(small, name)[place].name: cells})


def done(small, end, place=0, name="R"):
    start = end.replace(hour=end.hour - 1)
    return told(small, place, name, status=Status.DONE, actual_start=start, actual_end=end)


def rolled(small, weeks=1):
    return released(run_study(small, "roll", days=7 * weeks).proposals[0].plan)


def repaired(small, end):
    repair = Job("Repair", type=JobType.CORRECTIVE, duration_hours=1, routine="R")
    return replace(small, jobs=(*small.jobs, repair.changed(status=Status.DONE, actual_end=end)))


# When it falls due.


@pytest.mark.parametrize(
    ("repeat", "cells", "weeks", "expected"),
    [
        ("3M", {"last_done": datetime(2026, 12, 4, 9)}, 1, "3-4"),
        ("weekdays", {}, 1, "3-1 3-2 3-3 3-4 3-5"),
        ("first Monday of Jan, Jul", {}, 46, "7-5 1-3"),
        ("1M", {"first_due": date(2027, 3, 31), **CALENDAR}, 14, "3-31 4-30 5-31"),
        ("weekly Apr-Oct", {"last_done": datetime(2026, 10, 28, 9)}, 6, "4-1 4-8"),
        ("2 weeks", {"first_due": date(2027, 3, 3)}, 3, "3-3 3-17"),
        ("1 year", {}, 1, "3-7"),
    ],
)
def test_a_repeat_is_due_by_the_end_of_its_day(repeat, cells, weeks, expected):
    assert days(plant(routine(repeat=repeat, **cells), weeks=weeks)) == expected


def test_every_counts_running_hours():
    small = routine(asset="Press", every_hours=48, last_done=feb(28, 6))
    assert dues(plant(small, assets=[Asset("Press", running_hours=84)])) == [mar(4, 6)]


def readings(*points):
    return [MeterReading("Truck", *point) for point in points]


def test_a_meter_goes_on_at_its_rate_and_new_readings_move_the_job():
    # 100 a day, and 500 on the day that it was done.
    tyres = routine(asset="Truck", every_hours=1000, last_done=feb(23))
    small = plant(tyres, readings=readings((feb(18), 0), (feb(28), 1000)))
    assert dues(small) == [mar(5)]
    faster = replace(small, readings=(*small.readings, *readings((mar(1), 2000))))
    assert dues(released(faster))[0] == feb(28, 12)


@pytest.mark.parametrize(("reading", "due"), [(1000, mar(5)), (100, mar(10)), (0, mar(10))])
def test_a_meter_or_a_repeat_whichever_comes_first(reading, due):
    both = routine(repeat="2 weeks", asset="Truck", every_hours=1000, last_done=feb(23))
    assert dues(plant(both, weeks=2, readings=readings((feb(18), 0), (feb(28), reading))))[0] == due


@pytest.mark.parametrize(
    ("cells", "hours"),
    [
        ({"every_hours": 1000}, 150),
        ({"every_hours": 168}, 96),
        ({"every_hours": 24}, 18),
        ({"repeat": "3M"}, 13 * 24),
        ({"repeat": "weekdays"}, 24),
        ({"repeat": "3M", "window_hours": 30}, 30),
    ],
)
def test_the_window(cells, hours):
    job = turns(plant(routine(last_done=feb(28, 12), **cells), weeks=14))[0]
    assert (due_of(job) - job.release).total_seconds() == hours * 3600


@pytest.mark.parametrize(("cells", "expected"), [({}, "3-29"), (CALENDAR, "3-31")])
def test_the_greasing_in_the_manual(cells, expected):
    small = plant(routine(repeat="2 weeks", last_done=mar(3, 9), **cells), weeks=5)
    assert days(small) == "3-17 3-31"
    assert days(released(done(small, mar(15, 9)))) == expected


def test_an_overdue_turn_keeps_its_date_and_the_next_counts_from_now():
    assert dues(plant(routine(every_hours=120, last_done=feb(20)))) == [feb(25), mar(6)]


def test_a_named_day_that_was_missed_stays_though_it_was_never_done():
    small = rolled(plant(routine(repeat="first Monday of Mar, Sep")))
    assert days(small) == "3-1"


def test_work_that_ends_on_a_named_day_does_not_deal_with_it():
    times = {"actual_start": mar(1, 14), "actual_end": mar(2, 8)}
    small = told(plant(routine(repeat="weekdays")), status=Status.DONE, **times)
    assert days(released(small)) == "3-2 3-3 3-4 3-5"


def test_a_turn_marked_done_with_no_times_or_booking_was_done_on_its_day():
    rounds = told(plant(routine(repeat="weekdays")), status=Status.DONE)
    assert days(released(rounds)) == "3-2 3-3 3-4 3-5"
    weekly = plant(routine(repeat="1 week", last_done=feb(24, 9)), weeks=2)
    assert days(released(told(weekly, status=Status.DONE))) == "3-10"


def test_doing_fridays_job_on_tuesday_leaves_the_days_between():
    small = done(plant(routine(repeat="weekdays")), mar(2, 9), place=4)
    assert days(released(small)) == "3-3 3-4"


def test_doing_a_later_job_first_makes_the_others_the_next_turns():
    small = plant(routine(every_hours=48, last_done=feb(28, 12)))
    after = released(done(small, mar(1, 10), place=2))
    assert dues(after) == [mar(3, 10), mar(5, 10), mar(7, 10)]
    assert len(after.jobs) == 4


def test_a_job_under_way_stands_for_no_later_date():
    small = told(plant(routine(repeat="weekdays")), 4, actual_start=mar(5, 14), remaining_hours=1)
    assert days(rolled(small)) == "3-5 3-8 3-9 3-10 3-11 3-12"


def test_a_job_under_way_overtakes_the_turn_that_was_missed():
    small = plant(routine(every_hours=48, last_done=feb(28, 12)))
    after = released(told(small, 1, actual_start=mar(4, 9), remaining_hours=1))
    assert dues(after) == [mar(4, 12), mar(6, 10)]


# Replaces.


def family(**cells):
    monthly = routine(repeat="1M", first_due=date(2027, 3, 10), **cells)
    quarterly = routine("Q", "3M", first_due=date(2027, 3, 12), replaces=("R",), **cells)
    return plant(monthly, quarterly, weeks=6)


@pytest.mark.parametrize("cells", [{}, CALENDAR])
def test_a_bigger_turn_takes_in_a_smaller_and_keeps_to_its_window(cells):
    small = family(**cells)
    assert (days(small), days(small, "Q"), turns(small, "Q")[0].release) == ("4-10", "3-10", mar(7))


@pytest.mark.parametrize(("cells", "expected"), [({}, "4-2"), (CALENDAR, "4-10")])
def test_a_bigger_turn_done_before_the_window_still_takes_in_the_smaller(cells, expected):
    assert days(released(done(family(**cells), mar(2, 9), name="Q"))) == expected


def test_a_bigger_turn_under_way_still_takes_in_the_smaller():
    monthly = routine(repeat="1M", last_done=feb(3, 9))
    yearly = routine("Q", "1 year", last_done=datetime(2026, 3, 6, 9), replaces=("R",))
    small = told(plant(monthly, yearly), name="Q", actual_start=mar(2, 9), remaining_hours=1)
    assert (days(released(small)), days(released(small), "Q")) == ("", "3-3")


def test_a_bigger_turn_that_is_waiting_takes_in_nothing():
    small = told(family(**CALENDAR), name="Q", status=Status.WAITING)
    assert days(released(small)) == "3-10 4-10"
    overdue = rolled(released(small), weeks=2)
    assert days(released(told(overdue, name="Q", status=Status.READY))) == "4-10 5-10"


# Packages.


def package(every, last_done, weeks=3):
    """R is due on the 3rd, 17th and 31st."""
    fortnightly = routine(every_hours=336, last_done=feb(17, 9), package="P")
    other = routine("S", every_hours=every, last_done=last_done, package="P")
    return plant(fortnightly, other, weeks=weeks)


@pytest.mark.parametrize(
    ("every", "last_done", "due"),
    [
        (672, feb(24), mar(17, 9)),  # From the 24th.
        (1100, datetime(2027, 1, 23), mar(3, 9)),  # From the 9th, though it is no multiple.
        (504, feb(20), mar(13)),  # Three weeks meets two only now and then.
    ],
)
def test_a_package_brings_a_routine_forward_only_onto_a_real_date(every, last_done, due):
    assert dues(package(every, last_done), "S")[0] == due


def test_a_package_of_months_meets_on_one_day():
    monthly = routine(repeat="1M", last_done=feb(3, 9), package="P")
    quarterly = routine("S", "3M", last_done=datetime(2027, 1, 20, 9), package="P")
    assert dues(plant(monthly, quarterly, weeks=5), "S") == [datetime(2027, 4, 4)]


@pytest.mark.parametrize("status", [Status.WAITING, Status.READY])
def test_one_that_is_waiting_or_overdue_holds_nobody_to_its_date(status):
    small = package(672, feb(12), weeks=1)
    assert dues(small, "S") == [mar(3, 9)]
    assert dues(rolled(told(small, status=status)), "S") == [mar(12)]


# Release.


def weekly(weeks=3, **cells):
    """Due on the 3rd, 10th and 17th at 09:00."""
    return plant(routine(every_hours=168, last_done=feb(24, 9), **cells), weeks=weeks)


def test_a_new_interval_moves_the_jobs_except_dates_that_were_typed():
    small = told(weekly(2), deadline=mar(3, 7))
    after = released(replace(small, routines=(small.routines[0].changed(every_hours=192),)))
    assert (dues(after), turns(after)[0].deadline) == ([mar(4, 9), mar(12, 9)], mar(3, 7))


@pytest.mark.parametrize("day", [1, 5])
def test_the_next_turns_follow_one_that_was_early_or_late(day):
    assert dues(released(done(weekly(), mar(day, 9)))) == [mar(day + 7, 9), mar(day + 14, 9)]


def test_a_cancelled_turn_is_skipped():
    assert dues(released(told(weekly(), 1, status=Status.CANCELLED))) == [mar(3, 9), mar(17, 9)]


def test_of_missed_turns_only_the_last_stays():
    small = rolled(weekly(2), weeks=2)
    assert dues(small) == [mar(10, 9), mar(22), mar(29)]
    assert small.jobs[0].status == Status.CANCELLED


def test_on_the_calendar_the_last_goes_too_once_the_next_window_opens():
    small = plant(routine(repeat="2 weeks", first_due=date(2027, 3, 3), **CALENDAR))
    assert (days(rolled(small)), days(rolled(small, weeks=2))) == ("3-3", "3-17")


@pytest.mark.parametrize(("cells", "expected"), [({}, "3-3"), (CALENDAR, "3-3 3-10")])
def test_a_waiting_turn_stays(cells, expected):
    small = plant(routine(repeat="1 week", first_due=date(2027, 3, 3), **cells))
    assert days(rolled(told(small, status=Status.WAITING), weeks=1)).startswith(expected)
    assert len(turns(rolled(told(small, status=Status.WAITING), weeks=2))) == len(expected.split())


@pytest.mark.parametrize("status", [Status.READY, Status.CANCELLED])
def test_a_repair_starts_the_age_again_even_if_the_turn_it_spared_is_cancelled(status):
    small = plant(routine(every_hours=600, last_done=feb(22)), weeks=4)
    assert dues(small) == [mar(19)]
    assert dues(released(repaired(told(small, status=status), mar(2)))) == [mar(27)]


# Limits.


def test_a_typed_limit_gets_a_turn_though_one_was_skipped():
    small = told(weekly(1, limit_hours=216), status=Status.CANCELLED)
    assert dues(released(small)) == [mar(5, 9)]


def test_a_limit_comes_before_the_calendars_date():
    cells = {"first_due": date(2027, 3, 20), "last_done": feb(10), "limit_hours": 600}
    small = plant(routine(repeat="1M", **cells, **CALENDAR), weeks=3)
    assert dues(small) == dues(rolled(small)) == [mar(7), mar(21)]


def test_a_limit_moves_the_job_that_a_date_already_has():
    cells = {"first_due": date(2027, 3, 20), "last_done": feb(22)}
    small = plant(routine(repeat="1M", **cells, **CALENDAR), weeks=3)
    limited = replace(small, routines=(small.routines[0].changed(limit_hours=600),))
    assert dues(released(limited)) == [mar(19)]


def test_a_gap_beyond_the_limit_is_flagged():
    small = weekly(2)
    first, second = (job.name for job in turns(small))
    booked = replace(small, schedule=(Booking(first, mar(1, 8)), Booking(second, mar(9, 8))))
    (breach,) = assess(booked).breaches
    assert (breach.job, breach.is_excused) == (second, False)


def test_a_skipped_turn_leaves_a_warning():
    small = released(told(weekly(2), 1, status=Status.CANCELLED))
    (problem,) = assess(schedule(small, method="priority").plan).problems()
    assert problem.is_warning
    assert "passes its limit" in problem.message


@pytest.mark.parametrize("method", ["priority", "best"])
def test_a_turn_is_put_off_so_that_a_weekend_does_not_take_the_next_past_its_limit(
    method, compiled
):
    # The second window opens on Saturday the 13th, so the first must not be done before Thursday.
    close = routine(every_hours=264, last_done=feb(23, 12))
    small = plant(close, weeks=3, crews=[Crew("Fitter", "Days", 1)])
    assert dues(small) == [mar(6, 12), mar(17, 12)]
    outcome = schedule(small, method=method, iterations=200)
    assert (outcome.breaches, outcome.left_out) == ((), ())


def test_the_end_of_a_day_is_written_as_that_day():
    (job,) = turns(plant(routine(repeat="2 weeks", last_done=feb(17, 9))))
    assert (job.name, job.due) == ("R 2027-03-03", datetime(2027, 3, 3, 23, 59))


def test_a_new_daily_round_begins_on_the_first_day_and_weekends_are_pointed_out():
    crews = [Crew("Fitter", "Days", 1)]
    rounds = routine("Round", "daily"), routine("Walk", "weekdays")
    found = run_study(plan(hours=168, crews=crews, routines=rounds), "release")
    assert dues(found.proposals[0].plan, "Round") == [mar(day) for day in range(2, 9)]
    assert any(note.endswith("leaves weekends out: Round.") for note in found.notes)


def test_a_routine_with_no_date_may_be_done_from_the_first_day():
    first, second = turns(plant(routine(repeat="weekly"), weeks=2))
    assert (first.release, second.release) == (mar(1), mar(11))
    assert turns(plant(routine(repeat="yearly"), weeks=12))[0].release == mar(1)


def first_dates(*routines):
    assets = [Asset(name) for name in sorted({each.asset for each in routines} - {""})]
    made = plan(hours=168, routines=routines, assets=assets)
    after = run_study(made, "release", spread=True).proposals[0].plan
    return [each.first_due for each in after.routines]


def test_spreading_gives_each_weekday_its_share():
    days = first_dates(*(routine(f"R{n}", "4 weeks") for n in range(20)))
    assert sorted(days) == [date(2027, 3, 1 + 7 * w + d) for w in range(4) for d in range(5)]


def test_spreading_keeps_an_assets_routines_together_and_leaves_known_dates():
    pairs = [routine(f"{r} {n}", r, asset=f"P{n}") for n in range(6) for r in ("4 weeks", "yearly")]
    *days, dated, named = first_dates(
        *pairs, routine("Dated", "yearly", last_done=feb(1)), routine("Named", "first Monday")
    )
    short, long = days[::2], days[1::2]
    assert [(b - a).days % 28 for a, b in zip(short, long, strict=True)] == [0] * 6
    assert (len(set(long)), dated, named) == (6, None, None)


def test_short_checks_get_a_finer_step_and_a_coarse_one_is_warned_of():
    checks = [routine(f"R{n}", "weekly").changed(duration_hours=0.25) for n in range(10)]
    after = plant(*checks)
    assert after.settings.step_minutes == 15
    told = [
        any("rounds the jobs up by 300%" in each.message for each in find_problems(made))
        for made in (after, after.with_settings(step_minutes=60))
    ]
    assert told == [False, True]
