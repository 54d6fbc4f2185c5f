"""How fast workbooks open and save: python benchmarks/files.py"""

import sys
import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path

from plants import invented_plant
from stopwatch import Results, timed

from wrenchtime.core import find_problems, read_plan, schedule, write_plan


def open_and_check(path):
    plan = read_plan(path)
    assert not find_problems(plan)
    return plan


def measure(jobs, weeks, folder):
    path = folder / f"{jobs}.xlsx"
    plan = schedule(invented_plant(jobs, weeks), method="priority").plan
    new, _ = timed(partial(write_plan, plan, path))
    opening, opened = timed(partial(open_and_check, path))
    # The worst case for a save into an existing file: every row of Jobs changes.
    edited = replace(opened, jobs=tuple(j.changed(priority=9) for j in opened.jobs))
    again, _ = timed(partial(write_plan, edited, path))
    return {"open": opening, "save as new": new, "save with every job edited": again}


if __name__ == "__main__":
    results = Results()
    with tempfile.TemporaryDirectory() as name:
        small, large = measure(4000, 13, Path(name)), measure(40_000, 52, Path(name))
    for work, seconds in small.items():
        results.add(f"4,000 jobs: {work}", seconds, 2 if work == "open" else 3)
    for work, seconds in large.items():
        results.add(
            f"40,000 jobs: {work} ({seconds:.1f} s)", seconds / small[work], 12, "times that"
        )
    sys.exit(results.missed)
