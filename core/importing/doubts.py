"""What could be wrong with an import, gravest first, each with a way to settle it."""

import re
from collections import Counter
from collections.abc import Collection, Iterator
from datetime import datetime
from enum import StrEnum
from statistics import median
from typing import NamedTuple

from wrenchtime.core import wording
from wrenchtime.core.importing.assignees import Assignees
from wrenchtime.core.importing.effort import DEFAULT_CREW
from wrenchtime.core.importing.header_words import ideas_in
from wrenchtime.core.importing.importer import IS_COMPLETE, Backlog, Skipped
from wrenchtime.core.importing.kept_columns import kept_header
from wrenchtime.core.importing.list_cells import CellReader
from wrenchtime.core.importing.list_formats import ListFile
from wrenchtime.core.importing.list_table import other_lists
from wrenchtime.core.importing.network_account import (
    lag_doubts,
    open_jobs_of,
    overhead_doubts,
)
from wrenchtime.core.importing.plan_merge import Merge
from wrenchtime.core.importing.starting_values import WEEK
from wrenchtime.core.importing.statuses import STATUS_SIGNS
from wrenchtime.core.importing.supporting_records import Supplies
from wrenchtime.core.importing.value_maps import KINDS, Basis, Value
from wrenchtime.core.importing.vocabulary import Subject, roles_of
from wrenchtime.core.plan.assumed_costs import PriorityCosts
from wrenchtime.core.plan.calendars import weekly_hours
from wrenchtime.core.plan.horizon import horizon_of
from wrenchtime.core.plan.plan import JOBS, Plan
from wrenchtime.core.plan.records import Job, Purpose, Status

_LONG_JOB_HOURS, _LONG_USUAL_HOURS, _SHORT_USUAL_HOURS = 200, 40, 0.05
_LARGE_GANG, _MANY_CREWS = 30, 60
_MOST_COLUMNS_NAMED = 30
_VAGUE = frozenset(("count", "id", "craft", "crew", "time", "hours", "total", "required", "people"))
"""Ideas that leave it open whether a column holds hours or people."""


class Remedy(StrEnum):
    """Where a doubt is settled. The wizard and the command line each say how."""

    COLUMNS = "columns"
    STATUS = "status"
    PRIORITY = "priority"
    TYPE = "type"
    DEFAULT_HOURS = "default_hours"
    UNIT = "unit_hours"
    DATES = "day_first"
    DECIMALS = "decimal_comma"
    OPERATIONS = "links_operations"
    OVERHEADS = "overheads"
    HISTORY = "is_history"
    SHEET = "sheet"
    PURPOSE = "purpose"
    CREWS = "crew_sizes"
    PROJECT = "project"
    ENCODING = "encoding"
    TIMETABLES = "timetables table"
    JOBS = "jobs"
    AS_ROUTINES = "routines"
    FREQUENCY = "frequency"
    FREQUENCY_UNIT = "frequency_unit"
    GROUPS = "has_groups"
    GONE = "gone"
    START = "start"
    ROUTINES = "routines table"
    ASSETS = "assets table"
    PEOPLE = "people table"
    SKILL = "skill"
    TIMETABLE = "timetable"
    MARK = "mark"
    EMPLOYMENT = "employment"
    SHIFTS = "shifts"
    REPLACE_CREWS = "replaces_crews"


class Doubt(NamedTuple):
    text: str
    how_many: int
    remedy: Remedy


def doubts_about(backlog: Backlog, merge: Merge) -> list[Doubt]:
    jobs = [merge.plan.job_named[name] for name in merge.listed]
    open_jobs = [job for job in jobs if job.is_to_be_scheduled]
    work = [job for job in open_jobs if not job.is_overhead]
    return [
        *_about_what_is_open(backlog, open_jobs),
        *_about_progress_left_out(backlog, merge),
        *_about_values(backlog, "status"),
        *_about_values(backlog, "priority"),
        *_about_blank_priorities(merge, open_jobs),
        *(Doubt(*each, Remedy.OVERHEADS) for each in overhead_doubts(backlog, merge)),
        *_about_sizes(backlog, work),
        *about_cells(backlog.reader, len(backlog.jobs), backlog.skipped, Remedy.JOBS),
        *about_columns(backlog.reader, "jobs", merge.assignees.headers),
        *_about_links(backlog, merge),
        *(Doubt(*each, Remedy.JOBS) for each in lag_doubts(backlog, merge)),
        *_about_the_horizon(merge, work),
        *_about_crews(backlog, merge, work),
        *about_assignees(merge.assignees),
        *_about_values(backlog, "type"),
    ]


def _jobs(count: int) -> str:
    return wording.counted(count, "job")


def about_other_sheets(file: ListFile, reader: CellReader) -> Iterator[Doubt]:
    if others := other_lists(file, reader.table) if reader.choices.sheet is None else ():
        text = (
            f'Only the sheet "{reader.table.sheet}" was read, and not {wording.listed(others, 5)}.'
        )
        yield Doubt(text, len(others), Remedy.SHEET)


def _about_what_is_open(backlog: Backlog, jobs: list[Job]) -> Iterator[Doubt]:
    table, reader = backlog.table, backlog.reader
    yield from about_other_sheets(backlog.file, reader)
    if reader.choices.is_history:
        return
    if not backlog.current_jobs:
        yield Doubt("Nothing in the list is open.", len(backlog.closed), Remedy.HISTORY)
    if STATUS_SIGNS.isdisjoint(table.columns) and "needs" not in table.columns:
        text = "No column was read as a status, so all the work is taken as open."
        yield Doubt(text, len(jobs), Remedy.COLUMNS)
    if count := reader.tally["done by their end"]:
        text = f'Taken as done, having a date under "{table.header("actual_end")}": {_jobs(count)}.'
        yield Doubt(text, count, Remedy.COLUMNS)
    if ended := sum(bool(job.actual_end) for job in jobs):
        text = f"Open by their status, but with an actual end: {_jobs(ended)}. They stay open."
        yield Doubt(text, ended, Remedy.STATUS)
    rows = (backlog.row_of.get(job.name) for job in jobs if job.status == Status.IN_PROGRESS)
    if spent := sum(row is not None and reader.value(row, "remaining_work") == 0 for row in rows):
        text = (
            f'In progress, with 0 under "{table.header("remaining_work")}": {_jobs(spent)}. They '
            "are booked in full. Mark those that are finished as Done."
        )
        yield Doubt(text, spent, Remedy.JOBS)
    running = sum(job.status == Status.IN_PROGRESS for job in jobs)
    if running > max(10, len(jobs) / 4):
        text = f"{_jobs(running)} of {len(jobs):,} are in progress, and so go before all others."
        yield Doubt(text, running, Remedy.STATUS)


def _about_progress_left_out(backlog: Backlog, merge: Merge) -> Iterator[Doubt]:
    plan = merge.plan
    if plan.settings.purpose != Purpose.SHUTDOWN or merge.is_update:
        return
    if count := sum(s.why == IS_COMPLETE and s.job not in plan.job_named for s in backlog.skipped):
        text = (
            f"Skipped as earlier work, and so not in the S-curve: "
            f"{wording.counted(count, 'completed row')}. Completed work is kept if it is dated "
            f"from the start, {horizon_of(plan).start:%Y-%m-%d}, or is linked to the shutdown's "
            "jobs. If the shutdown began sooner, give that day as its start."
        )
        yield Doubt(text, count, Remedy.PURPOSE)


def with_counts(values: list[Value], *, meanings: bool = False) -> str:
    texts = [f'"{v.text[:40]}"{f" as {v.meaning}" * meanings} ({v.rows:,})' for v in values]
    return wording.listed(texts, 6)


def _about_values(backlog: Backlog, kind: str) -> Iterator[Doubt]:
    unknown_means = {
        "status": "hold nothing back",
        "priority": "have no priority",
        "type": "have no type",
    }
    for role in (role for role in backlog.values if KINDS[role] == kind):
        header, values = backlog.table.header(role), backlog.values[role]
        if unknown := [value for value in values.values() if value.basis == Basis.UNKNOWN]:
            taken = "are taken as Ready" if role == "status" else unknown_means[kind]
            text = f'Under "{header}", these are not known, and {taken}: {with_counts(unknown)}.'
            yield Doubt(text, sum(value.rows for value in unknown), Remedy(kind))
        if guessed := [value for value in values.values() if value.basis == Basis.GUESSED]:
            text = f'Under "{header}", these were guessed: {with_counts(guessed, meanings=True)}.'
            yield Doubt(text, sum(value.rows for value in guessed), Remedy(kind))
    unchosen = [v for v in backlog.values.get(kind, {}).values() if v.basis != Basis.CHOSEN]
    letters = [value for value in unchosen if re.fullmatch("[A-E]", value.text)]
    if kind == "priority" and letters and any(value.text.isdecimal() for value in unchosen):
        text = "Priorities come as numbers and as letters. A was taken as 1, B as 2, and so on."
        yield Doubt(text, sum(value.rows for value in letters), Remedy.PRIORITY)


def _about_blank_priorities(merge: Merge, jobs: list[Job]) -> Iterator[Doubt]:
    blank = [job for job in jobs if job.priority is None]
    if 0 < len(blank) < len(jobs):
        rank = PriorityCosts(merge.plan).rank(blank[0])
        text = f"No priority for {_jobs(len(blank))}. That counts as priority {rank}."
        yield Doubt(text, len(blank), Remedy.PRIORITY)


def _about_sizes(backlog: Backlog, jobs: list[Job]) -> Iterator[Doubt]:
    hours = [job.hours_left for job in jobs if job.hours_left and not job.has_assumed_duration]
    if backlog.guessed_unit:
        unit = "minutes" if backlog.guessed_unit == 1 / 60 else "seconds"
        text = f"The durations name no unit. By their size, they were read as {unit}."
        yield Doubt(text, len(hours), Remedy.UNIT)
    elif len(hours) > 2 and not _SHORT_USUAL_HOURS < median(hours) <= _LONG_USUAL_HOURS:
        text = f"A typical job takes {wording.hours(median(hours))}. Is the unit right?"
        yield Doubt(text, len(hours), Remedy.UNIT)
    if long := sorted(
        (j for j in jobs if j.hours_left > _LONG_JOB_HOURS), key=lambda j: -j.hours_left
    ):
        names = wording.listed([f"{job.name} ({wording.hours(job.hours_left)})" for job in long])
        yield Doubt(f"Over {_LONG_JOB_HOURS} h each: {names}.", len(long), Remedy.JOBS)
    if large := [job for job in jobs if any(need.people > _LARGE_GANG for need in job.needs)]:
        names = wording.listed(
            [f"{job.name} ({max(n.people for n in job.needs):,})" for job in large]
        )
        yield Doubt(f"Over {_LARGE_GANG} people each: {names}.", len(large), Remedy.JOBS)
    if assumed := [job for job in backlog.jobs if job.has_assumed_duration]:
        each = wording.hours(assumed[0].hours_left)
        text = f"No estimate for {_jobs(len(assumed))}. Each is assumed to take {each}."
        yield Doubt(text, len(assumed), Remedy.DEFAULT_HOURS)


def about_cells(
    reader: CellReader, rows: int, skipped: list[Skipped], later: Remedy
) -> Iterator[Doubt]:
    """`later` is the table in which a cell can be mended after the import."""
    table = reader.table
    if swapped := sorted(f'"{table.header(role)}"' for role in reader.swapped - {"created"}):
        text = (
            f"Under {wording.listed(swapped)}, Excel has swapped day and month in the dates that "
            "it could read. They were swapped back."
        )
        yield Doubt(text, rows, later)
    if count := reader.tally["repeated ids"]:
        text = f"{wording.counted(count, 'row')} with an earlier row's id got #2, #3 and so on."
        yield Doubt(text, count, Remedy.COLUMNS)
    remedies = {table.header(role): Remedy(choice) for role, choice in reader.ambiguous.items()}
    ids = {table.header(role) for role in ("name", "second_id") if role in table.columns}
    for header, count in Counter(p.column for p in reader.warnings if p.column not in ids).items():
        how = (
            "left unread, as they can be read in two ways"
            if header in remedies
            else "not understood"
        )
        text = f'Under "{header}", {how}: {wording.counted(count, "cell")}.'
        yield Doubt(text, count, remedies.get(header, later))
    if shifted := sum("shifted" in each.why for each in skipped):
        text = f"Skipped for having more cells than the header: {wording.counted(shifted, 'row')}."
        yield Doubt(text, shifted, later)


def about_columns(
    reader: CellReader, kept_beside: str, read: Collection[str] = ()
) -> Iterator[Doubt]:
    """`read` has the headers of columns that have no role, and were used all the same."""
    table, roles = reader.table, roles_of(reader.table.subject)
    if guessed := [role for role in table.columns if role in table.guessed]:
        pairs = [f'"{table.header(role)}" as {roles[role].title}' for role in guessed]
        yield Doubt(f"Columns guessed: {wording.listed(pairs, 8)}.", len(pairs), Remedy.COLUMNS)
    unread = [p for p in table.unread if table.headers[p] not in reader.choices.roles]
    unread = [p for p in unread if not read or kept_header(table.headers[p], JOBS) not in read]
    if not unread:
        return
    names = wording.listed([table.headers[place] for place in unread], _MOST_COLUMNS_NAMED)
    text = f"Columns not read, and only kept beside the {kept_beside}: {names}."
    strange = [p for p in map(table.profiles.__getitem__, unread) if ideas_in(p.header) <= _VAGUE]
    amounts = [
        profile for profile in strange if profile.is_amounts and table.subject != Subject.PEOPLE
    ]
    if amounts and table.columns.keys().isdisjoint(("duration_hours", "work")):
        text += f" Could {' or '.join(p.header for p in amounts[:3])} be the duration?"
    gangs = [profile for profile in amounts if profile.fit("people") > 0.95]
    if gangs and table.columns.keys().isdisjoint(("people", "needs", "resources")):
        text += f" Could {' or '.join(p.header for p in gangs[:3])} be the people?"
    yield Doubt(text, len(unread), Remedy.COLUMNS)


def _about_links(backlog: Backlog, merge: Merge) -> Iterator[Doubt]:
    if backlog.chains and backlog.reader.choices.links_operations is None:
        hours = {job.name: job.hours_left for job in backlog.jobs}
        lengths = {order: sum(map(hours.__getitem__, ops)) for order, ops in backlog.chains.items()}
        links = sum(len(operations) - 1 for operations in backlog.chains.values())
        longest = max(lengths, key=lengths.__getitem__)
        text = (
            f"{wording.counted(links, 'link')} added, so that each order's operations follow each "
            f"other. The longest, {longest}, then takes {wording.hours(lengths[longest])}."
        )
        yield Doubt(text, links, Remedy.OPERATIONS)
    jobs = open_jobs_of(backlog, merge) if backlog.side_by_side else []
    at_work = {each.order for each in jobs if not each.job.is_overhead}
    if orders := [order for order in backlog.side_by_side if order in at_work]:
        names = wording.listed(orders)
        text = f"The operations of {names} look like overheads, and were left side by side."
        yield Doubt(text, len(orders), Remedy.OPERATIONS)


def _about_the_horizon(merge: Merge, jobs: list[Job]) -> Iterator[Doubt]:
    plan, horizon = merge.plan, horizon_of(merge.plan)
    if plan.settings.purpose == Purpose.SHUTDOWN or merge.is_update:
        return
    if later := sum(bool(job.release and job.release > horizon.end) for job in jobs):
        text = f"Not yet due, since they start after {horizon.end:%Y-%m-%d}: {_jobs(later)}."
        yield Doubt(text, later, Remedy.PURPOSE)
    if plan.settings.purpose is None and jobs and horizon.end < datetime.now() - WEEK:
        text = f"The list's own dates put the schedule in the past, from {horizon.start:%Y-%m-%d}."
        yield Doubt(text, len(jobs), Remedy.PURPOSE)
    shifts = {crew.timetable for crew in plan.crew_rows}
    open_hours = max((weekly_hours(plan, name, horizon.start) for name in shifts), default=168)
    open_hours *= (horizon.end - horizon.start) / WEEK
    if long := sum(
        bool(j.needs) and j.status == Status.READY and j.hours_left > open_hours for j in jobs
    ):
        text = (
            f"Longer than the {wording.hours(open_hours)} that can be worked: {_jobs(long)}. "
            "Only Carry over, in Settings, lets such a job begin."
        )
        yield Doubt(text, long, Remedy.JOBS)


def about_short_crews(plan: Plan, jobs: list[Job], remedy: Remedy) -> Iterator[Doubt]:
    """A person counts in each of their skills, and not only in their own trade."""
    heads = Counter(skill for person in plan.people for skill in person.skills)
    for crew in plan.crews:
        heads[crew.name] += crew.size or 0
    if short := [(job, n) for job in jobs for n in job.needs if n.people > heads[n.crew]]:
        names = [f"{job.name} ({need.people} of {need.crew})" for job, need in short]
        text = f"Needing more people than the crew has, and so never done: {wording.listed(names)}."
        yield Doubt(text, len(short), remedy)


def about_assignees(found: Assignees) -> Iterator[Doubt]:
    for names, what in (
        (found.strangers, "are not in People"),
        (found.ambiguous, "could each be more than one of the People"),
    ):
        if names:
            counts = wording.listed([f'"{n[:40]}" ({k:,})' for n, k in names.most_common()], 8)
            text = f"Not put in Assigned, since they {what}: {counts}."
            yield Doubt(text, names.total(), Remedy.PEOPLE)
    if found.misfits:
        pairs = wording.listed([f"{name} on {job}" for job, name in found.misfits], 8)
        text = f"Not put in Assigned, since the job's Needs have no place for them: {pairs}."
        yield Doubt(text, len(found.misfits), Remedy.JOBS)


def _about_crews(backlog: Backlog, merge: Merge, jobs: list[Job]) -> Iterator[Doubt]:
    yield from about_short_crews(merge.plan, jobs, Remedy.CREWS)
    if count := backlog.reader.tally["shared people"]:
        text = f"The people of {_jobs(count)} were shared evenly among the crews named."
        yield Doubt(text, count, Remedy.JOBS)
    if count := backlog.reader.tally["no crew"]:
        text = f"No crew is named for {_jobs(count)}, which went to {DEFAULT_CREW}."
        yield Doubt(text, count, Remedy.COLUMNS)
    yield from about_new_crews(merge.added)
    if merge.plan.people and (new := [crew.name for crew in merge.added.crews]):
        text = (
            f"Nobody in People has these as a skill: {wording.listed(new, 8)}. If the roster has "
            "other words for them, import it again to match them."
        )
        yield Doubt(text, len(new), Remedy.PEOPLE)


def about_new_crews(added: Supplies) -> Iterator[Doubt]:
    if len(added.crews) > _MANY_CREWS:
        count = len(added.crews)
        yield Doubt(f"It names {count:,} crews. Is that the right column?", count, Remedy.COLUMNS)
    if guessed := [crew for crew in added.crews if crew.has_assumed_size]:
        sizes = wording.listed([f"{crew.name} {crew.size}" for crew in guessed], 12)
        yield Doubt(f"These crew sizes are guesses: {sizes}.", len(guessed), Remedy.CREWS)
