"""Which cells a workbook's formulas read, and so which of them a change puts out of date."""

import re
from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from wrenchtime.core.excel.addresses import LAST_COLUMN, LAST_ROW, Area
from wrenchtime.core.excel.formulas import tokens
from wrenchtime.core.excel.package import Package
from wrenchtime.core.excel.sheet_parts import (
    ExcelTable,
    RawCell,
    has_formulas,
    raw_cells,
    tables_on,
)

CLOCK = "<clock>"
"""Stands as a sheet for what TODAY and NOW read."""
_ALL = Area(1, 0, LAST_ROW, LAST_COLUMN)
_READ_ANYWHERE = ("INDIRECT", "OFFSET")
_DEEPEST_NAME = 10
_TABLE_COLUMN = re.compile(r"\[((?:'.|[^\[\]'#])(?:'.|[^\[\]'])*)\]")


class SheetCell(NamedTuple):
    sheet: str
    """In lower case."""
    row: int
    column: int


class Cells:
    """A set of places that can be searched by area."""

    def __init__(self, places: Iterable[SheetCell] = ()) -> None:
        self._rows: dict[str, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
        for place in sorted(places):
            self._rows[place.sheet][place.column].append(place.row)

    def add(self, place: SheetCell) -> None:
        insort(self._rows[place.sheet][place.column], place.row)

    def _spans(self, sheet: str, area: Area) -> Iterator[tuple[int, list[int], slice]]:
        for column, rows in self._rows[sheet].items():
            if column in area.columns:
                first, after = bisect_left(rows, area.top), bisect_left(rows, area.bottom + 1)
                yield from [(column, rows, slice(first, after))] * (first < after)

    def meets(self, sheet: str, area: Area) -> bool:
        return any(self._spans(sheet, area))

    def take(self, sheet: str, area: Area) -> list[SheetCell]:
        """Remove and give those in the area."""
        taken = []
        for column, rows, span in self._spans(sheet, area):
            taken += [SheetCell(sheet, row, column) for row in rows[span]]
            del rows[span]
        return taken


class Precedents:
    def __init__(self, package: Package) -> None:
        self.formulas: dict[SheetCell, RawCell] = {}
        """For each cell that a formula fills, the cell that holds that formula."""
        self._tables: dict[str, tuple[str, ExcelTable]] = {}
        self._sheets = [title.casefold() for title in package.sheets()]
        for title, part in package.sheets().items():
            sheet, xml = title.casefold(), package.parts[part]
            self._tables |= {t.name.upper(): (sheet, t) for t in tables_on(package, part)}
            for cell in raw_cells(xml) if has_formulas(xml) else ():
                if cell.formula:
                    area = cell.formula.spill or Area(cell.row, cell.column, cell.row, cell.column)
                    places = (SheetCell(sheet, r, c) for r in area.rows for c in area.columns)
                    self.formulas |= dict.fromkeys(places, cell)
        self._names: dict[str, list[str]] = defaultdict(list)
        for name in package.read(package.workbook).iter("{*}definedName"):
            self._names[name.get("name").upper()].append(name.text or "")

    def leading_to(self, places: Iterable[SheetCell]) -> dict[SheetCell, set[tuple[str, Area]]]:
        """These formulas and all that they rest on, each with the areas that it reads."""
        unseen, pending = Cells(self.formulas), list(places)
        reads: dict[SheetCell, set[tuple[str, Area]]] = {}
        while pending:
            if (place := pending.pop()) not in reads:
                formula = self.formulas[place].formula
                reads[place] = set(self._read_by(formula.text if formula else "", place))
                pending += [each for read in reads[place] for each in unseen.take(*read)]
        return dict(sorted(reads.items()))

    def _read_by(self, formula: str, home: SheetCell, depth: int = 0) -> Iterator[tuple[str, Area]]:
        for token in tokens(formula):
            if reference := token.reference:
                # A name's relative reference is written as if for A1.
                reference = reference.filled(home.row - 1, home.column) if depth else reference
                is_many = reference and ":" in reference.sheet
                for sheet in (
                    (self._sheets if is_many else [reference.sheet or home.sheet])
                    if reference
                    else ()
                ):
                    assert reference
                    yield sheet, reference.area
            elif token.is_call and token.name in ("TODAY", "NOW"):
                yield CLOCK, _ALL
            elif token.is_call and token.name in _READ_ANYWHERE:
                yield from ((sheet, _ALL) for sheet in self._sheets)
            elif token.name in self._tables:
                yield self._in_table(token.name, token.brackets, home)
            elif depth < _DEEPEST_NAME:
                for text in self._names.get(token.name, ()):
                    yield from self._read_by(text, home, depth + 1)

    def _in_table(self, name: str, brackets: str, home: SheetCell) -> tuple[str, Area]:
        sheet, table = self._tables[name]
        headers, area = [header.casefold() for header in table.headers], table.area
        named = (re.sub("'(.)", r"\1", text).casefold() for text in _TABLE_COLUMN.findall(brackets))
        if places := [area.left + headers.index(each) for each in named if each in headers]:
            area = area._replace(left=min(places), right=max(places))
        is_own_row = "#this row" in brackets.casefold()
        return sheet, area._replace(top=home.row, bottom=home.row) if is_own_row else area


def spread(
    reads: dict[SheetCell, set[tuple[str, Area]]], changed: Cells, stale: set[SheetCell]
) -> None:
    """Add to `stale` each formula that reads a changed or a stale cell."""
    for place in stale:
        changed.add(place)
    order, count = list(reads), -1
    while count < len(stale):
        count = len(stale)
        for place in order:
            if place not in stale and any(changed.meets(*read) for read in reads[place]):
                stale.add(place)
                changed.add(place)
        order.reverse()  # A chain of formulas may run up a sheet as well as down.
