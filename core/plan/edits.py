"""Edits to a plan's rows. Each gives a new plan, and keeps references in step."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from typing import Any, NamedTuple

from wrenchtime.core.plan.cells import Cell, CellError, Reading, Verbatim, as_text, is_blank
from wrenchtime.core.plan.columns import BadCell, Column, Record, Sheet
from wrenchtime.core.plan.dates import has_time_of_day, parse_clock, parse_moment
from wrenchtime.core.plan.plan import (
    ABSENCES,
    ASSIGNMENTS,
    BASELINE,
    IMPORTED,
    JOBS,
    NAMED_SHEETS,
    PEOPLE,
    RELEASED,
    SCHEDULE,
    SETUP_WORK,
    SETUPS,
    TABLES,
    Plan,
)
from wrenchtime.core.plan.quantities import parse_hours, parse_number
from wrenchtime.core.plan.records import Booking, Job, Status
from wrenchtime.core.plan.setup_records import Way
from wrenchtime.core.plan.value_kinds import References, YesNo

_KEPT_FOR_EACH_JOB = (SCHEDULE, ASSIGNMENTS, BASELINE, IMPORTED, RELEASED)


class Entry(NamedTuple):
    """Something typed into a cell. An index past the last row makes new rows."""

    position: int
    column: Column | str
    """A declared column, or the header of one of the planner's own."""
    cell: Cell


def typed_in(plan: Plan, sheet: Sheet, entries: Sequence[Entry], reading: Reading) -> Plan:
    """The plan after these cells are typed. A row whose id alone changes is renamed."""
    before = plan.records(sheet)
    records = list(before)
    records += [sheet.record() for _ in range(len(before), max(e.position for e in entries) + 1)]
    id_column = sheet.columns[0] if sheet in NAMED_SHEETS else None
    own = {entry.column for entry in entries if isinstance(entry.column, str)}
    kinds = {header: kinds_in(before, header) for header in own}
    # Ids go in first, so that the other cells can refer to them.
    for is_id in (True, False):
        reading = replace(reading, names=plan.with_records(sheet, records).names)
        for position, column, cell in entries:
            if (column is id_column) == is_id:
                if isinstance(column, str):
                    held = records[position].extra.get(column)
                    cell = _like_its_column(cell, held, kinds[column], reading)
                records[position] = _with_cell(records[position], column, cell, reading)
    cells_in_row = Counter(entry.position for entry in entries)
    renamed = [
        position
        for position, column, _ in entries
        if column is id_column and cells_in_row[position] == 1 and position < len(before)
    ]
    if renamed:
        return _follow_renames(plan, sheet, records, renamed)
    if sheet is JOBS:
        for position in cells_in_row.keys() & range(len(before)):
            records[position] = with_status_followed(before[position], records[position])
    changed = plan.with_records(sheet, records)
    return _follow_pins(plan, changed) if sheet is JOBS else changed


def with_status_followed(before: Job, job: Job) -> Job:
    """A new actual end makes it Done and a new actual start In progress, unless Status is set."""
    if job.status != before.status or job.is_closed:
        return job
    if job.actual_end and not before.actual_end:
        return job.changed(status=Status.DONE, remaining_hours=None)
    has_begun = job.actual_start and not (before.actual_start or job.actual_end)
    return job.changed(status=Status.IN_PROGRESS) if has_begun else job


def kinds_in(records: Iterable[Record], header: str) -> list[type]:
    """The types of cell in one of the planner's own columns, the commonest first."""
    cells = (record.extra[header] for record in records if header in record.extra)
    kinds = Counter(str if isinstance(cell, str) else type(cell) for cell in cells)
    return [kind for kind, _ in kinds.most_common()]


def _like_its_column(cell: Cell, held: Cell, kinds: list[type], reading: Reading) -> Cell:
    """In the planner's own column, typing gives the kind of the cell, or else of the column."""
    if isinstance(cell, Verbatim):
        return str(cell)
    if not isinstance(cell, str):
        return cell
    text = as_text(cell)
    # A code such as 123 that was kept as text stays text; n/a gives way to a number.
    if kinds == [str] or (isinstance(held, str) and _is_code(held)):
        return text
    for kind in (type(held), *kinds, float, datetime):
        with suppress(CellError, OverflowError):
            if (value := _as_kind(kind, text, reading)) is not None:
                return value
    return text


def _is_code(text: str) -> bool:
    return bool(re.fullmatch(r"[\d.,]*\d", text))


def _as_kind(kind: type, text: str, reading: Reading) -> Cell:
    """None, or a CellError, if the text is not of that kind."""
    if kind is bool:
        return YesNo().parse(text, reading)
    if kind is timedelta:
        length = timedelta(seconds=round(3600 * parse_hours(text.removeprefix("-"), reading)))
        return -length if text.startswith("-") else length
    if kind is time:
        if exact := re.fullmatch(r"([01]?\d|2[0-3]):([0-5]\d):([0-5]\d)", text):
            return time(int(exact[1]), int(exact[2]), int(exact[3]))
        return parse_clock(text)
    if re.fullmatch(r"0\d+|\d{16,}", text):  # As a number it would lose digits.
        return None
    if kind in (int, float):
        return parse_number(text, reading)
    if kind in (date, datetime) and not re.fullmatch(r"\d+([.,]\d+)?", text):
        moment = parse_moment(text, reading)
        return moment.date() if moment and not has_time_of_day(text) else moment
    return None


def _with_cell(record: Record, column: Column | str, cell: Cell, reading: Reading) -> Record:
    if isinstance(column, Column):
        return record.typed(column, cell, reading)
    extra = {header: value for header, value in record.extra.items() if header != column}
    return replace(record, extra=extra if is_blank(cell) else extra | {column: cell})


def _follow_renames(plan: Plan, sheet: Sheet, records: list[Any], positions: list[int]) -> Plan:
    before, uses = plan.records(sheet), Counter(record.name for record in records)
    renames = {}
    for position in positions:
        old, record = before[position].name, records[position]
        if not old or old == record.name or (uses[old] and not sheet.unique):
            continue
        if record.name and (uses[record.name] == 1 or not sheet.unique):
            if sum(each.name == old for each in before) == 1 or not sheet.unique:
                renames[old] = record.name
        else:
            # It keeps its old id under the bad one, so that references can still follow later.
            why = "is already the id of another row" if record.name else "must be filled in"
            bad = {"name": BadCell(record.name or None, why)} | dict(record.bad)
            records[position] = replace(record, name=old, bad=bad)
    return _with_references_renamed(plan.with_records(sheet, records), sheet, renames)


def _follow_pins(before: Plan, plan: Plan) -> Plan:
    """A job whose pin was typed moves there on the board."""
    moved = {
        job.name: Booking(job.name, job.pinned_start)
        for job, old in zip(plan.jobs, before.jobs, strict=False)
        if job.pinned_start and job.pinned_start != old.pinned_start
    }
    return with_bookings(plan, moved.values()) if moved else plan


def with_bookings(plan: Plan, bookings: Iterable[Booking]) -> Plan:
    """Book these jobs, each in its own row if it has one. No start takes the job off."""
    new = {booking.job: booking for booking in bookings}
    rows = []
    for row in plan.schedule:
        if booking := new.pop(row.job, None):
            row = row.changed(start=booking.start, end=booking.end)
        if not booking or booking.start or row.extra:
            rows.append(row)
    return replace(plan, schedule=(*rows, *(booking for booking in new.values() if booking.start)))


def with_jobs_changed(plan: Plan, changes: Mapping[str, Mapping[str, Any]]) -> Plan:
    """Set fields of the named jobs."""
    jobs = (job.changed(**changes[job.name]) if job.name in changes else job for job in plan.jobs)
    return replace(plan, jobs=tuple(jobs))


def _referring_columns(target: Sheet) -> Iterator[tuple[Sheet, Column]]:
    return ((s, c) for s in TABLES for c in s.columns if c.kind.target == target.name)


def _with_references_renamed(plan: Plan, target: Sheet, renames: Mapping[str, str]) -> Plan:
    for sheet, column in _referring_columns(target) if renames else ():
        records = list(plan.records(sheet))
        for position, record in enumerate(records):
            value = getattr(record, column.field)
            if not renames.keys().isdisjoint(column.kind.mentions(value)):
                value = column.kind.renamed(value, renames)
                if isinstance(column.kind, References):  # Two crews may have become one.
                    value = tuple(dict.fromkeys(value))
                records[position] = replace(record, **{column.field: value})
        plan = plan.with_records(sheet, records)
    if target is SETUPS:  # Assignments names the work on a set-up as if it were a job.
        work = {way.of(old): way.of(new) for old, new in renames.items() for way in Way}
        rows = (
            row.changed(job=work[row.job]) if row.job in work else row for row in plan.assignments
        )
        plan = plan.with_records(ASSIGNMENTS, rows)
    return plan


def renamed(plan: Plan, sheet: Sheet, old: str, new: str) -> Plan:
    """Rename every row of a crew or a timetable at once."""
    return all_renamed(plan, sheet, {old: new})


def all_renamed(plan: Plan, sheet: Sheet, renames: Mapping[str, str]) -> Plan:
    """In one go, so that ids can change places."""
    rows = (
        r.changed(name=renames[r.name]) if r.name in renames else r for r in plan.records(sheet)
    )
    return _with_references_renamed(plan.with_records(sheet, rows), sheet, renames)


def with_rows(plan: Plan, sheet: Sheet, position: int, rows: Iterable[Record]) -> Plan:
    records = plan.records(sheet)
    return plan.with_records(sheet, (*records[:position], *rows, *records[position:]))


def unused_id(name: str, taken: Collection[str]) -> str:
    stem, count = re.sub(r" \(\d+\)$", "", name), 1
    while name in taken:
        count += 1
        name = f"{stem} ({count})"
    return name


def duplicated(plan: Plan, sheet: Sheet, positions: Sequence[int]) -> Plan:
    """Copies go in after the last of the rows, with ids of their own where ids must differ."""
    copies = [replace(plan.records(sheet)[position], row=None) for position in positions]
    if sheet.unique and sheet in NAMED_SHEETS:
        taken = set(plan.ids(sheet))
        for place, copy in enumerate(copies):
            copies[place] = copy.changed(name=unused_id(copy.name, taken))
            taken.add(copies[place].name)
    return with_rows(plan, sheet, max(positions) + 1, copies)


def _vanishing_ids(plan: Plan, sheet: Sheet, positions: Collection[int]) -> set[str]:
    if sheet not in NAMED_SHEETS:
        return set()
    records = plan.records(sheet)
    staying = (row for position, row in enumerate(records) if position not in positions)
    left = plan.with_records(sheet, staying).ids(sheet)
    return {records[position].name for position in positions} - {"", *left}


def row_title(sheet: Sheet, record: Any) -> str:
    """What a planner knows a row by. A person's absence has nothing in its first column."""
    return (record.person if sheet is ABSENCES else "") or sheet.label(record)


def referrers(plan: Plan, sheet: Sheet, positions: Collection[int]) -> dict[Sheet, list[str]]:
    """The rows elsewhere that name what deleting these rows would take away."""
    ids, found = _vanishing_ids(plan, sheet, positions), defaultdict(list)
    for other, column in _referring_columns(sheet):
        for position, record in enumerate(
            plan.records(other) if other not in (*_KEPT_FOR_EACH_JOB, SETUP_WORK) else ()
        ):
            is_going = other is sheet and position in positions
            if not is_going and not ids.isdisjoint(
                column.kind.mentions(getattr(record, column.field))
            ):
                found[other].append(row_title(other, record))
    return found


def without_rows(plan: Plan, sheet: Sheet, positions: Collection[int]) -> Plan:
    """Links to a deleted job go with it, and so do a deleted person's leave and assignments.

    What was under a deleted set-up moves up. Any other reference stays and is marked, since
    dropping it would change the plan unseen.
    """
    ids = _vanishing_ids(plan, sheet, positions)
    kept = (row for position, row in enumerate(plan.records(sheet)) if position not in positions)
    after = plan.with_records(sheet, kept)
    if sheet is JOBS:
        for other in _KEPT_FOR_EACH_JOB:
            after = after.with_records(other, (r for r in after.records(other) if r.job not in ids))
        return _with_references_renamed(after, JOBS, dict.fromkeys(ids, ""))
    if sheet is PEOPLE:
        for other in (ABSENCES, ASSIGNMENTS):
            rows = (row for row in after.records(other) if row.person not in ids)
            after = after.with_records(other, rows)
        return _with_references_renamed(after, PEOPLE, dict.fromkeys(ids, ""))
    if sheet is SETUPS:
        after = replace(after, setup_work=tuple(r for r in plan.setup_work if r.setup not in ids))
        work = {way.of(name) for name in ids for way in Way}
        after = after.with_records(ASSIGNMENTS, (r for r in plan.assignments if r.job not in work))
        above = {
            name: next((s.name for s in plan.setup_chain(name) if s.name not in ids), "")
            for name in ids
        }
        return _with_references_renamed(after, SETUPS, above)
    return after


def would_loop(plan: Plan, setup: str, parent: str) -> bool:
    return any(each.name == setup for each in plan.setup_chain(parent))


def reparented(plan: Plan, setup: str, parent: str) -> Plan:
    rows = (row.changed(parent=parent) if row.name == setup else row for row in plan.setups)
    return plan.with_records(SETUPS, rows)
