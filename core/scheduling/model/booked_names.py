"""What a plan says already of who works on what: in Assigned, and in its last schedule."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping

from wrenchtime.core.plan.horizon import Horizon
from wrenchtime.core.plan.needs_and_links import Need
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.records import Job
from wrenchtime.core.scheduling.model.details import Names, Spell
from wrenchtime.core.scheduling.model.step_model import Task


def with_needs_of_assigned(plan: Plan, job: Job) -> Job:
    """A job that names people and no crew needs just those people, each in their own trade."""
    if job.needs or not job.assigned:
        return job
    trades = Counter(plan.person_named[n].trade for n in job.assigned if n in plan.person_named)
    return job.changed(needs=tuple(Need(*each) for each in trades.items()))


def booked_names(plan: Plan, horizon: Horizon, crew_index: Mapping[str, int]) -> Names:
    people = {person.name: index for index, person in enumerate(plan.people)}
    names: dict[str, list[Spell]] = defaultdict(list)
    for row in plan.assignments:
        if row.person in people and row.crew in crew_index and row.start and row.end:
            start = min(horizon.step_nearest(row.start), horizon.steps)
            end = max(start, min(horizon.step_nearest(row.end), horizon.steps))
            names[row.job].append(Spell(people[row.person], crew_index[row.crew], start, end))
    return dict(names)


def carry_on(tasks: Iterable[Task], names: Names, now: int) -> None:
    """Note who was last on each job in progress. Of two such jobs, the later has the person."""
    last: dict[int, tuple[int, Task]] = {}
    for task in (task for task in tasks if task.in_progress):
        begun = [spell for spell in names.get(task.name, ()) if spell.start <= now]
        latest = max((min(spell.end, now + 1) for spell in begun), default=0)
        for person, _, start, end in begun:
            if end >= latest and (person not in last or start > last[person][0]):
                last[person] = start, task
    for person, (_, task) in last.items():
        task.carried_on_by += (person,)
