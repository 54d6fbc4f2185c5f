"""A production run's services are its routine's turns, and cost what the headline says."""

from dataclasses import replace

import numpy as np
import pytest
from advice import applied, drawn, rows_of
from plans import at, job, plan, starts
from routine_rows import fixed

from wrenchtime.core import Asset, Link, PlanError, Setup, run_study, schedule
from wrenchtime.core.methods.simulation.production_order import order_of
from wrenchtime.core.studies import production_run

pytestmark = pytest.mark.usefixtures("compiled")


@pytest.fixture(autouse=True)
def fewer_plays(monkeypatch):
    for name, size in (("_SCAN", 2000), ("_CLOSER", 4000), ("_FINAL", 40_000)):
        monkeypatch.setattr(production_run, name, size)


def mill(lengths=(30, 10, 30, 10), due=200, sheets=None, **fields):
    """It lasts 52 h, give or take 2, so one service halfway is best."""
    life = {"policy": "Age", "life": "Weibull", "mean_life_hours": 52, "life_sd_hours": 2}
    costs = {"duration_hours": 2, "failure_cost": 500, "repair_hours": 9, "last_done": at(0)}
    routine = fixed("PM", None, 20, asset="Mill", **life | costs).changed(**fields)
    jobs = [
        job(f"J{n}", hours, "", type="Production", asset="Mill", due=due, late_cost=3 + n)
        for n, hours in enumerate(lengths)
    ]
    return plan(*jobs, hours=200, routines=[routine], **sheets or {})


def released(made):
    return run_study(made, "release").proposals[0].plan


def open_turns(made):
    return [(j.run_order, j.due) for j in made.jobs if j.routine and not j.is_closed]


def test_released_turns_become_the_services_and_are_not_released_again():
    made = released(mill(due=82, every_hours=45))
    assert [due for _, due in open_turns(made)] == [at(45), at(90), at(135), at(180)]
    found, after = applied(made, "production")
    assert open_turns(after) == [(3, at(42)), (None, at(87)), (None, at(132)), (None, at(177))]
    assert [j.name for j in after.jobs] == [j.name for j in made.jobs]
    assert "with 1 service, in place of PM 2027-03-02." in found.notes[-1]
    assert released(after).jobs == after.jobs
    assert starts(schedule(after, iterations=2000).plan)["PM 2027-03-02"] == 40


@pytest.mark.parametrize("counts_from", [None, "Calendar"])
@pytest.mark.parametrize("is_released", [False, True])
def test_a_short_every_adds_no_turn_within_the_run(is_released, counts_from):
    made = mill(due=82, every_hours=24, counts_from=counts_from)
    found, after = applied(released(made) if is_released else made, "production")
    turns = open_turns(released(after))
    closing = [] if counts_from else [(6, at(84))]
    assert [each for each in turns if each[1] <= at(84)] == [(3, at(42)), *closing]
    assert ("follows the last job" in found.notes[-1]) == bool(closing)


def test_services_are_due_as_late_as_the_order_allows_in_the_assets_own_hours():
    assert open_turns(applied(mill(due=100), "production")[1]) == [(3, at(60))]
    # 82 h of day shifts end at 09:00 on the third Monday, and 42 h on the second.
    on_days = mill(due=400, sheets={"assets": [Asset("Mill", "Days")]})
    assert open_turns(applied(on_days, "production")[1]) == [(3, at(177))]
    # With a service of 20 h those are Wednesdays at 11:00, hours 395 and 227.
    slow = mill(due=500, sheets={"assets": [Asset("Mill", "Days")]}, duration_hours=20)
    after = applied(slow.with_settings(end=at(600)), "production")[1]
    assert open_turns(after) == [(3, at(227 + 500 - 395))]
    assert (after.jobs[-1].waiting_cost, after.jobs[-1].late_cost) == (0, 0)


def test_turns_that_are_not_the_runs_to_take():
    turns = [job(n, routine="PM", due=due) for n, due in (("WO-1", 10), ("WO-2", 20))]
    turns += [job("held", routine="PM", due=5, status="Waiting")]
    made = mill()
    found, after = applied(replace(made, jobs=(*made.jobs, *turns)), "production")
    assert [(j.run_order, j.status) for j in after.jobs[4:]] == [
        (3, "Ready"),
        (None, "Cancelled"),
        (None, "Waiting"),
    ]
    assert found.notes[-1].endswith("held.")
    short = released(mill([10], every_hours=45))
    found, after = applied(short, "production")
    assert (after.jobs[1:], "with no service during" in found.headline) == (short.jobs[1:], True)


def test_the_applied_run_costs_what_the_headline_says():
    # Played apart from the product: 25 a service, and 500 a failure, which restarts the job.
    made = mill([20] * 4, due=85, life=None, setup="Lid", sheets={"setups": [Setup("Lid", cost=5)]})
    life = {"life": "Gamma", "mean_life_hours": 80, "life_sd_hours": 20}
    found, after = applied(
        replace(made, routines=(made.routines[0].changed(**life),)), "production"
    )
    assert [j.run_order for j in after.jobs] == [1, 2, 4, 5, 3]
    dice, costs, in_time = np.random.default_rng(1), [], []
    for _ in range(20_000):
        done = age = clock = cost = 0
        lasts = dice.gamma(16, 5)
        while done < 4:
            if age == 40:
                clock, cost, age, lasts = clock + 2, cost + 25, 0, dice.gamma(16, 5)
            elif age + 20 > lasts:
                clock, cost, age, lasts = clock + lasts - age + 9, cost + 500, 0, dice.gamma(16, 5)
            else:
                done, age, clock = done + 1, age + 20, clock + 20
        costs.append(cost + 6 * max(0, clock - 85))
        in_time.append(clock <= 85)
    best = found.data["rules"][3]
    assert best["expected_cost"] == pytest.approx(np.mean(costs), rel=0.06)
    assert best["on_time"]["value"] == pytest.approx(np.mean(in_time), abs=0.005)


def test_the_orders_have_plain_names_and_a_picture():
    found = run_study(mill(due=80), "production")
    # One service of 20 makes it 2 h late, at 6.
    assert found.headline.startswith("Packed between services, with at most 4")
    assert found.data["rules"][3]["expected_cost"] == pytest.approx(32, abs=1)
    chart, strip = found.tables[0].pictures_of(0)
    assert list(drawn(chart)) == [
        "Shortest first",
        "Longest first",
        "Any order",
        "Packed between services",
    ]
    assert [each[:3] for each in strip.blocks[1:4]] == [(0, 30, 40), (1, 40, 42), (0, 42, 72)]
    assert [mark.x for mark in strip.marks] == [80]
    assert rows_of(found, "Rules")[0][0] == "Packed between services (FFD)"
    assert "between each job and the next" in run_study(mill(limit_hours=5), "production").headline
    assert "one longer job" in run_study(mill(limit_hours=25), "production").headline


def test_the_headline_is_of_an_order_that_can_be_applied():
    made = mill((30, 29, 10, 11))
    jobs = list(made.jobs)
    jobs[3] = jobs[3].changed(after=(Link("J1"),))
    jobs[2] = jobs[2].changed(after=(Link("J3"),))
    found = run_study(replace(made, jobs=tuple(jobs)), "production")
    assert found.data["best"] == found.proposals[0].name != "FFD"
    assert "against the jobs' After" in found.notes[1]


def test_the_order_is_due_in_the_assets_own_hours():
    order = order_of(mill(due=33, sheets={"assets": [Asset("Mill", "Days")]}), "", None)
    assert (order.due, order.late_cost, order.hours.tolist()) == (10, 6, [30, 30, 10, 10])


@pytest.mark.parametrize(
    ("made", "column"),
    [
        (mill([1e7]), "Jobs, row 2, column Duration"),
        (mill(mean_life_hours=1e-6, life_sd_hours=1e-7), "Mean life"),
        (mill(limit_hours=1e-9), "Limit"),
        (mill(duration_hours=1e7), "Routines, row 2, column Duration"),
    ],
)
def test_a_hopeless_run_is_refused_at_its_cell(made, column):
    with pytest.raises(PlanError, match=column):
        run_study(made, "production")


def test_a_machine_of_any_age_is_serviced_first():
    assert run_study(mill(), "production", age=1e7).proposals[0].plan.jobs[4].run_order == 1


def test_the_quick_estimates_are_priced_and_the_best_interval_is_marked():
    found = run_study(mill(), "production")
    # Each is over 40 h and under 50 h, and so means the one service.
    costs = [float(row[2].split()[0]) for row in rows_of(found, "Quick estimates of the interval")]
    assert costs == pytest.approx([20] * 3, abs=2)
    (mark,) = found.tables[0].pictures_of(0)[0].marks
    assert mark.x == found.data["rules"][3]["interval"]
    assert "one longer job" in run_study(mill((30, 20, 10), limit_hours=15), "production").headline


def test_a_worn_machine_has_little_life_left_and_each_play_has_lives_of_its_own():
    draws = order_of(mill([40] * 10), "", 56).draws(5000, 0)
    assert np.median(draws.first_life) < 0.5
    # The 400 h use up some ten lives. Three times the mean leaves room for bad luck.
    assert len(draws.lives) / len(draws.first_life) >= 3 * 400 / 52
