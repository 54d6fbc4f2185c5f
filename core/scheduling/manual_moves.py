"""Moving jobs by hand: where they would fit, what a move would change, and the plan after it."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from wrenchtime.core.plan.calendars import Counts
from wrenchtime.core.plan.edits import with_bookings, with_jobs_changed
from wrenchtime.core.plan.horizon import with_horizon_written
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.records import Booking
from wrenchtime.core.scheduling.detail_rows import with_details
from wrenchtime.core.scheduling.handing_over import given_to_person
from wrenchtime.core.scheduling.model.details import UNNAMED, Spell
from wrenchtime.core.scheduling.model.step_model import LEFT_OUT, SetupTask, Task
from wrenchtime.core.scheduling.names import NamedWork
from wrenchtime.core.scheduling.outcome import Outcome
from wrenchtime.core.scheduling.rules.breaches import Breach, breaches
from wrenchtime.core.scheduling.rules.prices import Charge, change_from

_MOST_PLACINGS_TRIED = 1200


class Preview(NamedTuple):
    changes: list[Charge]
    breaches: list[Breach]
    extra_work: Sequence[SetupTask] = ()
    """The further putting up and taking down that it would need."""
    handed_on: Sequence[tuple[str, list[str]]] = ()
    """Other jobs that would change hands to make way, each with who would come on to it."""

    @property
    def total(self) -> float:
        return sum(charge.amount for charge in self.changes)


def _people_in(spells: list[Spell]) -> set[int]:
    return {spell.person for spell in spells} - {UNNAMED}


class Move:
    """Some jobs in the planner's hand. The first leads, and the others keep their distance."""

    def __init__(self, outcome: Outcome, tasks: Sequence[Task]) -> None:
        self.outcome, self.occupancy = outcome, outcome.occupancy
        self.originals = list(tasks)
        # The drop will replace any pin, so the old one must not count against the move.
        self.tasks = [
            replace(
                task,
                pin=None,
                earliest=max(task.earliest, outcome.model.now),
                job=task.job.changed(pinned_start=None, keep_out=False),
            )
            for task in tasks
        ]
        self.lifted = list(self.tasks)
        self.origin = outcome.starts[tasks[0].index]
        self._offsets = [outcome.starts[task.index] - self.origin for task in tasks]
        self.first = outcome.model.now - min(self._offsets)
        self.last = min(t.latest_start - o for t, o in zip(tasks, self._offsets, strict=True))
        self.start = self.origin

    def placing(self) -> list[tuple[Task, int]]:
        pairs = zip(self.tasks, self._offsets, strict=True)
        return [(task, LEFT_OUT if self.start == LEFT_OUT else self.start + o) for task, o in pairs]

    @property
    def is_resized(self) -> bool:
        return self.tasks[0].length != self.originals[0].length

    @property
    def is_reassigned(self) -> bool:
        pairs = zip(self.tasks, self.originals, strict=True)
        return any(
            (a.job.needs, a.job.assigned) != (b.job.needs, b.job.assigned) or a.taken_from
            for a, b in pairs
        )

    @property
    def has_changed(self) -> bool:
        is_moved = any(start != self.outcome.starts[t.index] for t, start in self.placing())
        return is_moved or self.is_resized or self.is_reassigned

    def give(self, old: str, new: str) -> Task | None:
        """From one person, or nobody, to another. Gives a job that they lack the skill for."""
        given = [given_to_person(self.outcome.model, task, old, new) for task in self.lifted]
        unfit = next((task for task, now in zip(self.lifted, given, strict=True) if not now), None)
        self.tasks = list(self.lifted) if unfit else [task for task in given if task]
        return unfit

    def leave_out(self) -> None:
        self.start = LEFT_OUT

    def go_to(self, start: int) -> None:
        self.start = min(max(start, self.first), self.last)

    def end_at(self, end: int) -> None:
        """Give the leading job as many steps as it can work from its start to this end."""
        task = self.tasks[0]
        end = min(max(end, self.start), len(task.calendar.workable))
        self.resize(int(task.calendar.rank[end] - task.calendar.rank[self.start]))

    def resize(self, length: int) -> None:
        self.tasks[0] = replace(self.tasks[0], length=max(1, length))

    def fitting_starts(self) -> Counts:
        """The leading job's starts at which no rule is broken."""
        moving = {task.index for task in self.tasks}
        with self.occupancy.trying((task, LEFT_OUT) for task in self.tasks):
            starts = None
            for task, offset in zip(self.tasks, self._offsets, strict=True):
                outside = replace(task, follows=[t for t in task.follows if t.before not in moving])
                own = self.occupancy.fitting(outside).starts - offset
                starts = own if starts is None else np.intersect1d(starts, own)
            assert starts is not None
            if len(self.tasks) == 1 and self.occupancy.is_counted:
                return starts
        # Each fits alone, by the counts. Whether all fit together is tried, nearest first.
        nearest = sorted(starts.tolist(), key=lambda start: abs(start - self.origin))
        most = _MOST_PLACINGS_TRIED // (
            len(self.tasks) if self.occupancy.is_counted else 6 * len(self.tasks)
        )
        return np.array(sorted(filter(self._fit_together, nearest[:most])), np.int32)

    def starts_by_person(self) -> dict[str, Counts]:
        """For each who could take the leading job, the starts from which they are free for it."""
        task, occupancy, found = self.tasks[0], self.occupancy, {}
        with occupancy.trying([(task, LEFT_OUT)]):
            openings = occupancy.fitting(task)
            for crew in dict(task.needs).keys() & occupancy.roster.of.keys():
                for hand in occupancy.roster.of[crew].pool.with_skill[crew]:
                    busy = occupancy.roster.of[crew].steps_at_work(hand) | (hand.heads == 0)
                    found[hand.name] = openings.starts[
                        occupancy.over_work(task, openings, busy) == 0
                    ]
        return found

    def _moves(self, placing: Iterable[tuple[Task, int]]) -> list[tuple[Task, int]]:
        return [*((task, LEFT_OUT) for task in self.originals), *placing]

    def _fit_together(self, start: int) -> bool:
        placing = zip(self.tasks, (start + offset for offset in self._offsets), strict=True)
        return all(breach.is_excused for breach in self._breaches(self._moves(placing), ()))

    def _breaches(self, moves: list[tuple[Task, int]], others: Iterable[Task]) -> list[Breach]:
        """Those of the jobs in hand and the others, and of any that lose a set-up by the move."""
        occupancy, setups = self.occupancy, {s for task in self.tasks for s in task.setups}

        def at_fault() -> dict[int, Task]:
            faults = occupancy.stretches.faults(setups if occupancy.model.has_setup_work else ())
            return {task.index: task for _, _, task in faults}

        before = at_fault()
        with occupancy.trying(moves):
            tasks = {index: task for index, task in at_fault().items() if index not in before}
            tasks |= {task.index: task for task in (*others, *self.tasks)}
            own_first = sorted(tasks.values(), key=lambda task: task not in self.tasks)
            return list(breaches(occupancy, own_first))

    def preview(self) -> Preview:
        moves, tasks = self._moves(self.placing()), self.outcome.model.tasks
        followers = (tasks[link.after] for task in self.tasks for link in task.leads)
        preview = Preview(change_from(self.occupancy, moves), self._breaches(moves, followers))
        if self.occupancy.is_counted:
            return preview
        occupancy, moving = self.occupancy, {task.index for task in self.tasks}
        gangs = (gang for each in occupancy.roster.staffings for gang in each.gangs.values())
        work, before = occupancy.stretches.work(), {gang: gang.spells.copy() for gang in gangs}
        with occupancy.trying(moves):
            extra = self._beyond(work, occupancy.stretches.work())
            handed_on = [
                (gang.task.name, [self.outcome.model.people[p].name for p in sorted(takers)])
                for gang, spells in before.items()
                if gang.spells != spells and gang.task.index not in moving
                if (takers := _people_in(gang.spells) - _people_in(spells))
            ]
        return preview._replace(extra_work=extra, handed_on=handed_on)

    def _beyond(self, before: list[SetupTask], after: list[SetupTask]) -> list[SetupTask]:
        """The work that is added. What is farther from the jobs in hand has only moved."""
        more = Counter(work.name for work in after) - Counter(work.name for work in before)
        new = sorted(
            {*after} - {*before}, key=lambda work: (abs(work.start - self.start), work.start)
        )
        added = (
            islice((w for w in new if w.name == name and w.length), n) for name, n in more.items()
        )
        return sorted(chain.from_iterable(added), key=lambda work: work.span)

    def dropped(self) -> Plan:
        """The plan with the jobs pinned where they are now, or kept out."""
        horizon = self.outcome.model.horizon
        changes: dict[str, dict[str, object]] = {}
        bookings = []
        for task, start in self.placing():
            moments = (
                (None, None) if start == LEFT_OUT else map(horizon.moment, (start, task.end(start)))
            )
            bookings.append(Booking(task.name, *moments))
            if self.is_resized:
                field = "remaining_hours" if task.in_progress else "duration_hours"
                changes[task.name] = {field: task.length * horizon.step_hours}
            else:
                changes[task.name] = {
                    "pinned_start": bookings[-1].start,
                    "keep_out": start == LEFT_OUT,
                    "needs": task.job.needs,
                    "assigned": task.job.assigned,
                }
        plan = with_horizon_written(self.outcome.model.plan)
        if plan.people or self.outcome.model.has_setup_work:
            names = self.outcome.named_work.names()
            with self.occupancy.trying(self._moves(self.placing())):
                plan = with_details(plan, NamedWork(self.occupancy, names))
        return with_bookings(with_jobs_changed(plan, changes), bookings)


def pinned(outcome: Outcome, tasks: Iterable[Task]) -> Plan:
    """The plan with these placed jobs pinned where they are."""
    moment = outcome.model.horizon.moment
    pins = {task.name: {"pinned_start": moment(outcome.starts[task.index])} for task in tasks}
    return with_jobs_changed(outcome.model.plan, pins)


def freed(outcome: Outcome, tasks: Sequence[Task]) -> Plan:
    """The plan with these jobs no longer pinned or kept out. They stay where they are."""
    moment, occupancy = outcome.model.horizon.moment, outcome.occupancy
    bookings = [
        Booking(task.name, moment(occupancy.starts[task.index]), moment(occupancy.ends[task.index]))
        for task in tasks
        if occupancy.is_placed(task)
    ]
    changes = {task.name: {"pinned_start": None, "keep_out": False} for task in tasks}
    return with_bookings(with_jobs_changed(outcome.model.plan, changes), bookings)
