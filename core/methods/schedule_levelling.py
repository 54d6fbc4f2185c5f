"""Evens out the crews' loads in a schedule, by moving whole jobs to where they fit."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import cycle
from typing import Any

import numpy as np

from wrenchtime.core.methods.bucket_loads import TINY, Aim, BucketLoads
from wrenchtime.core.plan.calendars import Counts
from wrenchtime.core.plan.edits import with_jobs_changed
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.progress import Progress
from wrenchtime.core.scheduling.goal import starts_of, with_buffers
from wrenchtime.core.scheduling.model.occupancy import Occupancy
from wrenchtime.core.scheduling.model.step_model import LEFT_OUT, Model, Openings, Task
from wrenchtime.core.scheduling.model.supply import Costs
from wrenchtime.core.scheduling.outcome import Outcome
from wrenchtime.core.scheduling.rules.limit_rule import lapse
from wrenchtime.core.scheduling.rules.prices import charges, cost_of_placing

_SHARED_PARTS = ("downtime", "setups", "extra")
_STARTS_TRIED = 6


def urgent_tasks(model: Model, dear_from: float) -> list[Task]:
    """Emergencies, priority 1, and work whose waiting costs `dear_from` an hour or more."""
    least = max(dear_from * model.horizon.step_hours - TINY, TINY)
    return [
        task
        for task in model.tasks
        if task.is_break_in
        or task.rushed
        or (task.job.priority is not None and task.rank <= 1)
        or task.waiting_cost >= least
    ]


class Leveller(BucketLoads):
    """A move keeps every rule, adds no lateness, downtime, set-up or overtime, and drops no job.

    Every move lowers one measure, so levelling a levelled schedule finds none.
    """

    def __init__(self, outcome: Outcome, bucket_steps: int, urgent: list[Task]) -> None:
        super().__init__(model := outcome.model, bucket_steps)
        self._names = outcome.named_work.names()
        self.occupancy = Occupancy(model, outcome.starts, outcome.details)
        self._borders = np.append(self.firsts, model.steps)
        self._buffers: Counts = np.zeros_like(self.occupancy.busy)
        staying = {task.index for task in urgent} | self._hold_buffers()
        promised = starts_of(model, model.plan.baseline)
        free = (
            task
            for task in self.occupancy.placed()
            if task.needs and task.pin is None and not task.in_progress
            if task.index not in staying and promised[task.index] == LEFT_OUT
        )
        self.movable = sorted(free, key=lambda t: (t.waiting_cost, -t.job.work_hours, t.row_index))
        self.loads = self._measured()

    def _hold_buffers(self) -> set[int]:
        """Keeps the gaps after jobs free. Gives those jobs, and what follows them."""
        held = set()
        for task in with_buffers(self.model).tasks:
            if task.buffer and self.occupancy.is_placed(task):
                gap = task.worked(self.occupancy.starts[task.index])[-task.buffer :]
                for crew, people in task.needs:
                    self._buffers[crew, gap[gap < self.model.steps]] += people
                held |= {task.index, *(link.after for link in task.leads)}
        return held

    def _measured(self) -> Costs:
        """Overtime is left aside, as it is from the hours present."""
        heads = self.occupancy.busy.copy()
        for index, crew in enumerate(self.model.crews):
            if crew.surcharges and crew.regular.any():
                heads[index] -= self.occupancy.on_overtime(index)
        heads[:, : self.model.now] = 0
        return self.hours_in_buckets(heads)

    @property
    def outcome(self) -> Outcome:
        starts, details = self.occupancy.schedule
        names = {**self._names, **details.names}
        return Outcome(self.model, tuple(starts), details=details._replace(names=names))

    def bound(self, aim: Aim) -> float:
        """What the same hours would give if they could be shared out at will."""
        worked, present = (self.loads * self.is_open).sum(axis=1), self.present.sum(axis=1)
        level = worked * self.present.max(axis=1) / np.maximum(present, TINY)
        return 0.0 if aim == Aim.EVEN else float(level.sum())

    def _hours(self, task: Task, ranks: Counts) -> Costs:
        """[start, crew of the job, bucket], for starts at these ranks of its calendar."""
        borders, first = task.calendar.rank[self._borders], ranks[:, None]
        steps = np.minimum(first + task.length, borders[1:]) - np.maximum(first, borders[:-1])
        people = np.array([people for _, people in task.needs])[:, None]
        hours: Costs = np.maximum(steps, 0)[:, None] * people * self.model.horizon.step_hours
        return hours

    def _gains(self, task: Task, start: int, openings: Openings, aim: Aim) -> Costs:
        crews = [crew for crew, _ in task.needs]
        now = self.loads[crews]
        moved = self._hours(task, openings.ranks) - self._hours(task, task.calendar.rank[[start]])
        return self.badness(now, crews, aim) - self.badness(now + moved, crews, aim)

    def _allowed(self, task: Task, start: int, end: int) -> Openings:
        """For a job that has been lifted out: free hours by Due, in no more buckets than now."""
        occupancy = self.occupancy
        openings = occupancy.fitting(task)
        last = max(end, self.model.steps if task.due is None else min(task.due, self.model.steps))
        keeps = (openings.ends <= last) & occupancy.keeps_limits(task, openings)
        keeps &= occupancy.keeps_loading(task, openings)
        size = self.bucket_steps
        spans = (openings.ends - 1) // size - openings.starts // size
        keeps &= spans <= (end - 1) // size - start // size
        for crew, people in task.needs:
            is_short = ~self.on_duty[crew] | (occupancy.free(crew) - self._buffers[crew] < people)
            keeps &= occupancy.over_work(task, openings, is_short) == 0
        return openings.where(keeps)

    def _harms(self, task: Task) -> Costs:
        """The figures that no move may raise."""
        occupancy, parts = self.occupancy, dict.fromkeys(_SHARED_PARTS, 0.0)
        for charge in charges(occupancy, [task]):
            if charge.part in parts:
                parts[charge.part] += charge.amount
        lapses = sum(lapse(occupancy, limit) is not None for limit in task.limits)
        return np.array([*parts.values(), lapses, occupancy.count_faults()])

    def _better_starts(self, task: Task, aim: Aim) -> list[int]:
        """The best for the aim first, and of equals the cheapest."""
        occupancy, (start, end) = self.occupancy, self.occupancy.span(task)
        with occupancy.trying([(task, LEFT_OUT)]):
            openings = self._allowed(task, start, end)
            if not len(openings.starts):
                return []
            gains = self._gains(task, start, openings, aim).round(9)
            openings, gains = openings.where(gains > TINY), gains[gains > TINY]
            if not len(gains):
                return []
            here = Openings(*(np.array([x]) for x in (start, end, task.calendar.rank[start])))
            # Without its own costs, what is left is downtime, set-ups and overtime.
            shared = replace(task, waiting_cost=0, due=None)
            was, would = (cost_of_placing(occupancy, shared, each) for each in (here, openings))
            order = np.lexsort((cost_of_placing(occupancy, task, openings), -gains))
        order = order[would[order] <= was[0] + 1e-6]
        return [int(each) for each in openings.starts[order[:_STARTS_TRIED]]]

    def _move(self, task: Task, aim: Aim) -> bool:
        """Names and the work on set-ups follow a move, so each is tried and then measured."""
        occupancy, every = self.occupancy, slice(None)
        for start in self._better_starts(task, aim):
            harms, badness = self._harms(task), self.badness(self.loads, every, aim)
            with occupancy.journal.trial() as trial:
                occupancy.move(task, LEFT_OUT)
                if occupancy.settle(task, start) and (self._harms(task) <= harms + 1e-6).all():
                    loads = self._measured()
                    trial.is_kept = bool(self.badness(loads, every, aim) < badness - TINY)
            if trial.is_kept:
                self.loads = loads
                return True
        return False

    def moves_toward(self, aim: Aim, progress: Progress) -> Iterator[Task]:
        """Gives each job that it has just moved, until no move helps."""
        quiet = 0
        for task in cycle(self.movable):
            progress.check(0.5, "Levelling")
            quiet += 1
            if self._move(task, aim):
                quiet = 0
                yield task
            elif quiet == len(self.movable):
                return

    def improve(self, aim: Aim, progress: Progress) -> bool:
        """Makes every move that helps. Returns whether the aim's own figure has gained."""
        was = self.value(aim)
        for _ in self.moves_toward(aim, progress):
            pass
        return abs(self.value(aim) - was) > 1e-6


def with_aims(leveller: Leveller, urgent: list[Task]) -> Plan:
    """The levelled schedule, with each job that may move aimed at the bucket that it is in."""
    moment, size = leveller.model.horizon.moment, leveller.bucket_steps
    aims: dict[str, dict[str, Any]] = {t.name: {"aim_from": None, "aim_to": None} for t in urgent}
    for task in leveller.movable:
        start, end = leveller.occupancy.span(task)
        first = start // size * size
        # Where a job spans buckets, any other start would share its hours out differently.
        first, last = (first, first + size) if end <= first + size else (start, start + 1)
        aims[task.name] = {"aim_from": moment(first), "aim_to": moment(last)}
    return with_jobs_changed(leveller.outcome.plan, aims)
