"""A crew split in two, or helped by a contractor, as rows of the plan; and back to one crew.

The added crews are known again by their names.
"""

import math
from collections import Counter
from collections.abc import Container
from dataclasses import replace

from wrenchtime.core.methods.queues.crew_shifts import Shifts, heads_by_timetable, with_size
from wrenchtime.core.plan.edits import renamed
from wrenchtime.core.plan.horizon import horizon_of
from wrenchtime.core.plan.needs_and_links import MOST_PEOPLE, Needs
from wrenchtime.core.plan.plan import CREWS, Plan
from wrenchtime.core.plan.records import Crew, Job, JobType

_BREAKDOWNS, _CONTRACTOR = " (breakdowns)", " (contractor)"


def breakdown_crew(crew: str) -> str:
    return crew + _BREAKDOWNS


def contractor(crew: str) -> str:
    return crew + _CONTRACTOR


def main_crew(plan: Plan, crew: str) -> str:
    main = crew.removesuffix(_BREAKDOWNS).removesuffix(_CONTRACTOR)
    return main if main in plan.ids(CREWS) else crew


def as_one_crew(plan: Plan, crew: str) -> Plan:
    names = {breakdown_crew(crew), contractor(crew)} & {*plan.ids(CREWS)}
    if contractor(crew) in names:
        plan = replace(
            plan,
            crews=tuple(row for row in plan.crews if row.name != contractor(crew)),
            absences=tuple(row for row in plan.absences if row.crew != contractor(crew)),
        )
    for name in sorted(names):
        plan = renamed(plan, CREWS, name, crew)
    return plan


def _largest_gang(jobs: list[Job], crew: str) -> int:
    return max((dict(job.needs).get(crew, 0) for job in jobs), default=0)


def split(plan: Plan, crew: str, people: int) -> Plan | None:
    """So many on duty go to a crew for breakdowns: unnamed heads first, then the last in People.

    Anyone Assigned to a job stays. None if too few would be left for the largest gang.
    """
    shifts, apart = Shifts(plan, crew), breakdown_crew(crew)
    jobs = [job for job in plan.jobs if not job.is_closed]
    assigned = {name for job in jobs for name in job.assigned}
    free = [
        name
        for name, row in plan.row_of_person.items()
        if row in shifts.rows and name not in assigned
    ]
    movable = shifts.unnamed + heads_by_timetable([plan.row_of_person[name] for name in free])
    going = shifts.cover(people, {}, movable)
    gang = min(_largest_gang(jobs, crew), shifts.heads(shifts.staff).max())
    if going is None or shifts.heads(shifts.staff - going).max() < gang:
        return None
    crews, moved = list(plan.crews), set()
    for place in shifts.places:
        row = crews[place]
        if taken := min(row.size or 0, going[row.timetable]):
            going[row.timetable] -= taken
            crews[place] = with_size(row, (row.size or 0) - taken)
            crews.append(Crew(apart, row.timetable, taken, row.rate, row.extra_cost, row.kind))
    for name in reversed(free):
        if going[timetable := plan.person_named[name].timetable]:
            going[timetable] -= 1
            moved.add(name)
    return replace(
        plan,
        crews=tuple(crews),
        people=tuple(
            row.changed(skills=(apart, *row.skills[1:])) if row.name in moved else row
            for row in plan.people
        ),
        breakdowns=tuple(
            row.changed(crew=apart) if row.crew == crew else row for row in plan.breakdowns
        ),
    )


def contracted(plan: Plan, crew: str, rate: float, names: Container[str]) -> Plan | None:
    """Of these jobs, the preventive that are not begun or Assigned go to a contractor, if any.

    The contractor can match the crew on each of its shifts, has the hours for all those jobs, and
    is paid only for the hours used.
    """
    jobs = [
        job
        for job in plan.jobs
        if job.type == JobType.PREVENTIVE
        and job.name in names
        and not (job.assigned or job.is_under_way)
    ]
    if not jobs:
        return None
    shifts, renames = Shifts(plan, crew), {crew: contractor(crew)}
    hours = sum(job.hours_left * dict(job.needs)[crew] for job in jobs)
    horizon = horizon_of(plan)
    weeks = max(1, horizon.steps * horizon.step_hours / 168)
    least = max(_largest_gang(jobs, crew), math.ceil(hours / weeks / shifts.duty_hours))
    able: Counter[str] = heads_by_timetable([row for row in plan.crew_rows if row.name == crew])
    able.update(person.timetable for person in plan.people if crew in person.skills[1:])
    rows = (
        Crew(contractor(crew), name, min(max(heads, least), MOST_PEOPLE), extra_cost=rate)
        for name, heads in (+able).items()
    )
    moved = {job.name: job.changed(needs=Needs().renamed(job.needs, renames)) for job in jobs}
    return replace(
        plan,
        crews=(*plan.crews, *rows),
        jobs=tuple(moved.get(job.name, job) for job in plan.jobs),
    )
