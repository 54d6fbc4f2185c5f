"""The stage of the search in which crews' hours have prices."""

from dataclasses import replace
from itertools import groupby

import numpy as np
import pytest
from oracle import Oracle
from plans import job, person, plan, random_plan, starts

from wrenchtime.core import Asset, Crew, Progress, Setup, schedule
from wrenchtime.core.scheduling.goal import Goal
from wrenchtime.core.scheduling.model.model_builder import build_model
from wrenchtime.core.scheduling.search.overbooking import Overbooking, pays_to_overbook
from wrenchtime.core.scheduling.search.problem import Choice, Problem
from wrenchtime.core.scheduling.search.search_threads import SearchThread, Team

pytestmark = pytest.mark.usefixtures("compiled")


def stops(count, stopping, **sheets):
    jobs = (job(f"J{n}", asset="Mill", stops_asset=n < stopping) for n in range(count))
    return plan(*jobs, assets=[Asset("Mill", downtime_cost=9)], **sheets)


def test_it_is_for_plans_of_some_size_with_stops_to_share_and_counted_crews():
    named = stops(120, 12, people=[person("Ann", "Fitter; Welder")])
    plans = stops(120, 12), stops(119, 119), stops(120, 11), named
    plans = *plans, stops(120, 12, settings={"loading_percent": 80})
    pinned = replace(plans[0], jobs=(*plans[0].jobs[:-1], job("Pinned", pinned_start=0)))
    timed = replace(plans[0], setups=(Setup("Scaffold", duration_hours=1),))
    plans = *plans, pinned, timed.with_settings(setups_take_time=True)
    assert [pays_to_overbook(build_model(p)) for p in plans] == [True, *[False] * 6]


def stage_of(made, typical_rise):
    goal = Goal(build_model(made))
    return Overbooking(Problem.of(goal, goal.rule_schedule), typical_rise)


def test_a_job_pays_for_the_hours_that_it_works_and_for_each_head_too_many():
    jobs = job("Paused", 3, "Fitter 2"), job("Whole", 2)
    stage = stage_of(plan(*jobs, hours=48, crews=[Crew("Fitter", "Days", 2)]), 1)
    data = stage.problem.data
    data.prices_to[0], data.surcharge_cost[-1] = np.cumsum([0, *range(48)]), 500
    nobody = np.zeros(0, np.int32)
    thread = SearchThread(
        stage.problem, Choice(np.int32([-1, -1]), nobody), np.random.default_rng(0)
    )
    thread.adopt(Choice(np.int32([13, 12]), nobody))
    assert thread.total == 2 * (13 + 14 + 31) + (12 + 13) + 500 - 2 * 1000


def test_prices_rise_where_a_crew_is_overbooked_and_give_way_to_the_penalty():
    stage = stage_of(plan(job("A"), hours=3), 1000)
    data, free = stage.problem.data, np.array([[8 + 1, 8, 8 - 2]])
    stage.reprice(free, moves=1, done=0)
    first, second, third = np.diff(data.prices_to[0])
    penalty = data.surcharge_cost[-1]
    assert first == second == 0 < third
    stage.reprice(free, moves=1, done=0.5)
    assert np.diff(data.prices_to[0])[2] == pytest.approx(2 * third)
    stage.reprice(free, moves=1, done=1)
    assert not data.prices_to.any() and data.surcharge_cost[-1] > 50 * penalty


def test_nobody_is_to_spare_while_the_crew_is_off():
    stage = stage_of(plan(job("A"), crews=[Crew("Fitter", "Days", 2)]), 1)
    assert stage.problem.model.crews[0].present.nonzero()[0].tolist() == list(range(7, 15))


def crowded(seed):
    made = random_plan(seed, jobs=130, hours=72)
    return replace(made, crews=(*made.crews, Crew("A", size=1)))


@pytest.mark.parametrize("seed", range(6))
def test_what_is_shown_keeps_every_rule_and_only_gets_cheaper(seed):
    made, shown = crowded(seed), []
    assert pays_to_overbook(build_model(made))
    found = schedule(made, iterations=30_000, progress=Progress(on_best=shown.append))
    oracle, totals = Oracle(made), [each.total for each in (*shown, found)]
    for each in (*shown, found):
        assert sum(oracle.price(starts(each.plan))[0].values()) == pytest.approx(each.total)
    assert totals == sorted(totals, reverse=True) and totals[-1] < totals[0]


def test_stopped_while_overbooked_it_gives_the_last_workable_schedule():
    made = crowded(0)
    progress = Progress(lambda share, _: share > 0.4 and progress.stop.set())
    found = schedule(made, iterations=30_000, progress=progress)
    assert Oracle(made).price(starts(found.plan)) and found.total < found.by_rule.total


def test_the_search_cools_under_prices_and_is_quenched_without_them(monkeypatch):
    rounds, anneal = [], Team.anneal

    def watched(team, pool, pace, **how):
        prices = team.threads[0].data.prices_to
        rounds.append((bool(prices.size), prices.any(), pace.temperature))
        anneal(team, pool, pace, **how)

    monkeypatch.setattr(Team, "anneal", watched)
    schedule(crowded(0), iterations=30_000)
    stages = [list(each) for _, each in groupby(rounds, key=lambda each: each[0])]
    assert [any(priced for _, priced, _ in stage) for stage in stages] == [False, True, False]
    _, overbooked, last = ([temperature for *_, temperature in stage] for stage in stages)
    assert overbooked == sorted(overbooked, reverse=True)
    # Cooling alone would take the last stage down by 80 ** 0.24, which is under three times.
    assert last[-1] < last[0] / 6
