"""Which row each record gets when a sheet is saved, and the shift that takes."""

from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

from wrenchtime.core.excel.cell_shifts import RowShift
from wrenchtime.core.excel.layout import Layout
from wrenchtime.core.plan.columns import Record


class Placed(NamedTuple):
    record: Record
    row: int
    old: Record | None
    """What its cells hold now; None in a new row."""


def _shift_for(layout: Layout) -> RowShift:
    first = min(layout.records, default=layout.header_row + 1)
    return RowShift(before=range(first, max(first, layout.last_row) + 1), band=layout.band)


def _finished(shift: RowShift, rows: Sequence[int]) -> RowShift:
    shift.after = range(rows[0], rows[-1] + 1)
    return shift


def refill(layout: Layout, records: Sequence[Record]) -> tuple[RowShift, list[Placed]]:
    """The records take the rows in turn, and no row goes, so formulas keep their ranges."""
    more = max(0, len(records) - len(layout.records))
    rows = [*layout.records, *range(layout.last_row + 1, layout.last_row + 1 + more)]
    shift = _shift_for(layout)
    shift.inserted_after = [layout.last_row + layout.free_rows] * (more - layout.free_rows)
    placed = [
        Placed(r, row, layout.records.get(row)) for r, row in zip(records, rows, strict=False)
    ]
    return _finished(shift, rows or shift.before), placed


def _longest_rising(numbers: Sequence[int]) -> set[int]:
    ends: list[int] = []
    before: dict[int, int | None] = {}
    for number in numbers:
        place = bisect_left(ends, number)
        before[number] = ends[place - 1] if place else None
        ends[place : place + 1] = [number]
    kept, last = set(), ends[-1] if ends else None
    while last is not None:
        kept.add(last)
        last = before[last]
    return kept


def place(layout: Layout, records: Sequence[Record]) -> tuple[RowShift, list[Placed]]:
    """Records keep their rows, or take them along, and a new one follows the record before it."""
    unclaimed = dict(layout.records)
    olds = [unclaimed.pop(record.row, None) if record.row else None for record in records]
    sources = [record.row if old else None for record, old in zip(records, olds, strict=True)]
    staying = _longest_rising([row for row in sources if row])
    shift, after = _shift_for(layout), layout.header_row
    shift.deleted = sorted(layout.records.keys() - staying)
    is_reordered = len(staying) < sum(map(bool, sources))
    free = layout.free_rows * (not is_reordered)
    for source in sources:
        if source and source in staying:
            after = source
        elif after >= layout.last_row and free:
            after, free = after + 1, free - 1
        else:
            shift.inserted_after.append(after)
    placed, row = [], layout.header_row
    for record, source, old in zip(records, sources, olds, strict=True):
        row = shift.at_or_after(source) if source and source in staying else row + 1
        if source and source not in staying:
            shift.moved[source] = row
        placed.append(Placed(record, row, old))
    return _finished(shift, [each.row for each in placed]), placed
