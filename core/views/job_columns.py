"""Everything that jobs can be listed, sorted, grouped and filtered by."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from datetime import date, datetime, timedelta
from functools import cached_property, partial
from typing import Any, NamedTuple

from wrenchtime.core import wording
from wrenchtime.core.plan.cells import Cell, Notation, as_text
from wrenchtime.core.plan.columns import Column
from wrenchtime.core.plan.dates import short_day
from wrenchtime.core.plan.plan import JOBS
from wrenchtime.core.plan.records import Booking, Job
from wrenchtime.core.plan.work_orders import orders_of
from wrenchtime.core.scheduling.model.step_model import Task
from wrenchtime.core.scheduling.outcome import Outcome
from wrenchtime.core.views.crew_days import NO_CREW, CrewDays
from wrenchtime.core.views.person_days import PersonDays

JOB, ORDER, CREW, DAY, START = "Job", "Order", "Crew", "Day", "Start"
ASSET, LOCATION, SETUP, PERSON = "Asset", "Location", "Set-up", "Person"
DONE, UNDER_WAY, OVERDUE = "Done", "Under way", "Overdue to start"
FLOAT, FLOAT_BAND, CHAIN_STEP = "Float", "Float band", "Chain step"
ON_THE_CHAIN = "Critical path"
FLOAT_BANDS = {
    ON_THE_CHAIN: -1,
    "No float": 0,
    "Up to 8 h": 8,
    "Up to 40 h": 40,
    "Over 40 h": math.inf,
}
OF_THE_SCHEDULE = (START, "End", DAY, "Late", "Progress", PERSON, FLOAT, FLOAT_BAND, CHAIN_STEP)
"""The columns that are blank for every job that is not scheduled."""
_LETTERS_WITHOUT_A_YEAR = len("Wed 10 Mar 07:00")
_DIGITS = re.compile(r"\d+")

SortKey = tuple[int, Any]
_BLANK: SortKey = (3, "")


class JobColumn(NamedTuple):
    header: str
    cells: Callable[[Job], Iterable[Cell]]
    """Most have one. A job can have several crews, and several days."""
    show: Callable[[Any], str] = as_text
    letters: int = 14
    """A width to start from."""

    def entries(self, job: Job) -> list[tuple[SortKey, str]]:
        """Each value's place in a sorted list, and its text. Never empty."""
        filled = [cell for cell in self.cells(job) if cell is not None and cell != ""]
        return [(_sort_key(cell), self.show(cell)) for cell in filled] or [(_BLANK, "")]

    def values(self, job: Job) -> list[str]:
        return [self.show(c) for c in self.cells(job) if c is not None and c != ""] or [""]

    def text(self, job: Job) -> str:
        return ", ".join(self.values(job))

    def sorted(self, jobs: Iterable[Job], *, descending: bool = False) -> list[Job]:
        """Ties keep their order, and blanks go last either way."""
        keyed = [(_sort_key(next(iter(self.cells(job)), None)), job) for job in jobs]
        keyed.sort(key=lambda pair: pair[0], reverse=descending)
        return [job for _, job in sorted(keyed, key=lambda pair: pair[0] is _BLANK)]


def _sort_key(cell: Cell) -> SortKey:
    if cell is None or cell == "":
        return _BLANK
    if isinstance(cell, int | float):
        return 0, cell
    if isinstance(cell, timedelta):
        return 0, cell / timedelta(hours=1)
    if isinstance(cell, date):
        return 1, cell.isoformat()
    # Pump 9 comes before Pump 10.
    return 2, _DIGITS.sub(lambda digits: digits[0].zfill(14), as_text(cell).casefold())


def _own_text(cell: Cell) -> str:
    return as_text(cell).removesuffix(" 00:00" if isinstance(cell, datetime) else "")


def float_band(outcome: Outcome, job: str) -> str:
    """The chain comes first, though a gap in the working hours may give a step of it float."""
    hours = -1 if job in outcome.chain_step else outcome.floats.by_name.get(job)
    return "" if hours is None else next(b for b, most in FLOAT_BANDS.items() if hours <= most)


class JobColumns:
    """The schedule's columns, then the Jobs sheet's, then the planner's own."""

    def __init__(self, outcome: Outcome, *, with_past: bool = False) -> None:
        """`with_past` takes in the work that was done in the horizon."""
        self.outcome, self.plan = outcome, outcome.model.plan
        self.crew_days = CrewDays.of(outcome, with_past=with_past)
        self.setup_work = self.crew_days.setup_work
        self._past = outcome.model.past if with_past else {}

    @cached_property
    def jobs(self) -> list[Job]:
        """With the work on set-ups last."""
        jobs = (job for job in self.plan.jobs if not job.is_closed or job.name in self._past)
        return [*jobs, *(work.job for work in self.setup_work.original)]

    @cached_property
    def person_days(self) -> PersonDays:
        return PersonDays(self.outcome, self.crew_days.tasks, self.setup_work)

    def people_on(self, job: Job) -> list[str]:
        tasks = filter(None, (self._past.get(job.name), self.task_of(job.name)))
        return list(
            dict.fromkeys(name for task in tasks for name in self.crew_days.people_on(task))
        )

    def task_of(self, name: str) -> Task | None:
        """Where a job is on the board: what is to be done of it, or else what was."""
        task = self.outcome.model.task_named.get(name)
        if task and self.outcome.occupancy.is_placed(task):
            return task
        overhead = self.outcome.overheads.get(name)
        return overhead or self._past.get(name) or self.setup_work.named.get(name)

    def progress(self, job: Job) -> str:
        task = self.outcome.model.task_named.get(job.name)
        if task:
            return UNDER_WAY if task.in_progress else OVERDUE * task.is_unreported
        return DONE * job.is_closed

    @cached_property
    def named(self) -> dict[str, JobColumn]:
        columns = {column.header: column for column in self._worked_out()}
        for declared in JOBS.columns:
            if declared.header not in columns and declared.field != "setup":
                columns[declared.header] = self._declared(declared)
        for own in dict.fromkeys(header for job in self.jobs for header in job.extra):
            header = f"{own} (own)" if own in columns else own
            cells = partial(lambda own, job: (job.extra.get(own),), own)
            columns[header] = JobColumn(header, cells, _own_text, 16)
        return columns

    @cached_property
    def in_use(self) -> list[str]:
        """The headers worth offering: those in which some open job has a value of its own."""
        blank, jobs = Job(), self.jobs
        return [
            header
            for header, column in self.named.items()
            for nothing in [tuple(column.cells(blank))]
            if header == CREW or any(tuple(column.cells(job)) != nothing for job in jobs)
            if header != "Duration (h)"  # Hours has it.
            if header != ORDER or any(self.order(job) != job.name for job in jobs)
        ]

    def _worked_out(self) -> list[JobColumn]:
        plan, dated = self.plan, self.outcome.model.horizon.text
        letters = 15 + 5 * (len(dated(self.outcome.model.horizon.start)) > _LETTERS_WITHOUT_A_YEAR)
        return [
            JobColumn(JOB, lambda job: (job.name,)),
            JobColumn("Description", lambda job: (job.description,), letters=26),
            JobColumn(ORDER, lambda job: (self.order(job),), letters=11),
            JobColumn(CREW, lambda job: [need.crew for need in job.needs] or [NO_CREW]),
            *[JobColumn(PERSON, self.people_on, letters=20)] * bool(plan.people),
            JobColumn(DAY, lambda job: self._days.get(job.name, ()), short_day, 10),
            JobColumn(ASSET, lambda job: (plan.asset_title(job.asset),), letters=20),
            JobColumn(LOCATION, lambda job: (self.location(job),), letters=16),
            JobColumn(SETUP, lambda job: (job.setup,), letters=18),
            JobColumn(START, partial(self._moment, at_end=False), dated, letters),
            JobColumn("End", partial(self._moment, at_end=True), dated, letters),
            JobColumn("Hours", lambda job: (job.hours_left,), wording.hours, 6),
            JobColumn("People", lambda job: (sum(n.people for n in job.needs),), letters=6),
            JobColumn("Split order", lambda job: ("yes" * (self.order(job) in self._split),)),
            JobColumn("Progress", lambda job: (self.progress(job),), letters=15),
            JobColumn("Baseline start", lambda job: (self.baseline_start(job),), dated, letters),
            JobColumn("Late", lambda job: ("yes" * (job.name in self._late),), letters=5),
            JobColumn(FLOAT, lambda job: (self.float_hours(job),), wording.hours, 7),
            JobColumn(FLOAT_BAND, lambda job: (float_band(self.outcome, job.name),), letters=10),
            JobColumn(CHAIN_STEP, lambda job: (self.outcome.chain_step.get(job.name),), letters=9),
        ]

    def float_hours(self, job: Job) -> float | None:
        return self.outcome.floats.by_name.get(job.name)

    def _declared(self, column: Column) -> JobColumn:
        notation = Notation(whole_days=self.plan.settings.whole_days)
        return JobColumn(
            column.header,
            lambda job: (job.cell(column),),
            lambda cell: column.text(cell, notation),
            min(column.kind.width, 16),
        )

    def order(self, job: Job) -> str:
        return self._orders.get(job.name, job.name)

    def baseline_start(self, job: Job) -> datetime | None:
        return row.start if (row := self.baseline.get(job.name)) else None

    @cached_property
    def baseline(self) -> dict[str, Booking]:
        return {row.job: row for row in self.plan.baseline if row.start}

    def location(self, job: Job) -> str:
        asset = self.plan.asset_named.get(job.asset)
        return (asset and asset.location) or as_text(job.extra.get(LOCATION))

    def asset_name(self, job: Job) -> str:
        """What people call it, with no id unless it has nothing else."""
        asset = self.plan.asset_named.get(job.asset)
        return (asset and asset.description) or job.asset

    def _moment(self, job: Job, *, at_end: bool) -> list[datetime]:
        task = self.task_of(job.name)
        task = task if at_end else self._past.get(job.name, task)
        steps = self.outcome.occupancy.span(task) if task else ()
        return [self.outcome.model.horizon.moment(steps[at_end])] if steps else []

    @cached_property
    def _orders(self) -> dict[str, str]:
        return orders_of(self.plan)

    @cached_property
    def _split(self) -> frozenset[str]:
        return frozenset(self.outcome.split_orders)

    @cached_property
    def _late(self) -> frozenset[str]:
        return frozenset(self.outcome.late)

    @cached_property
    def _days(self) -> dict[str, list[date]]:
        days = defaultdict(set)
        for (_, day), stints in self.crew_days.stints.items():
            for stint in stints:
                days[stint.task.name].add(self.crew_days.days[day])
        return {name: sorted(each) for name, each in days.items()}

    def line(self, job: Job) -> str:
        """What a search for words looks through."""
        return self._lines[job.name]

    @cached_property
    def _lines(self) -> dict[str, str]:
        def line(job: Job) -> str:
            places = self.plan.asset_title(job.asset), self.location(job), job.setup
            others = job.type or "", *(n.crew for n in job.needs), *map(as_text, job.extra.values())
            people = *job.assigned, *(self.people_on(job) if self.plan.people else ())
            return "\n".join((job.name, job.description, *places, *others, *people)).casefold()

        return {job.name: line(job) for job in self.jobs}
