"""How fast a project file becomes a plan, and how its dates compare with the schedule's.

python benchmarks/projects.py [FOLDER OF .xer AND .xml FILES]
"""

import sys
import tempfile
from datetime import timedelta
from functools import partial
from pathlib import Path

from invented_projects import write_invented
from stopwatch import Results, timed

from wrenchtime.core import Choices, PlanError, Status, import_list, schedule
from wrenchtime.core.plan.calendars import open_minutes

ACTIVITIES, TARGET_SECONDS = 10_000, 5
HOUR, MINUTE = timedelta(hours=1), timedelta(minutes=1)


def early_dates(path):
    """The plan with crews unlimited, and each job's start and end by the priority rule."""
    plan = import_list(path, Choices(unlimited_crews=True)).plan
    plan = schedule(plan, method="priority").plan
    return plan, {row.job: (row.start, row.end) for row in plan.schedule if row.start}


def agrees(job, times):
    """Within the hour. Work under way keeps its actual start, so only its end is worked out."""
    if not times:
        return False
    is_begun = job.status == Status.IN_PROGRESS
    starts_alike = is_begun or abs(times[0] - job.listed_start) < HOUR
    return starts_alike and abs(times[1] - job.listed_end) < HOUR


def is_near(plan, job, times):
    """Within an hour of its own working time, as Friday's end is of Monday's start."""
    periods = [row for row in plan.timetables if row.name == job.timetable]

    def is_close(ours, theirs):
        minutes = abs(ours - theirs) // MINUTE
        if not periods or minutes > 20_000:
            return minutes <= 60
        return open_minutes(periods, min(ours, theirs), minutes).sum() <= 60

    if not times:
        return False
    starts_alike = job.status == Status.IN_PROGRESS or is_close(times[0], job.listed_start)
    return starts_alike and is_close(times[1], job.listed_end)


def compared(plan):
    """Open jobs that have dates in the file. Level of effort only follows the others."""
    jobs = (job for job in plan.jobs if not (job.is_closed or job.is_overhead))
    return [job for job in jobs if job.listed_start and job.listed_end]


def comparison(path):
    try:
        plan, times = early_dates(path)
    except PlanError as error:
        return f"| {path.name} | refused: {str(error).splitlines()[0]} | | | |"
    if not (jobs := compared(plan)):
        return f"| {path.name} | 0 | | | |"
    share = sum(agrees(job, times.get(job.name)) for job in jobs) / len(jobs)
    near = sum(is_near(plan, job, times.get(job.name)) for job in jobs) / len(jobs)
    finish = max(job.listed_end for job in jobs)
    ours = max((times[job.name][1] for job in jobs if job.name in times), default=None)
    off = f"{(ours - finish) / HOUR:+,.0f} h" if ours else "none"
    off = "agrees" if ours and abs(ours - finish) < HOUR else off
    return f"| {path.name} | {len(jobs):,} | {share:.1%} | {near:.1%} | {off} |"


def compare(folder):
    print("| file | open activities | within the hour | within a working hour | finish |")
    print("|---|---|---|---|---|")
    for path in sorted(folder.iterdir()):
        if path.suffix.lower() in (".xer", ".xml"):
            print(comparison(path), flush=True)


def main():
    if len(sys.argv) > 1:
        compare(Path(sys.argv[1]))
        return 0
    results = Results()
    with tempfile.TemporaryDirectory() as folder:
        for ending in ("xer", "xml"):
            path = write_invented(Path(folder, f"turnaround.{ending}"), ACTIVITIES)
            seconds, _ = timed(partial(import_list, path))
            size = f"{path.stat().st_size / 1e6:.0f} MB"
            results.add(
                f"import {ACTIVITIES:,} activities, {size} of {ending}", seconds, TARGET_SECONDS
            )
    return results.missed


if __name__ == "__main__":
    sys.exit(main())
