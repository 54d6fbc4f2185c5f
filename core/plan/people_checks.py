"""What can be wrong with People, their absences and the jobs that name them."""

from collections.abc import Iterator
from difflib import get_close_matches
from typing import Any

from wrenchtime.core import wording
from wrenchtime.core.plan.cells import loose
from wrenchtime.core.plan.matching import Seating
from wrenchtime.core.plan.plan import ABSENCES, ASSIGNMENTS, JOBS, PEOPLE, Plan
from wrenchtime.core.plan.problems import Problem, problem_at
from wrenchtime.core.plan.records import Job


def people_problems(plan: Plan) -> Iterator[Problem]:
    yield from _absences(plan)
    yield from _misspelt_skills(plan)
    yield from _lost_names(plan)
    named = [(n, job) for n, job in enumerate(plan.jobs) if job.assigned and not job.is_closed]
    for index, job in named:
        if why := why_not_assigned(plan, job):
            yield problem_at(plan, JOBS, index, "assigned", why)
    if named and not plan.people:
        message = "is passed over here and below, since the plan has no People"
        yield problem_at(plan, JOBS, named[0][0], "assigned", message, is_warning=True)


def why_not_assigned(plan: Plan, job: Job) -> str:
    """What keeps the people in Assigned from each filling one of the job's needs."""
    seating: Seating[str, str] = Seating(dict(job.needs))
    for person in map(plan.person_named.get, job.assigned if job.needs else ()):
        if person and person.skills and not seating.add(person.name, person.skills):
            if dict(job.needs).keys().isdisjoint(person.skills):
                crews = " or ".join(need.crew for need in job.needs)
                return f"names {person.name}, whose Skills do not include {crews}"
            needs = wording.listed([wording.people(need.people, need.crew) for need in job.needs])
            return f"has no place for {person.name}: the job needs only {needs}"
    return ""


def _hint(plan: Plan, name: str) -> str:
    """A name is often lengthened, as from Dara to Dara Kelly."""
    longer = [each for each in plan.person_named if {*loose(name).split()} < {*loose(each).split()}]
    close = longer or get_close_matches(name, list(plan.person_named), n=1, cutoff=0.75)
    return f"; is that {close[0]}?" if close else ""


def _lost_names(plan: Plan) -> Iterator[Problem]:
    """Someone who is renamed in Excel would otherwise drop off their jobs unseen."""
    told = {"", *plan.person_named}
    for index, row in enumerate(plan.assignments if plan.people else ()):
        if row.person not in told:
            told.add(row.person)
            message = f"is not in People, so their jobs get new names{_hint(plan, row.person)}"
            yield problem_at(plan, ASSIGNMENTS, index, "person", message, is_warning=True)


def _absences(plan: Plan) -> Iterator[Problem]:
    shifts = {(row.name, row.timetable) for row in plan.crew_rows}
    unnamed = {row.name for row in plan.crews if row.size and not row.extra_cost}
    trades = {person.trade for person in plan.people}
    for index, absence in enumerate(plan.absences):
        if absence.person in plan.person_named:
            continue
        if absence.person and not absence.crew:
            hint = _hint(plan, absence.person)
            message = f"names the person {absence.person}, who is not in People{hint}"
            yield problem_at(plan, ABSENCES, index, "person", message)
        elif absence.timetable and (absence.crew, absence.timetable) not in shifts:
            message = f"is not a shift of {absence.crew}, so nobody is taken off"
            yield problem_at(plan, ABSENCES, index, "timetable", message, is_warning=True)
        elif absence.crew in trades - unnamed:
            message = f"does not say who, so the last {absence.crew} in People is taken to be away"
            yield problem_at(plan, ABSENCES, index, "person", message, is_warning=True)


def _misspelt_skills(plan: Plan) -> Iterator[Problem]:
    """A slip in Skills would make a new crew, and leave the real one short."""
    if not plan.people:
        return
    needing: tuple[Any, ...] = (*plan.jobs, *plan.routines, *plan.setups)
    used = {need.crew for row in needing for need in row.needs} | {row.name for row in plan.crews}
    for index, person in enumerate(plan.people):
        for skill in (skill for skill in person.skills if skill not in used):
            for close in get_close_matches(skill, sorted(used), n=1, cutoff=0.8):
                message = f"names {skill}, which no job needs; did you mean {close}?"
                yield problem_at(plan, PEOPLE, index, "skills", message, is_warning=True)
