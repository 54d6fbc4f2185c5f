"""Finds the plan's values that come from formulas, and that Excel would now work out otherwise."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import UTC, date, datetime
from typing import NamedTuple

from wrenchtime.core import wording
from wrenchtime.core.excel.layout import Layout
from wrenchtime.core.excel.package import Package
from wrenchtime.core.excel.precedents import CLOCK, Cells, Precedents, SheetCell, spread
from wrenchtime.core.plan.columns import Column, Record, Sheet
from wrenchtime.core.plan.plan import BASELINE, JOBS, SCHEDULE, SETTINGS, SHEET_NAMED, Plan
from wrenchtime.core.plan.problems import Problem, problem_at

_ONLY_SHOWN = ("description", "location", "plant", "currency", "listed_start", "listed_end")


class Feed(NamedTuple):
    """A cell of the plan that a formula fills."""

    sheet: Sheet
    field: str
    row: int
    formula_at: tuple[int, int]
    """Its own cell, or the first of its array."""


def differs(record: Record, old: Record, column: Column) -> bool:
    name = column.field
    new, before = getattr(record, name), getattr(old, name)
    if new != before or record.bad.get(name) != old.bad.get(name):
        return True
    # As numbers, 1 week and 168 are equal.
    return new is not before and column.kind.to_cell(new) != column.kind.to_cell(before)


def _saved_on(package: Package) -> date | None:
    stamp = re.search(rb"modified[^>]*>([\d:T-]+)Z", package.parts.get("docProps/core.xml", b""))
    try:
        saved = datetime.fromisoformat(stamp[1].decode()) if stamp else None
    except ValueError:
        return None
    return saved.replace(tzinfo=UTC).astimezone().date() if saved else None


class Feeds:
    def __init__(
        self, package: Package, layouts: Mapping[str, Layout], setting_rows: Mapping[str, int]
    ) -> None:
        self._layouts, self._setting_rows = layouts, setting_rows
        precedents = Precedents(package)
        self._feeds = {
            place: Feed(sheet, field, place.row, precedents.formulas[place][:2])
            for sheet, field, place in self._cells_that_count()
            if place in precedents.formulas
        }
        self._reads = precedents.leading_to(self._feeds)
        self._saved_on = _saved_on(package)
        # Excel takes this request out once it has met it. A program that cannot work formulas
        # out makes it, and leaves either our mark or nothing but zeros.
        awaits_excel = b'fullCalcOnLoad="1"' in package.parts[package.workbook]
        is_uncomputed = all(cell.value in (b"0", None) for cell in precedents.formulas.values())
        self._marked = {
            place
            for place in (self._reads if awaits_excel else ())
            if (cell := precedents.formulas[place]).formula
            and (cell.formula.awaits_excel or (cell.value == b"0" and is_uncomputed))
        }

    def _cells_that_count(self) -> Iterator[tuple[Sheet, str, SheetCell]]:
        for name, layout in self._layouts.items():
            sheet, title = SHEET_NAMED[name], layout.title.casefold()
            if sheet is SETTINGS:
                cells = [(f, row, layout.columns["value"]) for f, row in self._setting_rows.items()]
            else:
                cells = [(f, row, c) for f, c in layout.columns.items() for row in layout.records]
            for field, row, column in cells:
                is_worked_out = sheet in (SCHEDULE, BASELINE) and field == "end"
                if field not in _ONLY_SHOWN and not is_worked_out:
                    yield sheet, field, SheetCell(title, row, column)

    def stale_in(self, plan: Plan) -> list[Feed]:
        if not self._feeds:
            return []
        changed, stale = set[SheetCell](), set(self._marked)
        for name, layout in self._layouts.items():
            sheet, title = SHEET_NAMED[name], layout.title.casefold()
            changed.update(SheetCell(title, *cell) for cell in self._changes(plan, sheet, layout))
            stale.update(self._reading_new_rows(plan, sheet, layout))
        clock = [SheetCell(CLOCK, 1, 0)] * (self._saved_on != date.today())
        spread(self._reads, Cells([*changed, *clock]), stale)
        stale -= changed
        return [feed for place, feed in self._feeds.items() if place in stale]

    def _changes(self, plan: Plan, sheet: Sheet, layout: Layout) -> Iterator[tuple[int, int]]:
        """The cells that have been typed over or deleted."""
        if sheet is SETTINGS:
            for field, row in self._setting_rows.items():
                if differs(plan.settings, layout.records[0], sheet.column(field)):
                    yield row, layout.columns["value"]
            return
        now = {record.row: record for record in plan.records(sheet)}
        columns = [(sheet.column(field), place) for field, place in layout.columns.items()]
        for row, old in layout.records.items():
            record = now.get(row)
            if record is None:
                yield from ((row, place) for place in layout.band)
            elif record is not old:
                yield from ((row, place) for c, place in columns if differs(record, old, c))
                for header, place in layout.own_columns.items():
                    yield from [(row, place)] * (record.extra.get(header) != old.extra.get(header))

    def _reading_new_rows(self, plan: Plan, sheet: Sheet, layout: Layout) -> Iterator[SheetCell]:
        """The formulas with a range over all of a sheet's records, of which there are now more."""
        if sheet is SETTINGS or all(each.row in layout.records for each in plan.records(sheet)):
            return
        title = layout.title.casefold()
        for place, reads in self._reads.items():
            for area in (area for read_sheet, area in reads if read_sheet == title):
                above = self._reads.get(place._replace(row=place.row - 1), ())
                ends_at_home = place.sheet == title and area.bottom == place.row
                is_running = ends_at_home and (title, area) not in above
                is_over = area.top <= layout.header_row + 1 and area.bottom >= layout.last_row
                if (
                    is_over
                    and area.top < area.bottom
                    and not is_running
                    and any(c in area.columns for c in layout.band)
                ):
                    yield place


def stale_columns(plan: Plan, stale: list[Feed]) -> Iterator[Problem]:
    """One warning for each column, at its first such cell. Closed jobs do not count."""
    positions: dict[tuple[Sheet, str], list[int]] = defaultdict(list)
    index_of = {
        sheet: {record.row: n for n, record in enumerate(plan.records(sheet))}
        for sheet in {feed.sheet for feed in stale}
    }
    for sheet, field, row, _ in stale:
        index = 0 if sheet is SETTINGS else index_of[sheet][row]
        if not (sheet is JOBS and plan.jobs[index].is_closed):
            positions[sheet, field].append(index)
    for (sheet, field), found in positions.items():
        cells = wording.counted(len(found), "cell")
        message = (
            f"is out of date: what its formula reads has changed ({cells} of "
            f"{sheet.column(field).header}). Open and save the file in Excel, or type a value"
        )
        yield problem_at(plan, sheet, min(found), field, message, is_warning=True)
