"""What a list does not say: the horizon, the step, and the crews to start from."""

import math
from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from datetime import datetime, time, timedelta

from wrenchtime.core.plan.graphs import in_order
from wrenchtime.core.plan.horizon import fitting_step_minutes, next_monday
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.records import Crew, Job
from wrenchtime.core.plan.spans import WorkingLag

DAY_SHIFT_HOURS_A_WEEK = 40
WEEK = timedelta(weeks=1)
_LONGEST_GAP = timedelta(weeks=9)
_LONGEST_FIT = timedelta(weeks=26)
_LARGEST_GUESSED_CREW = 12
_PACKING = 0.8
"""Nobody fills a week without gaps."""
_MOST_ROUNDING, _MOST_FINE_STEPS = 0.02, 5000


def monday_of(moment: datetime) -> datetime:
    return datetime.combine(moment.date() - timedelta(days=moment.weekday()), time())


def fit_horizon(jobs: Sequence[Job], start: datetime | None = None) -> tuple[datetime, datetime]:
    """Whole weeks around most of the planned dates, and long enough for the longest chain."""
    jobs = [job for job in jobs if not job.is_overhead]
    dates = (d for job in jobs for d in (job.release, job.due, job.deadline, job.pinned_start))
    kept = main_cluster(sorted(d for d in dates if d and d >= (start or d)))
    start = start or monday_of(kept[0] if kept else next_monday())
    last = max([start, *kept[-1:]])
    chain = math.ceil(longest_chain_hours(jobs, start, last) / DAY_SHIFT_HOURS_A_WEEK)
    weeks = max((last - start) // WEEK + 1, min(chain, _LONGEST_FIT // WEEK))
    return start, start + weeks * WEEK


def main_cluster(dates: list[datetime]) -> list[datetime]:
    """The most dates that fit in half a year with no long gap; of equals, the nearest to today."""
    clusters: list[list[datetime]] = []
    for moment in dates:
        if not clusters or moment - clusters[-1][-1] > _LONGEST_GAP:
            clusters.append([])
        clusters[-1].append(moment)
    today = datetime.now()
    spans = [
        (cluster, first, bisect_right(cluster, cluster[first] + _LONGEST_FIT))
        for cluster in clusters
        for first in range(len(cluster))
        if not first or cluster[first] != cluster[first - 1]
    ]
    if not spans:
        return []
    cluster, first, last = max(spans, key=lambda s: (s[2] - s[1], -abs(s[0][s[1]] - today)))
    return cluster[first:last]


def longest_chain_hours(
    jobs: Sequence[Job],
    start: datetime = datetime.min,
    last: datetime = datetime.min,
    *,
    is_nonstop: bool = False,
) -> float:
    """The working hours of the longest chain of links, were its crews free.

    A release between `start` and `last` counts as the hours of a day shift up to it.
    """
    named = {job.name: job for job in jobs if not job.is_overhead}
    links = {name: [x for x in job.after if x.job in named] for name, job in named.items()}
    times: dict[str, tuple[float, float]] = {}
    for name in in_order({name: [link.job for link in each] for name, each in links.items()}):
        job, begins = named[name], 0.0
        if job.release and start < job.release <= last:
            weeks, days = divmod((job.release - start) / timedelta(days=1), 7)
            begins = weeks * DAY_SHIFT_HOURS_A_WEEK + 8 * min(math.ceil(days - 0.3), 5)
        for link in links[name]:
            lag = link.lag_hours
            if not (is_nonstop or isinstance(lag, WorkingLag)):
                lag = min(lag, 8 + lag / 3)  # Most of it passes between shifts.
            bound = times[link.job][link.kind[0] == "F"] + lag
            begins = max(begins, bound - job.hours_left * (link.kind[1] == "F"))
        times[name] = begins, begins + job.hours_left
    return max((end for _, end in times.values()), default=0)


def fit_step_minutes(plan: Plan, span: timedelta) -> int:
    """Finer than a plan's usual steps where jobs take minutes, or rounding would eat the week."""
    step = fitting_step_minutes(plan)
    jobs = (job for job in plan.jobs if job.is_to_be_scheduled and not job.is_overhead)
    minutes = Counter(round(job.hours_left * 60, 4) for job in jobs)
    total = sum(each * count for each, count in minutes.items())
    rounding = sum(-each % step * count for each, count in minutes.items())
    has_room = span <= _MOST_FINE_STEPS * timedelta(minutes=5)
    return 5 if has_room and rounding > _MOST_ROUNDING * total else step


def guess_crews(
    jobs: Sequence[Job],
    timetable: str,
    hours_for: Callable[[Job], float],
    sizes: Mapping[str, int],
) -> list[Crew]:
    """Enough for each crew's largest job and, within reason, to do each in the hours it has."""
    largest: dict[str, int] = {}
    busy: dict[str, float] = {}
    for job in jobs:
        share = job.hours_left / hours_for(job) if job.is_to_be_scheduled else 0
        for crew, asked in job.needs:
            people = 0 if job.is_overhead else asked
            largest[crew] = max(largest.get(crew, 0), people)
            busy[crew] = busy.get(crew, 0) + people * share
    crews = []
    for name in largest:
        guess = max(1, largest[name], min(math.ceil(busy[name] / _PACKING), _LARGEST_GUESSED_CREW))
        assumed = None if name in sizes else guess
        crews.append(Crew(name, timetable, sizes.get(name, guess), assumed_size=assumed))
    return crews
