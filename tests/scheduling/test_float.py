"""Float and the critical chain, by hand and against the rules written a second time."""

import random
from dataclasses import replace
from functools import cache

import pytest
from oracle import Oracle
from plans import (
    at,
    job,
    person,
    plan,
    random_plan,
    starts,
    with_random_people,
    with_timed_setups,
)

from wrenchtime.core import Asset, Crew, Need, Setup, Status, assess, schedule

pytestmark = pytest.mark.usefixtures("compiled")


def booked(*jobs, at_hours, crews=None, hours=336, settings=(), **sheets):
    settings = {"objective": "finish"} | dict(settings)
    names = (each.name for each in jobs if not each.is_closed)
    made = plan(
        *jobs, hours=hours, crews=crews, booked=dict(zip(names, at_hours, strict=True)),
        settings=settings, **sheets,
    )  # fmt: skip
    return assess(made)


def waits(outcome):
    return [(step.task.name, step.waited_for) for step in outcome.chain]


def late_starts(outcome):
    return {
        task.name: outcome.floats.late_starts[task.index] for task in outcome.occupancy.placed()
    }


def test_a_crew_makes_a_chain_of_jobs_that_no_link_joins():
    crews = [Crew("Fitter", size=1), Crew("Painter", size=1)]
    found = booked(
        job("A", 4), job("B", 3), job("C", 2, "Painter"), at_hours=(0, 4, 0), crews=crews
    )
    assert found.floats.by_name == {"A": 0, "B": 0, "C": 5}
    assert waits(found) == [
        ("A", "Nothing: it starts as soon as it can"),
        ("B", "Fitter, busy on A"),
    ]


def test_of_two_jobs_that_free_a_person_only_one_has_to_hand_over():
    jobs = job("X", 4), job("Y", 4), job("Z", 6)
    found = booked(*jobs, at_hours=(0, 0, 4), crews=[Crew("Fitter", size=2)])
    assert sorted(found.floats.by_name.values()) == [0, 0, 6]
    assert [step.float_hours for step in found.chain] == [0, 0]


def test_float_is_in_working_hours_and_a_milestone_takes_its_neighbours():
    jobs = job("Long", 20), job("Short", 3), job("Gate", 0, "", "Short")
    found = booked(*jobs, at_hours=(7, 7, 10), crews=[Crew("Fitter", "Days", 2)])
    assert found.floats.by_name == {"Long": 0, "Short": 17, "Gate": 17}


def test_a_job_that_cannot_pause_must_find_a_whole_shift():
    jobs = job("Long", 10), job("Whole", 3, can_pause=False)
    found = booked(*jobs, at_hours=(7, 7), crews=[Crew("Fitter", "Days", 2)])
    assert late_starts(found)["Whole"] == 12


def test_a_deadline_and_a_pin_limit_float_but_a_pin_has_its_own():
    jobs = (
        job("Long", 20, ""),
        job("Due", 2, "", deadline=9),
        job("Before", 2, ""),
        job("Pinned", 2, "", "Before", pinned_start=5),
    )
    found = booked(*jobs, at_hours=(0, 0, 0, 5))
    assert found.floats.by_name == {"Long": 0, "Due": 7, "Before": 3, "Pinned": 13}


def test_a_smaller_shift_that_is_full_ends_the_float():
    # Two on days and one on lates, who is busy with Evening.
    crews = [Crew("Fitter", "Days", 2), Crew("Fitter", "Lates", 1)]
    found = booked(job("Day", 2), job("Evening", 16), at_hours=(7, 7), crews=crews)
    assert found.floats.by_name == {"Day": 6, "Evening": 0}


def test_a_job_can_wait_for_a_larger_shift():
    crews = [Crew("Fitter", "Days", 1), Crew("Fitter", "Lates", 2)]
    jobs = job("Long", 10), job("Later", 6)
    assert waits(booked(*jobs, at_hours=(7, 15), crews=crews))[1] == (
        "Later",
        "More of Fitter to come in, with the others on Long",
    )


def test_each_kind_of_link_is_put_in_words():
    jobs = (
        job("A", 8, release=31),
        job("B", 8, after="A SS+2wh"),
        job("C", 2, after="B FF+5"),
        job("D", 2, after="C FS+6"),
    )
    found = booked(*jobs, at_hours=(31, 33, 60, 79), crews=[Crew("Fitter", "Days", 9)])
    assert waits(found) == [
        ("A", "Its Release"),
        ("B", "The start of A, plus 2 h of working time"),
        ("C", "The end of B, plus 5 h, before it can end"),
        ("D", "The end of C, plus 6 h; then 11 h until its next shift"),
    ]


@pytest.mark.parametrize(
    ("fields", "start", "words"),
    [
        ({"pinned_start": 5}, 5, "Its pin"),
        ({"lead_hours": 5}, 5, "Its Lead time"),
        ({}, 5, "Nothing: it could start sooner"),
        ({"after": "Done FS+6"}, 5, "A lag after work that has begun"),
        ({"status": Status.IN_PROGRESS}, 0, "Nothing: it is under way"),
    ],
)
def test_the_first_step_says_why_it_is_no_sooner(fields, start, words):
    done = job("Done", status=Status.DONE, actual_end=-1)
    assert waits(booked(done, job("A", **fields), at_hours=[start])) == [("A", words)]


def test_of_two_ways_to_the_finish_the_chain_takes_the_one_that_goes_back_to_the_start():
    jobs = job("A", 6, ""), job("Loose", 2, ""), job("Z", 1, "", "Loose; A"), job("Y", 1, "")
    assert list(booked(*jobs, at_hours=(0, 4, 6, 6)).chain_step) == ["A", "Z"]


def test_production_holds_up_a_job_that_stops_its_asset():
    run = job("Run", 5, "", asset="Mill", type="Production")
    jobs = run, job("Fix", 2, asset="Mill", stops_asset=True), job("Look", 1, "", asset="Mill")
    found = booked(*jobs, at_hours=(0, 5, 0), assets=[Asset("Mill")])
    assert found.floats.by_name == {"Run": 0, "Fix": 0, "Look": 6}
    assert waits(found)[1] == ("Fix", "Mill, taken by Run")


def test_someone_with_two_trades_ties_jobs_of_both():
    jobs = job("Weld", 4, "Welder"), job("Fit", 3)
    found = booked(*jobs, at_hours=(0, 4), crews=[], people=[person("Ann", "Fitter; Welder")])
    assert found.floats.by_name == {"Weld": 0, "Fit": 0}
    assert waits(found)[1] == ("Fit", "Ann, busy on Weld")


def test_the_chain_runs_through_putting_up_and_taking_down():
    rigger = {"needs": (Need("Rigger"),), "duration_hours": 2, "take_down_hours": 1}
    setups = [Setup("Fence", **rigger), Setup("Tower", "Fence", **rigger)]
    crews = [Crew("Fitter", size=2), Crew("Rigger", size=5)]
    jobs = job("A", 5, setup="Tower"), job("B", 2, setup="Tower")
    found = booked(
        *jobs, at_hours=(4, 4), crews=crews, setups=setups, settings={"setups_take_time": True}
    )
    assert found.floats.by_name == {"A": 0, "B": 3}
    assert [(step.start, step.end) for step in found.chain] == [
        (0, 2), (2, 4), (4, 9), (9, 10), (10, 11),
    ]  # fmt: skip


def random_network(seed, size):
    dice = random.Random(seed)
    jobs = [
        job(
            f"J{n}",
            dice.randint(1, 6),
            f"Fitter {dice.randint(1, min(size, 3))}",
            "; ".join(f"J{m}" for m in range(n) if dice.random() < 0.08),
        )
        for n in range(30)
    ]
    crews, finish = [Crew("Fitter", size=size)], {"objective": "finish"}
    return schedule(plan(*jobs, hours=200, crews=crews, settings=finish), method="priority")


def textbook_floats(outcome, followers):
    own, jobs = starts(outcome.plan), outcome.plan.job_named

    @cache
    def late_start(name):
        late_end = min(map(late_start, followers(name)), default=outcome.finish_hours)
        return late_end - jobs[name].duration_hours

    return {name: late_start(name) - own[name] for name in own}


@pytest.mark.parametrize("seed", range(15))
def test_with_people_to_spare_float_is_that_of_the_links_alone(seed):
    outcome = random_network(seed, size=60)

    def followers(name):
        return [j.name for j in outcome.plan.jobs if name in (link.job for link in j.after)]

    assert outcome.floats.by_name == textbook_floats(outcome, followers)


@pytest.mark.parametrize("seed", range(15))
def test_in_a_tight_crew_the_chain_is_unbroken_and_every_slip_within_float_is_safe(seed):
    outcome, dice = random_network(seed, size=4), random.Random(seed)
    chain, oracle = outcome.chain, Oracle(outcome.plan)
    assert [step.start for step in chain] == [0, *(step.end for step in chain[:-1])]
    assert chain[-1].end == outcome.finish_hours and not any(s.float_hours for s in chain)
    early, late = starts(outcome.plan), late_starts(outcome)
    share = dice.random()
    slipped = {name: int(early[name] + share * (late[name] - early[name])) for name in early}
    assert late != early
    assert oracle.price(slipped)[1] == oracle.price(late)[1] == outcome.finish_hours


@pytest.mark.parametrize("seed", range(60))
def test_under_every_rule_all_jobs_can_start_at_their_latest_together(seed):
    made = random_plan(seed, jobs=16, hours=40, objective="finish")
    outcome = schedule(made, method="priority")
    assert Oracle(made).price(late_starts(outcome))[1] == outcome.finish_hours
    assert outcome.chain[-1].end == outcome.finish_hours


@pytest.mark.parametrize("seed", range(12))
def test_with_people_setups_and_progress_the_chain_still_reaches_the_finish(seed):
    made = with_timed_setups(with_random_people(random_plan(seed, 16, 40, "finish"), seed, 6), seed)
    made = schedule(made, method="priority").plan
    outcome = assess(replace(made, settings=made.settings.changed(now=at(seed))))
    assert outcome.chain[-1].end == outcome.finish_hours
    assert min(outcome.floats.by_name.values()) >= 0


def test_unnamed_heads_beside_named_people_hand_over_too():
    jobs = job("Weld", 7, "Welder"), job("A", 4), job("B", 3)
    found = booked(*jobs, at_hours=(0, 0, 4), people=[person("Ann", "Welder; Fitter")])
    assert found.floats.by_name == {"Weld": 0, "A": 0, "B": 0}
    assert [tie.name for tie in found.floats.network.into[2]] == ["Fitter"]
