"""When a job can work, given who is present; and which pools cannot simply be counted."""

from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from wrenchtime.core.plan.calendars import Calendars, Counts, Mask
from wrenchtime.core.plan.matching import Seating
from wrenchtime.core.plan.needs_and_links import Need
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.records import Job
from wrenchtime.core.scheduling.model.step_model import Task
from wrenchtime.core.scheduling.model.supply import CrewSupply, Pool


class StaffedHours:
    def __init__(self, plan: Plan, calendars: Calendars) -> None:
        self._plan, self._calendars = plan, calendars
        self._able: dict[str, Counts] = {}

    def able(self, crew: str) -> Counts:
        if crew not in self._able:
            self._able[crew] = self._calendars.able(crew)
        return self._able[crew]

    def workable(self, job: Job) -> Mask:
        workable = self._calendars.open(job.timetable).copy()
        for need in job.needs:
            workable &= self.able(need.crew) >= need.people
        for name in filter(self._plan.person_named.__contains__, job.assigned):
            workable &= self._present[name] > 0
        crews = {need.crew for need in job.needs}
        if len(crews) > 1 and any(len(crews.intersection(p.skills)) > 1 for p in self._plan.people):
            workable &= self._seatable(job.needs)
        return workable

    @cached_property
    def _present(self) -> dict[str, Counts]:
        trades = {person.trade for person in self._plan.people}
        return {s.person: s.heads for t in trades for s in self._calendars.shifts(t) if s.person}

    @cached_property
    def _musters(self) -> tuple[list[list[tuple[tuple[str, ...], int]]], Counts]:
        """Each different muster, as skills and heads, and which one each step has."""
        named = self._plan.person_named
        crews = dict.fromkeys(skill for person in self._plan.people for skill in person.skills)
        shifts = [shift for crew in crews for shift in self._calendars.shifts(crew)]
        skills = [named[s.person].skills if s.person else (s.row.name,) for s in shifts]
        heads = np.array([shift.heads for shift in shifts])
        firsts = np.append(0, np.flatnonzero(np.diff(heads).any(axis=0)) + 1)
        columns, which = np.unique(heads[:, firsts], axis=1, return_inverse=True)
        musters = [list(zip(skills, column, strict=True)) for column in columns.T.tolist()]
        return musters, np.repeat(which.ravel(), np.diff(firsts, append=heads.shape[1]))

    def _seatable(self, needs: tuple[Need, ...]) -> Mask:
        """Where different people can fill all these needs, though some count in two of them."""
        musters, which = self._musters
        pooled = {skill for skills, _ in musters[0] for skill in skills}
        seats = {crew: people for crew, people in needs if crew in pooled}

        def can_seat(muster: list[tuple[tuple[str, ...], int]]) -> bool:
            seating: Seating[tuple[int, int], str] = Seating(seats)
            for place, (skills, heads) in enumerate(muster):
                for head in range(heads):
                    if not seating.add((place, head), skills):
                        break
            return seating.is_full

        seatable: Mask = np.array(list(map(can_seat, musters)))[which]
        return seatable


def needs_names(pool: Pool, crews: Sequence[CrewSupply], tasks: Iterable[Task]) -> bool:
    """Whether who is on a job can decide if another fits, or what it costs.

    Otherwise any schedule that keeps to the head count can be given names afterwards.
    """
    if len(pool.crews) > 1:
        return True
    crew = crews[pool.crews[0]]
    if len(pool.people) == 1 and not crew.unnamed:
        return False
    if any(((heads > 0) & (heads < crew.present)).any() for _, heads in crew.surcharges):
        return True
    tasks = [task for task in tasks if pool.crews[0] in dict(task.needs)]
    own = {hand.index for hand in pool.people}
    if any(own.intersection(task.assigned) for task in tasks):
        return True
    return pool.stays_over(calendar.steps for calendar in {task.calendar for task in tasks})
