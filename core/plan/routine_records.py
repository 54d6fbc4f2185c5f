"""The rows of the sheets behind the longer questions: routines and the lives of parts."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime
from enum import StrEnum

from wrenchtime.core.plan.columns import Record, column
from wrenchtime.core.plan.needs_and_links import Need, Needs
from wrenchtime.core.plan.repeat_words import Repeats
from wrenchtime.core.plan.repeats import Repeat
from wrenchtime.core.plan.spans import CalendarSpan, Time
from wrenchtime.core.plan.value_kinds import (
    Choice,
    Day,
    Hours,
    Moment,
    Name,
    Number,
    Reference,
    References,
    Text,
    YesNo,
)


class Policy(StrEnum):
    AGE = "Age"
    BLOCK = "Block"
    MODIFIED_BLOCK = "Modified block"
    MINIMAL_REPAIR = "Minimal repair"
    INSPECTION = "Inspection"
    DELAY_TIME = "Delay time"


RENEWING = (Policy.AGE, Policy.BLOCK, Policy.MODIFIED_BLOCK)
"""Under these, both doing it and a failure put in a new part."""


class Family(StrEnum):
    WEIBULL = "Weibull"
    GAMMA = "Gamma"
    LOGNORMAL = "Lognormal"
    EXPONENTIAL = "Exponential"


class Pattern(StrEnum):
    ON_OFF = "On and off"
    QUEUE = "Queue"


class CountsFrom(StrEnum):
    LAST_DONE = "Last done"
    CALENDAR = "Calendar"


class CostHolds(StrEnum):
    PARTS = "Parts"
    PARTS_AND_LABOUR = "Parts and labour"
    EVERYTHING = "Everything"


class LifeFrom(StrEnum):
    LIFETIMES = "Lifetimes"
    THIS_KIND = "Lifetimes, this kind"


FITTED_FIGURES = ("shape", "scale_hours", "mean_life_hours", "life_sd_hours")
SPAN = Hours(Time.RUNNING, most=1e12, above_zero=True)
_CLOCK = Hours(Time.CALENDAR, most=1e12, above_zero=True)
_WORK = Hours(Time.WORKING)
_MONEY = Number()


# fmt: off
@dataclass(frozen=True)
class Routine(Record):
    name: str = column("Routine", Name(), "A task that comes round again.", "", required=True)
    description: str = column("Description", Text(), "What is to be done.", "")
    asset: str = column(
        "Asset", Reference("Assets", must_exist=False),
        "With Readings or Running h/week, this row's ages and intervals count its use.", "")
    setup: str = column("Setup", Reference("Setups"), "The set-up that it needs.", "")
    duration_hours: float | None = column("Duration (h)", _WORK, "How long it takes once.")
    needs: tuple[Need, ...] = column("Needs", Needs(), "Such as Mechanic 2; Crane 1.", ())
    stops_asset: bool = column("Stops asset", YesNo(), "Whether the asset must be down.", False)
    cost: float = column("Cost", _MONEY, "For doing it once, without its set-ups.", 0)
    cost_holds: CostHolds | None = column(
        "Cost holds", Choice(CostHolds),
        "What its Cost and Failure cost already hold. Blank is as in Settings.", kw_only=True,
        since=6)
    every_hours: float | None = column("Every (h)", SPAN, "The interval in use.")
    repeat: Repeat | None = column(
        "Repeat", Repeats(),
        "In place of Every: 3M, 2 weeks, weekdays, first Monday of Jan, Jul. With both, whichever "
        "comes first.", kw_only=True, since=3)
    counts_from: CountsFrom | None = column(
        "Counts from", Choice(CountsFrom),
        "Calendar keeps its dates however late a turn is done. Blank is Last done, unless Repeat "
        "names its days.", kw_only=True, since=3)
    first_due: date | None = column(
        "First due", Day(), "Its first turn here, from which the calendar counts.", kw_only=True,
        since=3)
    replaces: tuple[str, ...] = column(
        "Replaces", References("Routines"), "The routines whose work it includes, with ; between.",
        (), kw_only=True, since=3)
    limit_hours: float | None = column(
        "Limit (h)", SPAN,
        "The longest interval allowed. Blank is Every if it has no Policy, and otherwise none.")
    window_hours: float | None = column(
        "Window (h)", Hours(Time.RUNNING, most=1e12),
        "How early it may be done. Blank is 15% of the interval, and at least four days.")
    last_done: datetime | None = column(
        "Last done", Moment(), "A later job of this routine that is Done takes its place.")
    package: str = column("Package", Name(), "Routines with the same name are done together.", "")
    policy: Policy | None = column(
        "Policy", Choice(Policy), "How cost depends on the interval. Blank is a fixed limit.")
    life: Family | None = column(
        "Life", Choice(Family), "The kind of life, given by Shape and Scale or by mean and SD.")
    shape: float | None = column(
        "Shape", Number(least=0.02, most=10_000), "Above 1, a Weibull or Gamma part wears out.")
    scale_hours: float | None = column("Scale (h)", SPAN, "The life's scale; a Lognormal's median.")
    mean_life_hours: float | None = column("Mean life (h)", SPAN, "Used if Scale is blank.")
    life_sd_hours: float | None = column("Life SD (h)", SPAN, "Used if Shape is blank.")
    life_from: LifeFrom | None = column(
        "Life from", Choice(LifeFrom),
        "Marks a fitted life, which follows Lifetimes until you type over it.", kw_only=True)
    failure_words: str = column(
        "Failure words", Text(),
        "What picks its part's jobs out of the asset's past ones, such as: tooth; teeth -check.",
        "", kw_only=True)
    evidence_at_step: int | None = column(
        "Evidence at last step", Number(whole=True),
        "Its lives plus its failures at its last step on thin data. The next waits for more.",
        kw_only=True)
    failure_cost: float | None = column(
        "Failure cost", _MONEY, "For one failure. Cost holds says what is in it.")
    repair_hours: float | None = column("Repair time (h)", _WORK, "The mean, after a failure.")
    repair_sd_hours: float | None = column("Repair SD (h)", _WORK, "Blank is a fixed time.")
    interruption_cost: float = column(
        "Interruption cost", _MONEY, "Extra, when doing it interrupts production.", 0)
    wait_hours: float | None = column(
        "Wait for idle (h)", _CLOCK, "The mean wait until production stops by itself.")
    mean_run_hours: float | None = column(
        "Mean run (h)", _CLOCK, "How long production runs at a time. Blank reads its timetable.")
    mean_idle_hours: float | None = column(
        "Mean idle (h)", _CLOCK, "How long production stands at a time. Blank reads its timetable.")
    pattern: Pattern = column(
        "Production", Choice(Pattern),
        "On and off: stops are known ahead. Queue: it is idle whenever it runs out of work.",
        Pattern.ON_OFF)
    undetected_cost: float | None = column(
        "Undetected cost/h", _MONEY, "Inspection: for each hour that a failure goes unnoticed.")
    delay_hours: float | None = column(
        "Defect to failure (h)", SPAN, "Delay time: the mean warning that a defect gives.")
    defect_cost: float = column(
        "Defect cost", _MONEY, "Delay time: for mending a defect that was found in time.", 0)

    @property
    def goes_by_days(self) -> bool:
        """Whether its turns are due by the end of a day, and not at a time."""
        return bool(self.repeat or self.first_due or self.keeps_to_calendar)

    @property
    def keeps_to_calendar(self) -> bool:
        if self.counts_from:
            return self.counts_from == CountsFrom.CALENDAR
        return bool(self.repeat and self.repeat.names_its_days)

    def conflicts(self) -> Iterator[tuple[str, str]]:
        every, window = self.every_hours, self.window_hours
        is_alike = isinstance(every, CalendarSpan) == isinstance(window, CalendarSpan)
        if every and window and is_alike and window > every:
            yield "window_hours", "must not be longer than Every"


@dataclass(frozen=True)
class Lifetime(Record):
    routine: str = column(
        "Routine", Reference("Routines", must_exist=False), "The routine that renews this part.",
        "", required=True)
    age_hours: float | None = column("Age (h)", SPAN, "The age that it reached.", required=True)
    failed: bool = column(
        "Failed", YesNo(), "no if it was still working, or was renewed before it failed.", True)
    job: str = column(
        "From job", Name(), "The job that began it, where it was measured from past work.", "",
        kw_only=True)


@dataclass(frozen=True)
class MeterReading(Record):
    asset: str = column(
        "Asset", Reference("Assets", must_exist=False),
        "Its routines' intervals and ages then count in this meter's unit.", "", required=True)
    moment: datetime | None = column("Date", Moment(), "When it was read.", required=True)
    reading: float | None = column(
        "Reading", Number(), "What the meter showed: hours, kilometres or cycles.", required=True)


@dataclass(frozen=True)
class Released(Record):
    """The dates that Release gave a job, which tells the planner's edits from its own."""

    job: str = column("Job", Reference("Jobs", must_exist=False), "The job.", "", required=True)
    release: datetime | None = column("Release", Moment(), "As released.")
    due: datetime | None = column("Due", Moment(), "As released.")
    deadline: datetime | None = column("Deadline", Moment(), "As released.")
# fmt: on
