"""Writes one sheet's records into its XML: the cells that differ, new rows and new columns."""

from collections import Counter
from collections.abc import Iterator, Sequence
from copy import deepcopy
from datetime import timedelta
from typing import NamedTuple

from wrenchtime.core import wording
from wrenchtime.core.excel import excel_tables, placement
from wrenchtime.core.excel.addresses import letters
from wrenchtime.core.excel.cell_shifts import RowShift, refilled
from wrenchtime.core.excel.dependents import follow
from wrenchtime.core.excel.formulas import filled
from wrenchtime.core.excel.layout import Layout
from wrenchtime.core.excel.merges_and_arrays import Array, Merges, lift_arrays
from wrenchtime.core.excel.new_columns import Widening
from wrenchtime.core.excel.package import Element, Package
from wrenchtime.core.excel.placement import Placed
from wrenchtime.core.excel.sheet_parts import tables_on
from wrenchtime.core.excel.staleness import differs
from wrenchtime.core.excel.styles import Styles, shows_percent, shows_time
from wrenchtime.core.excel.worksheet import Worksheet, within_a_cell
from wrenchtime.core.plan.cells import Cell, Unreadable
from wrenchtime.core.plan.columns import Column, Record, Sheet
from wrenchtime.core.plan.plan import BASELINE, HIDDEN_SHEETS, SCHEDULE
from wrenchtime.core.plan.span_words import under_unit
from wrenchtime.core.plan.value_kinds import Hours, Percent, Until, YesNo

# Their rows are cleared and filled again in place, so that formulas which read them keep their
# range.
_WRITTEN_AFRESH = (SCHEDULE, BASELINE, *HIDDEN_SHEETS)


class WholeDays(NamedTuple):
    """The setting, in the file as it was opened and as it is to be saved."""

    before: bool
    now: bool


class _Pattern(NamedTuple):
    """A formula that is filled down one of the planner's columns, as it stood in one row."""

    cell: Element
    row: int
    values: set[Cell]


def in_format(cell: Cell, column: Column, number_format: str) -> Cell:
    """In a cell that shows hours and minutes, 1 is a day; in one that shows percent, 1 is all."""
    if type(cell) not in (int, float) or not isinstance(cell, int | float):
        return cell
    if isinstance(column.kind, Percent) and shows_percent(number_format):
        return round(cell / 100, 11)
    is_whole_seconds = round(cell * 3600) / 3600 == cell
    if isinstance(column.kind, Hours) and is_whole_seconds and shows_time(number_format):
        return timedelta(seconds=round(cell * 3600))
    return cell


class SheetWriter:
    def __init__(
        self, package: Package, styles: Styles, sheet: Sheet, layout: Layout, whole_days: WholeDays
    ) -> None:
        self._package, self._styles, self._sheet = package, styles, sheet
        self._layout, self._whole_days = layout, whole_days
        self.worksheet = Worksheet(package, package.sheets()[layout.title], styles)
        self.losses: list[str] = []
        self._cut: dict[str, list[str]] = {}
        self._new_row_styles: dict[int, int] = {}
        self._tick_columns: set[int] = set()

    def write(self, records: Sequence[Record]) -> None:
        is_new = not self._layout.columns
        widening = Widening(self._package, self.worksheet, self._layout, self._styles)
        self._layout = widening.add_columns(self._sheet, records)
        self.losses += widening.losses
        layout, worksheet = self._layout, self.worksheet
        is_refilled = self._sheet in _WRITTEN_AFRESH and not layout.own_columns
        # With no record left, one blank row stays: a table needs it, and ranges hold on to it.
        blanks = [self._sheet.record()] * (not records and not is_refilled)
        shift, placed = (placement.refill if is_refilled else placement.place)(
            layout, [*records, *blanks]
        )
        if layout.records:
            self._learn_from(layout.last_row)
        edits = list(self._edits(placed, is_blank=bool(blanks)))
        if is_refilled:
            emptied = layout.records.keys() - {each.row for each in placed}
            edits += [(row, row, c, None) for row in emptied for c in layout.columns.values()]
        patterns = {} if is_new else self._patterns(placed)
        arrays = [] if is_new else self._shift(shift, {(old, c) for old, _, c, _ in edits if old})
        self._write_cells(edits, placed, shift, patterns, arrays)
        for header, cells in self._cut.items():
            self.losses.append(
                f"the end of {header} in {layout.title} {wording.listed(cells, 6)}: "
                "an Excel cell holds 32,767 characters"
            )
        worksheet.finish()

    def _learn_from(self, row: int) -> None:
        """New rows look like the last one."""
        self._new_row_styles = self.worksheet.styles_of(row)
        cells = ((c, self.worksheet.cell(row, c)) for c in self._layout.columns.values())
        self._tick_columns = {c for c, cell in cells if cell is not None and cell.get("t") == "b"}

    def _edits(
        self, placed: list[Placed], *, is_blank: bool
    ) -> Iterator[tuple[int | None, int, int, Cell]]:
        """Each cell to write: its row before and after the shift, its column and its value."""
        layout, (was_whole, is_whole) = self._layout, self._whole_days
        columns = [(self._sheet.column(name), place) for name, place in layout.columns.items()]
        for record, row, old in placed:
            before = old.row if old else None
            for column, place in columns if record is not old or was_whole != is_whole else ():
                cell = None if is_blank else record.cell(column)
                is_redated = isinstance(column.kind, Until) and Until.as_whole_day(cell) is not cell
                if (
                    old is None
                    or differs(record, old, column)
                    or (is_redated and was_whole != is_whole)
                ):
                    yield before, row, place, self._in_columns_terms(record, column, cell, before)
            for header, place in layout.own_columns.items() if record is not old else ():
                value = record.extra.get(header)
                if old is None or value != old.extra.get(header):
                    # An error or a picture in a row that was copied is not to be typed out.
                    yield before, row, place, None if isinstance(value, Unreadable) else value

    def _in_columns_terms(
        self, record: Record, column: Column, cell: Cell, row: int | None
    ) -> Cell:
        place, kind = self._layout.columns[column.field], column.kind
        if cell is None or column.field in record.bad:
            return cell
        if isinstance(kind, Until):
            return Until.as_whole_day(cell) if self._whole_days.now else cell
        if isinstance(kind, YesNo) and place in self._tick_columns:
            return bool(getattr(record, column.field))
        if isinstance(kind, Hours | Percent):
            code = self.worksheet.number_format(row or 0, place, self._new_row_styles.get(place))
            cell, unit = in_format(cell, column, code), self._layout.units.get(column.field)
            if unit and isinstance(kind, Hours) and not isinstance(cell, timedelta):
                cell = under_unit(getattr(record, column.field), unit, kind.time)
        return cell

    def _patterns(self, placed: list[Placed]) -> dict[int, _Pattern]:
        """A new row gets the formula that most rows of its column have, as in an Excel table."""
        layout, patterns = self._layout, {}
        if all(each.old for each in placed):
            return {}
        for place in layout.band - set(layout.columns.values()):
            found = {
                r: f
                for r in layout.records
                if (f := self.worksheet.formula(r, place)) is not None
                and f.text
                and ":" not in f.get("ref", "")
            }
            if not found:
                continue
            last = max(found)
            shapes = {row: filled(formula.text, last - row) for row, formula in found.items()}
            counts = Counter(shapes.values())
            row = max(found, key=lambda each: (counts[shapes[each]], each))
            if 2 * counts[shapes[row]] >= len(layout.records):
                header = next((h for h, p in layout.own_columns.items() if p == place), "")
                values = {layout.records[each].extra.get(header) for each in found}
                patterns[place] = _Pattern(deepcopy(found[row].getparent()), row, values)
        return patterns

    def _shift(self, shift: RowShift, edited: set[tuple[int, int]]) -> list[Array]:
        """Make the rows ready for the records. Gives the array formulas, which it has lifted."""
        layout, worksheet = self._layout, self.worksheet
        shift.beside_until = self._last_row_beside(shift) if shift else 0
        merges, arrays = (
            Merges(worksheet, shift, edited),
            list(lift_arrays(worksheet, shift, layout.title)),
        )
        gone = [row for row in shift.deleted if row not in shift.moved]
        if apart := [
            f"{letters(c)}{r}"
            for r in gone
            for c in worksheet.filled_columns(r)
            if c in layout.apart
        ]:
            self.losses.append(f"{layout.title} {wording.listed(apart, 6)}, beside a deleted row")
        if shift or shift.before != shift.after:
            self.losses += follow(self._package, layout.title, shift)
            worksheet.move_rows(shift)
        if layout.table:
            excel_tables.reach_down(self._package, layout.title, layout.table.name, shift.after[-1])
        merges.join_again()
        return arrays

    def _last_row_beside(self, shift: RowShift) -> int:
        """Where whatever stands beside the records ends, with all that touches it. 0 if nothing."""
        worksheet, band = self.worksheet, shift.band
        tables = [
            t.area for t in tables_on(self._package, self._package.sheets()[self._layout.title])
        ]
        last = max([shift.before[-1], *shift.inserted_after])
        rows = (row for row in worksheet.rows_from(shift.before[0]) if row <= last)
        is_beside = any(not band.issuperset(worksheet.filled_columns(row)) for row in rows)
        beside = [area for area in tables if band.isdisjoint(area.columns)]
        if not is_beside and not any(
            a.top <= last < a.bottom or shift.before[0] <= a.bottom <= last for a in beside
        ):
            return 0
        across = {a.top for a in tables if a not in beside and not band.issuperset(a.columns)}
        while last + 1 not in across and (
            worksheet.filled_columns(last + 1) or any(a.top <= last < a.bottom for a in tables)
        ):
            last += 1
        return last

    def _write_cells(
        self,
        edits: list[tuple[int | None, int, int, Cell]],
        placed: list[Placed],
        shift: RowShift,
        patterns: dict[int, _Pattern],
        arrays: list[Array],
    ) -> None:
        layout, worksheet = self._layout, self.worksheet
        headers = {place: header for header, place in layout.own_columns.items()}
        unheaded = layout.band - headers.keys() - set(layout.columns.values())
        edits += [(None, each.row, c, None) for each in placed if not each.old for c in unheaded]
        known = {
            p: {r.extra.get(h) for r in layout.records.values()}
            for p, h in headers.items()
            if arrays
        }
        broken: list[Array] = []
        for before, row, place, value in edits:
            is_own = place in headers or place in unheaded
            array = next((each for each in arrays if each.area.holds(row, place)), None)
            is_computed = not before and (value is None or value in known.get(place, ()))
            if array and not is_computed and array not in broken:
                broken.append(array)
            if not before and is_own and not array:
                if value is None and worksheet.formula(row, place) is not None:
                    continue
                if (pattern := patterns.get(place)) and (value is None or value in pattern.values):
                    text = refilled(
                        pattern.cell.findtext("{*}f"), shift, layout.title, row - pattern.row
                    )
                    worksheet.write_formula(row, place, pattern.cell, text, value)
                    continue
            if isinstance(value, str) and within_a_cell(value) != value:
                value, name = within_a_cell(value), self._header_of(place)
                self._cut.setdefault(name, []).append(f"{letters(place)}{row}")
            worksheet.write(row, place, value, None if before else self._new_row_styles.get(place))
        for array in arrays:
            if array in broken:
                self.losses.append(
                    f"the formula that fills {layout.title} {array.area}, since a cell of it was "
                    "typed over; its values stay"
                )
            else:
                worksheet.attach(*array.area[:2], array.cell, array.text, array.area)

    def _header_of(self, place: int) -> str:
        layout = self._layout
        own = {self._sheet.column(name).header: p for name, p in layout.columns.items()}
        return next(header for header, p in (own | layout.own_columns).items() if p == place)
