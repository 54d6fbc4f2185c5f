"""Carries a cell from one place in the tables to another without changing its value."""

import re
from collections.abc import Sequence
from dataclasses import replace

from wrenchtime.core.plan.cells import Reading, Verbatim, as_text
from wrenchtime.core.plan.columns import Column
from wrenchtime.core.plan.dates import day_first_in
from wrenchtime.core.plan.edits import Entry, kinds_in
from wrenchtime.core.plan.quantities import decimal_comma_in
from wrenchtime.core.plan.span_words import with_unit
from wrenchtime.core.plan.value_kinds import Moment, Number, Until
from wrenchtime.gui.editors.clipboard import Copied
from wrenchtime.gui.editors.sheet_model import Index, Role, SheetModel, cell_in

# Not 02.03.2027, whose points say nothing about decimals.
_NUMBER = re.compile(r"[+-]?\d+([.,]\d{3})*([.,]\d+)?")


def copied(model: SheetModel, index: Index) -> Copied:
    position, column = model.place(index)
    if position >= len(model.records):
        return Copied("")
    value = cell_in(model.records[position], column)
    if isinstance(column, Column) and isinstance(column.kind, Until):
        value = Until.as_whole_day(value) if model.document.notation.whole_days else value
    return Copied(index.data(Role.EditRole), value, is_text=isinstance(value, str))


def entry_for(position: int, column: Column | str, cell: Copied) -> Entry:
    value = cell.value
    if isinstance(column, str):
        exact = Verbatim(value) if isinstance(value, str) else value
        return Entry(position, column, cell.text if value is None else exact)
    # Only a number can hold more than its text shows.
    takes_number = isinstance(column.kind, Number)
    return Entry(position, column, value if takes_number and type(value) is float else cell.text)


def in_units(row: list[Copied], units: dict[int, str]) -> list[Copied]:
    """Its bare numbers, each with the unit that the header in its place names."""
    return [
        cell._replace(text=as_text(with_unit(cell.text, units[place]))) if place in units else cell
        for place, cell in enumerate(row)
    ]


def reading_for(model: SheetModel, entries: Sequence[Entry]) -> Reading:
    """What a block shows of its decimal mark and its order of dates outweighs the machine's."""
    own = {entry.column for entry in entries if isinstance(entry.column, str)}
    own = {header for header in own if kinds_in(model.records, header) != [str]}
    in_own = [as_text(e.cell) for e in entries if e.column in own and type(e.cell) is str]

    def declared(kind: type) -> list[str]:
        return [
            cell
            for _, column, cell in entries
            if isinstance(column, Column) and isinstance(column.kind, kind) and type(cell) is str
        ]

    reading = model.document.reading
    numbers = [text for text in in_own if _NUMBER.fullmatch(text)]
    commas = decimal_comma_in(declared(Number)), decimal_comma_in(numbers)
    orders = day_first_in(declared(Moment)), day_first_in(in_own)
    return replace(
        reading,
        decimal_comma=next(c for c in (*commas, reading.decimal_comma) if c is not None),
        day_first=next(order for order in (*orders, reading.day_first) if order is not None),
    )
