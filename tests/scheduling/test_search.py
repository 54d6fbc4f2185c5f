import random
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import islice
from unittest.mock import patch

import numpy as np
import pytest
from oracle import Oracle
from plans import at, job, plan, random_plan, starts

from wrenchtime.core import Crew, Progress, assess, read_plan, schedule
from wrenchtime.core.plan.records import JobType, Status
from wrenchtime.core.scheduling.goal import Goal
from wrenchtime.core.scheduling.model.model_builder import build_model
from wrenchtime.core.scheduling.model.occupancy import Occupancy
from wrenchtime.core.scheduling.priority_rule import by_priority
from wrenchtime.core.scheduling.rules.breaches import breaches
from wrenchtime.core.scheduling.rules.prices import cost_of_leaving_out, cost_of_placing, price
from wrenchtime.core.scheduling.search.annealing import Pace
from wrenchtime.core.scheduling.search.coarse_grid import coarser
from wrenchtime.core.scheduling.search.lower_bounds import cost_bounds, least_finish
from wrenchtime.core.scheduling.search.problem import Problem
from wrenchtime.core.scheduling.search.search_threads import SearchThread, Team
from wrenchtime.samples import sample_path

MIX = np.array([0.3, 0.6, 0.8, 1])
pytestmark = pytest.mark.usefixtures("compiled")


@pytest.mark.parametrize("seed", range(60))
def test_the_search_finds_the_cheapest_of_all_schedules(seed):
    tiny = random_plan(seed)
    oracle, outcome = Oracle(tiny), schedule(tiny, iterations=20_000)
    parts, _ = oracle.price(starts(outcome.plan))
    assert outcome.parts == pytest.approx({part: parts[part] for part in outcome.parts})
    assert outcome.total == pytest.approx(oracle.least_cost())


@pytest.mark.parametrize("seed", range(200, 260))
def test_no_schedule_beats_the_bound_even_when_it_is_aimed_too_high(seed):
    tiny = random_plan(seed)
    least, goal = Oracle(tiny).least_cost(), Goal(build_model(tiny))
    bounds = cost_bounds(Problem.of(goal, goal.rule_schedule), goal.by_rule, 3 * least + 100)
    assert max(islice(bounds, 300)) <= least + 1e-6


def test_the_bound_prices_a_crew_that_is_short():
    # One fitter, three one-hour jobs that wait at 30, 20 and 10: the best is 0 + 20 + 2 × 10.
    queue = plan(*(job(f"J{rate}", waiting_cost=rate) for rate in (30, 20, 10)))
    assert 36 <= schedule(queue, iterations=500).bound <= 40 + 1e-6


def test_the_finish_is_bounded_by_links_and_by_work():
    finish = {"settings": {"objective": "finish"}, "crews": [Crew("Fitter", size=2)]}
    chain = plan(job("A", 3), job("B", 4, after="A FS+2"), **finish)
    assert least_finish(build_model(chain)) == 9
    assert least_finish(build_model(plan(*(job(name, 2) for name in "ABCDE"), **finish))) == 5


@pytest.mark.parametrize("seed", range(12))
def test_threads_that_share_out_the_horizon_keep_every_rule_and_the_total(seed, monkeypatch):
    monkeypatch.setattr(
        "wrenchtime.core.scheduling.search.search_threads._LEAST_JOBS_PER_ZONED_THREAD", 5
    )
    larger = random_plan(seed, jobs=40, hours=60)
    oracle, goal = Oracle(larger), Goal(build_model(larger))
    problem = Problem.of(goal, goal.rule_schedule)
    team = Team(problem, problem.choice(goal.rule_schedule), 3, np.random.default_rng(seed))

    def from_scratch(steps):
        placed = {t.name: int(steps[t.index]) for t in goal.model.tasks if steps[t.index] >= 0}
        return sum(oracle.price(placed)[0].values())

    with ThreadPoolExecutor(3) as pool:
        for temperature in (300.0, 30.0, 1.0) * 8:
            team.anneal(pool, Pace(150, temperature, 6, MIX), is_counted=True)
            for lane in team.threads:
                saved = from_scratch(lane.solution.start) - from_scratch(goal.by_rule)
                assert lane.total == pytest.approx(saved, abs=1e-3)
    assert from_scratch(team.best().starts) < from_scratch(goal.by_rule)


def test_the_currency_does_not_change_the_search():
    def in_units_of(scale):
        dice = random.Random(1)
        costs = ("waiting_cost", "late_cost", "deferral_cost")
        jobs = [
            job(
                f"J{n}",
                dice.randint(1, 4),
                due=9,
                **{c: scale * dice.randint(9, 99) for c in costs},
            )
            for n in range(30)
        ]
        return schedule(plan(*jobs, crews=[Crew("Fitter", size=3)]), iterations=3000).starts

    assert in_units_of(1) == in_units_of(1024)


@pytest.mark.parametrize("seed", range(100, 140))
def test_the_search_finds_the_soonest_finish(seed):
    tiny = random_plan(seed, objective="finish")
    oracle, outcome = Oracle(tiny), schedule(tiny, iterations=20_000)
    assert oracle.price(starts(outcome.plan))
    assert (len(outcome.left_out), outcome.finish_hours) == oracle.soonest_finish()
    assert (outcome.bound or 0) <= outcome.finish_hours


@pytest.mark.parametrize("seed", range(30))
def test_checks_and_prices_agree_with_the_oracle_on_any_placing(seed):
    tiny, dice = random_plan(seed), random.Random(seed)
    oracle, model = Oracle(tiny), build_model(tiny)
    for _ in range(150):
        placed = {task.name: dice.randrange(8) for task in model.tasks if dice.random() < 0.7}
        occupancy = Occupancy(model, [placed.get(task.name, -1) for task in model.tasks])
        expected = oracle.price(placed)
        assert bool(list(breaches(occupancy, model.tasks))) == (expected is None)
        if expected:
            assert sum(price(occupancy).values()) == pytest.approx(sum(expected[0].values()))


@pytest.mark.parametrize("seed", range(20))
def test_the_cost_of_each_fitting_start_equals_a_price_from_scratch(seed):
    larger = random_plan(seed, jobs=10, hours=20)
    oracle, model = Oracle(larger), build_model(larger)
    occupancy = by_priority(model)
    for task in (task for task in model.tasks if not task.leads):
        with occupancy.trying([(task, -1)]):
            others = {each.name: occupancy.starts[each.index] for each in occupancy.placed()}
            without = sum(oracle.price(others)[0].values()) - cost_of_leaving_out(task, 20)
            priced = {s: oracle.price(others | {task.name: s}) for s in range(21)}
            expected = {s: sum(each[0].values()) - without for s, each in priced.items() if each}
            fitting = occupancy.fitting(task)
            costs = cost_of_placing(occupancy, task, fitting)
            assert dict(zip(fitting.starts.tolist(), costs, strict=True)) == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(25))
def test_the_running_total_equals_a_price_from_scratch(seed):
    larger = random_plan(seed, jobs=25, hours=40)
    oracle, model = Oracle(larger), build_model(larger)
    rule = by_priority(model)
    problem = Problem.of(Goal(model), rule.schedule)
    lane = SearchThread(problem, problem.choice(rule.schedule), np.random.default_rng(seed))

    def from_scratch(steps):
        placed = {t.name: int(steps[t.index]) for t in model.tasks if steps[t.index] >= 0}
        return sum(oracle.price(placed)[0].values())

    first, seen = from_scratch(rule.starts), set()
    for temperature in (300.0, 30.0, 3.0) * 5:
        lane.anneal(Pace(200, temperature, 6, MIX))
        assert first + lane.total == pytest.approx(from_scratch(lane.solution.start))
        assert first + lane.best_total == pytest.approx(from_scratch(lane.trail.best))
        seen.add(round(lane.total))
    assert len(seen) > 3


@pytest.mark.parametrize("seed", range(40))
def test_with_every_real_life_case_the_search_breaks_no_more_than_the_rule(seed):
    dice = random.Random(seed)
    messy = random_plan(seed, jobs=20, hours=30, objective=dice.choice(["cost", "finish"]))
    cases = (
        lambda: {"pinned_start": at(dice.randint(-3, 33))},
        lambda: {"deadline": at(dice.randint(-3, 33))},
        lambda: {"status": dice.choice(list(Status))},
        lambda: {"type": JobType.EMERGENCY, "deferral_cost": None, "lead_hours": 4},
        dict,
        dict,
    )
    messy = replace(messy, jobs=tuple(each.changed(**dice.choice(cases)()) for each in messy.jobs))
    messy = messy.with_settings(loading_percent=dice.choice([100, 60]))
    outcome = schedule(messy, iterations=4000)
    for breach in outcome.breaches:
        task = outcome.model.task_named[breach.job]
        assert task.job.pinned_start or breach.is_excused, breach
    goal = Goal(outcome.model)
    assert goal.score(outcome.starts) <= goal.score(outcome.by_rule.starts)
    assert all(outcome.reason(name) for name in (*outcome.left_out, *outcome.late))
    assert assess(outcome.plan).total == pytest.approx(outcome.total)


def test_a_counted_run_repeats_exactly_and_the_seed_matters():
    week = read_plan(sample_path("week"))
    first, again, other = (schedule(week, iterations=3000, seed=seed) for seed in (5, 5, 6))
    assert first.starts == again.starts != other.starts
    assert first.total < first.by_rule.total


def test_stopping_keeps_the_best_so_far():
    seen = []

    def on_best(outcome):
        seen.append(outcome.total)
        if len(seen) == 2:
            progress.stop.set()

    progress = Progress(on_best=on_best)
    outcome = schedule(read_plan(sample_path("week")), seconds=3600, progress=progress)
    assert seen[0] == outcome.by_rule.total
    assert outcome.total <= seen[1] < seen[0]


def test_scheduling_again_never_loses_what_was_found():
    good = schedule(read_plan(sample_path("week")), iterations=30_000)
    assert schedule(good.plan, iterations=10).total <= good.total + 1e-6


def test_the_finish_needs_an_order_that_no_priority_gives():
    # 3+3 on one fitter and 2+2+2 on the other end at 6. In priority order they end at 7.
    hours = {"A": 3, "B": 2, "C": 2, "D": 2, "E": 3}
    jobs = [job(name, length, priority=1 + (name == "E")) for name, length in hours.items()]
    outcome = schedule(
        plan(*jobs, crews=[Crew("Fitter", size=2)], settings={"objective": "finish"}),
        iterations=2000,
    )
    assert (outcome.by_rule.finish_hours, outcome.finish_hours) == (7, 6)


def test_a_plan_with_nothing_to_move_is_scheduled():
    assert schedule(plan()).total == 0
    assert starts(schedule(plan(job("A", pinned_start=3))).plan) == {"A": 3}


def test_a_needlessly_fine_step_is_searched_coarsely_and_then_used():
    jobs = job("A", 2, release=0.25, waiting_cost=8), job("B", 1, waiting_cost=1)
    fine = plan(*jobs, settings={"step_minutes": 15})
    assert coarser(build_model(fine)).horizon.step_minutes == 60
    assert coarser(build_model(replace(fine, jobs=(job("C", 1.5),)))).horizon.step_minutes == 30
    assert coarser(build_model(replace(fine, jobs=(job("C", 1, pinned_start=0.25),)))) is None
    # Only the fine grid lets A start at its Release; B then waits 2.25 h.
    assert schedule(fine, iterations=20_000).total == pytest.approx(2.25)


def test_no_schedule_shown_on_the_way_to_a_finish_lacks_a_job():
    seen = []
    progress = Progress(on_best=lambda outcome: seen.append(outcome.left_out))
    with patch("wrenchtime.core.scheduling.search.search_stages._SHOW_SECONDS", 0):
        schedule(read_plan(sample_path("shutdown")), iterations=2000, progress=progress)
    assert set(seen) == {()}


def test_a_best_found_too_soon_after_the_last_is_shown_a_moment_later():
    shown, share = [], [0.0]
    progress = Progress(
        lambda done, _: share.append(done), lambda best: shown.append((best, share[-1]))
    )
    made = random_plan(3, jobs=60, hours=200, objective="finish")
    found = schedule(made, seconds=3, progress=progress)
    assert found.finish_hours < found.by_rule.finish_hours
    assert any(best.finish_hours == found.finish_hours and at < 0.8 for best, at in shown)
