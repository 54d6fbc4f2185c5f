"""The rows of each sheet, and with them the one declaration of every column."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time
from enum import StrEnum

from wrenchtime.core.plan.columns import Record, column
from wrenchtime.core.plan.dates import EVERY_DAY
from wrenchtime.core.plan.needs_and_links import MOST_PEOPLE, Link, Links, Need, Needs
from wrenchtime.core.plan.people_records import Persons
from wrenchtime.core.plan.public_holidays import Place, Places
from wrenchtime.core.plan.rotas import Rota, Rotas
from wrenchtime.core.plan.routine_records import CostHolds
from wrenchtime.core.plan.spans import Time
from wrenchtime.core.plan.value_kinds import (
    Choice,
    Clock,
    Day,
    Hours,
    Kind,
    Moment,
    Name,
    Number,
    Percent,
    Rank,
    Reference,
    Text,
    Until,
    Weekdays,
    YesNo,
)

FORMAT = 7
"""The newest that can be read. formats.py says which one a plan needs."""


class Objective(StrEnum):
    COST = "cost"
    FINISH = "finish"
    IDLE = "idle"


class Purpose(StrEnum):
    WEEK = "week"
    SHUTDOWN = "shutdown"
    DATES = "dates"


class JobType(StrEnum):
    PREVENTIVE = "Preventive"
    CORRECTIVE = "Corrective"
    EMERGENCY = "Emergency"
    PRODUCTION = "Production"


class Status(StrEnum):
    READY = "Ready"
    WAITING = "Waiting"
    IN_PROGRESS = "In progress"
    DONE = "Done"
    CANCELLED = "Cancelled"


class LagHours(StrEnum):
    THIS_JOB = "This job"
    JOB_BEFORE = "Job before"


class CrewKind(StrEnum):
    PEOPLE = "People"
    EQUIPMENT = "Equipment"


_MONEY = Number()
_WORK, _CLOCK = Hours(Time.WORKING), Hours(Time.CALENDAR)
_PEOPLE = Number(most=MOST_PEOPLE, whole=True)
_TIMETABLE = Reference("Timetables")
_TYPE = Choice(
    JobType,
    {"pm": JobType.PREVENTIVE, "preventative": JobType.PREVENTIVE, "cm": JobType.CORRECTIVE},
)
_STATUS = Choice(
    Status,
    {
        "open": Status.READY,
        "on hold": Status.WAITING,
        "waiting parts": Status.WAITING,
        "waiting permit": Status.WAITING,
        "started": Status.IN_PROGRESS,
        "complete": Status.DONE,
        "completed": Status.DONE,
        "canceled": Status.CANCELLED,
    },
)


# fmt: off
@dataclass(frozen=True)
class Settings(Record):
    format: int = column(
        "Format", Number(least=1, whole=True), "The version of this workbook's layout.", 1)
    start: datetime | None = column(
        "Start", Moment(), "When the schedule begins. Blank is next Monday.")
    end: datetime | None = column(
        "End", Moment(), "When the schedule ends. Blank is a week after Start.")
    step_minutes: int | None = column(
        "Step (min)", Number(least=1, most=1440, whole=True),
        "Jobs start on this grid. Blank is the coarsest of 60, 30 and 15 that fits the durations.")
    objective: Objective = column(
        "Objective", Choice(Objective),
        "cost finds the cheapest schedule; finish does every job as soon as possible; idle lowers "
        "idle hours plus delay, and leaves out a job that would wait longer than it works. With "
        "Delay weight 0, idle fills the crews' hours, whatever the priorities and costs.",
        Objective.COST)
    plant: str = column("Plant", Text(), "The plant's name, for titles.", "")
    currency: str = column("Currency", Kind(), "Shown beside totals, such as EUR.", "")
    carry_over: bool = column(
        "Carry over", YesNo(), "Whether a job may start before End and finish after it.", False)
    loading_percent: float = column(
        "Loading (%)", Percent(),
        "The share of each crew's weekly hours to fill. The rest stays free for break-ins.", 100)
    move_cost: float | None = column(
        "Move cost", _MONEY,
        "What moving one job off the frozen baseline must save. Blank is as much as deferring "
        "a typical job costs.")
    now: datetime | None = column(
        "Now", Moment(),
        "Nothing new starts before it. The latest actual time takes its place if that is later.")
    idle_equipment_weight: float = column(
        "Idle equipment weight", _MONEY, "Objective idle: for each idle hour of equipment.", 1)
    idle_people_weight: float = column(
        "Idle people weight", _MONEY, "Objective idle: for each idle hour of a person.", 1)
    delay_weight: float = column(
        "Delay weight", _MONEY, "Objective idle: for each hour from Release to start.", 1)
    purpose: Purpose | None = column(
        "Planned for", Choice(Purpose),
        "How an imported list's dates are read. A shutdown's End grows until all its jobs fit.")
    whole_days: bool = column(
        "Whole days", YesNo(),
        "Whether a date with no time in Due, Deadline or an absence's To means through that day. "
        "Otherwise it means 00:00. New plans say yes.", False)
    setups_take_time: bool = column(
        "Set-ups take time", YesNo(),
        "Whether putting up and taking down are scheduled as work, with their crews.", False,
        since=5)
    cost_holds: CostHolds | None = column(
        "Cost holds", Choice(CostHolds),
        "What a routine's Cost and Failure cost already hold. Labour and downtime are added where "
        "they do not. Blank is Everything; new plans say Parts.", since=6)
    lags_follow: LagHours | None = column(
        "Lags follow", Choice(LagHours),
        "Whose working hours a lag such as FS+16wh counts. Blank is This job, as in MS Project; "
        "P6 usually has Job before.", since=7)
    retained_logic: bool = column(
        "Retained logic", YesNo(),
        "Whether the rest of a job that began out of turn still waits for what it follows.", False,
        since=7)

    def conflicts(self) -> Iterator[tuple[str, str]]:
        if self.start and self.end and self.end <= self.start:
            yield "end", f"must be after Start, {self.start:%Y-%m-%d %H:%M}"


@dataclass(frozen=True)
class Job(Record):
    name: str = column(
        "Job", Name(), "The job's id, such as its work order number.", "", required=True,
        spellings=("Job id", "Id", "Work order"))
    description: str = column("Description", Text(), "What is to be done.", "")
    type: JobType | None = column(
        "Type", _TYPE, "A Production job has its asset to itself.", spellings=("Work type",))
    asset: str = column(
        "Asset", Reference("Assets", must_exist=False), "The equipment worked on.", "")
    setup: str = column(
        "Setup", Reference("Setups"), "The set-up it needs, with all those above it.", "")
    duration_hours: float | None = column(
        "Duration (h)", _WORK, "Working time from start to finish. 0 is a milestone.",
        required=True, spellings=("Hours",))
    needs: tuple[Need, ...] = column(
        "Needs", Needs(), "Crews and how many of each, such as Mechanic 2; Crane 1.", ())
    assigned: tuple[str, ...] = column(
        "Assigned", Persons(), "People who must be on it. It works only while they are there.", (),
        kw_only=True, since=5)
    timetable: str = column(
        "Timetable", _TIMETABLE, "Work only while this timetable is open.", "")
    can_pause: bool = column(
        "Can pause", YesNo(), "Whether it may stop at the end of a shift and go on later.", True)
    stops_asset: bool = column(
        "Stops asset", YesNo(), "Whether the asset is down from its start to its end.", False)
    release: datetime | None = column(
        "Release", Moment(), "It cannot start before this. Blank is Start.",
        spellings=("Release date",))
    due: datetime | None = column(
        "Due", Until(), "Ending after this is late.",
        spellings=("Due date",))
    deadline: datetime | None = column(
        "Deadline", Until(), "It must end by this. A deadline by End makes the job required.")
    after: tuple[Link, ...] = column(
        "After", Links(),
        "Jobs it follows, such as WO-3; WO-7 SS+2. A lag is clock hours, or working hours as in "
        "WO-7 FS+16wh.", (),
        spellings=("Predecessors",))
    priority: int | None = column(
        "Priority", Rank(), "1 is the most urgent. Blank is the middle one.")
    waiting_cost: float | None = column(
        "Waiting cost/h", _MONEY, "Per hour from Release to start. Blank takes its priority's.")
    late_cost: float | None = column(
        "Late cost/h", _MONEY, "Per hour that it ends after Due. Blank takes its priority's.")
    early_cost: float | None = column(
        "Early cost/h", _MONEY, "Per hour that it ends before Due. Blank is 0.")
    deferral_cost: float | None = column(
        "Deferral cost", _MONEY,
        "For leaving it out. Blank is enough to do it whenever regular hours can hold it.")
    pinned_start: datetime | None = column(
        "Pinned start", Moment(), "It starts exactly here, whatever that costs.")
    lead_hours: float | None = column(
        "Lead time (h)", _CLOCK, "Clock hours after Start before it can begin, as for parts.")
    duration_sd_hours: float | None = column(
        "Duration SD (h)", _WORK, "How much its duration varies: one standard deviation.")
    status: Status = column(
        "Status", _STATUS, "Only Ready and In progress jobs are scheduled.", Status.READY)
    actual_start: datetime | None = column(
        "Actual start", Moment(), "When work really began. It is then in progress.")
    remaining_hours: float | None = column(
        "Remaining (h)", _WORK,
        "What is left of a job in progress, from Now. Blank is Duration less the time since its "
        "actual start.")
    routine: str = column(
        "Routine", Reference("Routines", must_exist=False), "The routine that it came from.", "")
    actual_end: datetime | None = column("Actual end", Moment(), "When work really ended.")
    keep_out: bool = column(
        "Keep out", YesNo(), "Leave it out of this schedule, and count it as deferred.", False)
    buffer_hours: float | None = column(
        "Buffer (h)", _WORK, "Working time to keep free after it, in case it overruns.")
    run_order: int | None = column(
        "Run order", Number(whole=True), "Jobs on one asset follow each other in this order.")
    aim_from: datetime | None = column(
        "Aim from", Moment(), "The scheduler tries to start it from here, to level the load.")
    aim_to: datetime | None = column("Aim to", Moment(), "And before this.")
    listed_start: datetime | None = column(
        "Listed start", Moment(), "The start in the imported list. It is only for comparing.")
    listed_end: datetime | None = column("Listed end", Moment(), "The end in the imported list.")
    assumed_hours: float | None = column(
        "Assumed duration (h)", _WORK,
        "What the import put in Duration for want of an estimate. While the two are equal, "
        "Duration counts as a guess.")
    is_overhead: bool = column(
        "Spans shutdown", YesNo(),
        "For supervision and other level-of-effort work. It lasts as long as the other jobs do, "
        "holds none of them up, and takes nobody from them.", False, since=7)
    is_start_milestone: bool = column(
        "Start milestone", YesNo(),
        "Whether, having no duration, it waits until its Timetable is open.", False, since=7)

    @property
    def is_closed(self) -> bool:
        return self.status in (Status.DONE, Status.CANCELLED)

    @property
    def is_to_be_scheduled(self) -> bool:
        return self.status in (Status.READY, Status.IN_PROGRESS)

    @property
    def is_open_work(self) -> bool:
        """Still to be done, and with a duration of its own, which an overhead has not."""
        return not (self.is_closed or self.is_overhead)

    @property
    def is_under_way(self) -> bool:
        """By its Status, or by having an actual start and no end."""
        has_begun = self.actual_start is not None and self.actual_end is None
        return self.status == Status.IN_PROGRESS or (self.status == Status.READY and has_begun)

    @property
    def has_assumed_duration(self) -> bool:
        return self.assumed_hours is not None and self.assumed_hours == self.duration_hours

    @property
    def hours_left(self) -> float:
        if self.status == Status.IN_PROGRESS and self.remaining_hours is not None:
            return self.remaining_hours
        return self.duration_hours or 0.0

    @property
    def work_hours(self) -> float:
        """Duration × people. A job that names no crew counts as one person's."""
        return self.hours_left * (sum(need.people for need in self.needs) or 1)

    def needs_value(self, name: str) -> bool:
        return name == "name" or (self.is_to_be_scheduled and not self.is_overhead)

    def conflicts(self) -> Iterator[tuple[str, str]]:
        if self.actual_start and self.actual_end and self.actual_end < self.actual_start:
            yield "actual_end", "must not be before Actual start"


@dataclass(frozen=True)
class Crew(Record):
    name: str = column(
        "Crew", Name(), "A trade or a tool. Its rows add up: one for each shift.", "",
        required=True)
    timetable: str = column("Timetable", _TIMETABLE, "When they are present. Blank is always.", "")
    size: int | None = column("Size", _PEOPLE, "How many are on this shift.", required=True)
    rate: float = column(
        "Rate/h", _MONEY, "Wages per person-hour. Reported, but no part of the total.", 0)
    extra_cost: float = column(
        "Extra cost/h", _MONEY, "Per person-hour used, for overtime and contractors.", 0)
    kind: CrewKind = column("Kind", Choice(CrewKind), "People, or equipment.", CrewKind.PEOPLE)
    loading_percent: float | None = column(
        "Loading (%)", Percent(), "The share of these hours to fill. Blank is as in Settings.")
    assumed_size: int | None = column(
        "Assumed size", _PEOPLE,
        "What the import guessed for Size. While the two are equal, Size counts as a guess.")

    @property
    def has_assumed_size(self) -> bool:
        return self.assumed_size is not None and self.assumed_size == self.size


@dataclass(frozen=True)
class Absence(Record):
    crew: str = column("Crew", Reference("Crews"), "Whose people are away.", "", required=True)
    start: datetime | None = column("From", Moment(), "When it begins.", required=True)
    end: datetime | None = column(
        "To", Until(), "Their last day away, or the time when they are back.", required=True)
    people: int = column("People", _PEOPLE, "How many are away.", 1)
    timetable: str = column("Timetable", _TIMETABLE, "Which shift. Blank is all.", "")
    person: str = column(
        "Person", Reference("People", must_exist=False), "Who is away, in place of Crew.", "",
        since=5)

    def needs_value(self, name: str) -> bool:
        return name != "crew" or not self.person

    def conflicts(self) -> Iterator[tuple[str, str]]:
        if self.start and self.end and self.end <= self.start:
            yield "end", "must be after From"


@dataclass(frozen=True)
class Period(Record):
    """One row of a timetable."""

    name: str = column(
        "Timetable", Name(), "Its rows apply in order, later ones overriding.", "", required=True)
    days: frozenset[int] = column("Days", Weekdays(), "Such as Mon-Fri or Sat,Sun.", EVERY_DAY)
    start: time | None = column("From", Clock(), "The time of day it begins. Blank is midnight.")
    end: time | None = column("To", Clock(), "At or before From, it runs past midnight.")
    first_day: date | None = column("First day", Day(), "The row applies from this day.")
    last_day: date | None = column("Last day", Day(), "The row applies up to and on this day.")
    open: bool = column("Open", YesNo(), "no closes these hours, as for a holiday.", True)
    pattern: Rota | None = column(
        "Pattern", Rotas(), "A rota such as 4 on, 4 off, repeated from First day.", since=4)
    public_holidays: Place | None = column(
        "Public holidays", Places(),
        "The row applies only on this country's holidays, such as Ireland or Germany, Bayern.",
        since=4)

    def applies_on(self, day: date) -> bool:
        """Whether its hours begin on that day."""
        first, last = self.first_day or day, self.last_day or day
        return (
            first <= day <= last
            and day.weekday() in self.days
            and (not self.pattern or self.pattern.is_on((day - first).days))
            and (not self.public_holidays or bool(self.public_holidays.holiday_on(day)))
        )

    def conflicts(self) -> Iterator[tuple[str, str]]:
        if self.pattern and not self.first_day and "first_day" not in self.bad:
            yield "first_day", "must be filled in, with a day on which the Pattern begins"
        if self.public_holidays and self.open and not (self.start or self.end):
            yield "open", "must be no to close on public holidays; to work them, give From and To"
        if self.first_day and self.last_day and self.last_day < self.first_day:
            yield "last_day", "must not be before First day"


@dataclass(frozen=True)
class Asset(Record):
    name: str = column("Asset", Name(), "A machine, line or unit.", "", required=True)
    description: str = column("Description", Kind(), "What people call it.", "", kw_only=True)
    location: str = column("Location", Kind(), "Where it is.", "", kw_only=True)
    timetable: str = column(
        "Timetable", _TIMETABLE, "When production needs it. Blank is always.", "")
    downtime_cost: float = column(
        "Downtime cost/h", _MONEY, "Per hour that it is stopped while production needs it.", 0)
    running_hours: float | None = column(
        "Running h/week", Hours(Time.WORKING, most=168), "How long it runs in a week.")


@dataclass(frozen=True)
class Priority(Record):
    rank: int | None = column("Priority", Rank(), "1 is the most urgent.", required=True)
    waiting_cost: float = column("Waiting cost/h", _MONEY, "For jobs that leave theirs blank.", 0)
    late_cost: float = column("Late cost/h", _MONEY, "For jobs that leave theirs blank.", 0)
    deferral_cost: float = column(
        "Deferral cost/work h", _MONEY, "Per hour of duration × people, for a job left out.", 0)


@dataclass(frozen=True)
class Booking(Record):
    """When one job is scheduled."""

    job: str = column("Job", Reference("Jobs", must_exist=False), "The job.", "", required=True)
    start: datetime | None = column("Start", Moment(), "When it starts. Blank is left out.")
    end: datetime | None = column("End", Moment(), "When it ends, worked out from its start.")


class VariedSetting(StrEnum):
    LOADING = "Loading (%)"
    CARRY_OVER = "Carry over"
    END = "End"
    OBJECTIVE = "Objective"


@dataclass(frozen=True)
class Scenario(Record):
    """One change in a what-if."""

    name: str = column(
        "Scenario", Name(), "Rows with the same name make one scenario.", "", required=True)
    crew: str = column("Crew", Reference("Crews"), "The crew that changes, if any.", "")
    timetable: str = column("Timetable", _TIMETABLE, "On which shift. Blank is its first.", "")
    people: int = column(
        "People", Number(-MOST_PEOPLE, MOST_PEOPLE, whole=True), "How many more, or fewer.", 0)
    extra_cost: float | None = column(
        "Extra cost/h", _MONEY, "Fill in if they are paid by the hour used, as on overtime.")
    setting: str | None = column(
        "Setting", Choice(VariedSetting), "The setting that changes, if any.")
    value: str = column("Value", Kind(), "Its value in this scenario.", "")

    def conflicts(self) -> Iterator[tuple[str, str]]:
        if self.people and not self.crew:
            yield "crew", "must say whose people change"
# fmt: on
