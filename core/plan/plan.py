"""The plan: everything in one workbook, as an immutable value."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import Any, Self

from wrenchtime.core.plan.breakdown_records import Breakdown, Defect, Stop
from wrenchtime.core.plan.cells import loose
from wrenchtime.core.plan.columns import Record, Sheet
from wrenchtime.core.plan.list_records import Imported, ListAnswer, ListPiece
from wrenchtime.core.plan.meters import Meter, meters_of
from wrenchtime.core.plan.needs_and_links import Link
from wrenchtime.core.plan.people_records import Assignment, Person
from wrenchtime.core.plan.records import (
    Absence,
    Asset,
    Booking,
    Crew,
    Job,
    Period,
    Priority,
    Scenario,
    Settings,
)
from wrenchtime.core.plan.routine_records import Lifetime, MeterReading, Released, Routine
from wrenchtime.core.plan.setup_records import Setup, SetupBooking
from wrenchtime.core.plan.view_records import ViewSetting
from wrenchtime.core.plan.week_records import PastWeek

# fmt: off
SETTINGS = Sheet("Settings", "settings", Settings, "setting", "The horizon and how to plan it.")
JOBS = Sheet("Jobs", "jobs", Job, "job", "The backlog: one row for each job.", unique=True)
CREWS = Sheet("Crews", "crews", Crew, "crew", "Who can work: one row for each crew and shift.")
PEOPLE = Sheet(
    "People", "people", Person, "person", "Who can work, by name. They add to the Crews rows.",
    unique=True, optional=True, since=5, told_by=("name", "skills"))
ABSENCES = Sheet("Absences", "absences", Absence, "absence", "Leave, training and sickness.")
TIMETABLES = Sheet(
    "Timetables", "timetables", Period, "timetable", "Shifts, production hours and holidays.")
ASSETS = Sheet("Assets", "assets", Asset, "asset", "What a stop costs, and when.", unique=True)
SETUPS = Sheet(
    "Setups", "setups", Setup, "set-up", "Preparations that jobs share, as a tree.", unique=True)
PRIORITIES = Sheet(
    "Priorities", "priorities", Priority, "priority",
    "The costs assumed for jobs that have none of their own.", unique=True)
SCHEDULE = Sheet("Schedule", "schedule", Booking, "booking", "When each job is done.", unique=True)
ASSIGNMENTS = Sheet(
    "Assignments", "assignments", Assignment, "assignment",
    "Who works on what, written with the schedule.",
    optional=True, since=5, told_by=("job", "person", "crew", "start", "end"))
SETUP_WORK = Sheet(
    "Setup work", "setup_work", SetupBooking, "booking",
    "When set-ups are put up and taken down, written with the schedule.",
    optional=True, since=5, told_by=("setup", "work", "start", "end"))
ROUTINES = Sheet(
    "Routines", "routines", Routine, "routine",
    "Work that comes round again: services, inspections and renewals.", unique=True)
LIFETIMES = Sheet(
    "Lifetimes", "lifetimes", Lifetime, "life", "How long parts lasted, to fit their lives from.")
READINGS = Sheet(
    "Readings", "readings", MeterReading, "reading",
    "Meter readings, for routines that go by hours run, distance or cycles.", optional=True)
BREAKDOWNS = Sheet(
    "Breakdowns", "breakdowns", Breakdown, "breakdown", "The unplanned work that each crew gets.")
DEFECTS = Sheet(
    "Defects", "defects", Defect, "defect",
    "Faults that can wait, but need the asset to stop for long enough.", optional=True)
STOPS = Sheet(
    "Stops", "stops", Stop, "stop",
    "An asset's stops, where its timetable does not tell, and options to compare.", optional=True)
BASELINE = Sheet(
    "Baseline", "baseline", Booking, "booking", "The schedule as it was frozen.",
    unique=True, optional=True)
SCENARIOS = Sheet(
    "Scenarios", "scenarios", Scenario, "scenario",
    "What-ifs to compare, such as one more fitter or a Saturday shift.", optional=True)
PAST_WEEKS = Sheet(
    "Past weeks", "past_weeks", PastWeek, "week",
    "Each week's compliance and backlog, written by Next week.", optional=True)
VIEWS = Sheet(
    "Saved views", "views", ViewSetting, "setting",
    "The board's saved views: what each shows, and how.", optional=True)
RELEASED = Sheet(
    "Last release", "released", Released, "job",
    "The dates that routines' jobs were given, so that the next release keeps your edits.",
    optional=True)
IMPORTED = Sheet(
    "Last import", "imported", Imported, "job",
    "What the last import said, so that the next one keeps your edits.", optional=True)
LIST_ANSWERS = Sheet(
    "List answers", "list_answers", ListAnswer, "answer",
    "How the imported list is read, so that whoever updates the plan reads it alike.",
    optional=True)
LIST_COPY = Sheet(
    "List copy", "list_copy", ListPiece, "piece",
    "The imported list's own headers and cells, so that dates can go back in them.", optional=True)
# fmt: on

TABLES = (
    JOBS,
    CREWS,
    PEOPLE,
    ABSENCES,
    TIMETABLES,
    ASSETS,
    SETUPS,
    PRIORITIES,
    SCHEDULE,
    ASSIGNMENTS,
    SETUP_WORK,
    ROUTINES,
    LIFETIMES,
    READINGS,
    BREAKDOWNS,
    DEFECTS,
    STOPS,
    BASELINE,
    SCENARIOS,
    PAST_WEEKS,
    VIEWS,
    RELEASED,
    IMPORTED,
    LIST_ANSWERS,
    LIST_COPY,
)
HIDDEN_SHEETS = (RELEASED, IMPORTED, LIST_ANSWERS, LIST_COPY)
"""What an import or a release keeps for itself."""
SHEETS = (SETTINGS, *TABLES)
SHEET_NAMED = {sheet.name: sheet for sheet in SHEETS}
NAMED_SHEETS = (JOBS, CREWS, PEOPLE, TIMETABLES, ASSETS, SETUPS, ROUTINES)
"""The sheets whose ids other cells refer to."""


@dataclass(frozen=True)
class Plan:
    settings: Settings = field(default_factory=Settings)
    jobs: tuple[Job, ...] = ()
    crews: tuple[Crew, ...] = ()
    absences: tuple[Absence, ...] = ()
    timetables: tuple[Period, ...] = ()
    assets: tuple[Asset, ...] = ()
    setups: tuple[Setup, ...] = ()
    priorities: tuple[Priority, ...] = ()
    schedule: tuple[Booking, ...] = ()
    routines: tuple[Routine, ...] = ()
    lifetimes: tuple[Lifetime, ...] = ()
    breakdowns: tuple[Breakdown, ...] = ()
    defects: tuple[Defect, ...] = ()
    stops: tuple[Stop, ...] = ()
    baseline: tuple[Booking, ...] = ()
    scenarios: tuple[Scenario, ...] = ()
    imported: tuple[Imported, ...] = ()
    source: Any = field(default=None, compare=False, repr=False)
    """The workbook it was read from, so that saving keeps whatever else is in it."""
    list_answers: tuple[ListAnswer, ...] = ()
    views: tuple[ViewSetting, ...] = field(default=(), kw_only=True)
    list_copy: tuple[ListPiece, ...] = ()
    readings: tuple[MeterReading, ...] = field(default=(), kw_only=True)
    released: tuple[Released, ...] = field(default=(), kw_only=True)
    past_weeks: tuple[PastWeek, ...] = field(default=(), kw_only=True)
    people: tuple[Person, ...] = field(default=(), kw_only=True)
    assignments: tuple[Assignment, ...] = field(default=(), kw_only=True)
    setup_work: tuple[SetupBooking, ...] = field(default=(), kw_only=True)

    def records(self, sheet: Sheet) -> tuple[Any, ...]:
        return (self.settings,) if sheet is SETTINGS else getattr(self, sheet.attribute)

    def with_records(self, sheet: Sheet, records: Iterable[Record]) -> Self:
        rows: Any = next(iter(records)) if sheet is SETTINGS else tuple(records)
        return replace(self, **{sheet.attribute: rows})

    def with_settings(self, **values: Any) -> Self:
        return replace(self, settings=self.settings.changed(**values))

    def ids(self, sheet: Sheet) -> list[str]:
        """The distinct ids on a named sheet, in order. A crew may stand only in People's Skills."""
        rows = self.crew_rows if sheet is CREWS else self.records(sheet)
        return list(dict.fromkeys(record.name for record in rows if record.name))

    @cached_property
    def person_named(self) -> dict[str, Person]:
        return {person.name: person for person in self.people if person.name}

    @cached_property
    def row_of_person(self) -> dict[str, Crew]:
        """Each person as a crew of one, in their own trade."""
        cheapest_first = sorted(self.crews, key=lambda row: row.extra_cost)
        first = {row.name: row for row in reversed(cheapest_first)}
        return {
            name: Crew(
                person.trade,
                person.timetable,
                1,
                person.rate,
                person.extra_cost,
                first.get(person.trade, Crew()).kind,
                first.get(person.trade, Crew()).loading_percent,
            )
            for name, person in self.person_named.items()
        }

    @cached_property
    def crew_rows(self) -> tuple[Crew, ...]:
        """Crews and People alike, each counted once. A trade that is nobody's own has size 0."""
        rows = (*self.crews, *self.row_of_person.values())
        known = {row.name for row in rows}
        lent = {
            skill: Crew(skill, person.timetable, 0, person.rate)
            for person in self.people
            for skill in person.skills
            if skill not in known
        }
        return (*rows, *lent.values())

    @cached_property
    def names(self) -> dict[str, dict[str, str]]:
        """What `Reading.names` needs to read references to this plan's rows."""
        return {sheet.name: spellings_of(self.ids(sheet)) for sheet in NAMED_SHEETS}

    @cached_property
    def job_named(self) -> dict[str, Job]:
        return {job.name: job for job in self.jobs}

    @cached_property
    def booking_of(self) -> dict[str, Booking]:
        return {row.job: row for row in self.schedule}

    @cached_property
    def asset_named(self) -> dict[str, Asset]:
        return {asset.name: asset for asset in self.assets}

    @cached_property
    def meters(self) -> dict[str, Meter]:
        """By asset."""
        return meters_of(self.readings, {asset.name: asset.running_hours for asset in self.assets})

    def asset_title(self, name: str) -> str:
        """An asset as people know it, with its id: Bag maker 4 (10055731)."""
        description = self.asset_named[name].description if name in self.asset_named else ""
        if not description or loose(description) in loose(name):
            return name
        return (
            description if loose(name) in loose(description).split() else f"{description} ({name})"
        )

    @cached_property
    def setup_named(self) -> dict[str, Setup]:
        return {setup.name: setup for setup in self.setups}

    @cached_property
    def links(self) -> dict[str, tuple[Link, ...]]:
        """What each open job follows: its After, and the job before it in its asset's Run order.

        Overheads hold nothing up and wait for nothing.
        """
        links = {job.name: job.after for job in self.jobs if not job.is_closed}
        if overheads := {job.name for job in self.jobs if job.is_overhead}:
            links = {
                name: tuple(link for link in own if overheads.isdisjoint((name, link.job)))
                for name, own in links.items()
            }
        ordered = (job for job in self.jobs if job.run_order is not None and job.is_open_work)
        for before, job in pairwise(sorted(ordered, key=lambda job: (job.asset, job.run_order))):
            if before.asset == job.asset and before.name not in (link.job for link in job.after):
                links[job.name] += (Link(before.name),)
        return links

    def setup_chain(self, name: str) -> list[Setup]:
        """A set-up and all above it, nearest first. It stops short of a loop or an unknown name."""
        chain: dict[str, Setup] = {}
        while name and name in self.setup_named and name not in chain:
            chain[name] = self.setup_named[name]
            name = chain[name].parent
        return list(chain.values())


def spellings_of(ids: list[str]) -> dict[str, str]:
    """Each id under its loose and its exact spelling. The exact one wins."""
    return {loose(name): name for name in reversed(ids)} | {name: name for name in ids}
