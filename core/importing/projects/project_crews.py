"""A project's resources as Crews: as large as the file says, where that means anything."""

import math
from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime
from enum import Enum
from itertools import accumulate
from typing import NamedTuple

from wrenchtime.core.importing.projects.project_network import Activity, Resource
from wrenchtime.core.plan.needs_and_links import MOST_PEOPLE
from wrenchtime.core.plan.records import Crew, CrewKind, Job

_SLACK = 1e-6
_UNSET = 1
"""What both programs give a resource whose availability nobody has typed."""


class Guess(Enum):
    """Why a crew's size is not the file's. Each is followed by the sizes."""

    TOO_SMALL = (
        "The file gives these crews fewer than one of their jobs needs. Each was raised to a "
        "guess, the most that all its jobs use at once on the file's dates"
    )
    UNSET = (
        "The file gives these crews no size, or the usual 1 that its own dates overrun. Each is a "
        "guess, the most that those dates use at once"
    )
    PART_TIME = (
        "These crews work part-time on jobs, which here take whole people. Each is a guess, made "
        "larger in proportion"
    )


@dataclass
class CrewLoad:
    """A crew as the file gives it, and what the file's open work asks of it."""

    crew: Crew
    stated: float | None
    guess: Guess | None
    jobs: int
    work_hours: float
    peak: int
    """The most at work at once, on the file's own dates."""
    unlimited: int
    """So many that no job ever waits for them."""
    stated_hours: float


class _Share(NamedTuple):
    job: Job
    people: int
    units: float
    """Before it was rounded up to whole people."""
    stated_hours: float


def crew_loads(
    resources: dict[Resource, str], activities: list[Activity], jobs: list[Job]
) -> list[CrewLoad]:
    work = defaultdict(list)
    for activity, job in zip(activities, jobs, strict=True):
        people = dict(job.needs)
        for resource in filter(resources.__contains__, activity.units):
            work[resource].append(
                _Share(
                    job,
                    people[resources[resource]],
                    activity.units[resource],
                    activity.work[resource],
                )
            )
    return [_load(resource, name, work[resource]) for resource, name in resources.items()]


def _load(resource: Resource, name: str, work: list[_Share]) -> CrewLoad:
    held = [s for s in work if s.job.hours_left and not (s.job.is_closed or s.job.is_overhead)]
    peak = min(max(1, round(_peak([(s.job, s.people) for s in held]))), MOST_PEOPLE)
    size, guess = _size(min(max(resource.available or 0, 0), MOST_PEOPLE), peak, held)
    # On a timetable of its own it would cut into the hours of its jobs that go by another.
    timetables = {share.job.timetable for share in held or work}
    crew = Crew(
        name,
        timetables.pop() if len(timetables) == 1 else "",
        size,
        kind=resource.kind or CrewKind.PEOPLE,
        assumed_size=size if guess else None,
    )
    hours = sum(share.job.hours_left * share.people for share in held)
    everyone = min(max(1, sum(share.people for share in held)), MOST_PEOPLE)
    return CrewLoad(
        crew,
        resource.available,
        guess,
        len(held),
        hours,
        peak,
        everyone,
        sum(share.stated_hours for share in held),
    )


def _size(stated: float, peak: int, held: list[_Share]) -> tuple[int, Guess | None]:
    whole, largest = math.floor(stated + _SLACK), max((s.people for s in held), default=1)
    if whole >= peak:
        return whole, None
    if stated in (0, _UNSET):
        return peak, Guess.UNSET
    if max((share.units for share in held), default=0) > stated + _SLACK:
        return peak, Guess.TOO_SMALL
    true_peak = max(_peak([(share.job, share.units) for share in held]), stated)
    size = max(largest, math.floor(stated * peak / true_peak + _SLACK))
    return size, Guess.PART_TIME if size > whole else None


def _peak(work: list[tuple[Job, float]]) -> float:
    """At least what the largest job takes, since a file may have no dates."""
    changes: list[tuple[datetime, float]] = []
    for job, people in work:
        if job.listed_start and job.listed_end and job.listed_start < job.listed_end:
            changes += [(job.listed_start, people), (job.listed_end, -people)]
    at_once = accumulate(change for _, change in sorted(changes))
    return max([0, *at_once, *(people for _, people in work)])
