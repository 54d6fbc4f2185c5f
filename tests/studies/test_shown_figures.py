"""The tables, notes and pictures of the routines' studies, on parts whose costs are known."""

import math
from dataclasses import replace

import numpy as np
import pytest
from plans import plan
from routine_rows import fixed, patched
from scipy import stats

from wrenchtime.core import Asset, Lifetime, PlanError, Routine, Setup, run_study
from wrenchtime.core.methods.life.maximum_likelihood import Sample
from wrenchtime.core.methods.optimisation.steps import sure_gains
from wrenchtime.core.studies.common.life_pictures import shares_to_plot
from wrenchtime.core.studies.common.yearly_costs import against_today, gap_in_words

YEAR = 8766
HALF_TIME = [Asset("Van", running_hours=84)]


def test_a_row_of_intervals():
    made = plan(
        routines=[patched("R", 1000, 1000, asset="Van", limit_hours=1500)], assets=HALF_TIME
    )
    found = run_study(made, "intervals")
    # From 0.5 to 0.4 an hour, for half the year's hours. Failures go from 1 to 1/4 in an interval.
    assert found.tables[0].rows == [
        [
            "R",
            "",
            "Minimal repair",
            "1,000 h",
            "500 h",
            "410 h to 610 h",
            "",
            "500 h",
            "438",
            "Failures a year go from 4.4 to 2.2.",
        ]
    ]
    (row,) = found.data["routines"]
    assert (row["today_cost_per_hour"], row["proposed"]) == pytest.approx((0.5, 500), rel=1e-5)
    assert (found.headline, row["run_to_failure"]) == ("Better intervals save 438 a year.", False)
    (chart,) = found.tables[0].pictures_of(0)
    (curve,) = chart.series
    assert curve.y == pytest.approx(YEAR / 2 * (100 / curve.x + 4e-4 * curve.x))
    assert curve.x[0] < 400 and curve.x[-1] > 1100
    assert {m.label: round(m.x) for m in chart.marks} == {"Today": 1000, "Best": 500, "Limit": 1500}
    assert chart.x_title == "Interval (running h); shaded is within 2% of the best"


def test_intervals_ranks_by_saving_and_says_what_it_leaves():
    rows = [
        patched("Small", 600, 1000),
        patched("Large", 2000, 1000),
        patched("Held", 100, 1000, limit_hours=100),
        patched("Busy", 500, 1000, interruption_cost=0.01),
        *(patched(name, 2000, 1000, "Key", package="P") for name in ("P1", "P2")),
    ]
    found = run_study(plan(routines=rows, setups=[Setup("Key", cost=1)]), "intervals")
    assert [row[0] for row in found.tables[0].rows[:2]] == ["Large", "Small"]
    assert [note.rpartition(": ")[2] for note in found.notes[-3:]] == [
        "P1 and P2.",
        "Busy.",
        "Held.",
    ]
    assert found.proposals[0].plan.routines[2:] == tuple(rows[2:])
    assert {row[0]: row[-1] for row in found.tables[0].rows}["Held"] == "Held by its limit."


def test_running_to_failure_is_drawn_and_has_no_proposed_interval():
    row = Routine(
        "R",
        cost=1,
        every_hours=50,
        policy="Age",
        life="Exponential",
        scale_hours=100,
        failure_cost=7,
    )
    found = run_study(plan(routines=[row]), "intervals")
    assert (found.data["routines"][0]["proposed"], found.tables[0].rows[0][7]) == (
        None,
        "on failure",
    )
    assert found.tables[0].pictures_of(0)[0].series[1].y == pytest.approx([YEAR * 0.07] * 2)


@pytest.mark.parametrize("study", ["optimise", "intervals"])
def test_a_part_that_was_only_ever_patched_claims_no_saving(study):
    found = run_study(plan(routines=[patched("R", None, 2016)]), study)
    assert found.proposals[0].plan.routines[0].every_hours == pytest.approx(1008)
    assert found.data["yearly_saving"] == 0
    assert study == "intervals" or found.data["today_yearly_cost"] == pytest.approx(
        YEAR * 400 / 2016
    )


def test_the_windows_table():
    row = Routine(
        "R", asset="Van", cost=25, policy="Age", life="Gamma", mean_life_hours=1000,
        life_sd_hours=250, failure_cost=100, interruption_cost=10, wait_hours=200,
    )  # fmt: skip
    found = run_study(plan(routines=[row], assets=HALF_TIME), "intervals")
    ((_, opens, closes, saving, _),) = found.tables[1].rows
    # Van Dijkhuizen's 0.474 to 0.799, at 51.5 against 60.3.
    assert (opens, closes, float(saving)) == ("474 h", "799 h", pytest.approx(8.8 * 4.383, abs=0.9))
    assert found.tables[1].pictures_of(0)[0].series[-1].y == pytest.approx(
        [51.5 * 4.383] * 2, rel=2e-3
    )
    assert found.headline.endswith("Fill in Every to see the saving.")


def test_a_young_part_is_left_in_under_modified_block():
    row = patched("R", 900, 1000).changed(policy="Modified block", shape=3)
    said = run_study(plan(routines=[row]), "intervals").tables[0].rows[0]
    age, every = (float(text.split()[-2]) for text in (said[-1], said[4]))
    assert "Leave a part younger" in said[-1] and 0.1 * every <= age < 0.7 * every


@pytest.mark.parametrize(
    ("family", "shape", "hint"), [("Lognormal", 4, True), ("Weibull", 0.1, False)]
)
def test_a_life_too_wide_for_any_part_is_refused(family, shape, hint):
    with pytest.raises(PlanError, match="over 100 times its mean") as refusal:
        run_study(plan(routines=[patched("R", 9, 9).changed(life=family, shape=shape)]), "cycle")
    assert ("logarithm" in str(refusal.value)) == hint


def with_lives(ages, every=1500):
    routine = Routine("R", cost=100, every_hours=every, policy="Age", failure_cost=2000)
    return plan(routines=[routine], lifetimes=[Lifetime("R", float(age)) for age in ages])


AGES = stats.weibull_min(3, scale=1000).ppf((np.arange(40) + 0.7) / 40.4)


def test_the_life_plot_is_on_weibull_paper():
    costs, life = run_study(with_lives(AGES), "optimise").tables[0].pictures_of(0)
    points, line, bounds = life.series
    assert points.y == pytest.approx(3 * math.log(10) * (points.x - 3))
    assert line.y == pytest.approx(3 * math.log(10) * (line.x - 3), abs=0.25)
    assert line.y[0] < points.y[0] and line.y[-1] > points.y[-1]
    assert (bounds.x[:60] < line.x).all() and (line.x < bounds.x[61:]).all()
    assert {text: y for y, text in life.y_ticks}["50%"] == pytest.approx(math.log(math.log(2)))
    assert all(10**x == pytest.approx(float(text.replace(",", ""))) for x, text in life.x_ticks)
    assert sum(line.x[0] < x < line.x[-1] for x, _ in life.x_ticks) in (2, 3, 4)
    mean, spread = costs.series
    assert (spread.y[:160] < mean.y).all() and (mean.y < spread.y[161:]).all()
    assert [mark.label for mark in costs.marks] == ["Today", "Proposed"]


def test_a_row_of_the_fit_and_of_the_review():
    made = with_lives(AGES)
    shape, _, scale = stats.weibull_min.fit(AGES, floc=0)
    found = run_study(made, "fit")
    first, *others = found.tables[0].rows
    assert first[:3] == ["R", "Weibull (used)", f"{shape:.3g}"]
    assert first[4] == f"{scale:,.0f} h" and first[6:] == ["0.0", "40 of 40", "yes"]
    misfit = (
        2
        * (
            stats.weibull_min(shape, scale=scale).logpdf(AGES)
            - stats.expon(scale=AGES.mean()).logpdf(AGES)
        ).sum()
        - 2
    )
    assert others[-1][1:4] + others[-1][6:7] == ["Exponential", "", "", f"{misfit:.1f}"]
    assert (len(others), found.headline, found.notes) == (3, "Wear-out shows in 1 of 1 part.", [])
    review = run_study(made, "optimise")
    (row,), (data,) = review.tables[0].rows, review.data["routines"]
    assert row[5:7] == ["{:,.0f} to {:,.0f}".format(*data["saving_range"]), "Good: 40 failures"]
    assert review.headline.endswith(f"likely {row[5]}.") and data["failures"] == 40


def test_the_bounds_of_a_tempered_life_hold_it():
    (fitted,) = run_study(with_lives([1000, 1010]), "fit").data["routines"]
    low, high = fitted["used"]["scale_bounds"]
    assert 400 < low < 1000 < high < 3000


KEY = [Setup("Key", cost=50)]


def test_the_packages_table_and_chart():
    rows = [
        fixed("1", 6, 50, "Key"),
        fixed("2", 10, 60, "Key"),
        fixed("3", 12, 30, "Key", limit_hours=15),
    ]
    found = run_study(
        plan(routines=[*rows, patched("W", 9, 9), fixed("Lone", 100, 1)], setups=KEY), "packages"
    )
    assert [row[1:] for row in found.tables[0].rows[1:4]] == [
        ["", "6 h", "6 h", "6 h"],
        ["Key 2", "10 h", "10 h", "10 h"],
        ["Key 2", "15 h", "12 h", "10 h"],
    ]
    today, after = found.pictures[0].series
    assert today.y == pytest.approx([YEAR * 1030 / 30, YEAR / 100])
    assert after.y == pytest.approx([YEAR * 920 / 30, YEAR / 100])
    assert (
        found.headline
        == "In packages these routines cost 268,912 a year: 32,142 less than today's 301,054."
    )
    assert found.notes[0].startswith("Proven best") and found.notes[-1].endswith(
        "a Policy: 1 routine."
    )
    assert not any("stays" in note for note in found.notes)


def test_packages_leaves_a_cycle_that_is_cheaper():
    rows = [fixed("1", 6, 50, "Key", package="P"), fixed("2", 12, 10, "Key", package="P")]
    found = run_study(made := plan(routines=rows, setups=KEY), "packages")
    assert (found.proposals[0].plan, found.notes[-1][-11:]) == (made, "stays: Key.")
    assert (
        found.headline
        == "Nothing is worth regrouping. These routines cost 153,405 a year, the same as today."
    )


def test_the_cycles_table_notes_and_calendar():
    never = Routine(
        "N", asset="Van", cost=1, policy="Age", life="Exponential", scale_hours=100, failure_cost=7
    )
    rows = [fixed("A", 200, 10, "Key"), fixed("B", 450, 10, "Key"), never, fixed("C", 100, 1)]
    made = plan(routines=rows, setups=KEY, assets=HALF_TIME)
    found = run_study(made, "cycle")
    assert [row[3:] for row in found.tables[0].rows] == [
        ["yes", "200 h", "200 h", "1", "1.2"],
        ["yes", "450 h", "400 h", "2", "2.4"],
        ["no", "100 h", "100 h", "1", "0.6"],
    ]
    others = 0.07 / 2 + 1 / 100
    assert found.data["cost_per_hour"] == pytest.approx(60 / 200 + 10 / 400 + others)
    assert found.data["today_cost_per_hour"] == pytest.approx(60 / 200 + 60 / 450 + others)
    assert [r["interval"] for r in found.data["routines"]] == pytest.approx([200, 400, 100])
    # In whole weeks they come every 168 h and 336 h.
    assert (
        found.notes[1] == f"Whole weeks cost {YEAR * (65 / 168 - 65 / 200):.0f} a year more. "
        "Limits rule them out for 1 set-up tree."
    )
    assert found.notes[3].endswith("left as they are: N.")
    (calendar,) = found.tables[0].pictures_of(0)
    visits = [(b.row, 168 * (b.start + b.end) / 2) for b in calendar.blocks if b.start < b.end]
    assert visits == [
        (r, pytest.approx(h, abs=1e-6))
        for r, step in enumerate((200, 400))
        for h in range(0, 801, step)
    ]
    assert [r.package for r in found.proposals[0].plan.routines] == [
        "Key cycle",
        "Key cycle",
        "",
        "",
    ]
    asked = run_study(replace(made, routines=tuple(rows[:2])), "cycle", base=110)
    assert [r.every_hours for r in asked.proposals[0].plan.routines] == [110, 440]
    assert f"{YEAR * (62.5 / 110 - 60 / 200 - 60 / 450):,.0f} more than today's" in asked.headline


def test_availabilitys_table():
    row = patched("R", 900, 1000, duration_hours=2, repair_hours=30).changed(
        policy="Block", shape=4
    )
    found = run_study(plan(routines=[row]), "availability", routine="R", uptime=2000)
    surest, _, today = found.tables[0].rows
    ages = np.arange(0.5, 900)
    surviving = np.exp(-((ages / 1000) ** 4))
    down = 30 - 28 * math.exp(-(0.9**4))
    assert (today[1], today[4]) == ("900 h", f"{surviving.sum() / (surviving.sum() + down):.2%}")
    assert float(surest[3][:-1]) >= 89.95 > float(today[3][:-1])
    assert found.proposals[0].plan.routines[0].policy == "Block"
    needed, chances = found.pictures
    assert min(needed.series[0].y) == pytest.approx(found.data["hours"], abs=0.01)
    assert [mark.x for mark in needed.marks][::2] == [found.data["interval"], 900]
    assert max(needed.series[0].x) > 1.5 * found.data["interval"]
    assert all(
        s.x[0] == 2000 and s.x[-1] > found.data["hours"] and s.y[-1] > 0.9 for s in chances.series
    )


def test_costs_in_words():
    euros = plan(settings={"currency": "EUR"})
    assert [against_today(euros, "It costs", 1, today) for today in (None, 1, 3, 0.5)] == [
        "It costs 8,766 EUR a year.",
        "It costs 8,766 EUR a year, the same as today.",
        "It costs 8,766 EUR a year: 17,532 less than today's 26,298.",
        "It costs 8,766 EUR a year: 4,383 more than today's 4,383.",
    ]
    assert [gap_in_words(200, bound)[-13:] for bound in (197, 200)] == [
        "1.50% cheaper",
        "ng is cheaper",
    ]


def test_a_gain_is_sure_under_four_in_five_of_the_draws():
    gains = np.arange(13.0)[:, None]  # A fifth of the way from 0 to 12 is 2.4.
    assert sure_gains(np.zeros(13), -gains).tolist() == [2]


def test_the_packages_table_shows_todays_interval_beside_the_limit():
    rows = [fixed("1", None, 50, "Key", limit_hours=6), fixed("2", 8, 60, "Key", limit_hours=9)]
    found = run_study(plan(routines=rows, setups=KEY), "packages")
    assert [row[2:4] for row in found.tables[0].rows[1:]] == [["6 h", "6 h"], ["9 h", "8 h"]]


def test_packages_gives_a_tree_too_wide_for_the_subsets_to_the_solver(monkeypatch):
    monkeypatch.setattr("wrenchtime.core.studies.packages._MILP_SECONDS", 600)
    dice = np.random.default_rng(3)
    setups = [*KEY, *(Setup(f"S{n}", "Key", 40 + 30 * n) for n in range(4))]
    rows = [
        fixed(f"R{n}", 100 + 17 * n, int(dice.integers(20, 200)), f"S{n % 4}") for n in range(22)
    ]
    found = run_study(plan(routines=rows, setups=setups), "packages")
    assert (found.data["methods"], found.data["proven"]) == (["MILP"], True)


def test_only_modified_block_leaves_young_parts_in():
    row = patched("R", 900, 1000).changed(policy="Block", shape=3)
    assert "younger" not in run_study(plan(routines=[row]), "intervals").tables[0].rows[0][-1]


def test_todays_cost_under_a_fitted_life_is_the_mean_of_its_draws():
    (row,) = run_study(with_lives(AGES), "intervals").data["routines"]
    truth = stats.weibull_min(3, scale=1000)
    in_service = truth.sf(np.arange(0.5, 1500)).sum()
    assert row["today_cost_per_hour"] == pytest.approx(
        (100 + 1900 * truth.cdf(1500)) / in_service, rel=0.03
    )


def test_a_window_costs_the_same_whether_a_set_up_or_the_job_is_paid_for():
    row = Routine(
        "R", cost=25, policy="Age", life="Gamma", mean_life_hours=1000, life_sd_hours=250,
        failure_cost=100, interruption_cost=10, wait_hours=200,
    )  # fmt: skip
    split = plan(routines=[row.changed(cost=5, setup="Key")], setups=[Setup("Key", cost=20)])
    assert run_study(split, "intervals").tables[1].rows[0][1:3] == ["474 h", "799 h"]


def test_half_a_description_of_production_is_refused():
    row = patched("R", 900, 1000, interruption_cost=50, mean_run_hours=40, duration_hours=1)
    with pytest.raises(PlanError, match="to describe production"):
        run_study(plan(routines=[row]), "intervals")


def test_a_metered_routine_rides_on_a_visit_by_the_calendar():
    # The van's 1,008 running hours are 2,016 by the calendar: three of the host's intervals.
    rows = [
        fixed("Host", 672, 10, "Key", package="P"),
        fixed("Mate", 672, 10, "Key", package="P"),
        fixed("Van", 1008, 10, "Key", asset="Van"),
    ]
    made = plan(routines=rows, setups=KEY, assets=HALF_TIME)
    van = run_study(made, "optimise", keep="Host, Mate").proposals[0].plan.routines[2]
    assert (van.package, van.every_hours) == ("P", 1008)


def test_the_pictures_span_what_they_mark():
    costs, life = run_study(with_lives(AGES[:3]), "optimise").tables[0].pictures_of(0)
    assert costs.series[0].x[-1] > max(mark.x for mark in costs.marks)
    line, ticks = life.series[1], [x for x, _ in life.x_ticks]
    assert min(ticks) < line.x[0] and max(ticks) > line.x[-1]
    early = Sample([5, 9, *[20] * 98], [True, True, *[False] * 98])
    assert 0.017 < shares_to_plot(early)[-1] < 0.04  # Its last failure is at 1.7%.
    assert shares_to_plot(Sample([20], [False])) == pytest.approx(shares_to_plot(None))


def test_lives_under_a_mistyped_name_are_not_dropped_in_silence():
    made = with_lives(AGES)
    made = replace(made, lifetimes=(*made.lifetimes, Lifetime("RR", 5)))
    assert any(note.endswith("no routine's: RR.") for note in run_study(made, "optimise").notes)
