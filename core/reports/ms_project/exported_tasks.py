"""Each job that goes out, with the dates, calendar and progress that MS Project is to show."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from enum import Enum, StrEnum, auto
from typing import NamedTuple

from wrenchtime.core.plan.needs_and_links import Need
from wrenchtime.core.plan.records import Job, Purpose, Status
from wrenchtime.core.plan.spans import WorkingLag
from wrenchtime.core.reports.ms_project.open_hours import HoursOfJobs, OpenHours
from wrenchtime.core.reports.selection import Selection
from wrenchtime.core.scheduling.model.lags import lag_worker
from wrenchtime.core.scheduling.model.step_model import Task


class TaskKind(Enum):
    JOB = auto()
    OVERHEAD = auto()
    SETUP = auto()
    LEFT_OUT = auto()


class HeldBy(StrEnum):
    """Where a task's constraint comes from."""

    SCHEDULE = "Schedule"
    RELEASE = "Release"
    PIN = "Pinned start"


class ExportedLink(NamedTuple):
    before: "ExportedTask"
    kind: str
    minutes: float
    is_elapsed: bool


@dataclass(eq=False)
class ExportedTask:
    job: Job
    kind: TaskKind
    start: datetime
    end: datetime
    hours: OpenHours
    done_minutes: int = 0
    minutes_left: int = 0
    is_done: bool = False
    stop: datetime | None = None
    resume: datetime | None = None
    """Of work under way: how far it has got, and when the rest goes on."""
    links: list[ExportedLink] = field(default_factory=list)
    constraint: tuple[HeldBy, datetime] | None = None
    notes: list[str] = field(default_factory=list)

    @property
    def minutes(self) -> int:
        return self.done_minutes + self.minutes_left

    @property
    def has_begun(self) -> bool:
        return self.is_done or self.stop is not None

    @property
    def waits_to_resume(self) -> bool:
        return bool(self.stop and self.resume and self.hours.between(self.stop, self.resume))

    @property
    def needs(self) -> tuple[Need, ...]:
        """An overhead takes nobody from the other jobs, so its crews would seem overloaded."""
        return self.job.needs if self.minutes and self.kind != TaskKind.OVERHEAD else ()


def _to_the_minute(moment: datetime) -> datetime:
    return moment.replace(second=0, microsecond=0)


class TaskMaker:
    def __init__(self, selection: Selection) -> None:
        self._selection, self._plan, self._outcome = selection, selection.plan, selection.outcome
        self._moment = selection.horizon.moment
        self.now = self._moment(self._outcome.model.now)
        self._booked = selection.tasks
        if selection.choice.people is not None:
            theirs = {s.task for stints in selection.stints_by_person.values() for s in stints}
            self._booked = [task for task in self._booked if task in theirs]
        self._done = list(self._done_jobs())
        begun = (task.job.actual_start for task in self._booked)
        since = min(filter(None, (self.now, *begun, *(start for _, start, _ in self._done))))
        ends = (self._outcome.occupancy.span(task)[1] for task in self._booked)
        self.hours = HoursOfJobs(self._plan, since, self._moment(max(ends, default=0)))

    def tasks(self) -> list[ExportedTask]:
        """In the order of the Jobs sheet; then the work on set-ups, and what is not scheduled."""
        rows = {job.name: row for row, job in enumerate(self._plan.jobs)}
        tasks = [*map(self._scheduled, self._booked), *(self._finished(*d) for d in self._done)]
        tasks.sort(key=lambda task: rows.get(task.job.name, len(rows)))
        left_out = self._selection.not_scheduled if self._selection.choice.people is None else []
        return [*tasks, *map(self._left_out, sorted(left_out, key=lambda job: rows[job.name]))]

    def _done_jobs(self) -> Iterator[tuple[Job, datetime, datetime]]:
        """All of a shutdown's. A weekly plan may hold years of history, which stays behind."""
        selection, past = self._selection, self._outcome.model.past
        if selection.choice.people is not None:
            return
        awaited = {link.job for task in self._booked for link in task.job.after}
        is_shutdown = self._plan.settings.purpose == Purpose.SHUTDOWN
        done = (job for job in self._plan.jobs if job.status == Status.DONE)
        days = [selection.date_of(day) for day in selection.days]
        for job in selection.passing(
            job for job in done if is_shutdown or job.name in past or job.name in awaited
        ):
            if times := self._times_done(job):
                start, end = map(_to_the_minute, times)
                if selection.has_all_days or any(start.date() <= d <= end.date() for d in days):
                    yield job, start, end

    def _times_done(self, job: Job) -> tuple[datetime, datetime] | None:
        start, end = job.actual_start, job.actual_end
        if not (start or end) and (booking := self._plan.booking_of.get(job.name)):
            start, end = booking.start, booking.end
        length = timedelta(hours=min(job.duration_hours or 0, 1e5))
        if start:
            return start, max(start, end or start + length)
        return (end - length, end) if end else None

    def _finished(self, job: Job, start: datetime, end: datetime) -> ExportedTask:
        hours = self.hours.of(job)
        if start.date() < hours.first or not hours.between(start, end):
            hours = self.hours.always
        kind = TaskKind.OVERHEAD if job.is_overhead else TaskKind.JOB
        return ExportedTask(job, kind, start, end, hours, hours.between(start, end), is_done=True)

    def _scheduled(self, task: Task) -> ExportedTask:
        job, columns = task.job, self._selection.columns
        start, end = map(self._moment, self._outcome.occupancy.span(task))
        hours = self.hours.of(job) if task.length else self._hours_of_milestone(job, start)
        if task.length and not hours.is_open_until(end):  # It was put where nobody works.
            hours = self.hours.always
        kind = TaskKind.OVERHEAD if job.is_overhead else TaskKind.JOB
        kind = TaskKind.SETUP if task in columns.setup_work.original else kind
        made = ExportedTask(job, kind, start, end, hours)
        if job.is_under_way or (kind == TaskKind.SETUP and start < self.now):
            made.resume = min(max(start, self.now), end)
            made.start = min(_to_the_minute(job.actual_start or start), made.resume)
            made.stop = min(max(made.start, self.now), made.resume)
            made.done_minutes = hours.between(made.start, made.stop)
        made.minutes_left = hours.between(made.resume or start, end)
        if people := columns.people_on(job):
            made.notes.append(f"On it: {', '.join(people)}.")
        if kind == TaskKind.OVERHEAD:
            needs = f" Needs: {'; '.join(map(str, job.needs))}." * bool(job.needs)
            made.notes.append(f"Lasts as long as the other work.{needs}")
        return made

    def _hours_of_milestone(self, job: Job, moment: datetime) -> OpenHours:
        """Those that its lags count, unless MS Project would move it out of their closed time."""
        links = [link for link in job.after if isinstance(link.lag_hours, WorkingLag)]
        worker = next(filter(None, (lag_worker(self._plan, job, link) for link in links)), None)
        hours = self.hours.of(worker or Job(timetable=job.timetable))
        # Only a lag that runs forwards ends with a shift, and not as the next begins.
        ends_a_shift = (
            hours.is_open_until(moment) and min((x.lag_hours for x in links), default=0) > 0
        )
        return hours if ends_a_shift or hours.is_open_from(moment) else self.hours.always

    def _left_out(self, job: Job) -> ExportedTask:
        """On the clock, since it may have no hours in which it could be done."""
        minutes = round(min(job.hours_left, 1e5) * 60)
        end = self.now + timedelta(minutes=minutes)
        made = ExportedTask(job, TaskKind.LEFT_OUT, self.now, end, self.hours.always, 0, minutes)
        made.notes.append(f"Not scheduled: {self._outcome.reason(job.name)}.")
        return made
