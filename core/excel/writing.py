"""Saves a plan by changing, in the workbook it came from, only the cells that differ."""

import os
from collections.abc import Iterable, Sequence
from copy import copy
from pathlib import Path
from typing import NamedTuple

from wrenchtime.core import wording
from wrenchtime.core.excel.dressing import dress
from wrenchtime.core.excel.files import write_safely
from wrenchtime.core.excel.grids import check_rows
from wrenchtime.core.excel.package import Package
from wrenchtime.core.excel.shifting import RowShift, follow_rows, widen_tables
from wrenchtime.core.excel.source import Layout, Source
from wrenchtime.core.excel.styles import Styles
from wrenchtime.core.excel.worksheet import Worksheet
from wrenchtime.core.plan.cells import Cell
from wrenchtime.core.plan.columns import Column, Record, Sheet
from wrenchtime.core.plan.horizon import with_horizon_written
from wrenchtime.core.plan.kinds import Until
from wrenchtime.core.plan.plan import BASELINE, IMPORTED, SCHEDULE, SETTINGS, SHEETS, Plan
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.records import Settings

# Their rows are cleared and filled again in place, so that formulas which read them keep their
# range.
_WRITTEN_AFRESH = (SCHEDULE, BASELINE, IMPORTED)
Placed = tuple[int, Record | None]
"""A record's row after saving, with what stood there."""


class Workbook(NamedTuple):
    content: bytes
    losses: list[str]
    """What the file that was opened had, and this one lacks."""


def write_plan(plan: Plan, path: str | os.PathLike[str]) -> list[str]:
    """Save, all or nothing, and keep any file it replaces as a backup. Returns what was lost.

    Raises PlanError if the file cannot be written.
    """
    workbook = workbook_of(plan, Path(path).suffix)
    write_safely(Path(path), workbook.content, keep_backup=True)
    return workbook.losses


def workbook_of(plan: Plan, suffix: str = ".xlsx") -> Workbook:
    if suffix.lower() not in (".xlsx", ".xlsm"):
        raise PlanError("A plan is saved as an Excel workbook: give it a name ending in .xlsx.")
    source: Source = plan.source or Source()
    writer = _Writer(as_saved(plan), source if source.content else Source())
    if writer.package.has_macros and suffix.lower() != ".xlsm":
        raise PlanError("This workbook has macros: give it a name ending in .xlsm to keep them.")
    writer.write()
    content = writer.package.to_bytes(as_xlsm=suffix.lower() == ".xlsm")
    return Workbook(content, source.losses + writer.losses)


def as_saved(plan: Plan) -> Plan:
    """With its horizon written out, and a Format that no older release will misread."""
    needs_two = plan.settings.whole_days and plan.settings.format < 2
    return with_horizon_written(plan.with_settings(format=2) if needs_two else plan)


def _own_headers(records: Sequence[Record]) -> list[str]:
    return list(dict.fromkeys(header for record in records for header in record.extra))


def _differs(record: Record, old: Record, column: Column) -> bool:
    name = column.field
    return getattr(record, name) != getattr(old, name) or record.bad.get(name) != old.bad.get(name)


class _Writer:
    def __init__(self, plan: Plan, source: Source) -> None:
        self.plan, self.source = plan, source
        self.package = Package(source.content)
        self.styles = Styles(self.package)
        self.losses: list[str] = []
        self.new_sheets = [
            sheet.name
            for sheet in SHEETS
            if sheet.name not in source.layouts
            and (plan.records(sheet) or not (source.content or sheet.optional))
        ]

    def write(self) -> None:
        for sheet in SHEETS:
            records, layout = self.plan.records(sheet), self.source.layouts.get(sheet.name)
            check_rows(sheet.name, len(records) + 1)
            if sheet.name in self.new_sheets:
                part = self.package.add_sheet(sheet.name, hidden=sheet is IMPORTED)
                root = self.package.edit(part)
                dress(root, sheet, _own_headers(records), self.styles, self.new_sheets)
                layout = Layout(sheet.name)
            elif not layout or list(records) == list(layout.records.values()):
                continue
            worksheet = Worksheet(self.package, self.package.sheets()[layout.title], self.styles)
            if sheet is SETTINGS:
                self._write_settings(worksheet, layout)
            else:
                self._write_table(worksheet, sheet, layout, records)
            worksheet.finish()
            if cells := worksheet.replaced_formulas:
                self.losses.append(
                    f"the formula in {layout.title} {wording.listed(cells, 6)}, now a new value"
                )
            self.package.recalculate_on_opening()

    def _write_settings(self, worksheet: Worksheet, layout: Layout) -> None:
        settings, old = self.plan.settings, layout.records.get(0, Settings())
        label, value = layout.columns.get("setting", 0), layout.columns.get("value", 1)
        is_new, last_row = not layout.width, layout.last_row
        if is_new:
            worksheet.write(1, label, "Setting", self.styles.header())
            worksheet.write(1, value, "Value", self.styles.header())
        for column in SETTINGS.columns:
            row, differs = (
                self.source.setting_rows.get(column.field),
                _differs(settings, old, column),
            )
            if row is None and (is_new or differs or column.field == "format"):
                row = last_row = last_row + 1
                worksheet.write(row, label, column.header)
            elif row is None or not differs:
                continue
            worksheet.write(row, value, settings.cell(column))

    def _write_table(
        self, worksheet: Worksheet, sheet: Sheet, layout: Layout, records: Sequence[Record]
    ) -> None:
        layout = self._with_all_columns(worksheet, sheet, layout, records)
        new_row_styles = worksheet.styles_of(layout.last_row) if layout.records else {}
        is_refilled = sheet in _WRITTEN_AFRESH and not layout.own_columns
        shift, placed = (_refill if is_refilled else _place)(layout, records)
        last_row = max(
            placed[-1][0] if placed else layout.header_row, layout.last_row * is_refilled
        )
        if (shift or last_row != layout.last_row) and sheet.name not in self.new_sheets:
            worksheet.move_rows(shift)
            follow_rows(self.package, layout.title, shift, (layout.last_row, last_row))
        if shift.broken:
            count = wording.counted(shift.broken, "reference")
            self.losses.append(f"{count} in formulas to deleted rows of {layout.title} (now #REF!)")
        columns = [(sheet.column(name), place) for name, place in layout.columns.items()]
        for record, (row, old) in zip(records, placed, strict=True):
            for column, place in columns if record is not old else ():
                if old is None or _differs(record, old, column):
                    cell = _in_unit(record, column, layout.unit_hours.get(column.field, 1))
                    if isinstance(column.kind, Until) and self.plan.settings.whole_days:
                        cell = Until.as_whole_day(cell)
                    worksheet.write(row, place, cell, None if old else new_row_styles.get(place))
        for row in layout.records.keys() - {row for row, _ in placed} if is_refilled else ():
            for _, place in columns:
                worksheet.write(row, place, None)
        for header, place in layout.own_columns.items():
            _write_own_column(
                worksheet,
                header,
                place,
                zip(records, placed, strict=True),
                new_row_styles.get(place),
            )

    def _with_all_columns(
        self, worksheet: Worksheet, sheet: Sheet, layout: Layout, records: Sequence[Record]
    ) -> Layout:
        """Add, at the right, each column that now has something in it."""
        layout, is_new, blank = copy(layout), not layout.width, sheet.record()
        layout.columns, layout.own_columns = dict(layout.columns), dict(layout.own_columns)
        styles = worksheet.styles_of(layout.header_row)
        style = styles[min(layout.columns.values())] if layout.columns else self.styles.header()
        added = [
            (layout.columns, column.field, column.header)
            for column in sheet.columns
            if column.field not in layout.columns
            and (is_new or any(_differs(record, blank, column) for record in records))
        ]
        added += [
            (layout.own_columns, h, h) for h in _own_headers(records) if h not in layout.own_columns
        ]
        for place, (places, key, header) in enumerate(added, layout.width):
            places[key] = place
            worksheet.write(layout.header_row, place, header, style)
        if added and not is_new:
            widen_tables(
                self.package,
                layout.title,
                layout.header_row,
                layout.width,
                [h for _, _, h in added],
            )
        return layout


def _in_unit(record: Record, column: Column, unit_hours: float) -> Cell:
    cell = record.cell(column)
    if unit_hours != 1 and isinstance(cell, int | float) and column.field not in record.bad:
        return round(cell / unit_hours, 9)
    return cell


def _write_own_column(
    worksheet: Worksheet,
    header: str,
    place: int,
    rows: Iterable[tuple[Record, Placed]],
    style: int | None,
) -> None:
    """A new row with no value of its own gets the column's formula, as in an Excel table."""
    formula_row, computed = None, set[Cell]()
    for record, (row, old) in rows:
        value = record.extra.get(header)
        if old is not None:
            if value != old.extra.get(header):
                worksheet.write(row, place, value)
            formula_row = row if worksheet.formula(row, place) else None
            computed.add(value)
        elif worksheet.formula(row, place) and value is None:
            continue
        elif formula_row and (value is None or value in computed):
            worksheet.fill_formula(formula_row, row, place, value, style)
        else:
            worksheet.write(row, place, value, style)


def _refill(layout: Layout, records: Sequence[Record]) -> tuple[RowShift, list[Placed]]:
    rows = [*layout.records, *range(layout.last_row + 1, layout.last_row + 1 + len(records))]
    beyond = max(0, len(records) - len(layout.records)) * layout.has_footer
    shift = RowShift(inserted_after=[layout.last_row] * beyond)
    return shift, [(row, layout.records.get(row)) for row in rows[: len(records)]]


def _place(layout: Layout, records: Sequence[Record]) -> tuple[RowShift, list[Placed]]:
    """Records keep their rows, and a new one follows the record before it."""
    shift, after = RowShift(), layout.header_row
    kept: list[int | None] = []
    for record in records:
        if record.row in layout.records and record.row and record.row > after:
            kept.append(after := record.row)
        else:
            kept.append(None)
            if after < layout.last_row or layout.has_footer:  # Else the row below is free.
                shift.inserted_after.append(after)
    shift.deleted = sorted(layout.records.keys() - set(kept))
    placed: list[Placed] = []
    row = layout.header_row
    for old in kept:
        row = (shift.row(old) or 0) if old else row + 1
        placed.append((row, layout.records[old] if old else None))
    return shift, placed
