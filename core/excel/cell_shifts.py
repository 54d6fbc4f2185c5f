"""Where cells and ranges go when a sheet's records come and go, or a column goes in."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field
from typing import Protocol

from wrenchtime.core.excel.addresses import LAST_COLUMN, LAST_ROW, Area
from wrenchtime.core.excel.formulas import CellReference, Corner, rewritten


class CellShift(Protocol):
    def area(self, area: Area, *, grows: bool = True) -> Area | None:
        """None if all of it is gone. A range over all the records `grows` with them."""

    def reference(
        self, reference: CellReference, own_row: int | None = None
    ) -> CellReference | None:
        """`own_row` is where its formula stood, if that is on the shifted sheet."""


def cell_after(shift: CellShift, row: int, column: int) -> tuple[int, int] | None:
    area = shift.area(Area(row, column, row, column), grows=False)
    return (area.top, area.left) if area else None


@dataclass(frozen=True)
class ColumnShift:
    """New columns go in before the column `at`."""

    at: int
    count: int

    def column(self, column: int) -> int:
        return min(column + self.count * (column >= self.at), LAST_COLUMN)

    def area(self, area: Area, *, grows: bool = True) -> Area | None:
        return area._replace(left=self.column(area.left), right=self.column(area.right))

    def reference(
        self, reference: CellReference, own_row: int | None = None
    ) -> CellReference | None:
        return reference.over(self.area(reference.area) or reference.area)


@dataclass
class RowShift:
    deleted: list[int] = field(default_factory=list)
    inserted_after: list[int] = field(default_factory=list)
    """One entry for each new row. Both lists hold the old row numbers, in order."""
    moved: dict[int, int] = field(default_factory=dict)
    """Rows that are among the deleted, and come back in the place of a new one."""
    before: range = range(0)
    """The rows from the first record to the last."""
    after: range = range(0)
    band: frozenset[int] = frozenset()
    beside_until: int = 0
    """Down to this row, only the band moves, since something else stands beside it."""

    def __bool__(self) -> bool:
        return bool(self.deleted or self.inserted_after)

    def is_gone(self, row: int) -> bool:
        return bisect_left(self.deleted, row) != bisect_right(self.deleted, row)

    def at_or_after(self, row: int, *, in_band: bool = True) -> int:
        """Where a row goes or, if it is deleted, the next one."""
        if self.beside_until and row > self.beside_until:
            return row + max(0, len(self.inserted_after) - len(self.deleted))
        if self.beside_until and not in_band:
            return row
        return row - bisect_left(self.deleted, row) + bisect_left(self.inserted_after, row)

    def _moves_with_band(self, area: Area) -> bool:
        return not self.beside_until or self.band.issuperset(area.columns)

    def _covers_records(self, area: Area) -> bool:
        is_over = (
            bool(self.before) and area.top <= self.before[0] and area.bottom >= self.before[-1]
        )
        return is_over and any(c in area.columns for c in self.band)

    def area(self, area: Area, *, grows: bool = True) -> Area | None:
        in_band = self._moves_with_band(area)
        top = self.at_or_after(area.top, in_band=in_band)
        bottom = self.at_or_after(area.bottom, in_band=in_band) - (
            in_band and self.is_gone(area.bottom)
        )
        if grows and self._covers_records(area):
            ends_with_them = in_band and area.bottom == self.before[-1]
            top, bottom = (
                min(top, self.after[0]),
                max(0 if ends_with_them else bottom, self.after[-1]),
            )
        elif in_band and area.top == area.bottom and area.top in self.moved:
            top = bottom = self.moved[area.top]
        bottom = LAST_ROW if area.bottom == LAST_ROW else min(bottom, LAST_ROW)
        return area._replace(top=top, bottom=bottom) if top <= bottom else None

    def reference(
        self, reference: CellReference, own_row: int | None = None
    ) -> CellReference | None:
        first, last = reference.first, reference.last
        # In a record's own formula, $B$2:B9 is a running total. It must not take in later rows.
        ends_at_home = (
            last
            and own_row in self.before
            and any(corner.row == own_row and not corner.is_row_fixed for corner in (first, last))
        )
        if last and ends_at_home and own_row and first.is_row_fixed != last.is_row_fixed:
            column = reference.area.left
            home = cell_after(self, own_row, column)
            return self.filled(reference, (home[0] if home else own_row) - own_row)
        area = reference.area
        is_along_a_row = area.top == area.bottom and area.left != area.right
        new = self.area(area, grows=bool(last) and not ends_at_home and not is_along_a_row)
        return reference.over(new) if new else None

    def filled(self, reference: CellReference, rows: int, columns: int = 0) -> CellReference | None:
        """For a formula that holds row after row, and is now written for a row this far away.

        What is relative keeps its distance. What is fixed follows its cells.
        """
        corners = (reference.first, reference.last or reference.first)
        if all(corner.is_row_fixed or corner.row is None for corner in corners):
            followed = self.reference(reference)
            return followed and followed.filled(0, columns)
        in_band = self._moves_with_band(reference.area)

        def fixed_end(corner: Corner) -> Corner:
            if not (corner.is_row_fixed and corner.row):
                return corner
            ends = (
                {self.before[-1]: self.after[-1], self.before[0]: self.after[0]}
                if self.before and in_band
                else {}
            )
            if corner is reference.last and corner.row in self.before[-1:]:
                return corner._replace(row=self.after[-1] if in_band else corner.row)
            return corner._replace(
                row=ends.get(corner.row) or self.at_or_after(corner.row, in_band=in_band)
            )

        last = reference.last and fixed_end(reference.last)
        return CellReference(reference.prefix, fixed_end(reference.first), last).filled(
            rows, columns
        )


def is_to(reference: CellReference, title: str, *, is_home: bool) -> bool:
    """Whether it points at this sheet. `is_home` says that its formula stands there."""
    return reference.sheet == title.casefold() if reference.prefix else is_home


def shifted(
    formula: str, shift: CellShift, title: str, *, is_home: bool, own_row: int | None = None
) -> str:
    def move(reference: CellReference) -> CellReference | None:
        return (
            shift.reference(reference, own_row)
            if is_to(reference, title, is_home=is_home)
            else reference
        )

    return rewritten(formula, move)


def refilled(formula: str, shift: RowShift, title: str, rows: int, columns: int = 0) -> str:
    """A formula of the shifted sheet that holds row after row, as for a row this far away."""

    def move(reference: CellReference) -> CellReference | None:
        is_ours = is_to(reference, title, is_home=True)
        return (
            shift.filled(reference, rows, columns) if is_ours else reference.filled(rows, columns)
        )

    return rewritten(formula, move)
