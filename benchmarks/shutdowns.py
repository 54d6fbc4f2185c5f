"""Float and levelling at 10,000 activities: python benchmarks/shutdowns.py [ACTIVITIES]"""

import random
import sys
from datetime import time, timedelta
from functools import partial

from plants import START
from stopwatch import Results, timed

from wrenchtime.core import (
    Crew,
    Job,
    Link,
    Need,
    Period,
    Plan,
    Settings,
    assess,
    run_study,
    schedule,
)
from wrenchtime.core.plan.spans import WorkingLag

CREWS, PACKAGE = 30, 25


def invented_shutdown(count, seed=1):
    """Packages of 25 linked activities, on three calendars, with crews that set the finish."""
    dice, jobs = random.Random(seed), []
    for number in range(count):
        first = number - number % PACKAGE
        before = [
            dice.randrange(max(first, number - 5), number) for _ in range(2) if number > first
        ]
        before += [dice.randrange(first)] if first and dice.random() < 0.01 else []
        links = (
            Link(
                f"A{n}",
                dice.choice(["FS"] * 8 + ["SS", "FF"]),
                WorkingLag(dice.choice([0] * 5 + [2, 8])),
            )
            for n in set(before)
        )
        crews = dice.sample(range(CREWS), dice.choice([1, 1, 1, 2]))
        jobs.append(
            Job(
                f"A{number}",
                duration_hours=dice.choice([0, 1, 2, 2, 4, 4, 6, 8, 12, 20]),
                needs=tuple(Need(f"C{crew}", dice.choice([1, 1, 2, 2, 3])) for crew in crews),
                timetable=dice.choice(["Days", "Days", "Two shifts", ""]),
                after=tuple(links),
            )
        )
    size = max(3, count // 700)
    return Plan(
        Settings(
            start=START, end=START + timedelta(weeks=16), objective="finish", purpose="shutdown"
        ),
        tuple(jobs),
        tuple(Crew(f"C{crew}", size=size + crew % 4) for crew in range(CREWS)),
        timetables=(
            Period("Days", frozenset(range(6)), time(7), time(17)),
            Period("Two shifts", start=time(7), end=time(3)),
        ),
    )


def floats_of(outcome):
    return outcome.floats.by_name, outcome.chain


if __name__ == "__main__":
    table, plan = Results(), invented_shutdown(int(sys.argv[1]) if len(sys.argv) > 1 else 10_000)
    schedule(invented_shutdown(10), iterations=10)
    seconds, levelled = timed(partial(schedule, plan, seconds=55), 1)
    hours = f"{levelled.finish_hours:,.0f} h; rule {levelled.by_rule.finish_hours:,.0f} h"
    table.add(f"level ({hours}; bound {levelled.bound:,.0f} h)", seconds, 60)
    fresh = [assess(levelled.plan) for _ in range(3)]
    table.add("float and the chain", timed(lambda: floats_of(fresh.pop()))[0], 1)
    for study, target in (("critical", 5), ("shorten", 120), ("finish-by", 120)):
        seconds, found = timed(partial(run_study, levelled.plan, study), 1)
        table.add(f"{study}: {found.headline}", seconds, target)
    sys.exit(table.missed)
