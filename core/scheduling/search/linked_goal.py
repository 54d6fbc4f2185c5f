"""A plainer model of set-ups that take time, in which the search places their work.

Which jobs share a stretch is given, and putting up and taking down are tasks with links.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from statistics import median
from typing import Any, NamedTuple

import numpy as np

from wrenchtime.core.plan.setup_records import Way
from wrenchtime.core.scheduling.goal import Goal
from wrenchtime.core.scheduling.model.details import NO_DETAILS, Details, Schedule, WorkAt
from wrenchtime.core.scheduling.model.occupancy import Occupancy
from wrenchtime.core.scheduling.model.step_model import (
    LEFT_OUT,
    SetupTask,
    SetupUse,
    StepLink,
    Task,
    Timing,
)
from wrenchtime.core.scheduling.model.stretches import Stretch
from wrenchtime.core.scheduling.rules.prices import cost_of_leaving_out, own_cost

# Standing for the whole horizon costs this share of a typical job's deferral. That keeps the work
# close to its jobs, and is too little to move them.
_COST_OF_STANDING = 0.02
# Production minds a long stop, even where nobody has put a price on it.
_MORE_FOR_ISOLATING = 10


class _Linked(NamedTuple):
    """One stretch in the linked model."""

    stretch: Stretch
    setups: tuple[int, ...]
    """Its stand-in among the model's set-ups, then those of the stretches around it."""
    up: Task | None
    down: Task | None


class LinkedGoal(Goal):
    """The stretches of one schedule, with their work as further tasks after the jobs."""

    def __init__(
        self, goal: Goal, laid_out: Occupancy, generator: np.random.Generator, *, pulls: bool = True
    ) -> None:
        """`pulls` gives the work a small cost for standing apart from its jobs."""
        self._model, self._generator = goal.model, generator
        self._tasks = [replace(t, follows=[*t.follows], leads=[*t.leads]) for t in goal.model.tasks]
        self._starts = list(laid_out.starts)
        self._setups: list[SetupUse] = []
        self._works: dict[int, SetupTask] = {}
        self._after_end: list[WorkAt] = []
        typical = median(abs(cost_of_leaving_out(task, goal.model.steps)) for task in self._tasks)
        self._pull = pulls * _COST_OF_STANDING * max(typical, 1) / goal.model.steps
        for work in goal.model.past_setup_work:
            self._add(work, work.start, pin=work.start)
        self._link_jobs(self._link_stretches(laid_out), laid_out)
        plain = replace(goal.model, has_setup_work=False, past_setup_work=[])
        self.become(goal, replace(plain, tasks=self._tasks, setups=self._setups))
        self.first = Schedule(self._starts, Details(laid_out.schedule.details.names))

    def in_plan_terms(self, schedule: Schedule) -> Schedule:
        starts, details = schedule
        placed = ((work, starts[index]) for index, work in self._works.items())
        work = [WorkAt(each.setup, each.way, at) for each, at in placed if at != LEFT_OUT]
        jobs = starts[: len(self._model.tasks)]
        return Schedule(jobs, Details(details.names, [*work, *self._after_end]))

    def occupancy(self, starts: Sequence[int], details: Details = NO_DETAILS) -> Occupancy:
        occupancy = super().occupancy(starts, details)
        for task in occupancy.placed():
            if task.partner is not None and task.asset is not None:
                last = max(occupancy.ends[task.index], occupancy.ends[task.partner])
                occupancy.stopping.add(task.asset, starts[task.index], last, +1)
        return occupancy

    def _add(self, work: Task, start: int, **changes: Any) -> Task:
        own: dict[str, Any] = {"index": len(self._tasks), "follows": [], "leads": [], "pin": None}
        self._tasks.append(task := replace(Task(**work.as_fields()), **own | changes))
        task.required = task.is_essential = True
        self._starts.append(start)
        return task

    def _link(self, before: Task | None, after: Task | None) -> None:
        """Optional, since the work is never to be left out, and stays though any one job goes."""
        if before and after:
            link = StepLink(before.index, after.index, True, False, 0, is_optional=True)
            before.leads.append(link)
            after.follows.append(link)

    def _work_of(self, stretch: Stretch, timing: Timing) -> tuple[Task | None, Task | None]:
        """Work that has found no room begins as left out, for the search to make room."""
        steps, up, down = self._model.steps, None, None
        pull = self._pull * (1 if timing.isolates is None else _MORE_FOR_ISOLATING)
        if not stretch.is_standing:
            work, start = timing.work[Way.UP], stretch.up.start if stretch.up else LEFT_OUT
            up = self._add(work, start, earliest=timing.ready, due=steps, early_cost=pull)
            self._works[up.index] = work
        work = stretch.down or timing.work[Way.DOWN]
        if work.pin is not None and work.pin > work.latest_start:
            self._after_end.append(WorkAt(work.setup, work.way, work.pin))
        else:
            start, end = work.span if stretch.down else (LEFT_OUT, 0)
            down = self._add(work, start, earliest=timing.ready, waiting_cost=pull)
            down.latest_end, self._works[down.index] = max(work.latest_end, end), work
        if timing.isolates is not None:
            mark = replace(timing.work[Way.UP], length=0, needs=())
            first, last = (min(step, steps) for step in stretch.span)
            ends = up or self._add(mark, first, pin=first), down or self._add(mark, last, pin=last)
            for task, partner in (ends, ends[::-1]):
                task.asset, task.stops, task.partner = timing.isolates, True, partner.index
        return up, down

    def _link_stretches(self, laid_out: Occupancy) -> dict[int, list[_Linked]]:
        linked: dict[int, list[_Linked]] = defaultdict(list)
        timings = {n: setup.timing for n, setup in enumerate(self._model.setups) if setup.timing}
        parent_of = {child: n for n, timing in timings.items() for child in timing.children}
        for setup in sorted(timings, key=lambda setup: timings[setup].depth):
            for stretch in laid_out.stretches.of[setup]:
                own = _Linked(
                    stretch, (len(self._setups),), *self._work_of(stretch, timings[setup])
                )
                is_one = not stretch.is_standing  # What stands waits for its next job.
                self._setups.append(self._model.setups[setup]._replace(is_one_stretch=is_one))
                if outers := linked[parent_of.get(setup, -1)]:
                    own = self._within(own, _around(stretch, outers))
                self._link(linked[setup][-1].down if linked[setup] else None, own.up)
                linked[setup].append(own)
        return linked

    def _within(self, inner: _Linked, outer: _Linked) -> _Linked:
        self._link(outer.up, inner.up)
        self._link(inner.down, outer.down)
        for work, outer_work in ((inner.up, outer.up), (inner.down, outer.down)):
            if work and outer_work:
                work.outer = (outer_work.index,)
        return inner._replace(setups=inner.setups + outer.setups)

    def _link_jobs(self, linked: dict[int, list[_Linked]], laid_out: Occupancy) -> None:
        homes = {
            task.index: each
            for setup, stretches in linked.items()
            for each in stretches
            for task in each.stretch.jobs
            if task.setups[0] == setup
        }
        for task in (task for task in self._tasks if task.setups):
            is_placed = laid_out.is_placed(task)
            home = homes.get(task.index) if is_placed else self._some(task, linked[task.setups[0]])
            task.setups = home.setups if home else ()
            if home:
                self._link(home.up, task)
                self._link(task, home.down)
                task.outer = tuple(work.index for work in (home.up, home.down) if work)
            elif not is_placed:
                task.latest_start = LEFT_OUT

    def _some(self, task: Task, stretches: list[_Linked]) -> _Linked | None:
        """A stretch for a left-out job to try for: one of the two at which it would cost least."""
        steps = self._model.steps

        def cost(each: _Linked) -> tuple[bool, float]:
            start = min(max(each.stretch.first, task.earliest), steps - 1)
            is_outside = start > each.stretch.last or task.end(start) > task.latest_end
            return is_outside, own_cost(task, start, steps)

        best = sorted(stretches, key=cost)[:2]
        return best[self._generator.integers(len(best))] if best else None


def _around(stretch: Stretch, outers: list[_Linked]) -> _Linked:
    """The stretch of its parent in which a stretch lies."""
    if stretch.is_standing:
        return outers[0]
    return next(each for each in outers if stretch.jobs[0] in each.stretch.jobs)
