"""A levelled schedule and its float, at 10,000 activities: python benchmarks/shutdowns.py"""

import sys
import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path

from invented_projects import write_invented
from stopwatch import Results, timed

from wrenchtime.core import assess, import_list, run_study, schedule


def invented_shutdown(activities):
    """With a seventh of the file's people, so that the crews and not the links set the finish."""
    with tempfile.TemporaryDirectory() as folder:
        plan = import_list(write_invented(Path(folder, "turnaround.xer"), activities)).plan
    largest = max(need.people for job in plan.jobs for need in job.needs)
    crews = (crew.changed(size=max(largest, crew.size // 7)) for crew in plan.crews)
    return replace(plan, crews=tuple(crews))


def floats_of(outcome):
    return outcome.floats.by_name, outcome.chain


if __name__ == "__main__":
    table, plan = Results(), invented_shutdown(10_000)
    schedule(invented_shutdown(100), iterations=10)
    seconds, found = timed(partial(schedule, plan, seconds=55), 1)
    hours = f"{found.finish_hours:,.0f} h; rule {found.by_rule.finish_hours:,.0f} h"
    table.add(f"level ({hours}; bound {found.bound:,.0f} h)", seconds, 60)
    fresh = [assess(found.plan) for _ in range(3)]
    table.add("float and the chain", timed(lambda: floats_of(fresh.pop()))[0], 1)
    for study, target in (("critical", 5), ("s-curve", 30), ("shorten", 120), ("finish-by", 120)):
        seconds, finding = timed(partial(run_study, found.plan, study), 1)
        table.add(f"{study}: {finding.headline}", seconds, target)
    sys.exit(table.missed)
