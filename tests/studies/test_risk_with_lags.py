"""Days is open from 07:00 to 15:00, Monday to Friday. Hour 0 is Monday 00:00."""

import random
from dataclasses import replace

import numpy as np
import pytest
from plans import job, plan, random_plan
from scipy import stats

from wrenchtime.core import Crew, schedule
from wrenchtime.core.methods.simulation import monte_carlo
from wrenchtime.core.plan.records import Status
from wrenchtime.core.plan.spans import WorkingLag
from wrenchtime.core.scheduling.outcome import assess
from wrenchtime.core.studies.risk import RISK, RiskQuestion

pytestmark = pytest.mark.usefixtures("compiled")
CREWS = [Crew("Fitter", "Days", 2)]


def ends_with(monkeypatch, outcome, **overruns):
    """The hour at which each job ends in a play with just these overruns."""
    simulation = monte_carlo.MonteCarlo(outcome, 0)
    names = [task.name for task in simulation.tasks]
    extra = np.array([[overruns.get(name, 0) for name in names]])
    monkeypatch.setattr(monte_carlo, "gamma_draws", lambda _, means, *__: means + extra)
    _, ends, _ = simulation.play(np.random.default_rng(0), 1)
    return dict(zip(names, ends[0] * simulation.step_hours, strict=True))


@pytest.mark.parametrize(
    ("link", "start", "overrun", "end"),
    [
        # A ends Wed 11:00. Two shifts on is Fri 11:00, and B takes 2 h.
        ("A FS+16wh", 107, 0, 109),
        ("A FS+16wh", 107, 1.5, 110.5),
        # A ends Wed 14:00, so B has Fri 14:00 to 15:00 and Mon 07:00 to 08:00.
        ("A FS+16wh", 107, 3, 176),
        # A ends Thu 08:00, and the lag runs over the weekend to Mon 08:00.
        ("A FS+16wh", 107, 5, 178),
        # On the clock it would be Fri 00:00, and B would go as booked.
        ("A FS+16", 107, 5, 109),
        ("A FF+16wh", 105, 5, 176),
        ("A SS+16wh", 103, 5, 105),
        # Two working hours before Thu 08:00 is Wed 14:00.
        ("A FS-2wh", 57, 5, 80),
    ],
)
def test_an_overrun_pushes_the_follower_by_working_time(monkeypatch, link, start, overrun, end):
    jobs = job("A", 4), job("B", 2, after=link)
    outcome = assess(plan(*jobs, hours=240, crews=CREWS, booked={"A": 55, "B": start}))
    assert not outcome.breaches
    assert ends_with(monkeypatch, outcome, A=overrun)["B"] == end


@pytest.mark.parametrize("seed", range(30))
def test_with_no_spread_every_job_ends_as_scheduled(monkeypatch, seed):
    dice, source = random.Random(seed), random_plan(seed, jobs=20, hours=72, objective="finish")

    def lagged(each):
        lag = WorkingLag(dice.choice([-3, -1, 0, 1, 2, 16]))
        return each.changed(after=tuple(link._replace(lag_hours=lag) for link in each.after))

    outcome = schedule(replace(source, jobs=tuple(map(lagged, source.jobs))), method="priority")
    booked = {t.name: outcome.occupancy.ends[t.index] for t in outcome.occupancy.placed()}
    assert ends_with(monkeypatch, outcome) == booked


def test_the_chance_of_missing_the_weekend_is_that_of_the_overrun():
    # B ends by Fri 15:00 if A takes at most 6 h, to the nearest quarter.
    jobs = job("A", 4, duration_sd_hours=2), job("B", 2, after="A FS+16wh", due=111)
    lagged = plan(*jobs, hours=240, crews=CREWS, booked={"A": 55, "B": 107})
    found = RISK.run(lagged, RiskQuestion(20_000)).data
    assert found["on_time"]["B"]["value"] == pytest.approx(stats.gamma(4).cdf(6.125), abs=0.01)


@pytest.mark.parametrize(("left", "sd"), [(25, 10), (100, 20), (150, 20)])
def test_a_job_under_way_varies_only_by_what_is_left_of_it(left, sd):
    # A quarter of the work has a quarter of the variance.
    begun = job("A", 100, duration_sd_hours=20, status=Status.IN_PROGRESS, remaining_hours=left)
    found = RISK.run(plan(begun, hours=400, booked={"A": 0}), RiskQuestion(20_000)).data
    wanted = stats.gamma((left / sd) ** 2, scale=sd**2 / left).ppf(0.8)
    assert found["finish_hours"]["p80"]["value"] == pytest.approx(wanted, abs=0.6)
