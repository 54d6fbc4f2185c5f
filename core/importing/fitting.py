"""What a list does not say: the horizon, and the crews and shifts to start from."""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import datetime, time, timedelta

from wrenchtime.core.plan.graphs import in_order
from wrenchtime.core.plan.horizon import next_monday
from wrenchtime.core.plan.records import Crew, Job
from wrenchtime.core.plan.template import DAY_SHIFT

_SHIFT_HOURS_A_WEEK = 40
_WEEK = timedelta(weeks=1)
_LONGEST_GAP = timedelta(weeks=9)
_LONGEST_FIT = timedelta(weeks=26)
_LARGEST_GUESSED_CREW = 12


def monday_of(moment: datetime) -> datetime:
    return datetime.combine(moment.date() - timedelta(days=moment.weekday()), time())


def fit_horizon(jobs: Sequence[Job]) -> tuple[datetime, datetime]:
    """Whole weeks around most of the planned dates, and long enough for the longest chain."""
    dates = sorted(
        d for job in jobs for d in (job.release, job.due, job.deadline, job.pinned_start) if d
    )
    kept = _main_cluster(dates) or [next_monday()]
    start = monday_of(kept[0])
    weeks = max((kept[-1] - start) // _WEEK + 1, _weeks_for_chains(jobs, start, kept[-1]))
    return start, start + weeks * _WEEK


def _main_cluster(dates: list[datetime]) -> list[datetime]:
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
    ]
    if not spans:
        return []
    cluster, first, last = max(spans, key=lambda s: (s[2] - s[1], -abs(s[0][s[1]] - today)))
    return cluster[first:last]


def _weeks_for_chains(jobs: Sequence[Job], start: datetime, last: datetime) -> int:
    """The weeks that the longest chain of links takes on one shift, were its crews free."""
    named = {job.name: job for job in jobs}
    times: dict[str, tuple[float, float]] = {}
    for name in in_order({job.name: [link.job for link in job.after] for job in jobs}):
        job, begins = named[name], 0.0
        if job.release and start < job.release <= last:
            weeks, days = divmod((job.release - start) / timedelta(days=1), 7)
            begins = weeks * _SHIFT_HOURS_A_WEEK + 8 * min(math.ceil(days - 0.3), 5)
        for link in job.after:
            bound = times[link.job][link.kind[0] == "F"] + min(
                link.lag_hours, 8 + link.lag_hours / 3
            )
            begins = max(begins, bound - job.hours_left * (link.kind[1] == "F"))
        times[name] = begins, begins + job.hours_left
    longest = max((end for _, end in times.values()), default=0)
    return min(math.ceil(longest / _SHIFT_HOURS_A_WEEK), _LONGEST_FIT // _WEEK)


def guess_crews(jobs: Sequence[Job], weeks: float, sizes: Mapping[str, int]) -> list[Crew]:
    """A day shift for each crew: enough for its largest job and, within reason, for its backlog."""
    largest: dict[str, int] = defaultdict(int)
    hours: dict[str, float] = defaultdict(float)
    for job in jobs:
        for crew, people in job.needs:
            largest[crew] = max(largest[crew], people)
            hours[crew] += people * job.hours_left
    crews = []
    for name in largest:
        # Nobody packs a week without gaps, so a fifth is allowed for them.
        for_backlog = math.ceil(hours[name] / (0.8 * weeks * _SHIFT_HOURS_A_WEEK))
        guess = max(largest[name], min(for_backlog, _LARGEST_GUESSED_CREW))
        crews.append(Crew(name, DAY_SHIFT.name, sizes.get(name, guess)))
    return crews
