"""Figures are from van Dijkhuizen (1998), chapters 4 and 5. Simulations use numpy's draws."""

from dataclasses import replace

import numpy as np
import pytest
from plans import at, job, plan
from scipy import stats

from wrenchtime.core import Asset, PlanError, read_plan, write_plan
from wrenchtime.core.methods.life.distributions import Life
from wrenchtime.core.methods.life.maximum_likelihood import Sample
from wrenchtime.core.methods.replacement.age_windows import FirstIdle, LongestStop, WindowCosts
from wrenchtime.core.methods.replacement.cost_curves import Curve
from wrenchtime.core.methods.replacement.routine_terms import terms_of
from wrenchtime.core.methods.replacement.uptime import Delivery, Machine
from wrenchtime.core.plan.routine_records import Family, Lifetime, Routine
from wrenchtime.core.studies.availability import AVAILABILITY, AvailabilityQuestion
from wrenchtime.core.studies.failure_history import HISTORY, HistoryQuestion
from wrenchtime.core.studies.intervals import INTERVALS
from wrenchtime.core.studies.weibull_fit import FIT

SCIPY = {"Weibull": stats.weibull_min, "Gamma": stats.gamma, "Lognormal": stats.lognorm}
LIVES = [
    ("Weibull", 0.5),
    ("Weibull", 3),
    ("Weibull", 20),
    ("Gamma", 0.5),
    ("Gamma", 20),
    ("Lognormal", 0.5),
]


def draw(dice, family, shape, size):
    return {
        "Weibull": dice.weibull,
        "Gamma": dice.standard_gamma,
        "Lognormal": lambda s, n: dice.lognormal(0, s, n),
    }[family](shape, size)


def gamma_routine(sd, unit=1, **fields):
    return Routine(
        "R", policy="Age", life="Gamma", mean_life_hours=unit, life_sd_hours=sd * unit, **fields
    )


def advice(routine, **sheets):
    return INTERVALS.run(plan(routines=[routine], **sheets)).data["routines"][0]


@pytest.mark.parametrize(("family", "shape"), LIVES)
@pytest.mark.parametrize("unit", [1, 10_000])
def test_a_censored_fit_is_at_least_as_likely_as_scipys(family, shape, unit):
    dice = np.random.default_rng(1)
    lives, watched = draw(dice, family, shape, 80), 1.3 * draw(dice, family, shape, 80)
    ages, failed = np.minimum(lives, watched), lives <= watched
    expected, _, scale = SCIPY[family].fit(stats.CensoredData.right_censored(ages, ~failed), floc=0)
    fit = Sample(ages * unit, failed).fit(Family(family))
    assert (fit.life.shape, fit.life.scale / unit) == pytest.approx((expected, scale), rel=2e-3)


def test_the_bounds_hold_the_true_shape_about_95_times_in_100():
    dice = np.random.default_rng(2)
    bounds = [
        Sample(np.minimum(lives, 1.2), lives < 1.2).fit(Family.WEIBULL).bounds()
        for lives in dice.weibull(2, (2000, 60))
    ]
    assert np.mean([low < 2 < high for (low, high), _ in bounds]) == pytest.approx(0.95, abs=0.015)
    assert np.mean([low < 1 < high for _, (low, high) in bounds]) == pytest.approx(0.95, abs=0.015)


def with_lives(ages, failed=True):
    routine = Routine("R", policy="Age", cost=1, failure_cost=50, every_hours=0.3)
    return plan(routines=[routine], lifetimes=[Lifetime("R", float(age), failed) for age in ages])


def test_few_failures_warn_and_none_refuse():
    assert "only 1 failure" in FIT.run(with_lives([5])).notes[0]
    for study in (FIT, INTERVALS):
        with pytest.raises(PlanError, match="has no failure"):
            study.run(with_lives([5, 6], failed=False))


def test_plenty_of_lives_without_wear_out_give_run_to_failure_and_no_false_optimum():
    ages = stats.weibull_min(0.8).ppf((np.arange(200) + 0.5) / 200)
    found = INTERVALS.run(with_lives(ages))
    assert (found.data["routines"][0]["interval"], found.tables[0].rows[0][4]) == (
        None,
        "run to failure",
    )
    assert found.data["routines"][0]["cost_per_hour"] == pytest.approx(50 / ages.mean(), rel=0.01)
    assert found.proposals[0].plan.routines[0].every_hours is None


@pytest.mark.parametrize("policy", ["Age", "Block", "Modified block", "Minimal repair"])
@pytest.mark.parametrize(("family", "shape"), [("Weibull", 0.5), ("Weibull", 1), ("Gamma", 0.5)])
def test_no_wear_out_means_run_to_failure_or_the_limit(policy, family, shape):
    routine = Routine(
        "R", policy=policy, life=family, shape=shape, scale_hours=100, cost=1, failure_cost=50
    )
    assert advice(routine)["run_to_failure"]
    assert advice(routine.changed(limit_hours=70))["interval"] == 70


def test_minimal_repair_has_its_textbook_optimum():
    found = advice(
        Routine(
            "R",
            policy="Minimal repair",
            life="Weibull",
            shape=2,
            scale_hours=1000,
            cost=100,
            failure_cost=400,
            every_hours=1000,
        )
    )
    assert (found["interval"], found["cost_per_hour"]) == pytest.approx((500, 0.4), rel=1e-5)
    # (x + 1/x) / 2 = 1.02 at x = 1.02 ± √0.0404.
    assert found["within_2_percent"] == pytest.approx((409.5, 610.5), rel=2e-3)
    assert found["yearly_saving"] == pytest.approx(0.1 * 8766)


def simulate_blocks(policy, lives, interval, threshold, dice, blocks=40_000):
    """Cost per hour with 10 a visit, 100 a failure, 30 an hour unnoticed and 20 a defect."""
    cost, age, life = 0.0, 0.0, next(lives)
    for _ in range(blocks):
        clock, delay = 0.0, 0.3 * dice.exponential() * (policy == "Delay time")
        while clock + life + delay - age < interval:
            clock, cost = clock + life + delay - age, cost + 100
            age, life, delay = 0.0, next(lives), 0.3 * dice.exponential() * (policy == "Delay time")
            if policy == "Inspection":
                cost, clock = cost + 30 * (interval - clock), interval
        age += interval - clock
        if age >= threshold:
            cost, age, life = cost + 10 + 20 * (age > life), 0.0, next(lives)
    return cost / (blocks * interval)


@pytest.mark.parametrize(("family", "shape"), LIVES)
@pytest.mark.parametrize("policy", ["Age", "Block", "Modified block", "Inspection", "Delay time"])
def test_each_cost_curve_agrees_with_a_simulation(policy, family, shape):
    dice, life = np.random.default_rng(3), Life(Family(family), shape, 1)
    curve, interval = (
        Curve(policy, life, 100, 30, 0.3 * (policy == "Delay time"), 20),
        1.1 * life.mean,
    )
    lives = draw(dice, family, shape, 400_000)
    if policy == "Age":
        simulated = np.where(lives < interval, 100, 10).sum() / np.minimum(lives, interval).sum()
    else:
        threshold = curve.youngest_replaced(interval, 10) if policy == "Modified block" else 0
        simulated = simulate_blocks(policy, iter(lives.tolist()), interval, threshold, dice)
    assert curve.rate(interval, 10) == pytest.approx(simulated, rel=0.015)


@pytest.mark.parametrize(
    "policy", ["Age", "Block", "Modified block", "Minimal repair", "Inspection", "Delay time"]
)
@pytest.mark.parametrize("shape", [1.5, 20])
def test_results_do_not_depend_on_the_time_unit(policy, shape):
    def found(unit):
        more = {
            "undetected_cost": 900 / unit,
            "delay_hours": 0.2 * unit,
            "interruption_cost": 5,
            "wait_hours": 0.1 * unit,
        }
        each = advice(
            Routine(
                "R",
                policy=policy,
                life="Weibull",
                shape=shape,
                scale_hours=unit,
                cost=5,
                failure_cost=100,
                **more,
            )
        )
        return (
            each["interval"] / unit,
            each["cost_per_hour"] * unit,
            (each["window"] or {"opens": 0})["opens"] / unit,
        )

    assert found(10_000) == pytest.approx(found(1), rel=1e-4)


# SD, cost, interruption, 1 / wait; the fixed age and its cost; the window and its cost.
TABLE_5_3 = """
.5 25 10 1 .721 86.4 .440 .965 83.7 | .5 25 10 2 .721 86.4 .390 .941 80.9
.5 25 10 5 .721 86.4 .393 .827 77.2 | .5 25 5 1 .636 80.6 .485 .778 79.7
.5 25 5 2 .636 80.6 .436 .804 78.4 | .5 25 5 5 .636 80.6 .424 .763 76.2
.5 10 10 1 .489 65.3 .264 .674 61.5 | .5 10 10 2 .489 65.3 .202 .674 56.9
.5 10 10 5 .489 65.3 .192 .591 50.0 | .5 10 5 1 .421 55.2 .300 .529 54.0
.5 10 5 2 .421 55.2 .247 .558 51.9 | .5 10 5 5 .421 55.2 .225 .532 48.0
.25 25 10 1 .686 60.3 .553 .793 58.8 | .25 25 10 2 .686 60.3 .491 .822 56.2
.25 25 10 5 .686 60.3 .474 .799 51.5 | .25 25 5 1 .658 53.4 .588 .720 53.0
.25 25 5 2 .658 53.4 .544 .750 52.0 | .25 25 5 5 .658 53.4 .516 .756 49.7
.25 10 10 1 .603 38.3 .432 .721 36.1 | .25 10 10 2 .603 38.3 .337 .744 32.5
.25 10 10 5 .603 38.3 .327 .709 26.7 | .25 10 5 1 .572 30.0 .477 .647 29.3
.25 10 5 2 .572 30.0 .414 .676 27.9 | .25 10 5 5 .572 30.0 .383 .672 25.0
"""


def rows_of(table):
    return [
        [float(cell) for cell in row.split()]
        for row in table.strip().replace("|", "\n").splitlines()
    ]


@pytest.mark.parametrize("row", rows_of(TABLE_5_3))
def test_the_published_windows(row):
    sd, cost, interruption, rate, age, age_cost, opens, closes, window_cost = row
    found = advice(
        gamma_routine(
            sd, cost=cost, failure_cost=100, interruption_cost=interruption, wait_hours=1 / rate
        )
    )
    window = found["window"]
    assert (found["interval"], window["opens"], window["closes"]) == pytest.approx(
        (age, opens, closes), abs=0.002
    )
    assert (found["cost_per_hour"], window["cost_per_hour"]) == pytest.approx(
        (age_cost, window_cost), abs=0.06
    )


@pytest.mark.parametrize(
    ("idle", "run", "opens", "width", "cost"),
    [(1, 1, 0.568, 0.373, 2.257), (0.2, 0.1, 0.574, 0.266, 1.767)],
)
def test_the_published_windows_for_a_queue(idle, run, opens, width, cost):
    production = {"pattern": "Queue", "mean_run_hours": run, "mean_idle_hours": idle}
    window = advice(
        gamma_routine(
            0.25, cost=1, interruption_cost=1, failure_cost=2 + 2 * run / (run + idle), **production
        )
    )["window"]
    assert tuple(window.values()) == pytest.approx((opens, opens + width, cost), abs=0.002)


def test_a_window_among_production_stops_agrees_with_a_simulation():
    dice, count = np.random.default_rng(5), 300_000
    stops = dice.poisson(0.4 / 0.15, count)
    longest = (dice.exponential(0.02, (count, 16)) * (np.arange(16) < stops[:, None])).max(axis=1)
    planned, lives = dice.uniform(0.4, 0.8, count), dice.weibull(3, count)
    costs = np.where(lives < planned, 100, 10 + 30 * np.maximum(0.05 - longest, 0) / 0.05)
    curve = Curve("Age", Life(Family.WEIBULL, 3, 1), 100)
    model = WindowCosts(curve, 30, LongestStop(0.15, 0.02, 0.05))
    assert model.rate(0.4, 0.8, 10) == pytest.approx(
        costs.sum() / np.minimum(lives, planned).sum(), rel=0.005
    )


def test_production_is_read_from_the_assets_timetable_and_apply_writes_the_window():
    routine = gamma_routine(
        0.25,
        1000,
        asset="Kiln",
        cost=25,
        failure_cost=100,
        interruption_cost=10,
        duration_hours=20,
        limit_hours=600,
    )
    small = plan(routines=[routine], assets=[Asset("Kiln", "Days", 0, 40)])
    assert terms_of(small)[0].production == LongestStop(8, 128 / 5, 20)
    assert terms_of(replace(small, routines=(routine.changed(pattern="Queue"),)))[
        0
    ].production == FirstIdle(8, 40 / 168)
    found = INTERVALS.run(small)
    applied, window = found.proposals[0].plan, found.data["routines"][0]["window"]
    assert (applied.routines[0].every_hours, applied.routines[0].window_hours) == pytest.approx(
        (600, 600 - window["opens"])
    )
    assert INTERVALS.run(applied).data["yearly_saving"] == pytest.approx(0, abs=1e-3)


# Repair time, service ÷ repair, life SD, repair SD ÷ mean; the long-run interval; then for 90, 95
# and 99% the hours at the surest interval and at the long-run one. In two places the thesis
# stops at
# a local optimum (1.84, 1.42); simulation confirms 1.75 and 1.335 at an interval near 0.19.
TABLE_4_2 = """
.5 .5 .5 .5 1.10 1.93 2.05 2.13 2.27 2.52 2.71 | .5 .5 .5 .25 1.10 1.89 1.96 2.03 2.11 2.30 2.39
.5 .5 .25 .5 .78 1.50 1.71 1.50 1.89 1.74 2.26 | .5 .5 .25 .25 .78 1.50 1.70 1.50 1.81 1.75 2.01
.5 .25 .5 .5 .56 1.50 1.82 1.71 2.03 2.23 2.48 | .5 .25 .5 .25 .56 1.50 1.76 1.75 1.91 2.07 2.25
.5 .25 .25 .5 .63 1.25 1.25 1.25 1.54 1.38 1.94 | .5 .25 .25 .25 .63 1.25 1.25 1.25 1.56 1.38 1.77
.25 .5 .5 .5 1.10 1.46 1.51 1.56 1.62 1.76 1.84 | .25 .5 .5 .25 1.10 1.44 1.48 1.51 1.55 1.65 1.69
.25 .5 .25 .5 .78 1.25 1.35 1.25 1.44 1.36 1.62 | .25 .5 .25 .25 .78 1.25 1.35 1.25 1.40 1.37 1.51
.25 .25 .5 .5 .56 1.25 1.40 1.32 1.50 1.61 1.72 | .25 .25 .5 .25 .56 1.25 1.37 1.335 1.44 1.53 1.62
.25 .25 .25 .5 .63 1.13 1.13 1.13 1.26 1.19 1.46 | .25 .25 .25 .25 .63 1.13 1.13 1.13 1.28 1.19 1.39
"""


@pytest.mark.parametrize("row", rows_of(TABLE_4_2))
def test_the_published_promises(row):
    repair, share, sd, spread, long_run, *hours = row
    routine = gamma_routine(
        sd, duration_hours=share * repair, repair_hours=repair, repair_sd_hours=spread * repair
    )
    found = [
        AVAILABILITY.run(plan(routines=[routine]), AvailabilityQuestion("R", 1, sure)).data
        for sure in (90, 95, 99)
    ]
    assert found[0]["long_run_interval"] == pytest.approx(long_run, abs=0.006)
    assert [each[key] for each in found for key in ("hours", "long_run_hours")] == pytest.approx(
        hours, abs=0.012
    )


def test_the_promise_in_plant_hours(run, tmp_path):
    write_plan(
        plan(
            routines=[
                gamma_routine(0.5, 1000, duration_hours=250, repair_hours=500, repair_sd_hours=250)
            ]
        ),
        tmp_path / "a.xlsx",
    )
    _, found, _ = run(
        "availability", tmp_path / "a.xlsx", "--routine", "R", "--uptime", 1000, "--confidence", 0.9
    )
    assert (found["interval"], found["hours"]) == pytest.approx((370, 1930), abs=10)
    assert "you are 90% sure of 1,000 running hours" in found["summary"]


@pytest.mark.parametrize(("family", "shape"), LIVES)
@pytest.mark.parametrize(
    ("uptime", "from_new", "spread"),
    [(2.3, True, 0.5), (2.3, False, 0.5), (1.1, False, 0), (150, False, 0.5), (150, True, 0.5)],
)
def test_the_time_to_deliver_agrees_with_a_simulation(family, shape, uptime, from_new, spread):
    dice, life, cycles = np.random.default_rng(6), Life(Family(family), shape, 1), 1_500_000
    interval, uptime, service, repair = (
        0.95 * life.mean,
        uptime * life.mean,
        0.1 * life.mean,
        0.4 * life.mean,
    )
    lives = draw(dice, family, shape, cycles)
    repairs = dice.gamma(spread**-2, repair * spread**2, cycles) if spread else repair
    ups, downs = np.minimum(lives, interval), np.where(lives < interval, repairs, service)
    begins, up_before = (np.append(0, np.cumsum(each)) for each in (ups + downs, ups))
    first = dice.integers(0, cycles - 2000, 60_000)
    moments = begins[first] if from_new else dice.uniform(0, begins[-2000], 60_000)
    first = begins.searchsorted(moments, "right") - 1
    wanted = up_before[first] + np.minimum(moments - begins[first], ups[first]) + uptime
    last = up_before.searchsorted(wanted) - 1
    simulated = np.quantile(begins[last] + wanted - up_before[last] - moments, 0.9)
    hours = Delivery(
        Machine(life, service, repair, spread * repair), interval, uptime, from_new=from_new
    ).hours_for(0.9)
    assert hours - uptime == pytest.approx(simulated - uptime, rel=0.02)


def test_lives_from_a_history_reach_the_plan(run, tmp_path):
    source, path = tmp_path / "history.csv", tmp_path / "plan.xlsx"
    days = [
        ("01", "A", "Tooth", "CM"),
        ("01", "A", "Tooth again", "CM"),
        ("04", "A", "Lamp", "CM"),
        ("11", "A", "Tooth", "CM"),
        ("16", "A", "Tooth", "PM"),
        ("21", "B", "Tooth", "CM"),
        ("31", "B", "Lamp", "CM"),
    ]
    source.write_text(
        "Start,Asset,Text,Work type,Status\n"
        + "".join(f"2020-01-{','.join(row)},TECO\n" for row in days)
    )
    assert run("import", source, "--history", "-o", path)[0] == 0
    run("history", path, "--words", "tooth", "--routine", "Teeth", "-o", path)
    assert [(life.age_hours / 24, life.failed) for life in read_plan(path).lifetimes] == [
        (10, True),
        (5, False),
        (15, False),
        (10, False),
    ]
    (teeth,) = run("fit", path, "-o", path)[1]["routines"]
    assert (teeth["fits"][0]["life"], teeth["fits"][0]["scale"]) == ("Exponential", 40 * 24)
    saved = read_plan(path).routines[0]
    assert (saved.life, saved.failure_words) == ("Weibull", "tooth")


def test_a_history_counts_running_hours():
    past = plan(
        *(job(f"J{n}", asset="Kiln", release=168 * n) for n in range(2)),
        assets=[Asset("Kiln", running_hours=40)],
    )
    lives = HISTORY.run(past, HistoryQuestion(until=at(3 * 168))).data["lives"]
    assert [(life["age"], life["failed"]) for life in lives] == [(40, True), (80, False)]
