"""The second baseline: in priority order, each job at its cheapest start."""

import pytest
from plans import job, plan, random_plan, starts, with_random_people, with_timed_setups

from wrenchtime.core import Asset, Crew, Setup, schedule

TWO = [Crew("Fitter", size=2)]


def careful(*jobs, **sheets):
    outcome = schedule(plan(*jobs, **sheets), method="careful")
    return starts(outcome.plan), outcome.total


def test_a_job_joins_a_stop_or_a_setup_that_a_more_urgent_one_has_made():
    mill, scaffold = {"asset": "Mill", "stops_asset": True}, {"setup": "Scaffold"}
    sheets = {"assets": [Asset("Mill", downtime_cost=50)], "setups": [Setup("Scaffold", cost=300)]}
    for shared, cost, start in ((mill, 50, 5), (scaffold, 300, 4)):
        jobs = job("Later", priority=3, **shared), job("First", priority=1, release=5, **shared)
        assert careful(*jobs, crews=TWO, **sheets) == ({"First": 5, "Later": start}, cost)


def test_it_never_goes_back_to_move_a_job():
    jobs = job("Urgent", 4, priority=1, waiting_cost=1), job("Dear", priority=2, waiting_cost=9)
    assert careful(*jobs) == ({"Urgent": 0, "Dear": 4}, 36)


def test_a_job_dearer_to_do_than_to_defer_is_left_out_unless_it_is_required():
    stop = {"asset": "Mill", "stops_asset": True, "deferral_cost": 49}
    assets = [Asset("Mill", downtime_cost=50)]
    assert careful(job("A", **stop), assets=assets) == ({}, 49)
    assert careful(job("A", **stop | {"deferral_cost": 50}), assets=assets) == ({"A": 0}, 50)
    assert careful(job("A", deadline=9, **stop), assets=assets) == ({"A": 0}, 50)


def test_a_job_that_another_waits_for_goes_first_and_a_pin_stays():
    due = {"due": 10, "early_cost": 1, "late_cost": 5}
    jobs = job("A", **due), job("B", after="A", **due), job("Pinned", pinned_start=0)
    assert careful(*jobs) == ({"Pinned": 0, "A": 1, "B": 9}, 8)


def test_a_job_past_its_deadline_goes_first_whatever_it_costs():
    overdue = job("Overdue", priority=4, deadline=-1, due=9, early_cost=1)
    assert careful(job("Urgent", priority=1, deadline=20), overdue)[0] == {
        "Overdue": 0,
        "Urgent": 1,
    }


@pytest.mark.parametrize("seed", range(30))
def test_it_breaks_no_rule_that_the_pins_do_not(seed):
    bare = random_plan(seed, jobs=8, hours=16)
    for made in (bare, with_timed_setups(with_random_people(bare, seed), seed)):
        outcome = schedule(made, method="careful")
        pinned = {each.name for each in made.jobs if each.pinned_start}
        assert {breach.job for breach in outcome.breaches if not breach.is_excused} <= pinned
