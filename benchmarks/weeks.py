"""A plant some years on, with many routines and a long past: python benchmarks/weeks.py"""

import random
import sys
import tempfile
from dataclasses import replace
from datetime import timedelta
from functools import partial
from pathlib import Path

from plants import START, invented_plant
from stopwatch import Results, timed

from wrenchtime.core import (
    Job,
    JobType,
    MeterReading,
    Need,
    Routine,
    Status,
    assess,
    read_plan,
    run_study,
    write_plan,
)
from wrenchtime.core.plan.cells import Reading
from wrenchtime.core.plan.repeat_words import Repeats
from wrenchtime.core.plan.routine_records import Released

REPEATS = ("weekly", "2W", "1M", "3M", "6M", "1Y", "first Monday", "last Friday of Jan, Jul", "Tue")


def with_routines(plan, count, dice):
    """A third go by Every, half of those on a meter. One in ten replaces another."""
    needs, routines, readings = (Need(plan.crews[0].name, 1),), [], []
    for number in range(count):
        done = START - timedelta(hours=dice.randrange(1, 900))
        routine = Routine(f"R{number}", asset=f"M{number // 5}", duration_hours=1, needs=needs)
        if number % 3:
            repeat = "weekdays" if number % 100 == 1 else dice.choice(REPEATS)
            routine = routine.changed(repeat=Repeats().parse(repeat, Reading()))
        else:
            package = f"P{number // 30}" * (number % 2)
            routine = routine.changed(every_hours=168 * dice.choice((2, 4, 8, 26)), package=package)
        replaces = (f"R{number - 1}",) * (number % 10 == 9)
        routines.append(routine.changed(last_done=done, cost=50, replaces=replaces))
    for asset in range(0, count // 5, 2):
        rate = dice.uniform(40, 160)
        readings += [
            MeterReading(f"M{asset}", START - timedelta(weeks=12 - week), round(rate * week))
            for week in range(12)
        ]
    return replace(plan, routines=tuple(routines), readings=tuple(readings))


def with_a_past(plan, count, dice):
    jobs = []
    for number in range(count):
        routine, ended = (
            dice.choice(plan.routines),
            START - timedelta(hours=dice.randrange(900, 9000)),
        )
        jobs.append(
            Job(
                f"Old {number}",
                "An earlier turn",
                JobType.PREVENTIVE,
                routine.asset,
                duration_hours=1,
                needs=routine.needs,
                release=ended - timedelta(days=3),
                due=ended + timedelta(hours=9),
                status=Status.DONE if number % 20 else Status.CANCELLED,
                routine=routine.name,
                actual_start=ended - timedelta(hours=1),
                actual_end=ended,
            )
        )
    records = tuple(Released(job.name, job.release, job.due) for job in jobs)
    return replace(plan, jobs=(*jobs, *plan.jobs), released=records)


def open_and_assess(path):
    return assess(read_plan(path)).worked_out().problems()


if __name__ == "__main__":
    results, dice = Results(), random.Random(1)
    fresh = with_routines(invented_plant(300, 1), 2000, dice)
    old = with_a_past(fresh, 8000, dice)
    for plan, about in ((fresh, ""), (old, ", beside 8,000 closed jobs")):
        seconds, found = timed(partial(run_study, plan, "release"))
        results.add(f"release 2,000 routines as {found.data['jobs']:,} jobs{about}", seconds, 2)
    with tempfile.TemporaryDirectory() as folder:
        write_plan(found.proposals[0].plan, path := Path(folder) / "plan.xlsx")
        results.add("open, check and price that plan", timed(partial(open_and_assess, path))[0], 2)
    results.add("a year's calendar of them", timed(partial(run_study, old, "forecast"), 1)[0], 5)
    sys.exit(results.missed)
