"""Where one of the plan's sheets has its header and its records, and what stands around them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime

from wrenchtime.core.excel.addresses import LAST_ROW
from wrenchtime.core.excel.formulas import references
from wrenchtime.core.excel.grids import Grid, cell_at
from wrenchtime.core.excel.headers import Match, Spellings, distinct, is_totals_row
from wrenchtime.core.excel.sheet_parts import ExcelTable
from wrenchtime.core.plan.cells import Cell, as_text, is_blank
from wrenchtime.core.plan.columns import Record, Sheet

Rows = dict[int, list[Cell]]


@dataclass
class Layout:
    """Rows count from 1, as in Excel; columns from 0."""

    title: str
    header_row: int = 1
    columns: dict[str, int] = field(default_factory=dict)
    """By field."""
    own_columns: dict[str, int] = field(default_factory=dict)
    """The planner's own, by header."""
    band: frozenset[int] = frozenset()
    """The columns whose cells belong to the record in their row. Others hold other things."""
    apart: frozenset[int] = frozenset()
    """Those of the band that stand beyond a blank column, and so might not belong."""
    table: ExcelTable | None = None
    units: dict[str, str] = field(default_factory=dict)
    """For fields whose header names a unit, its word."""
    records: dict[int, Record] = field(default_factory=dict)
    """As read, by row."""
    last_row: int = 1
    free_rows: int = LAST_ROW
    """How many rows under the last record can take new ones, with nothing moved down."""


class Survey:
    """Looks a sheet over. `notes` are for the planner, each with its row and the cell it quotes."""

    def __init__(self, sheet: Sheet, grid: Grid, spellings: Spellings) -> None:
        self._sheet, self._grid, self._spellings = sheet, grid, spellings
        self.notes: list[tuple[int | None, Cell, str]] = []
        self.table, self.header, self.known = self._find_header()
        self._others = [table for table in grid.tables if table is not self.table]
        self.cells = self._without(self._others)

    def _without(self, tables: list[ExcelTable]) -> list[list[Cell]]:
        rows = list(self._grid.rows)
        for area in (table.area for table in tables):
            for number in range(area.top - 1, min(area.bottom, len(rows))):
                rows[number] = [
                    None if n in area.columns else c for n, c in enumerate(rows[number])
                ]
        return rows

    def _find_header(self) -> tuple[ExcelTable | None, int, int]:
        """The records are in the Excel table, or the plain range, that best names their columns."""
        plain = self._without(self._grid.tables)
        header = self._spellings.header_row(plain)[0]
        options: list[tuple[ExcelTable | None, int, list[Cell]]] = [
            (
                table,
                table.area.top - 1,
                self._grid.rows[table.area.top - 1][table.area.left : table.area.right + 1],
            )
            for table in self._grid.tables
            if table.area.top <= len(self._grid.rows)
        ]
        options.append((None, header, plain[header] if plain else []))
        matches = [self._spellings.match(cells, guess=False) for _, _, cells in options]
        best = max(
            range(len(options)),
            key=lambda n: (self._sheet.columns[0].field in matches[n], len(matches[n])),
        )
        return options[best][0], options[best][1], len(matches[best])

    def lay_out(self) -> tuple[Layout, Rows]:
        headers = self.cells[self.header]
        matches = self._spellings.match(headers)
        columns = {name: match.position for name, match in matches.items()}
        self._grid.spread_merged_below(self.header)
        self.cells = self._without(self._others)
        rows = self._records(columns)
        last_row = max([self.header + 1, *rows])
        band, apart = self._band(columns, last_row)
        own = {
            n: p for p, n in enumerate(distinct(headers)) if n and p in band - {*columns.values()}
        }
        self._note_headers(matches, own)
        layout = Layout(
            title=self._grid.name,
            header_row=self.header + 1,
            columns=columns,
            own_columns=own,
            band=band,
            apart=apart,
            table=self.table,
            units={n: m.unit for n, m in matches.items() if m.unit},
            last_row=last_row,
            free_rows=self._free_rows(band, last_row),
        )
        return layout, rows

    def _note_headers(self, matches: dict[str, Match], own: dict[str, int]) -> None:
        headers, row = self.cells[self.header], self.header + 1
        for name, match in matches.items():
            if match.is_guess:
                said = f"was read as {self._sheet.column(name).header}"
                self.notes.append((row, headers[match.position], said))
        used = {as_text(headers[match.position]) for match in matches.values()}
        for header in (headers[position] for position in own.values()):
            if as_text(header) in used:
                self.notes.append((row, header, "heads two columns; the first is used"))

    def _records(self, columns: dict[str, int]) -> Rows:
        places = [columns[c.field] for c in self._sheet.columns if c.field in columns]
        table, headers, rows = self.table, self.cells[self.header], Rows()
        for number, row in enumerate(self.cells[self.header + 1 :], self.header + 2):
            cells = [cell_at(row, place) for place in places]
            if all(map(is_blank, cells)) or row == headers:
                continue
            if table and number <= table.last_data_row:
                rows[number] = row
            elif table and table.has_totals and number == table.area.bottom:
                continue
            elif self._adds_up(number, cells, places):
                self._pass_over(number, None, "was taken for totals")
            # Rows typed right under a table are its own, whether or not Excel has stretched it.
            elif not table or (
                not table.has_totals and (number - 1 in rows or number - 1 == table.area.bottom)
            ):
                rows[number] = row
            elif sum(not is_blank(cell) for cell in cells) > 1:
                self._pass_over(number, cells[0], f"is outside the table {table.name}")
        return rows

    def _pass_over(self, number: int, first: Cell, why: str) -> None:
        """The note leads to no row, since after an edit a record may have this number."""
        named = f' ("{as_text(first)}")' * (not is_blank(first))
        said = f"row {number} of the file as opened{named} {why}, and was passed over"
        self.notes.append((None, None, said))

    def _adds_up(self, number: int, cells: list[Cell], places: list[int]) -> bool:
        is_bare = sum(isinstance(cell, str | datetime) for cell in cells) <= 1
        if not is_bare or re.search(r"\d", as_text(cells[0])):
            return False
        has_sum = any(self._sums_rows_above(number, place) for place in places)
        return (has_sum and is_blank(cells[0])) or is_totals_row(self.cells[number - 1])

    def _sums_rows_above(self, number: int, place: int) -> bool:
        formula = self._grid.formulas.get((number, place))
        areas = (
            (each.area for each in references(formula.text) if each.last and not each.prefix)
            if formula
            else ()
        )
        return any(place in area.columns and area.bottom < number for area in areas)

    def _is_used(self, place: int, last_row: int) -> bool:
        numbers = range(self.header + 1, last_row + 1)
        return any(
            cell_at(self.cells[n - 1], place) is not None or (n, place) in self._grid.formulas
            for n in numbers
        )

    def _runs(self, last_row: int) -> Iterator[range]:
        """The groups of columns that are in use beside each other."""
        width, first = max(map(len, self.cells)), 0
        ours = self.table.area.columns if self.table else range(0)
        for place in range(width + 1):
            if place not in ours and not self._is_used(place, last_row):
                if place > first:
                    yield range(first, place)
                first = place + 1

    def _band(
        self, columns: dict[str, int], last_row: int
    ) -> tuple[frozenset[int], frozenset[int]]:
        seeds = {*columns.values(), *(self.table.area.columns if self.table else ())}
        band, apart = set(seeds), set[int]()
        headers, below = self.cells[self.header], self.cells[last_row : last_row + 1]
        for run in self._runs(last_row):
            is_headed = any(not is_blank(cell_at(headers, place)) for place in run)
            goes_on = any(
                not is_blank(cell_at(row, p)) and (last_row + 1, p) not in self._grid.formulas
                for row in below
                for p in run
            )
            if not seeds.isdisjoint(run):
                band.update(run)
            elif is_headed and not goes_on and not self.table:
                apart.update(run)
        band |= apart
        beside = {
            place
            for table in self._others
            if table.area.top <= last_row + 1 and table.area.bottom > self.header
            for place in table.area.columns
        }
        return frozenset(set(range(min(band), max(band) + 1)) - (beside - seeds)), frozenset(apart)

    def _free_rows(self, band: frozenset[int], last_row: int) -> int:
        table, formulas = self.table, self._grid.formulas
        spare = max(0, table.last_data_row - last_row) if table else 0
        for number, row in enumerate(self._grid.rows[last_row:], last_row + 1):
            for place in band:
                # A column's formula may be filled down ahead, ready for more rows.
                is_filled_ahead = (
                    (number, place) in formulas
                    and ((last_row, place) in formulas or last_row == self.header + 1)
                    and not self._sums_rows_above(number, place)
                )
                is_taken = (number, place) in formulas or not is_blank(cell_at(row, place))
                if is_taken and not is_filled_ahead:
                    return min(spare, number - last_row - 1)
        is_merged = any(top >= last_row and left in band for (top, left), _ in self._grid.merged)
        return spare if is_merged or (table and table.has_totals) else LAST_ROW
