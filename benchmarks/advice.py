"""How good Optimise's advice is, priced by the truth: python benchmarks/advice.py [SEED]

Parts with known lives are invented. The optimiser sees only a few of their failures.
"""

import sys
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import integrate, stats
from stopwatch import Results, timed
from studies import invented_routines

from wrenchtime.core import Lifetime, Plan, Routine, run_study

PARTS, MOST_LIVES = 200, 3000


class Part(NamedTuple):
    life: object
    failure_cost: float
    """Doing it costs 1."""
    ages: np.ndarray
    rates: np.ndarray
    today: float

    def rate(self, interval):
        if interval is None:
            return self.failure_cost / self.life.mean()
        return np.interp(interval, self.ages, self.rates)


def invented_part(dice):
    """One in three is not a Weibull, which is what the optimiser takes it for."""
    while True:
        shape, scale = dice.uniform(1.2, 4.5), 10 ** dice.uniform(3, 4.5)
        others = stats.gamma(shape**1.8, scale=scale / 4), stats.lognorm(1 / shape, scale=scale)
        life = (*[stats.weibull_min(shape, scale=scale)] * 4, *others)[dice.integers(6)]
        failure_cost, ages = 3 * (50 / 3) ** dice.random(), np.linspace(0, life.isf(1e-7), 20_001)
        in_service = integrate.cumulative_trapezoid(life.sf(ages), ages)
        rates = (1 + (failure_cost - 1) * life.cdf(ages[1:])) / in_service
        if rates.min() < 0.99 * rates[-1]:  # Or it would have no best interval to be a third of.
            today = round(ages[1 + rates.argmin()] * 3 ** dice.uniform(-1, 1))
            return Part(life, failure_cost, ages[1:], rates, today)


def record_of(name, part, failures, dice, is_cut_off):
    """Lives until so many have failed. A part that hardly ever fails gives up sooner."""
    lives = part.life.rvs(MOST_LIVES, random_state=dice)
    failed = lives < (part.today if is_cut_off else np.inf)
    count = np.cumsum(failed).searchsorted(failures) + 1
    pairs = zip(lives[:count].tolist(), failed[:count].tolist(), strict=True)
    return [
        Lifetime(name, age if is_failure else part.today, is_failure) for age, is_failure in pairs
    ]


def advised(parts, failures, dice, is_cut_off):
    """Today's and the advice's cost for each part, as multiples of the best possible."""
    routines = [
        Routine(f"R{n}", cost=1, policy="Age", failure_cost=p.failure_cost, every_hours=p.today)
        for n, p in enumerate(parts)
    ]
    lives = (record_of(f"R{n}", p, failures, dice, is_cut_off) for n, p in enumerate(parts))
    plan = Plan(routines=tuple(routines), lifetimes=tuple(row for each in lives for row in each))
    applied = run_study(plan, "optimise").proposals[0].plan.routines
    costs = [(p.rate(p.today), p.rate(r.every_hours)) for p, r in zip(parts, applied, strict=True)]
    return np.array(costs).T / [part.rates.min() for part in parts]


def quality(results, seed):
    dice = np.random.default_rng(seed)
    parts = [invented_part(dice) for _ in range(PARTS)]
    for is_cut_off, kind in ((False, "all run to failure"), (True, "cut off at today's interval")):
        for failures in (2, 5, 20):
            today, advice = advised(parts, failures, dice, is_cut_off)
            title = (
                f"{failures} failures, {kind} ({np.mean(advice != today):.0%} changed, "
                f"{np.mean(advice > 1.05 * today):.1%} over 5% dearer, worst "
                f"{(advice / today).max() - 1:+.0%}): above the best, against today's "
                f"{today.mean() - 1:.1%}"
            )
            target = 10 if failures == 20 else round(100 * (today.mean() - 1), 1)
            results.add(title, 100 * (advice.mean() - 1), target, "%")


def with_lives(plan, dice):
    """Each typed life gives way to 25 drawn from it."""
    routines, lives = [], []
    for routine in plan.routines:
        if routine.policy:
            ages = routine.mean_life_hours * dice.weibull(dice.uniform(1, 4), 25)
            cut = 1.3 * routine.mean_life_hours
            lives += [Lifetime(routine.name, min(age, cut), age < cut) for age in ages.tolist()]
        routines.append(routine.changed(life=None, mean_life_hours=None, life_sd_hours=None))
    return Plan(setups=plan.setups, routines=tuple(routines), lifetimes=tuple(lives))


def speed(results):
    for trees in (20, 1):
        typed = invented_routines(2000, 200, trees, 0.7)
        fitted = with_lives(typed, np.random.default_rng(1))
        for kind, plan in (("typed", typed), ("fitted", fitted)):
            seconds, found = timed(partial(run_study, plan, "optimise"), 1)
            if run_study(found.proposals[0].plan, "optimise").proposals:
                raise SystemExit("A second run found something to change.")
            results.add(f"2,000 routines, 70% with {kind} lives, {trees} trees", seconds, 30)


if __name__ == "__main__":
    table = Results()
    quality(table, int(sys.argv[1]) if len(sys.argv) > 1 else 1)
    speed(table)
    sys.exit(table.missed)
