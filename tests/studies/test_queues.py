"""Figures are from Khemakavat (1989), chapters 5 and 6."""

import heapq

import numpy as np
import pytest
from plans import at, job, plan, starts

from wrenchtime.core import Crew, Need, PlanError, Progress, assess, schedule
from wrenchtime.core.methods.handover_gaps import expected_delay
from wrenchtime.core.methods.queues.breakdown_queue import queues_of
from wrenchtime.core.plan.breakdown_records import Breakdown
from wrenchtime.core.plan.records import Status
from wrenchtime.core.progress import CancelledError
from wrenchtime.core.studies.break_in import BREAK_IN, BreakInQuestion
from wrenchtime.core.studies.buffers import BUFFERS, BufferQuestion
from wrenchtime.core.studies.crew_organisation import ORGANISATION, OrganisationQuestion
from wrenchtime.core.studies.crew_size import CREW_SIZE
from wrenchtime.core.studies.dispatch import DISPATCH, DispatchQuestion
from wrenchtime.core.studies.dispatch_rules import DISPATCH_RULES
from wrenchtime.core.studies.risk import RISK

pytestmark = pytest.mark.usefixtures("compiled")


def with_breakdowns(per_hour, mean, sd=None, people=1, cost=50, jobs=(), timetable=""):
    duty = 40 if timetable else 168
    return plan(
        *jobs,
        hours=168,
        crews=[Crew("Fitter", timetable, people, 20)],
        breakdowns=[Breakdown("Fitter", duty * per_hour, mean, sd, cost)],
    )


@pytest.mark.parametrize("timetable", ["", "Days"])
def test_the_published_crew_sizes(timetable):
    found = CREW_SIZE.run(with_breakdowns(9, 0.1, timetable=timetable))
    (crew,) = found.data["crews"]
    assert [each["wait"] for each in crew["sizes"][:4]] == pytest.approx(
        [0.9, 0.0254, 0.0033, 0.0005], abs=5e-5
    )
    assert [each["cost_per_hour"] for each in crew["sizes"][:4]] == pytest.approx(
        [425, 51.43, 61.50, 80.21], abs=0.006
    )
    size, held = (each.plan.crews[0] for each in found.proposals)
    assert (crew["best_size"], size.size, held.loading_percent) == (2, 2, pytest.approx(10, abs=1))


def test_a_crew_that_cannot_keep_up_is_told_so():
    overrun = with_breakdowns(3, 1, people=2, jobs=[job("A")])
    assert "cannot keep up" in CREW_SIZE.run(overrun).notes[0]
    for study in (DISPATCH_RULES, ORGANISATION):
        with pytest.raises(PlanError, match="cannot keep up"):
            study.run(overrun)


@pytest.mark.parametrize(
    ("people", "sd", "error"),
    [(3, 1, 0.04), (1, 0.3, 0.04), (3, 0, 0.04), (5, 0.5, 0.04), (3, 2, 0.12)],
)
def test_the_wait_agrees_with_a_simulation(people, sd, error):
    dice, count, rate = np.random.default_rng(1), 600_000, 0.7 * people
    repairs = dice.gamma(sd**-2, sd**2, count) if sd else np.ones(count)
    free_at, waited = [0.0] * people, 0.0
    for arrival, repair in zip(
        np.cumsum(dice.exponential(1 / rate, count)).tolist(), repairs.tolist(), strict=True
    ):
        waited += max(0, free_at[0] - arrival)
        heapq.heapreplace(free_at, max(free_at[0], arrival) + repair)
    assert queues_of(with_breakdowns(rate, 1, sd))[0].wait(people) == pytest.approx(
        waited / count, rel=error
    )


def test_the_published_costs_of_the_rules():
    rules = {
        each["rule"]: each for each in DISPATCH_RULES.run(with_breakdowns(1, 0.8)).data["rules"]
    }
    published = {
        "Cost ÷ duration": 59.4,
        "One-step trial": 64.5,
        "Hybrid": 65.9,
        "Shortest": 75.7,
        "Highest cost": 81.4,
        "First come": 160,
    }
    assert list(rules) == list(published)
    assert {name: each["cost_per_job"]["value"] for name, each in rules.items()} == pytest.approx(
        published, rel=0.025
    )
    assert rules["One-step trial"]["over_best"]["low"] > 0
    assert rules["Cost ÷ duration"]["best_of_all_orders"]["value"] == 1


def test_the_published_dispatch_goes_ahead_of_planned_work():
    emergencies = [
        job(name, hours, type="Emergency", waiting_cost=cost, deferral_cost=1e5)
        for name, hours, cost in (("C", 5, 29), ("B", 4, 42), ("A", 3, 35))
    ]
    found = DISPATCH.run(
        plan(*emergencies, job("planned", 2, waiting_cost=1), booked={"planned": 0}),
        DispatchQuestion(at(0), 0.1),
    )
    assert (found.data["order"], found.data["cost"]) == (["A", "B", "C"], 329)
    assert {each["rule"]: each["cost"] for each in found.data["rules"]}[
        "First come"
    ] == 42 * 5 + 35 * 9
    assert starts(found.proposals[0].plan) == {"A": 0, "B": 3, "C": 7, "planned": 12}


@pytest.mark.parametrize(
    ("interrupt", "expected"),
    [
        (False, {"past": 0, "long": 2, "EM": 6, "next": 8, "far": 15}),
        (True, {"past": 0, "EM": 4, "long": 6, "next": 8, "far": 15}),
    ],
)
def test_a_break_in_moves_as_little_as_it_can_and_never_into_the_past(interrupt, expected):
    jobs = (job("past"), job("long", 4), job("next", waiting_cost=5), job("far", waiting_cost=1))
    week = plan(*jobs, booked={"past": 0, "long": 2, "next": 6, "far": 15})
    found = BREAK_IN.run(
        week, BreakInQuestion("Leak", 2, (Need("Fitter"),), "", at(4), 100, interrupt, 0.2)
    )
    after = found.proposals[0].plan
    assert {name.split()[0]: start for name, start in starts(after).items()} == expected
    assert found.data["change"] == 10 + 200 * (not interrupt)
    assert (after.jobs[1].status == Status.IN_PROGRESS, assess(after).breaches) == (interrupt, ())
    assert starts(schedule(after, iterations=2000).plan)["far"] == 9


def test_a_break_in_near_the_end_carries_over_and_none_is_taken_without_a_schedule():
    late = BreakInQuestion("Leak", 3, (Need("Fitter"),), now=at(23), seconds=0.1)
    after = BREAK_IN.run(plan(job("A"), booked={"A": 0}), late).proposals[0].plan
    assert (after.settings.carry_over, sorted(starts(after).values())) == (True, [0, 23])
    with pytest.raises(PlanError, match="Schedule first"):
        BREAK_IN.run(plan(job("A")), late)


def test_free_waiting_is_pointed_out():
    free = plan(crews=[Crew("Fitter", size=2, rate=50)], breakdowns=[Breakdown("Fitter", 5, 3)])
    assert "waiting counts as free" in CREW_SIZE.run(free).notes[0]


def test_with_free_interruptions_breakdowns_wait_as_if_there_were_no_planned_work():
    small = with_breakdowns(
        0.5,
        1,
        people=2,
        jobs=[job(f"J{n}", 20, type="Preventive", deferral_cost=0) for n in range(20)],
    )
    options = {
        each["option"]: each["cost_per_week"]
        for each in ORGANISATION.run(small, OrganisationQuestion(restart_hours=0)).data["options"]
    }
    # M/M/2 at a load of 0.5 waits 1/15 h, and M/M/1 waits 1 h.
    for name, wait in (("Interrupt planned work", 1 / 15), ("Split: 1 on breakdowns", 1)):
        assert (
            options[name]["low"] - 20
            < 168 * (2 * 20 + 0.5 * 50 * wait)
            < options[name]["high"] + 20
        )
    assert options["One crew"]["low"] > options["Interrupt planned work"]["high"]


@pytest.mark.parametrize(
    ("delay", "idle", "gap"), [(5, 1, 0.9674), (3, 1, 0.6745), (1, 2, -0.4307)]
)
def test_the_published_gaps(delay, idle, gap):
    (found,) = BUFFERS.run(
        plan(job("A", 8, duration_sd_hours=1)), BufferQuestion(delay, idle)
    ).data["jobs"]
    overruns = np.random.default_rng(2).normal(size=400_000)
    assert found["gap"] == pytest.approx(gap, abs=1e-4)
    assert found["cost"] == pytest.approx(
        np.maximum(delay * (overruns - gap), idle * (gap - overruns)).mean(), rel=0.005
    )
    assert delay != 5 or (found["cost"], expected_delay(1)) == pytest.approx(
        (1.4991, 0.0833), abs=1e-4
    )


def test_the_scheduler_keeps_the_gaps_and_risk_shows_what_they_bought():
    chain = plan(*(job(name, 4, duration_sd_hours=1, waiting_cost=1) for name in "ABC"), hours=40)
    buffered = BUFFERS.run(chain, BufferQuestion(40, 1, 9)).proposals[0].plan
    tight, loose = (schedule(each, iterations=2000) for each in (chain, buffered))
    assert [sorted(starts(each.plan).values()) for each in (tight, loose)] == [
        [0, 4, 8],
        [0, 6, 12],
    ]
    assert loose.finish_hours == 16
    before, after = (RISK.run(each.plan).data["within_an_hour"] for each in (tight, loose))
    assert after["low"] > before["high"]


@pytest.mark.parametrize("study", [CREW_SIZE, DISPATCH_RULES, ORGANISATION, RISK, BUFFERS])
def test_a_run_can_be_cancelled(study):
    small = with_breakdowns(0.1, 1, people=2, jobs=[job("A", pinned_start=1, duration_sd_hours=1)])
    progress = Progress()
    progress.stop.set()
    with pytest.raises(CancelledError):
        study.run(small, progress=progress)
