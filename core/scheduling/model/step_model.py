"""A plan as the scheduler sees it: every time a step, every cost per step."""

from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from wrenchtime.core.plan.assumed_costs import has_assumed_costs
from wrenchtime.core.plan.calendars import Counts, Mask, Shift
from wrenchtime.core.plan.horizon import Horizon
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.records import Job, JobType, Status
from wrenchtime.core.plan.setup_records import Way
from wrenchtime.core.plan.work_orders import orders_of
from wrenchtime.core.scheduling.model.details import NO_DETAILS, Details
from wrenchtime.core.scheduling.model.routine_limits import Limit
from wrenchtime.core.scheduling.model.supply import CrewSupply, Hand, Pool, hands_of, pools_of

LEFT_OUT = -1
_FAR = 2**29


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
        # With a Python integer, searchsorted would copy the whole array first.
        limits = (first_start, last_start + 1), (first_end, last_end + 1)
        by_start, by_end = (
            times.searchsorted(np.array([min(max(x, -1), _FAR) for x in own], times.dtype))
            for times, own in zip((self.starts, self.ends), limits, strict=True)
        )
        low, high = max(by_start[0], by_end[0]), min(by_start[1], by_end[1])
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

    def rank_at(self, moment: int) -> int:
        """The workable steps before it, even if it lies past the last."""
        rank: int = self.rank.item(moment if moment < len(self.rank) else -1)
        return rank

    def first_after(self, moment: int, count: int) -> int:
        """The first moment that is so many workable steps past this one."""
        rank = self.rank_at(moment) + count
        if rank > len(self.steps):
            return _FAR
        return int(self.steps.item(rank - 1)) + 1 if rank > 0 else 0

    def last_before(self, moment: int, count: int) -> int:
        """The last moment from which so many workable steps come before this one."""
        rank = self.rank_at(moment) - count
        if rank >= len(self.steps):
            return _FAR
        return int(self.steps.item(rank)) if rank >= 0 else -1

    def steps_between(self, since: int, until: int) -> Counts:
        return self.steps[self.rank_at(since) : self.rank_at(until)]


class StepLink(NamedTuple):
    """A link: `after`'s start or end is at least `lag` steps past `before`'s start or end."""

    before: int
    after: int
    from_end: bool
    to_end: bool
    lag: int
    is_optional: bool = False
    """Whether it holds only if both are placed. Otherwise `after` cannot go without `before`."""
    calendar: Calendar | None = None
    """The steps that a lag in working time counts."""

    def soonest(self, before: int) -> int:
        """The first time of `after` that this time of `before` allows."""
        return self.calendar.first_after(before, self.lag) if self.calendar else before + self.lag

    def latest(self, after: int) -> int:
        """The last time of `before` that this time of `after` allows."""
        return self.calendar.last_before(after, self.lag) if self.calendar else after - self.lag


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
    assigned: tuple[int, ...] = ()
    """The people who must be on it."""
    carried_on_by: tuple[int, ...] = ()
    """For a job in progress, who was last on it."""
    taken_from: tuple[int, ...] = ()
    """In a drag, the person who is to be rid of it."""
    waits_for_setups: bool = False
    """Whether `earliest` is when its set-ups can be up, which is later than all else."""
    is_essential: bool = False
    """It outweighs a required job. Set in the search's own model alone."""
    partner: int | None = None
    """Its asset is stopped from this task to that one. Likewise."""
    outer: tuple[int, ...] = ()
    """The set-up work just around it, which follows when it moves. Likewise."""

    @property
    def name(self) -> str:
        return self.job.name

    @property
    def in_progress(self) -> bool:
        return self.job.status == Status.IN_PROGRESS

    @property
    def can_be_moved(self) -> bool:
        """Work that was done cannot, and the work on set-ups follows its jobs."""
        return self.index != LEFT_OUT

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
        last = self.calendar.rank.item(start) + self.length - 1
        if self.length and last < len(self.calendar.steps):
            return int(self.calendar.steps.item(last)) + 1
        return start + self.length

    def as_fields(self) -> dict[str, Any]:
        """For making a task of another class from this one."""
        return {each.name: getattr(self, each.name) for each in fields(Task)}

    def work_end(self, start: int) -> int:
        """Where the work itself ends, before its buffer."""
        return int(self.worked(start)[: self.length - self.buffer][-1]) + 1


@dataclass(slots=True, eq=False)
class LaidTask(Task):
    """Work whose steps are given. It is none of a model's tasks."""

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


@dataclass(slots=True, eq=False)
class PastTask(LaidTask):
    """Work that was done: a whole job, or the first part of one."""


@dataclass(slots=True, eq=False)
class OverheadTask(LaidTask):
    """Level-of-effort work, stretched over the jobs of one schedule."""


@dataclass(slots=True, eq=False)
class SetupTask(Task):
    """Putting a set-up up, or taking it down. It is none of a model's tasks."""

    setup: int = 0
    way: Way = Way.UP

    @property
    def start(self) -> int:
        assert self.pin is not None
        return self.pin

    @property
    def span(self) -> tuple[int, int]:
        return self.start, self.end(self.start)


class AssetUse(NamedTuple):
    name: str
    downtime_cost: float
    timetable: str
    needed: Mask


@dataclass(frozen=True, eq=False)
class Timing:
    """What is known of a set-up that takes time."""

    work: dict[Way, SetupTask]
    children: tuple[int, ...]
    depth: int
    isolates: int | None
    kept_until: Counts
    """By a job's end, the last step at which another may start and share its stretch."""
    ready: int
    """Now, or the end of any work on it that is under way."""
    is_standing: bool
    is_unused: bool
    """No job is known to have needed it since it last went up."""


class SetupUse(NamedTuple):
    name: str
    cost: float
    stays_up: int
    timing: Timing | None = None
    is_one_stretch: bool = False
    """Its jobs must keep together. Set in the search's own model alone."""

    def kept_until(self, end: int) -> int:
        return self.timing.kept_until.item(end) if self.timing else end + self.stays_up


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
    by_name: frozenset[int] = frozenset()
    """The crews for which counting heads will not do, so that each job is given its people."""
    has_setup_work: bool = False
    past_setup_work: list[SetupTask] = field(default_factory=list)
    booked: Details = NO_DETAILS
    """As in the plan's own schedule."""
    overheads: list[OverheadTask] = field(default_factory=list)
    """Each with no steps yet."""

    @property
    def steps(self) -> int:
        return self.horizon.steps

    @property
    def pinned_starts(self) -> list[int]:
        """A schedule of the pinned jobs alone."""
        return [LEFT_OUT if task.pin is None else task.pin for task in self.tasks]

    @property
    def calendars(self) -> list[Calendar]:
        """Those of the jobs, then those that only lags count."""
        lags = (link.calendar for task in self.tasks for link in task.follows if link.calendar)
        return list(dict.fromkeys([*(task.calendar for task in self.tasks), *lags]))

    @cached_property
    def people(self) -> list[Hand]:
        return hands_of(self.plan, self.crews)

    @cached_property
    def pools(self) -> list[Pool]:
        return pools_of(self.people)

    def by_heads_alone(self) -> "Model":
        """The same jobs, with crews only counted and with no work on set-ups."""
        return replace(self, by_name=frozenset(), has_setup_work=False, past_setup_work=[])

    @cached_property
    def titles_of_setup_work(self) -> frozenset[str]:
        timings = (setup.timing for setup in self.setups if self.has_setup_work and setup.timing)
        return frozenset(work.name for timing in timings for work in timing.work.values())

    @property
    def standing(self) -> list[int]:
        """The set-ups that are up at Now, and so have to come down whatever is scheduled."""
        timings = (setup.timing for setup in self.setups if self.has_setup_work)
        return [index for index, timing in enumerate(timings) if timing and timing.is_standing]

    @cached_property
    def demand_for(self) -> list[float]:
        """By person, how sought after their skills are. The least sought after is used first."""
        work = np.zeros(len(self.crews))
        named = {person for task in self.tasks for person in task.assigned}
        for task in self.tasks:
            for crew, people in task.needs:
                work[crew] += people * task.length
        pressure = work / np.maximum([crew.able.sum() for crew in self.crews], 1)
        return [float(pressure[list(h.skills)].sum()) + (h.index in named) for h in self.people]

    @cached_property
    def _orders(self) -> dict[str, str]:
        return orders_of(self.plan)

    def order_of(self, task: Task) -> str:
        """The work on one set-up counts as an order too."""
        if isinstance(task, SetupTask):
            return self.setups[task.setup].name
        return self._orders.get(task.name, task.name)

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
    def loaded(self) -> list[tuple[int, ...]]:
        """What Loading is held for: each crew, and then all together those that share people."""
        shared = (pool.crews for pool in self.pools if len(pool.crews) > 1)
        return [*((crew,) for crew in range(len(self.crews))), *shared]

    def loads(self, task: Task) -> list[tuple[int, int]]:
        """The places in `loaded` that a task counts against, each with its people."""
        if self.allowance is None or task.is_break_in:
            return []
        shared = (
            (place, sum(people for crew, people in task.needs if crew in self.loaded[place]))
            for place in range(len(self.crews), len(self.loaded))
        )
        return [*task.needs, *(each for each in shared if each[1])]

    @cached_property
    def allowance(self) -> NDArray[np.int64] | None:
        """The person-steps that Loading allows each of `loaded` in each week; None at 100%.

        The share is taken of regular hours. Overtime is there on top, at its price.
        """

        def share(shift: Shift) -> float:
            percent = shift.row.loading_percent or self.plan.settings.loading_percent
            return 1.0 if shift.row.extra_cost else percent / 100

        if all(share(shift) == 1 for crew in self.crews for shift in crew.shifts):
            return None
        weeks = np.arange(0, self.steps, self.week_steps)
        shifts = [[*crew.shifts, *crew.lent] for crew in self.crews]
        for crews in self.loaded[len(self.crews) :]:
            shifts.append([shift for crew in crews for shift in self.crews[crew].shifts])
        usable = np.array([sum(share(s) * s.heads for s in each) for each in shifts])
        return np.floor(np.add.reduceat(usable, weeks, axis=1) + 1e-6).astype(np.int64)
