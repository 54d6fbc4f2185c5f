"""What deleting people does to the rest of the plan, to be said before it is done."""

from collections.abc import Collection, Iterator
from typing import Any

from wrenchtime.core import wording
from wrenchtime.core.plan.edits import without_rows
from wrenchtime.core.plan.plan import CREWS, PEOPLE, Plan


def what_goes_with(plan: Plan, positions: Collection[int]) -> Iterator[str]:
    """Each sentence comes from comparing the plan with the plan that would be left."""
    after = without_rows(plan, PEOPLE, positions)
    if leave := len(plan.absences) - len(after.absences):
        yield f"Their leave is deleted too: {wording.counted(leave, 'row')} of Absences."
    pairs = zip(plan.jobs, after.jobs, strict=True)
    if freed := [job.name for job, left in pairs if job.assigned != left.assigned]:
        yield f"They are taken out of Assigned on {wording.listed(freed, 5)}."
    rows = (row for row in plan.assignments if row.person in plan.person_named)
    if booked := dict.fromkeys(row.job for row in rows if row.person not in after.person_named):
        yield f"They come off {wording.listed(list(booked), 5)} in the schedule."
    heads = {row.name for row in after.crews if row.size}
    heads |= {skill for person in after.people for skill in person.skills}
    theirs = {skill for position in positions for skill in plan.people[position].skills}
    jobs = (job for job in plan.jobs if not job.is_closed)
    needing: tuple[Any, ...] = (*jobs, *plan.routines, *plan.setups)
    needed = {need.crew for row in needing for need in row.needs}
    if lost := [crew for crew in plan.ids(CREWS) if crew in (theirs & needed) - heads]:
        yield f"Nobody will be left for the work that needs {wording.listed(lost, 5)}."
