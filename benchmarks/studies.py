"""How fast the studies answer: python benchmarks/studies.py [FOLDER]

FOLDER holds public/lifetimes/ (CSV files of time and failed, with fits.csv) and plants/.
"""

import csv
import random
import sys
from dataclasses import replace
from datetime import timedelta
from functools import partial
from pathlib import Path

from plants import START, invented_plant
from stopwatch import Results, timed

from wrenchtime.core import Job, Plan, Settings, Setup, read_plan, schedule
from wrenchtime.core.methods.life.maximum_likelihood import Sample
from wrenchtime.core.plan.breakdown_records import Breakdown
from wrenchtime.core.plan.routine_records import Family, Policy, Routine
from wrenchtime.core.studies.availability import AVAILABILITY, AvailabilityQuestion
from wrenchtime.core.studies.cycle import CYCLE
from wrenchtime.core.studies.intervals import INTERVALS
from wrenchtime.core.studies.levelling import LEVELLING
from wrenchtime.core.studies.packages import PACKAGES
from wrenchtime.core.studies.production_run import PRODUCTION
from wrenchtime.core.studies.risk import RISK, RiskQuestion


def invented_routines(count, setups, trees, with_policy, limits=None):
    dice = random.Random(1)
    tree = [
        Setup(
            f"S{n}", f"S{dice.randrange(max(trees, n // 3))}" * (n >= trees), dice.randint(50, 900)
        )
        for n in range(setups)
    ]
    routines = []
    for number in range(count):
        every = dice.choice(limits) if limits else round(168 * 100 ** dice.random())
        routine = Routine(
            f"R{number}",
            setup=dice.choice(tree).name,
            cost=dice.randint(30, 600),
            every_hours=every,
        )
        if dice.random() < with_policy:
            routine = routine.changed(
                policy=dice.choice(list(Policy)),
                life=dice.choice([Family.WEIBULL, Family.GAMMA, Family.LOGNORMAL]),
                mean_life_hours=2 * every,
                life_sd_hours=every * dice.uniform(0.3, 1.4),
                failure_cost=dice.randint(4000, 30_000),
                undetected_cost=20,
                delay_hours=every / 2,
                interruption_cost=300,
                wait_hours=every / 10,
                duration_hours=every / 100,
                repair_hours=every / 20,
                repair_sd_hours=every / 40,
            )
        routines.append(routine)
    return Plan(setups=tuple(tree), routines=tuple(routines))


def routines(results):
    weekly = [
        168 * weeks
        for weeks in (1, 2, 3, 4, 6, 8, 10, 13, 17, 20, 26, 30, 39, 52, 78, 104, 156, 260)
    ]
    for trees, limits, shape in (
        (20, weekly, "20 trees, 18 limits"),
        (1, None, "one tree, all limits different"),
    ):
        for title, study, with_policy in (("Packages", PACKAGES, 0), ("Cycle", CYCLE, 0.7)):
            seconds, found = timed(
                partial(study.run, invented_routines(2000, 200, trees, with_policy, limits)), 1
            )
            gap = 1 - found.data["bound"] / found.data["cost_per_hour"]
            results.add(
                f"{title}: 2,000 routines, 200 set-ups, {shape} (gap {gap:.2%})", seconds, 10
            )
    many = invented_routines(1000, 100, 10, 1)
    results.add(
        "Intervals: 1,000 routines under all six policies",
        timed(partial(INTERVALS.run, many))[0],
        5,
    )
    one = replace(many, routines=(many.routines[0].changed(policy=Policy.AGE),))
    results.add("one window", timed(partial(INTERVALS.run, one))[0], 2)
    asked = [
        AvailabilityQuestion("R0", lives * one.routines[0].mean_life_hours)
        for lives in (0.3, 1, 5, 20, 100)
    ]
    slowest = max(timed(partial(AVAILABILITY.run, one, question), 1)[0] for question in asked)
    results.add("one promise, slowest of 0.3 to 100 mean lives of uptime", slowest, 2)


def uncertainty(results):
    week = invented_plant(300, 1)
    breakdowns = (Breakdown("Mechanic", 6, 2, 1, 200), Breakdown("Electrician", 4, 1.5, 1, 200))
    week = schedule(replace(week, breakdowns=breakdowns), iterations=50_000).plan
    seconds, _ = timed(partial(RISK.run, week, RiskQuestion(10_000, 25)))
    results.add("Risk: 10,000 plays of 300 jobs, 25% spread, ten breakdowns", seconds, 5)
    service = Routine(
        "PM",
        asset="Mill",
        duration_hours=7,
        cost=20,
        policy=Policy.AGE,
        life=Family.WEIBULL,
        mean_life_hours=500,
        life_sd_hours=150,
        repair_hours=30,
        failure_cost=100,
    )
    order = {"type": "Production", "asset": "Mill", "late_cost": 20}
    due = START + timedelta(hours=5070)
    runs = (Job(f"J{n}", duration_hours=(90, 10)[n % 2], due=due, **order) for n in range(100))
    mill = Plan(Settings(start=START), tuple(runs), routines=(service,))
    results.add("Production run: 100 jobs, all rules", timed(partial(PRODUCTION.run, mill))[0], 10)


def levelling(results, name, plan):
    seconds, _ = timed(partial(LEVELLING.run, plan, LEVELLING.question(bucket_hours=168)), 1)
    results.add(f"Levelling: {name} by week", seconds, 10)


def published_fits(results, folder):
    def rows(name):
        return list(csv.DictReader((folder / f"{name}.csv").read_text().splitlines()))

    for expected in rows("fits"):
        lives = [(float(row["time"]), row["failed"] == "1") for row in rows(expected["set"])]
        fit = Sample(*zip(*lives, strict=True)).fit(Family.WEIBULL)
        found = {
            "refit_beta": fit.life.shape,
            "refit_eta": fit.life.scale,
            "refit_loglik": fit.log_likelihood,
        }
        error = max(abs(value / float(expected[name]) - 1) for name, value in found.items())
        results.add(f"fit to {expected['set']}: largest error", 1e6 * error, 50, "ppm")


if __name__ == "__main__":
    table, data = Results(), Path(sys.argv[1]) if len(sys.argv) > 1 else None
    routines(table)
    uncertainty(table)
    levelling(table, "4,000 invented jobs", invented_plant(4000, 13))
    if data:
        largest = max((data / "plants").glob("*.xlsx"), key=lambda book: book.stat().st_size)
        levelling(table, largest.stem, read_plan(largest))
        published_fits(table, data / "public" / "lifetimes")
    sys.exit(table.missed)
