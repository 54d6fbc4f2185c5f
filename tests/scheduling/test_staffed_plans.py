"""Random plans with people and with set-ups that take time, against rules written a second time."""

import random
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from plans import at, hour_of, random_plan, with_random_people, with_timed_setups
from staffed_oracle import BrokenRuleError, StaffedOracle

from wrenchtime.core import JobType, Status, assess, schedule
from wrenchtime.core.scheduling.explanations.cost_shares import shares, total_of
from wrenchtime.core.scheduling.goal import Goal
from wrenchtime.core.scheduling.manual_moves import Move
from wrenchtime.core.scheduling.model.model_builder import build_model
from wrenchtime.core.scheduling.outcome import Outcome
from wrenchtime.core.scheduling.search.annealing import Pace
from wrenchtime.core.scheduling.search.problem import Choice, Problem
from wrenchtime.core.scheduling.search.search_threads import Team

pytestmark = pytest.mark.usefixtures("compiled")
KINDS = ("people", "setups", "both")


def staffed_plan(kind, seed, jobs=20, hours=36, people=6, objective="cost"):
    made = random_plan(seed, jobs, hours, objective)
    made = made if kind == "setups" else with_random_people(made, seed, people)
    return made if kind == "people" else with_timed_setups(made, seed)


def assert_agrees(oracle, outcome):
    parts, finish = oracle.check(outcome.plan)
    assert outcome.parts == pytest.approx({part: parts[part] for part in outcome.parts})
    assert outcome.finish_hours == finish
    assert not outcome.breaches


@pytest.mark.parametrize("seed", range(16))
@pytest.mark.parametrize("kind", KINDS)
def test_a_schedule_keeps_every_rule_and_opens_again_as_it_was(kind, seed):
    made = staffed_plan(kind, seed, objective="finish" if seed % 4 == 3 else "cost")
    oracle, outcome = StaffedOracle(made), schedule(made, iterations=3000)
    assert_agrees(oracle, schedule(made, method="priority"))
    assert_agrees(oracle, outcome)
    again = assess(outcome.plan)
    assert (again.plan, again.parts) == (outcome.plan, pytest.approx(outcome.parts))
    assert total_of(shares(outcome.occupancy)) == pytest.approx(outcome.total)
    assert all(outcome.reason(name) for name in (*outcome.left_out, *outcome.late))


@pytest.mark.parametrize("seed", range(40))
def test_with_people_the_search_finds_the_cheapest_of_all_schedules(seed):
    tiny = staffed_plan("people", seed, jobs=4, hours=8, people=3)
    oracle, outcome = StaffedOracle(tiny), schedule(tiny, iterations=20_000)
    assert_agrees(oracle, outcome)
    assert outcome.total == pytest.approx(oracle.least_cost())


@pytest.mark.parametrize("seed", range(15))
def test_with_people_the_search_finds_the_soonest_finish(seed):
    tiny = staffed_plan("people", seed, jobs=4, hours=8, people=3, objective="finish")
    oracle, outcome = StaffedOracle(tiny), schedule(tiny, iterations=5000)
    assert (len(outcome.left_out), outcome.finish_hours) == oracle.soonest_finish()
    assert (outcome.bound or 0) <= outcome.finish_hours


@pytest.mark.parametrize("seed", range(40, 52))
def test_with_people_the_exact_method_claims_no_more_than_is_so(seed):
    tiny = staffed_plan("people", seed, jobs=4, hours=8, people=3)
    oracle, outcome = StaffedOracle(tiny), schedule(tiny, method="exact")
    assert_agrees(oracle, outcome)
    assert outcome.bound <= oracle.least_cost() + 1e-6


@pytest.mark.parametrize("kind", ["setups", "both"])
def test_with_setups_the_search_nearly_always_finds_the_cheapest(kind):
    """It chooses the stretches before it places their work, so it can miss."""
    missed = 0
    for seed in range(25):
        tiny = staffed_plan(kind, seed, jobs=3, hours=8, people=3).with_settings(carry_over=False)
        oracle, outcome = StaffedOracle(tiny), schedule(tiny, iterations=20_000)
        assert_agrees(oracle, outcome)
        least = oracle.least_cost()
        assert outcome.total >= least - 1e-6
        missed += outcome.total > least + 1e-6
    assert missed <= 2


@pytest.mark.parametrize("seed", range(8))
def test_threads_that_share_out_people_keep_every_rule_and_the_total(seed, monkeypatch):
    monkeypatch.setattr(
        "wrenchtime.core.scheduling.search.search_threads._LEAST_JOBS_PER_ZONED_THREAD", 5
    )
    made = replace(larger := staffed_plan("people", seed, 40, 60, people=7), crews=larger.crews[:3])
    oracle, goal = StaffedOracle(made), Goal(model := build_model(made))
    problem = Problem.of(goal, goal.rule_schedule)
    team = Team(
        problem, first := problem.choice(goal.rule_schedule), 3, np.random.default_rng(seed)
    )

    def from_scratch(choice):
        starts, details = problem.schedule(choice)
        return oracle.check(Outcome(model, tuple(starts), details=details).plan)[0].total()

    with ThreadPoolExecutor(3) as pool:
        for temperature in (300.0, 30.0, 1.0) * 3:
            team.anneal(
                pool, Pace(150, temperature, 6, np.array([0.3, 0.6, 0.8, 1])), is_counted=True
            )
            for each in team.threads:
                now = from_scratch(Choice(each.solution.start, each.solution.seated.who))
                assert each.total == pytest.approx(now - from_scratch(first), abs=1e-3)
    assert from_scratch(team.best()) < from_scratch(first)


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("kind", KINDS)
def test_a_drag_costs_what_it_showed_and_is_flagged_just_when_it_breaks_a_rule(kind, seed):
    made, dice = staffed_plan(kind, seed, jobs=10, hours=30), random.Random(seed)
    outcome = assess(schedule(made.with_settings(carry_over=False), iterations=1000).plan)
    before = outcome.occupancy.schedule
    for _ in range(12):
        move = Move(outcome, [dice.choice(outcome.model.tasks)])
        fitting = move.fitting_starts().tolist()
        move.go_to(dice.choice(fitting) if fitting and dice.random() < 0.6 else dice.randrange(29))
        preview, dropped = move.preview(), assess(move.dropped())
        assert not (move.start in fitting and preview.breaches)
        if preview.breaches:
            continue
        assert_agrees(StaffedOracle(dropped.model.plan), dropped)
        assert dropped.total == pytest.approx(outcome.total + preview.total)
    after = outcome.occupancy.schedule
    assert (after.starts, sorted(after.details.setup_work)) == (
        before.starts,
        sorted(before.details.setup_work),
    )
    assert {k: {*v} for k, v in after.details.names.items()} == {
        k: {*v} for k, v in before.details.names.items()
    }


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("kind", KINDS)
def test_a_schedule_typed_at_random_is_flagged_unless_it_keeps_the_rules(kind, seed):
    made, dice = staffed_plan(kind, seed, jobs=4, hours=10, people=4), random.Random(seed)
    oracle, model = StaffedOracle(made), build_model(made)
    for _ in range(60):
        starts = [dice.choice([-1, dice.randrange(9)]) for _ in model.tasks]
        if not (outcome := Outcome(model, tuple(starts))).breaches:
            assert_agrees(oracle, outcome)
        elif kind == "people":
            with pytest.raises(BrokenRuleError):
                oracle.require_staffable(
                    {t.name: starts[t.index] for t in outcome.occupancy.placed()}
                )


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("kind", KINDS)
def test_with_every_real_life_case_only_pins_break_rules(kind, seed):
    dice = random.Random(seed)
    messy = staffed_plan(kind, seed, objective=dice.choice(["cost", "cost", "finish", "idle"]))
    cases = (
        lambda: {"pinned_start": at(dice.randint(-3, 38))},
        lambda: {"deadline": at(dice.randint(-3, 38))},
        lambda: {"status": dice.choice(list(Status))},
        lambda: {"type": JobType.EMERGENCY, "deferral_cost": None, "lead_hours": 4},
        lambda: {"buffer_hours": 1},
        *[dict] * 3,
    )
    messy = replace(messy, jobs=tuple(each.changed(**dice.choice(cases)()) for each in messy.jobs))
    messy = messy.with_settings(loading_percent=dice.choice([100, 60]))
    first = schedule(messy, iterations=2000)
    later = schedule(first.plan.with_settings(now=at(dice.randint(1, 20))), iterations=2000)
    for outcome in (first, later):
        for breach in outcome.breaches:
            task = outcome.model.task_named[breach.job]
            is_beside_pin = any(t.pin is not None or t.in_progress for t in outcome.model.tasks)
            assert (
                task.job.pinned_start
                or task.pin is not None
                or breach.is_excused
                or ("needs" in breach.text and is_beside_pin)
            ), breach
        assert all(t.pin in (None, outcome.starts[t.index]) for t in outcome.model.tasks)
        assert all(outcome.reason(name) for name in (*outcome.left_out, *outcome.late))
        assert assess(outcome.plan).total == pytest.approx(outcome.total)
        assert total_of(shares(outcome.occupancy)) == pytest.approx(outcome.total)
    now = later.model.plan.settings.now
    begun = [{r for r in each.plan.setup_work if r.start < now} for each in (first, later)]
    # What a job under way needs has stood since it began, whatever was booked meanwhile.
    is_under_way = any(
        task.setups and (task.in_progress or (task.pin is not None and task.pin < later.model.now))
        for task in later.model.tasks
    )
    assert begun[1] <= begun[0] if is_under_way else begun[1] == begun[0], hour_of(now)
