"""What a schedule uses, and where one more job would fit in it."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

import numpy as np
from numpy.typing import NDArray

from wrenchtime.core.plan.calendars import Counts, Mask
from wrenchtime.core.scheduling.model.span_counts import SpanCounts
from wrenchtime.core.scheduling.model.step_model import (
    LEFT_OUT,
    Model,
    Openings,
    PastTask,
    StepLink,
    Task,
)


def running_total(values: NDArray[np.generic]) -> NDArray[np.float64]:
    """Sums of the first 0, 1, 2, … values."""
    total = np.zeros(len(values) + 1)
    np.cumsum(values, out=total[1:])
    return total


class Occupancy:
    """A schedule that is changed job by job. It holds any placing, even against the rules."""

    def __init__(self, model: Model, starts: Sequence[int] = ()) -> None:
        self.model = model
        self.starts = [LEFT_OUT] * len(model.tasks)
        self.ends = [LEFT_OUT] * len(model.tasks)
        self.busy: Counts = np.zeros((len(model.crews), model.steps), np.int32)
        self.breaking_in: Counts = np.zeros(self.busy.shape, np.int32)
        for crew, heads in model.held.items():
            self.busy[crew] = heads
        for done in (task for task in model.past.values() if task.is_break_in):
            for crew, people in done.needs:
                heads = self.breaking_in[crew]
                heads[done.steps] = np.minimum(
                    heads[done.steps] + people, self.busy[crew][done.steps]
                )
        self.stopping = SpanCounts(model.steps)
        self.producing = SpanCounts(model.steps)
        self.holding = SpanCounts(model.steps)
        """For each set-up, the jobs that keep it up in each step, counting Stays up."""
        for task, start in zip(model.tasks, starts, strict=False):
            self.move(task, int(start))

    def is_placed(self, task: Task) -> bool:
        return self.starts[task.index] != LEFT_OUT

    def span(self, task: Task) -> tuple[int, int]:
        """The start and end of a job that is placed, or of work that was done."""
        if isinstance(task, PastTask):
            return task.span
        return self.starts[task.index], self.ends[task.index]

    def placed(self) -> list[Task]:
        return [task for task in self.model.tasks if self.starts[task.index] != LEFT_OUT]

    def worked(self, task: Task) -> Counts:
        """The steps up to End in which a placed job works."""
        steps = task.worked(self.starts[task.index])
        return (
            steps if self.ends[task.index] <= self.model.steps else steps[steps < self.model.steps]
        )

    def move(self, task: Task, start: int) -> None:
        if self.is_placed(task):
            self._count(task, -1)
        self.starts[task.index] = start
        self.ends[task.index] = LEFT_OUT if start == LEFT_OUT else task.end(start)
        if start != LEFT_OUT:
            self._count(task, +1)

    @contextmanager
    def trying(self, moves: Iterable[tuple[Task, int]]) -> Iterator[None]:
        """Make these moves for the length of a `with` block."""
        undo = []
        try:
            for task, start in moves:
                undo.append((task, self.starts[task.index]))
                self.move(task, start)
            yield
        finally:
            for task, start in reversed(undo):
                self.move(task, start)

    def _count(self, task: Task, sign: int) -> None:
        start, end = self.starts[task.index], self.ends[task.index]
        worked = slice(start, end) if end - start == task.length else self.worked(task)
        for crew, people in task.needs:
            self.busy[crew][worked] += sign * people
            if task.is_break_in:
                self.breaking_in[crew][worked] += sign * people
        if task.asset is not None:
            if task.stops:
                self.stopping.add(task.asset, start, end, sign)
            if task.produces:
                self.producing.add(task.asset, start, end, sign)
        for setup in task.setups:
            self.holding.add(setup, start, end + self.model.setups[setup].stays_up, sign)

    def time_of(self, index: int, at_end: bool) -> int:
        return self.ends[index] if at_end else self.starts[index]

    def keeps(self, link: StepLink) -> bool:
        """Whether a link holds. One into a job that is left out always does."""
        if self.starts[link.after] == LEFT_OUT or self.starts[link.before] == LEFT_OUT:
            return self.starts[link.after] == LEFT_OUT
        return self.time_of(link.before, link.from_end) + link.lag <= self.time_of(
            link.after, link.to_end
        )

    def within(
        self, openings: Openings, follows: Iterable[StepLink], leads: Iterable[StepLink]
    ) -> Openings:
        """The openings that keep these links of one job."""
        first, last = [0, 0], [2**30, 2**30]
        for link in follows:
            if self.starts[link.before] == LEFT_OUT:
                return openings.where(slice(0))
            bound = self.time_of(link.before, link.from_end) + link.lag
            first[link.to_end] = max(first[link.to_end], bound)
        for link in leads:
            if self.starts[link.after] != LEFT_OUT:
                bound = self.time_of(link.after, link.to_end) - link.lag
                last[link.from_end] = min(last[link.from_end], bound)
        return openings.between(first[0], last[0], first[1], last[1])

    def over_work(
        self, task: Task, openings: Openings, values: NDArray[np.generic]
    ) -> NDArray[np.float64]:
        """For each opening, the sum of per-step values over the steps that it works."""
        steps = task.calendar.steps[: task.calendar.rank[self.model.steps]]
        total = running_total(values[steps])
        return total[np.minimum(openings.ranks + task.length, len(steps))] - total[openings.ranks]

    def over_span(self, openings: Openings, values: NDArray[np.generic]) -> NDArray[np.float64]:
        """For each opening, the sum of per-step values from its start to its end."""
        total = running_total(values)
        return total[np.minimum(openings.ends, self.model.steps)] - total[openings.starts]

    def crew_has_room(self, task: Task, openings: Openings, crew: int, people: int) -> Mask:
        is_short = self.busy[crew] + people > self.model.crews[crew].present
        has_room: Mask = self.over_work(task, openings, is_short) == 0
        return has_room

    def asset_is_free(self, task: Task, openings: Openings) -> Mask:
        if task.asset is None or not (task.produces or task.asset in self.producing):
            return np.ones(len(openings.starts), bool)
        taken = self.producing[task.asset] + task.produces * self.stopping[task.asset]
        is_free: Mask = self.over_span(openings, taken) == 0
        return is_free

    def weekly_room(self, crew: int) -> NDArray[np.int64]:
        """The person-steps that Loading still allows in each week; negative if overfilled."""
        assert self.model.allowance is not None
        weeks = np.arange(0, self.model.steps, self.model.week_steps)
        filled = np.add.reduceat(self.busy[crew] - self.breaking_in[crew], weeks)
        room: NDArray[np.int64] = self.model.allowance[crew] - filled
        return room

    def keeps_loading(self, task: Task, openings: Openings) -> Mask:
        keeps = np.ones(len(openings.starts), bool)
        if self.model.allowance is None or task.is_break_in:
            return keeps
        borders = [*range(0, self.model.steps, self.model.week_steps), self.model.steps]
        ranks = task.calendar.rank[borders]
        first = openings.ranks[:, None]
        in_week = np.minimum(first + task.length, ranks[1:]) - np.maximum(first, ranks[:-1])
        for crew, people in task.needs:
            keeps &= (in_week * people <= np.maximum(self.weekly_room(crew), 0)).all(axis=1)
        return keeps

    def keeps_limits(self, task: Task, openings: Openings) -> Mask:
        """Against the turns of its routine just before and after it, where those are placed."""
        keeps = np.ones(len(openings.starts), bool)
        for limit in task.limits:
            place, named = limit.jobs.index(task.name), self.model.task_named
            before = self.ends[named[limit.jobs[place - 1]].index] if place else None
            if before != LEFT_OUT:
                keeps &= openings.ends <= limit.runs_out(before)
            for job in limit.jobs[place + 1 : place + 2]:
                if (after := self.ends[named[job].index]) != LEFT_OUT:
                    keeps[: bisect_left(openings.ends.tolist(), after, key=limit.runs_out)] = False
        return keeps

    def fitting(self, task: Task) -> Openings:
        """Where a job that is not placed can go without breaking a rule."""
        openings = task.openings()
        if task.is_barred:
            return openings.where(slice(0))
        if task.follows or task.leads:
            openings = self.within(openings, task.follows, task.leads)
        fits = self.asset_is_free(task, openings)
        for crew, people in task.needs:
            fits &= self.crew_has_room(task, openings, crew, people)
        if self.model.allowance is not None:
            keeps = fits & self.keeps_loading(task, openings)
            # The hours held free give way to required work.
            fits = keeps if keeps.any() or not task.must_be_placed else fits
        if task.limits:  # Better late than never.
            keeps = fits & self.keeps_limits(task, openings)
            fits = keeps if keeps.any() else fits
        return openings.where(fits)
