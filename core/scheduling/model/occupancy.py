"""What a schedule uses, and where one more job would fit in it."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

import numpy as np
from numpy.typing import NDArray

from wrenchtime.core.plan.calendars import Counts, Mask
from wrenchtime.core.scheduling.model.details import NO_DETAILS, Details, Schedule, WorkAt
from wrenchtime.core.scheduling.model.journal import Journal
from wrenchtime.core.scheduling.model.roster import Roster
from wrenchtime.core.scheduling.model.span_counts import SpanCounts
from wrenchtime.core.scheduling.model.step_model import (
    LEFT_OUT,
    LaidTask,
    Model,
    Openings,
    SetupTask,
    StepLink,
    Task,
)
from wrenchtime.core.scheduling.model.stretches import Stretches
from wrenchtime.core.scheduling.model.supply import Costs


def running_total(values: NDArray[np.generic]) -> NDArray[np.float64]:
    """Sums of the first 0, 1, 2, … values."""
    total = np.zeros(len(values) + 1)
    np.cumsum(values, out=total[1:])
    return total


class Occupancy:
    """A schedule that is changed job by job. It holds any placing, even against the rules.

    Where the plan calls for them, the names and the work on set-ups follow each change.
    """

    def __init__(
        self, model: Model, starts: Sequence[int] = (), details: Details = NO_DETAILS
    ) -> None:
        self.model, self.journal = model, Journal()
        self._tasks = list(model.tasks)
        """Each as it was last placed. A drag places a changed copy."""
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
        pools = [pool for pool in model.pools if pool.crews[0] in model.by_name]
        self.roster = Roster(model, pools, details.names, self.journal)
        self.stretches = Stretches(self, details.setup_work)
        for work in model.past_setup_work:
            self._count_crews(work, +1)
        self.roster.take_on((work, work.start) for work in model.past_setup_work)
        self.move_all(zip(model.tasks, map(int, starts), strict=False))
        self.stretches.lay_out(model.standing)
        if len(starts):
            self.forget_details()

    def forget_details(self) -> None:
        """From here on a change is a new one, and no longer the placing of an old schedule."""
        self.roster.forget_promises()
        self.stretches.forget_bookings()

    @property
    def schedule(self) -> Schedule:
        work = [WorkAt(each.setup, each.way, each.start) for each in self.stretches.work()]
        return Schedule(list(self.starts), Details(self.roster.names(), work))

    def setup_work(self) -> list[SetupTask]:
        return [*self.model.past_setup_work, *self.stretches.work()]

    @property
    def finish(self) -> int:
        return max([0, *self.ends, *(work.span[1] for work in self.setup_work())])

    def count_faults(self) -> int:
        """The jobs that lack people, and the work on set-ups that cannot be done."""
        return self.roster.count_short() + self.stretches.count_faults()

    def is_placed(self, task: Task) -> bool:
        return self.starts[task.index] != LEFT_OUT

    def span(self, task: Task) -> tuple[int, int]:
        """The start and end of a job that is placed, of work that was done, or of a set-up's."""
        if isinstance(task, LaidTask | SetupTask):
            return task.span
        return self.starts[task.index], self.ends[task.index]

    def placed(self) -> list[Task]:
        return [task for task in self._tasks if self.starts[task.index] != LEFT_OUT]

    def worked(self, task: Task) -> Counts:
        """The steps up to End in which a placed task works."""
        start, end = self.span(task)
        steps = task.worked(start)
        return steps if end <= self.model.steps else steps[steps < self.model.steps]

    def move(self, task: Task, start: int) -> None:
        self.move_all([(task, start)])

    def move_all(self, moves: Iterable[tuple[Task, int]], *, may_push: bool = True) -> None:
        """`may_push` lets other jobs' names change, to free people for these."""
        placed: dict[int, Task] = {}
        for task, start in moves:
            if self.roster:
                self.roster.let_go(self._tasks[task.index])
            self._place(task, start)
            placed[task.index] = task
        if self.roster:
            new = ((task, self.starts[task.index]) for task in placed.values())
            self.roster.take_on((each for each in new if each[1] != LEFT_OUT), may_push=may_push)
        if self.model.has_setup_work:
            self.stretches.lay_out({setup for task in placed.values() for setup in task.setups})

    @contextmanager
    def trying(self, moves: Iterable[tuple[Task, int]]) -> Iterator[None]:
        """Make these moves for the length of a `with` block."""
        with self.journal.trial():
            self.move_all(moves)
            yield

    @property
    def is_counted(self) -> bool:
        """Whether `fitting` has the last word. Otherwise only `settle` can tell."""
        return not (self.roster or self.model.has_setup_work)

    def settle(self, task: Task, start: int, *, may_push: bool = False) -> bool:
        """Place a job at a start from `fitting`, unless its people or set-ups cannot be had."""
        if self.is_counted:
            self._place(task, start)
            return True
        faults = self.count_faults()
        with self.journal.trial() as trial:
            self.move_all([(task, start)], may_push=may_push)
            trial.is_kept = self.count_faults() <= faults
        return trial.is_kept

    def first_workable(self, task: Task, starts: Iterable[int]) -> int | None:
        """Of starts from `fitting`, the first at which the job would settle."""
        with self.journal.trial():
            return next((int(start) for start in starts if self.settle(task, int(start))), None)

    def _place(self, task: Task, start: int) -> None:
        old, index = self._tasks[task.index], task.index
        self.journal.note(self._place, old, self.starts[index])
        if self.starts[index] != LEFT_OUT:
            self._count(old, -1)
        self._tasks[index], self.starts[index] = task, start
        self.ends[index] = LEFT_OUT if start == LEFT_OUT else task.end(start)
        if start != LEFT_OUT:
            self._count(task, +1)

    def _count(self, task: Task, sign: int) -> None:
        start, end = self.starts[task.index], self.ends[task.index]
        self._count_crews(task, sign)
        if task.asset is not None:
            if task.stops:
                self.stopping.add(task.asset, start, end, sign)
            if task.produces:
                self.producing.add(task.asset, start, end, sign)
        for setup in task.setups:
            self.holding.add(setup, start, self.model.setups[setup].kept_until(end), sign)
            if self.model.has_setup_work:
                self.stretches.count(setup, task, sign)

    def _count_crews(self, task: Task, sign: int) -> None:
        start, end = self.span(task)
        worked = slice(start, end) if end - start == task.length else self.worked(task)
        for crew, people in task.needs:
            self.busy[crew][worked] += sign * people
            if task.is_break_in:
                self.breaking_in[crew][worked] += sign * people

    def _count_work(self, work: SetupTask, sign: int) -> None:
        self.journal.note(self._count_work, work, -sign)
        self._count_crews(work, sign)

    def add_work(self, work: SetupTask) -> bool:
        """False, with nothing changed, if its people cannot be had."""
        short = self.roster.count_short()
        with self.journal.trial() as trial:
            self._count_work(work, +1)
            self.roster.take_on([(work, work.start)], may_push=False)
            trial.is_kept = self.roster.count_short() <= short
        return trial.is_kept

    def remove_work(self, work: SetupTask) -> None:
        self._count_work(work, -1)
        self.roster.let_go(work)

    def free(self, crew: int) -> Counts:
        """How many with this skill are present and not at work. Below zero is an overload."""
        taken = self.roster.of[crew].taken[crew] if crew in self.roster.of else self.busy[crew]
        return self.model.crews[crew].able - taken

    def extra_per_hour(self, crew: int) -> Costs:
        supply = self.model.crews[crew]
        if crew not in self.roster.of:
            return supply.extra_per_hour(self.busy[crew])
        cost = self.roster.of[crew].extra_per_hour(crew)
        if crew in self.model.held:
            cost += supply.extra_per_hour(self.model.held[crew])
        return cost

    def on_overtime(self, crew: int) -> Counts:
        supply = self.model.crews[crew]
        if crew not in self.roster.of:
            return supply.on_overtime(self.busy[crew])
        heads, held = self.roster.of[crew].on_overtime(crew), self.model.held.get(crew)
        return heads if held is None else heads + supply.on_overtime(held)

    def with_followers(self, tasks: Sequence[Task]) -> list[Task]:
        """These, and whatever could not stay without them. A pin stays in any case."""
        found = dict.fromkeys(pending := list(tasks))
        while pending:
            for link in pending.pop().leads:
                after = self.model.tasks[link.after]
                if after.pin is None and self.is_placed(after) and after not in found:
                    found[after] = None
                    pending.append(after)
        return list(found)

    def time_of(self, index: int, at_end: bool) -> int:
        return self.ends[index] if at_end else self.starts[index]

    def keeps(self, link: StepLink) -> bool:
        """Whether a link holds. One into a job that is left out always does."""
        if self.starts[link.after] == LEFT_OUT or self.starts[link.before] == LEFT_OUT:
            return self.starts[link.after] == LEFT_OUT or link.is_optional
        return self.allowed_by(link) <= self.time_of(link.after, link.to_end)

    def allowed_by(self, link: StepLink) -> int:
        """The first start, or end, that a link from a placed job allows."""
        return link.soonest(self.time_of(link.before, link.from_end))

    def within(
        self, openings: Openings, follows: Iterable[StepLink], leads: Iterable[StepLink]
    ) -> Openings:
        """The openings that keep these links of one job."""
        first, last = [0, 0], [2**30, 2**30]
        for link in follows:
            if self.starts[link.before] == LEFT_OUT and link.is_optional:
                continue
            if self.starts[link.before] == LEFT_OUT:
                return openings.where(slice(0))
            first[link.to_end] = max(first[link.to_end], self.allowed_by(link))
        for link in leads:
            if self.starts[link.after] != LEFT_OUT:
                bound = link.latest(self.time_of(link.after, link.to_end))
                last[link.from_end] = min(last[link.from_end], bound)
        return openings.between(first[0], last[0], first[1], last[1])

    def over_work(
        self, task: Task, openings: Openings, values: NDArray[np.generic]
    ) -> NDArray[np.float64]:
        """For each opening, the sum of per-step values over the steps that it works."""
        steps = task.calendar.steps[: task.calendar.rank[self.model.steps]]
        total = running_total(values[steps])
        first = np.minimum(openings.ranks, len(steps))
        sums: Costs = total[np.minimum(first + task.length, len(steps))] - total[first]
        return sums

    def over_span(self, openings: Openings, values: NDArray[np.generic]) -> NDArray[np.float64]:
        """For each opening, the sum of per-step values from its start to its end."""
        total = running_total(values)
        return total[np.minimum(openings.ends, self.model.steps)] - total[openings.starts]

    def crew_has_room(self, task: Task, openings: Openings, crew: int, people: int) -> Mask:
        has_room: Mask = self.over_work(task, openings, self.free(crew) < people) == 0
        return has_room

    def crews_have_room(self, task: Task, openings: Openings) -> Mask:
        has_room = np.ones(len(openings.starts), bool)
        for crew, people in task.needs:
            has_room &= self.crew_has_room(task, openings, crew, people)
        return has_room

    def _heads_suffice(self, task: Task, openings: Openings) -> Mask:
        """Whether each crew, and each pool as a whole, has the heads, whoever then does what."""
        crews, is_short = self.model.crews, np.zeros(self.model.steps, bool)
        for crew, people in task.needs:
            is_short |= self.busy[crew] + people > crews[crew].able
        for pool in self.model.pools:
            if people := sum(people for crew, people in task.needs if crew in pool.crews):
                is_short |= sum(crews[c].present - self.busy[c] for c in pool.crews) < people
        suffice: Mask = self.over_work(task, openings, is_short) == 0
        return suffice

    def asset_is_free(self, task: Task, openings: Openings) -> Mask:
        if task.asset is None or not (task.produces or task.asset in self.producing):
            return np.ones(len(openings.starts), bool)
        taken = self.producing[task.asset] + task.produces * self.stopping[task.asset]
        is_free: Mask = self.over_span(openings, taken) == 0
        return is_free

    def weekly_room(self, loaded: int) -> NDArray[np.int64]:
        """The person-steps that Loading still allows in each week; negative if overfilled."""
        assert self.model.allowance is not None
        weeks = np.arange(0, self.model.steps, self.model.week_steps)
        busy = sum(self.busy[crew] - self.breaking_in[crew] for crew in self.model.loaded[loaded])
        room: NDArray[np.int64] = self.model.allowance[loaded] - np.add.reduceat(busy, weeks)
        return room

    def keeps_loading(self, task: Task, openings: Openings) -> Mask:
        keeps = np.ones(len(openings.starts), bool)
        if self.model.allowance is None or task.is_break_in:
            return keeps
        borders = [*range(0, self.model.steps, self.model.week_steps), self.model.steps]
        ranks = task.calendar.rank[borders]
        first = openings.ranks[:, None]
        in_week = np.minimum(first + task.length, ranks[1:]) - np.maximum(first, ranks[:-1])
        for loaded, people in self.model.loads(task):
            keeps &= (in_week * people <= np.maximum(self.weekly_room(loaded), 0)).all(axis=1)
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

    def fitting(self, task: Task, *, may_push: bool = False) -> Openings:
        """Where a job that is not placed can go without breaking a rule. See `is_counted`.

        `may_push` also gives the starts for which other jobs would have to change hands.
        """
        openings = task.openings()
        if task.is_barred:
            return openings.where(slice(0))
        if task.follows or task.leads:
            openings = self.within(openings, task.follows, task.leads)
        fits = self.asset_is_free(task, openings)
        fits &= (self._heads_suffice if may_push else self.crews_have_room)(task, openings)
        if self.model.has_setup_work and task.setups and fits.any():
            fits[fits] = self.stretches.may_hold(task, openings.where(fits))
        if self.model.allowance is not None:
            keeps = fits & self.keeps_loading(task, openings)
            # The hours held free give way to required work.
            fits = keeps if keeps.any() or not task.must_be_placed else fits
        if task.limits:  # Better late than never.
            keeps = fits & self.keeps_limits(task, openings)
            fits = keeps if keeps.any() else fits
        return openings.where(fits)
