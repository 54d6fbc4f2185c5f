"""Edits to a plan's rows. Each gives a new plan, and keeps references in step."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from wrenchtime.core.plan.cells import Cell, CellError, Reading, is_blank
from wrenchtime.core.plan.columns import BadCell, Column, Record, Sheet
from wrenchtime.core.plan.dates import parse_moment
from wrenchtime.core.plan.plan import (
    BASELINE,
    IMPORTED,
    JOBS,
    NAMED_SHEETS,
    SCHEDULE,
    SETUPS,
    TABLES,
    Plan,
)
from wrenchtime.core.plan.quantities import parse_number
from wrenchtime.core.plan.records import Booking

_KEPT_FOR_EACH_JOB = (SCHEDULE, BASELINE, IMPORTED)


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
    kinds = {header: {type(r.extra[header]) for r in before if header in r.extra} for header in own}
    # Ids go in first, so that the other cells can refer to them.
    for is_id in (True, False):
        reading = replace(reading, names=plan.with_records(sheet, records).names)
        for position, column, cell in entries:
            if (column is id_column) == is_id:
                if isinstance(column, str):
                    cell = _like_its_column(cell, kinds[column], reading)
                records[position] = _with_cell(records[position], column, cell, reading)
    cells_in_row = Counter(entry.position for entry in entries)
    renamed = [
        position
        for position, column, _ in entries
        if column is id_column and cells_in_row[position] == 1 and position < len(before)
    ]
    if renamed:
        return _follow_renames(plan, sheet, records, renamed)
    changed = plan.with_records(sheet, records)
    return _follow_pins(plan, changed) if sheet is JOBS else changed


def _like_its_column(cell: Cell, kinds: set[type], reading: Reading) -> Cell:
    """In the planner's own column 150 is a number, unless the column holds only text."""
    if isinstance(cell, str) and kinds != {str} and not re.match(r"\s*0\d+\s*$", cell):
        for parse in (parse_number, parse_moment):
            with suppress(CellError):
                return parse(cell, reading)
    return cell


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
                records[position] = replace(
                    record, **{column.field: column.kind.renamed(value, renames)}
                )
        plan = plan.with_records(sheet, records)
    return plan


def renamed(plan: Plan, sheet: Sheet, old: str, new: str) -> Plan:
    """Rename every row of a crew or a timetable at once."""
    rows = (row.changed(name=new) if row.name == old else row for row in plan.records(sheet))
    return _with_references_renamed(plan.with_records(sheet, rows), sheet, {old: new})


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
    staying = {row.name for position, row in enumerate(records) if position not in positions}
    return {records[position].name for position in positions} - staying - {""}


def referrers(plan: Plan, sheet: Sheet, positions: Collection[int]) -> dict[Sheet, list[str]]:
    """The rows elsewhere that name what deleting these rows would take away."""
    ids, found = _vanishing_ids(plan, sheet, positions), defaultdict(list)
    for other, column in _referring_columns(sheet):
        for position, record in enumerate(
            plan.records(other) if other not in _KEPT_FOR_EACH_JOB else ()
        ):
            is_going = other is sheet and position in positions
            if not is_going and not ids.isdisjoint(
                column.kind.mentions(getattr(record, column.field))
            ):
                found[other].append(other.label(record))
    return found


def without_rows(plan: Plan, sheet: Sheet, positions: Collection[int]) -> Plan:
    """Links to a deleted job go with it, and what was under a deleted set-up moves up.

    Any other reference stays and is marked, since dropping it would change the plan unseen.
    """
    ids = _vanishing_ids(plan, sheet, positions)
    kept = (row for position, row in enumerate(plan.records(sheet)) if position not in positions)
    after = plan.with_records(sheet, kept)
    if sheet is JOBS:
        for other in _KEPT_FOR_EACH_JOB:
            after = after.with_records(other, (r for r in after.records(other) if r.job not in ids))
        return _with_references_renamed(after, JOBS, dict.fromkeys(ids, ""))
    if sheet is SETUPS:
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
