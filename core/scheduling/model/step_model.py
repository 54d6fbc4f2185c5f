"""A plan as the scheduler sees it: every time a step, every cost per step."""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from wrenchtime.core.plan.assumed_costs import has_assumed_costs
from wrenchtime.core.plan.calendars import Counts, Mask, Shift
from wrenchtime.core.plan.horizon import Horizon
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.records import CrewKind, Job, JobType, Status
from wrenchtime.core.scheduling.model.routine_limits import Limit

LEFT_OUT = -1
Costs = NDArray[np.float64]


class Openings(NamedTuple):
    """Ways to place a job, in order: each one's start, end, and first step's rank."""

    starts: Counts
    ends: Counts
    ranks: Counts

    def where(self, kept: Mask | slice) -> "Openings":
        return Openings(self.starts[kept], self.ends[kept], self.ranks[kept])

    def between(
        self, first_start: int, last_start: int, first_end: int, last_end: int
    ) -> "Openings":
        low = max(self.starts.searchsorted(first_start), self.ends.searchsorted(first_end))
        high = min(
            self.starts.searchsorted(last_start, "right"), self.ends.searchsorted(last_end, "right")
        )
        return self.where(slice(low, high))


class Calendar:
    """The steps in which a job can work. It reaches past End, for work that runs over."""

    def __init__(self, workable: Mask) -> None:
        self.workable = workable
        self.steps: Counts = np.flatnonzero(workable).astype(np.int32)
        self.rank: Counts = np.concatenate(([0], np.cumsum(workable))).astype(np.int32)
        """How many workable steps come before each step."""
        self._openings: dict[tuple[int, bool], Openings] = {}

    def openings(self, length: int, can_pause: bool) -> Openings:
        if (length, can_pause) not in self._openings:
            starts = self.steps[: max(0, len(self.steps) - length + 1)]
            ends = self.steps[length - 1 :] + 1 if length else starts
            every = Openings(starts, ends, np.arange(len(starts), dtype=np.int32))
            self._openings[length, can_pause] = (
                every if can_pause else every.where(ends - starts == length)
            )
        return self._openings[length, can_pause]


class StepLink(NamedTuple):
    """A link: `after`'s start or end is at least `lag` steps past `before`'s start or end."""

    before: int
    after: int
    from_end: bool
    to_end: bool
    lag: int


@dataclass(slots=True, eq=False)
class Task:
    """A job that is to be scheduled in this horizon."""

    job: Job
    index: int
    row_index: int
    """Its position among the plan's jobs."""
    rank: int
    length: int
    needs: tuple[tuple[int, int], ...]
    """Crew index and people."""
    calendar: Calendar
    can_pause: bool
    asset: int | None
    """Set if it stops its asset or produces on it."""
    stops: bool
    produces: bool
    setups: tuple[int, ...]
    release: int
    earliest: int
    latest_start: int
    latest_end: int
    due: float | None
    pin: int | None
    required: bool
    waiting_cost: float
    late_cost: float
    early_cost: float
    deferral_cost: float = 0.0
    buffer: int = 0
    """How much of `length` is only held free. Set in the search's own model alone."""
    spill_cost: float = 0.0
    """For each step worked after End. Likewise."""
    rushed: bool = False
    """It goes as early as it can: it is in progress, or its date is out of reach."""
    holds_up_pin: bool = False
    blocked_by: str = ""
    """A job that it follows and that is not to be scheduled in this horizon."""
    follows: list[StepLink] = field(default_factory=list)
    leads: list[StepLink] = field(default_factory=list)

    limits: list[Limit] = field(default_factory=list)
    is_unreported: bool = False
    """It is booked before Now with no word of it. It stays there until the planner says."""

    @property
    def name(self) -> str:
        return self.job.name

    @property
    def in_progress(self) -> bool:
        return self.job.status == Status.IN_PROGRESS

    @property
    def is_barred(self) -> bool:
        return self.pin is None and (self.job.keep_out or bool(self.blocked_by))

    @property
    def is_break_in(self) -> bool:
        """Loading holds hours free for such jobs, so they do not count against it."""
        return self.job.type == JobType.EMERGENCY

    @property
    def must_be_placed(self) -> bool:
        return self.required or self.holds_up_pin

    def openings(self) -> Openings:
        """Every start that its own calendar and dates allow."""
        every = self.calendar.openings(self.length, self.can_pause)
        return every.between(self.earliest, self.latest_start, 0, self.latest_end)

    def worked(self, start: int) -> Counts:
        """The steps it works from this start. One that its calendar cannot hold runs unbroken."""
        first = self.calendar.rank[start]
        steps = self.calendar.steps[first : first + self.length]
        if len(steps) == self.length:
            return steps
        return np.arange(
            start, min(start + self.length, len(self.calendar.workable)), dtype=np.int32
        )

    def pieces(self, start: int) -> list[tuple[int, int]]:
        """The start and end of each unbroken piece of its work, between its pauses."""
        steps = self.worked(start)
        if not len(steps) or steps[-1] - start == self.length - 1:
            return [(start, start + self.length)]
        lasts = np.flatnonzero(np.diff(steps) > 1)
        firsts = steps[np.append(0, lasts + 1)].tolist()
        return list(zip(firsts, (steps[np.append(lasts, -1)] + 1).tolist(), strict=True))

    def end(self, start: int) -> int:
        last = int(self.calendar.rank[start]) + self.length - 1
        if self.length and last < len(self.calendar.steps):
            return int(self.calendar.steps[last]) + 1
        return start + self.length


@dataclass(slots=True, eq=False)
class PastTask(Task):
    """Work that was done: a whole job, or the first part of one. It is none of a model's tasks."""

    steps: Counts = field(default_factory=lambda: np.zeros(0, np.int32))

    @classmethod
    def of(
        cls,
        job: Job,
        row_index: int,
        rank: int,
        needs: tuple[tuple[int, int], ...],
        calendar: Calendar,
        due: float | None,
        start: int,
        steps: Counts,
    ) -> Self:
        start = int(steps[0]) if len(steps) else start
        return cls(
            job=job,
            index=LEFT_OUT,
            row_index=row_index,
            rank=rank,
            length=len(steps),
            needs=needs,
            calendar=calendar,
            can_pause=True,
            asset=None,
            stops=False,
            produces=False,
            setups=(),
            release=0,
            earliest=0,
            latest_start=start,
            latest_end=start,
            due=due,
            pin=start,
            required=False,
            waiting_cost=0,
            late_cost=0,
            early_cost=0,
            steps=steps,
        )

    @property
    def span(self) -> tuple[int, int]:
        return self.latest_start, self.end(self.latest_start)

    def worked(self, start: int) -> Counts:
        return self.steps

    def end(self, start: int) -> int:
        return int(self.steps[-1]) + 1 if self.length else start


@dataclass(frozen=True, eq=False)
class CrewSupply:
    """One crew up to End."""

    name: str
    kind: CrewKind
    shifts: list[Shift]

    @cached_property
    def present(self) -> Counts:
        return self._heads(self.shifts)

    @cached_property
    def regular(self) -> Counts:
        """Those present at no extra cost."""
        return self._heads([shift for shift in self.shifts if not shift.row.extra_cost])

    @cached_property
    def surcharges(self) -> list[tuple[float, Counts]]:
        """Each rise in the hourly extra cost, with the number present at that cost or more."""
        rates = sorted({0.0, *(shift.row.extra_cost for shift in self.shifts)})
        return [
            (rate - cheaper, self._heads([s for s in self.shifts if s.row.extra_cost >= rate]))
            for cheaper, rate in pairwise(rates)
        ]

    def extra_per_hour(self, busy: Counts) -> Costs:
        """The extra cost per hour in each step. People who are not there cost nothing."""
        free = np.maximum(self.present - busy, 0)
        cost = np.zeros(len(free))
        for rise, heads in self.surcharges:
            cost += rise * np.maximum(heads - free, 0)
        return cost

    def _heads(self, shifts: list[Shift]) -> Counts:
        return sum((shift.heads for shift in shifts), np.zeros_like(self.shifts[0].heads))


class AssetUse(NamedTuple):
    name: str
    downtime_cost: float
    timetable: str
    needed: Mask


class SetupUse(NamedTuple):
    name: str
    cost: float
    stays_up: int


@dataclass(frozen=True, eq=False)
class Model:
    plan: Plan
    horizon: Horizon
    tasks: list[Task]
    """Each comes after those it follows."""
    crews: list[CrewSupply]
    assets: list[AssetUse]
    setups: list[SetupUse]
    set_aside: dict[str, str]
    """The open jobs that are neither scheduled nor priced, and why."""
    lost_ties: list[StepLink]
    """Links into pinned jobs that no schedule can keep."""
    now: int = 0
    """Nothing new starts before this step."""
    past: dict[str, PastTask] = field(default_factory=dict)
    held: dict[int, Counts] = field(default_factory=dict)
    """By crew, the people that past work holds in each step."""
    limits: list[Limit] = field(default_factory=list)

    @property
    def steps(self) -> int:
        return self.horizon.steps

    @cached_property
    def task_named(self) -> dict[str, Task]:
        return {task.name: task for task in self.tasks}

    @cached_property
    def jobs_with_assumed_costs(self) -> int:
        return sum(has_assumed_costs(task.job) for task in self.tasks)

    @property
    def total_noun(self) -> str:
        """What to call the total. It is money only if all its costs were entered."""
        return "score" if self.jobs_with_assumed_costs else "cost"

    @cached_property
    def week_steps(self) -> int:
        return self.horizon.steps_up(168)

    @cached_property
    def allowance(self) -> NDArray[np.int64] | None:
        """The person-steps that Loading lets each crew fill in each week; None at 100%.

        The share is taken of regular hours. Overtime is there on top, at its price.
        """

        def share(shift: Shift) -> float:
            percent = shift.row.loading_percent or self.plan.settings.loading_percent
            return 1.0 if shift.row.extra_cost else percent / 100

        if all(share(shift) == 1 for crew in self.crews for shift in crew.shifts):
            return None
        weeks = np.arange(0, self.steps, self.week_steps)
        usable = np.array([sum(share(s) * s.heads for s in crew.shifts) for crew in self.crews])
        return np.floor(np.add.reduceat(usable, weeks, axis=1) + 1e-6).astype(np.int64)
