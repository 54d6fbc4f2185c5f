import random
from dataclasses import replace

import pytest
from oracle import Oracle
from plans import at, job, plan, starts
from routine_rows import fixed, wearing

from wrenchtime.core import (
    Asset,
    Crew,
    Need,
    Routine,
    Setup,
    assess,
    read_plan,
    schedule,
    write_plan,
)
from wrenchtime.core.plan.cells import Reading
from wrenchtime.core.plan.edits import with_jobs_changed
from wrenchtime.core.plan.records import Status
from wrenchtime.core.plan.repeat_words import Repeats
from wrenchtime.core.plan.spans import MeterSpan
from wrenchtime.core.studies.forecast import FORECAST
from wrenchtime.core.studies.opportunity import OPPORTUNITY, OpportunityQuestion
from wrenchtime.core.studies.routine_release import RELEASE


def released(small):
    return RELEASE.run(small).proposals[0].plan


def test_release_makes_jobs_once_keeps_edits_and_follows_what_was_done():
    routine = fixed(
        "R",
        100,
        50,
        "S",
        window_hours=20,
        limit_hours=110,
        last_done=at(-60),
        asset="Kiln",
        stops_asset=True,
    )
    first = released(plan(hours=168, setups=[Setup("S", cost=30)], routines=[routine]))
    assert [(j.release, j.due, j.deadline) for j in first.jobs] == [
        (at(20), at(40), at(50)),
        (at(120), at(140), at(150)),
    ]
    made = first.jobs[0]
    assert (made.asset, made.setup, made.needs, made.stops_asset, made.early_cost) == (
        "Kiln",
        "S",
        routine.needs,
        True,
        0.8,
    )
    assert released(first) == first
    edited = with_jobs_changed(
        first, {made.name: {"name": "mine", "duration_hours": 3, "due": at(44)}}
    )
    mine, following = released(edited).jobs
    assert (mine, following.due) == (edited.jobs[0], at(144))
    for ended in (25, 48):
        done = replace(first, jobs=(made.changed(status=Status.DONE, actual_end=at(ended)),))
        assert (released(done).jobs[1].due, released(done).routines[0].last_done) == (
            at(ended + 100),
            at(ended),
        )


def test_early_and_late_costs_come_from_the_cost_curve():
    # With c + a·x², best at x = 10, a shift of d costs a·d². Over a window of 2 that is a·2 an
    # hour.
    routine = wearing(
        "R", "", 300, 2, 3, every_hours=10, window_hours=2, duration_hours=1, last_done=at(0)
    )
    made = released(plan(hours=12, routines=[routine])).jobs[0]
    assert (made.early_cost, made.late_cost, made.deadline) == (6, 6, None)


def test_packaging_ends_in_a_schedule_that_pays_fewer_set_ups(run, tmp_path, compiled):
    rows = (("A", 336, -300), ("B", 400, -200), ("C", 450, -150))
    routines = [
        fixed(name, every, 20, "Lid", last_done=at(last), window_hours=24)
        for name, every, last in rows
    ]
    path, paid = tmp_path / "plan.xlsx", {}
    for steps in (["release"], ["packages", "release"], ["cycle", "release"]):
        write_plan(plan(hours=6 * 168, setups=[Setup("Lid", cost=500)], routines=routines), path)
        assert all(run(step, path, "-o", path)[0] == 0 for step in steps)
        outcome = schedule(read_plan(path), iterations=5000)
        assert not outcome.left_out
        paid[steps[0]] = outcome.parts["setups"] / 500
    assert paid["packages"] == paid["cycle"] == 3 < paid["release"]


def test_the_forecast_counts_a_year():
    weekly = fixed("R", 168, 1, duration_hours=3, needs=(Need("Fitter", 2),), last_done=at(-100))
    (crew,) = FORECAST.run(plan(crews=[Crew("Fitter", "Days", 2)], routines=[weekly])).data["crews"]
    assert (crew["hours"], crew["capacity"]) == ([24] * 13, [320] * 13)


def test_the_years_calendar_has_each_turn_in_its_week_over_the_load():
    sundays = Repeats().parse("last Sunday of Mar, Sep", Reading())
    routine = Routine("R", duration_hours=3, needs=(Need("Fitter", 2),), repeat=sundays)
    found = FORECAST.run(plan(crews=[Crew("Fitter", "Days", 1)], routines=[routine]))
    crews, calendar = found.tables
    marked = [(week, cell) for week, cell in zip(calendar.headers, calendar.rows[0], strict=True)]
    assert [each for each in marked[2:] if each[1]] == [("22 Mar", "6"), ("20 Sep", "6")]
    assert (calendar.rows[1][2:], calendar.rows[2][2:]) == (calendar.rows[0][2:], ["40"] * 52)
    (strip,) = crews.pictures_of(0)
    assert [int(block.start) for block in strip.blocks] == [3, 29]
    assert sum(strip.under.series[0].y) == 12


@pytest.mark.parametrize("seed", range(12))
def test_an_opportunity_agrees_with_brute_force(seed):
    dice = random.Random(seed)
    setups = [Setup("Area", "", 40, duration_hours=1), Setup("Lid", "Area", 25, duration_hours=1)]
    jobs = [
        job(
            f"J{n}",
            dice.randint(1, 3),
            f"Fitter {dice.randint(1, 2)}",
            "J0" * (n == 1),
            asset="Kiln",
            stops_asset=True,
            setup=dice.choice(["", "Area", "Lid"]),
            deferral_cost=dice.randint(10, 120),
        )
        for n in range(4)
    ]
    small = plan(
        *jobs, crews=[Crew("Fitter", size=2)], setups=setups, assets=[Asset("Kiln", "", 500)]
    )
    oracle = Oracle(replace(small, assets=()).with_settings(end=at(5)))
    ready = {each.name: len(small.setup_chain(each.setup)) for each in jobs}
    costs = [
        sum(parts.values())
        for begun, parts, _ in oracle.schedules()
        if all(s >= ready[n] for n, s in begun.items())
    ]
    found = OPPORTUNITY.run(small, OpportunityQuestion("Kiln", 5, at(0)))
    assert found.data["saving"] == sum(each.deferral_cost for each in jobs) - min(costs)
    assert not assess(found.proposals[0].plan).breaches


def test_an_opportunity_saves_later_downtime_and_takes_in_a_routine():
    routine = fixed("R", 500, 50, asset="Kiln", stops_asset=True, last_done=at(-450))
    small = plan(
        job("A", 2, asset="Kiln", stops_asset=True),
        assets=[Asset("Kiln", "", 100)],
        routines=[routine],
        booked={"A": 20},
    )
    found = OPPORTUNITY.run(small, OpportunityQuestion("Kiln", 6, at(4)))
    # 3 h of downtime at 100, less 40 h of the routine's life at 0.1.
    assert found.data["saving"] == 300 - 4
    assert [each["job"] for each in found.data["jobs"]] == ["A", "R 2027-03-03"]
    assert all(4 <= start < 10 for start in starts(found.proposals[0].plan).values())


def test_release_copes_with_any_interval_and_names_what_it_passes_over():
    ages = fixed("ages", 1e9, 5, duration_hours=1)
    late = fixed("late", 9000, 5, duration_hours=1, last_done=at(-9024))
    found = RELEASE.run(plan(routines=[ages, late, wearing("unset", "", 5, 2, 50)]))
    assert found.data["released"] == ["ages 2027-03-02", "late 2027-02-28"]
    assert found.notes[1:] == [
        "Already overdue: late (since 2027-02-28).",
        "With no Every (h) or Repeat, these never fall due: unset.",
    ]


def test_kilometres_with_no_readings_give_no_date_and_hold_nothing_else_up():
    van = Routine("Van", asset="V", duration_hours=1, every_hours=MeterSpan(20, "20 km"))
    either = van.changed(name="Either", repeat=Repeats().parse("1W", Reading()), last_done=at(-99))
    found = RELEASE.run(plan(hours=168, routines=[van.changed(last_done=at(-99)), either]))
    assert found.data["released"] == ["Either 2027-03-03"]
    assert found.notes[-1] == "With no Readings that show use, these have no date yet: Van."
