"""The rows of the sheets about what goes wrong: breakdowns, defects, and the stops to mend them."""

from collections.abc import Iterator
from dataclasses import dataclass

from wrenchtime.core.plan.columns import Record, column
from wrenchtime.core.plan.needs_and_links import Need, Needs
from wrenchtime.core.plan.spans import Time
from wrenchtime.core.plan.value_kinds import Hours, Name, Number, Percent, Reference

_SPAN = Hours(Time.CALENDAR, above_zero=True)
_CLOCK = Hours(Time.CALENDAR)
_WORK = Hours(Time.WORKING, above_zero=True)
_RATE = Number(most=1e6)
_ASSET = Reference("Assets", must_exist=False)


# fmt: off
@dataclass(frozen=True)
class Breakdown(Record):
    crew: str = column("Crew", Reference("Crews"), "Who repairs it, one person.", "", required=True)
    per_week: float | None = column(
        "Per week", _RATE, "How many come, spread over the crew's duty hours.", required=True)
    mean_hours: float | None = column("Mean repair (h)", _WORK, "On average.", required=True)
    sd_hours: float | None = column(
        "Repair SD (h)", Hours(Time.WORKING), "Blank is as much as the mean: exponential repairs.")
    waiting_cost: float = column("Waiting cost/h", Number(), "Until the repair begins.", 0)

    @property
    def spread_hours(self) -> float:
        return (self.mean_hours or 0) if self.sd_hours is None else self.sd_hours


@dataclass(frozen=True)
class Defect(Record):
    asset: str = column("Asset", _ASSET, "Where such defects arise.", "", required=True)
    stop_hours: float | None = column(
        "Stop needed (h)", _SPAN, "The shortest stop in which one can be mended.", required=True)
    allowed_hours: float | None = column(
        "Time allowed (h)", _SPAN, "After this it is overdue.", required=True)
    per_week: float | None = column("Per week", _RATE, "How many arise.", required=True)
    work_hours: float | None = column(
        "Work (h)", _WORK, "Person-hours. Blank is Stop needed, for each person in Needs.")
    lead_hours: float = column("Lead time (h)", _CLOCK, "The wait for parts, on average.", 0)
    needs: tuple[Need, ...] = column(
        "Needs", Needs(), "The trades that mend one, such as Mechanic 2; Welder 1.", (), since=6)

    @property
    def work_by_trade(self) -> dict[str, float]:
        """Person-hours, shared by heads. With no Needs they are all under a blank."""
        gang = dict(self.needs) or {"": 1}
        each = self.work_hours / sum(gang.values()) if self.work_hours else self.stop_hours or 0
        return {trade: each * people for trade, people in gang.items()}


@dataclass(frozen=True)
class Stop(Record):
    asset: str = column("Asset", _ASSET, "What stops.", "", required=True)
    option: str = column(
        "Option", Name(),
        "Blank rows are today's stops, in place of the timetable's. A named option adds to those.",
        "")
    hours: float | None = column("Length (h)", _SPAN, "How long one stop is.")
    per_week: float | None = column("Per week", _RATE, "One a month is 0.23.")
    usable_hours: float | None = column("Usable (h)", _CLOCK, "For work. Blank is all of it.")
    usable_percent: float = column("Can be used (%)", Percent(), "Of such stops.", 100)
    timetable: str = column(
        "Timetable", Reference("Timetables"), "For an option: run to this one instead.", "")
    gap_hours: float | None = column(
        "Gap (h)", _SPAN,
        "In place of Length: the row adds no stop, but describes the timetable's gaps this long.",
        since=6)
    roster: tuple[Need, ...] = column(
        "Roster", Needs(), "Who is there to mend defects, such as Mechanic 2; Welder 1.", (),
        since=6)

    def conflicts(self) -> Iterator[tuple[str, str]]:
        is_by_timetable = self.timetable or self.gap_hours or "gap_hours" in self.bad
        for name in () if is_by_timetable and not self.hours else ("hours", "per_week"):
            if getattr(self, name) is None and name not in self.bad:
                yield name, "must be filled in"
        if self.gap_hours and self.hours:
            yield "gap_hours", "must be blank where Length is filled in"
        if self.roster and self.timetable and not (self.hours or self.gap_hours):
            yield "gap_hours", "must say which of the timetable's stops the Roster is for"
        if (length := self.hours or self.gap_hours) and (self.usable_hours or 0) > length:
            yield "usable_hours", f"must not be more than {'Length' if self.hours else 'Gap'}"
# fmt: on
