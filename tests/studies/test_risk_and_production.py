"""The production figures are from von Hoyningen-Huene and Kiesmüller (2015), as recomputed."""

from dataclasses import replace

import numpy as np
import pytest
from plans import job, plan, random_plan, starts
from scipy import stats

from wrenchtime.core import Crew, Need, read_plan, schedule
from wrenchtime.core.plan.breakdown_records import Breakdown
from wrenchtime.core.plan.routine_records import Routine
from wrenchtime.core.studies.production_run import PRODUCTION, ProductionQuestion
from wrenchtime.core.studies.risk import RISK, RiskQuestion
from wrenchtime.samples import sample_path

pytestmark = pytest.mark.usefixtures("compiled")


@pytest.mark.parametrize("seed", range(25))
def test_with_no_spread_and_no_breakdowns_risk_is_the_plain_price(seed):
    steady = random_plan(seed, jobs=20, hours=30)
    if seed % 2:
        pins = [
            each.changed(pinned_start=steady.settings.start) if n % 4 == 0 else each
            for n, each in enumerate(steady.jobs)
        ]
        steady = replace(steady, jobs=tuple(pins))
    outcome = schedule(steady, iterations=1000)
    found = RISK.run(outcome.plan, RiskQuestion(100)).data
    assert [found["cost"][each]["value"] for each in ("mean", "p50", "p95")] == pytest.approx(
        [outcome.total] * 3
    )
    assert (found["finish_hours"]["p95"]["value"], found["compliance"]["value"]) == (
        outcome.finish_hours,
        1,
    )


def test_a_chain_agrees_with_an_independent_simulation():
    jobs = (
        job("A", 8, duration_sd_hours=3),
        job("B", 6, duration_sd_hours=1, due=16, late_cost=50, waiting_cost=2),
        job("aside", 5, "", duration_sd_hours=1),
    )
    found = RISK.run(
        plan(*jobs, hours=100, booked={"A": 0, "B": 8, "aside": 0}), RiskQuestion(40_000)
    ).data
    dice = np.random.default_rng(1)
    begins = np.maximum(dice.gamma(64 / 9, 9 / 8, 400_000), 8)
    ends = begins + dice.gamma(36, 1 / 6, 400_000)
    assert found["cost"]["mean"]["value"] == pytest.approx(
        (2 * begins + 50 * np.maximum(ends - 16, 0)).mean(), rel=0.03
    )
    assert found["finish_hours"]["p80"]["value"] == pytest.approx(np.quantile(ends, 0.8), abs=0.25)
    assert found["on_time"]["B"]["value"] == pytest.approx((ends <= 16.125).mean(), abs=0.01)
    assert [cause["name"] for cause in found["causes"]][:2] == ["A", "B"]


def test_an_overrun_past_the_shift_waits_for_the_next_day():
    overrun = plan(
        job("A", 7, duration_sd_hours=2, due=15),
        hours=72,
        crews=[Crew("Fitter", "Days", 1)],
        booked={"A": 7},
    )
    found = RISK.run(overrun, RiskQuestion(20_000)).data
    assert found["on_time"]["A"]["value"] == pytest.approx(
        stats.gamma(49 / 4, scale=4 / 7).cdf(8.125), abs=0.01
    )
    assert found["finish_hours"]["p80"]["value"] > 31


def test_breakdowns_queue_as_theory_says():
    # M/M/1 at half load waits as long as a repair takes: 2 h, for each of 42 breakdowns a week.
    idle = plan(
        job("A", 0),
        hours=20 * 168,
        breakdowns=[Breakdown("Fitter", 42, 2, None, 10)],
        booked={"A": 0},
    )
    assert RISK.run(idle, RiskQuestion(1000)).data["cost"]["mean"]["value"] == pytest.approx(
        20 * 42 * 2 * 10, rel=0.03
    )


def order(lengths, mean, sd, due, **sheets):
    routine = Routine(
        "PM",
        asset="Mill",
        duration_hours=7,
        needs=(Need("Fitter"),),
        cost=20,
        policy="Age",
        life="Weibull",
        mean_life_hours=mean,
        life_sd_hours=sd,
        failure_cost=100,
        repair_hours=30,
    )
    jobs = [
        job(f"J{n}", each, "", type="Production", asset="Mill", due=due, late_cost=20)
        for n, each in enumerate(lengths)
    ]
    return plan(*jobs, routines=[routine], **sheets)


@pytest.mark.parametrize(
    ("mean", "sd", "estimates", "costs"),
    [
        (500, 50, (381.6, 387.0, 366.3), (753, 745, 726)),
        (500, 150, (292.2, 306.1, 254.8), (3256, 3263, 3076)),
        (1000, 300, (584.5, 612.1, 510.9), (1421, 1422, 1335)),
    ],
)
def test_the_published_production_runs(mean, sd, estimates, costs):
    found = PRODUCTION.run(order([90] * 50 + [10] * 50, mean, sd, 5000 + 7 * 5000 / mean)).data
    in_papers_terms = {
        each["rule"]: each["expected_cost"] - 20 * 5000 / mean for each in found["rules"]
    }
    assert found["estimates"] == pytest.approx(estimates, abs=0.1)
    assert [in_papers_terms[rule] for rule in ("SPT", "LPT", "FFD")] == pytest.approx(
        costs, rel=0.015
    )
    assert found["best"] == "FFD"


def test_an_old_machine_is_serviced_first_and_early_delivery_earns_nothing():
    new, old = (
        PRODUCTION.run(order([50, 40], 500, 25, 900), ProductionQuestion(age=age))
        for age in (0, 480)
    )
    assert [each.data["rules"][3]["expected_cost"] for each in (new, old)] == [0, 20]
    assert old.proposals[0].plan.jobs[-1].run_order == 1


def test_a_job_that_hardly_ever_finishes_is_warned_of():
    assert "J0 is so long" in PRODUCTION.run(order([5000, 10], 500, 50, 900)).notes[1]


def test_apply_puts_the_order_and_services_in_the_plan_where_they_wait_for_a_crew():
    small = order([30, 10, 30, 10], 52, 2, 200, hours=200, crews=[Crew("Fitter", "Lates", 1)])
    applied = next(each.plan for each in PRODUCTION.run(small).proposals if each.name == "FFD")
    scheduled = schedule(applied.with_settings(objective="finish"), iterations=2000).plan
    assert starts(scheduled) == {"J0": 0, "J1": 30, "PM run 1": 40, "J2": 47, "J3": 77}
    assert len(PRODUCTION.run(applied).proposals[0].plan.jobs) == 5


def test_the_sample_has_data_for_every_study(run, tmp_path):
    path = tmp_path / "week.xlsx"
    run("schedule", "sample:week", "--iterations", 3000, "-o", path)
    for command in [
        "dispatch --seconds 0.1",
        "risk --plays 200",
        "buffers",
        "crew-size",
        "organisation",
        "slots",
        "production",
        "level",
        "utilisation",
        "fit",
        "intervals",
        "forecast",
        "availability --routine PM-117 --uptime 3000",
        "break-in --hours 2 --needs Welder --seconds 0.1",
    ]:
        name, *options = command.split()
        code, found, _ = run(name, path, *options)
        assert (code, bool(found["summary"])) == (0, True), command
    assert read_plan(sample_path("week")).breakdowns
