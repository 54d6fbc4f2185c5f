"""How a sheet's columns are declared: once, on the fields of its record."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, NamedTuple, Self

from wrenchtime.core.plan.cells import (
    Cell,
    CellError,
    Notation,
    Reading,
    Unreadable,
    is_blank,
    written,
)
from wrenchtime.core.plan.needs_and_links import Links
from wrenchtime.core.plan.quantities import on_the_clock
from wrenchtime.core.plan.value_kinds import Kind

_LAG = re.compile(r"(?<= [FS]{2}[+-])\d+\.\d+(?=;|$)")
_PLAIN = Notation()


@dataclass(frozen=True, eq=False)
class Column:
    header: str
    kind: Kind
    help: str
    default: Any
    required: bool
    spellings: tuple[str, ...]
    field: str = ""
    since: int = 1
    """The first Format that has it."""

    def parse(self, cell: Cell, reading: Reading) -> Any:
        """The value of a cell in this column. Raises CellError."""
        if is_blank(cell):
            return self.default
        if isinstance(cell, Unreadable):
            if cell.startswith("="):
                raise CellError("is a formula with no saved value; save the file in Excel once")
            raise CellError("is an Excel error; mend its formula or type a value")
        value = self.kind.parse(cell, reading)
        if value is None:
            return self.default
        if fault := self.kind.fault(value):
            raise CellError(fault)
        return value

    def text(self, cell: Cell, notation: Notation = _PLAIN) -> str:
        text = self.kind.to_text(cell, notation)
        if isinstance(self.kind, Links):  # A lag keeps its point, since commas can part links.
            return _LAG.sub(lambda lag: on_the_clock(float(lag[0])) or lag[0], text)
        return text


def column(
    header: str,
    kind: Kind,
    help: str,
    default: Any = None,
    *,
    required: bool = False,
    spellings: tuple[str, ...] = (),
    kw_only: bool = False,
    since: int = 1,
) -> Any:
    """Declare a record's field as a column. A blank cell reads as the default.

    A column that goes in among released ones is `kw_only`, so that their positions hold.
    """
    declared = Column(header, kind, help, default, required, spellings, since=since)
    return field(default=default, kw_only=kw_only, metadata={"column": declared})


_COLUMNS: dict[type, tuple[Column, ...]] = {}


class BadCell(NamedTuple):
    cell: Cell
    why: str


@dataclass(frozen=True, kw_only=True)
class Record:
    """One row of a sheet. It keeps whatever was typed, even what cannot be understood."""

    extra: Mapping[str, Cell] = field(default_factory=dict, hash=False, repr=False)
    """The cells in the planner's own columns, by header."""
    bad: Mapping[str, BadCell] = field(default_factory=dict, hash=False, repr=False)
    """The cells that could not be read, by field. Such a field holds its default."""
    row: int | None = field(default=None, compare=False, repr=False)
    """Its row in the workbook as opened; None for a new one."""

    @classmethod
    def columns(cls) -> tuple[Column, ...]:
        if cls not in _COLUMNS:
            declared = (each for each in fields(cls) if "column" in each.metadata)
            _COLUMNS[cls] = tuple(replace(f.metadata["column"], field=f.name) for f in declared)
        return _COLUMNS[cls]

    def cell(self, column: Column) -> Cell:
        """What the workbook holds for this field."""
        if column.field in self.bad:
            return self.bad[column.field].cell
        return column.kind.to_cell(getattr(self, column.field))

    def text(self, column: Column, notation: Notation = _PLAIN) -> str:
        """What a planner sees for this field. A bad cell shows as it was given."""
        show = written if column.field in self.bad else column.text
        return show(self.cell(column), notation)

    def typed(self, column: Column, cell: Cell, reading: Reading) -> Self:
        """This record after that cell is typed in."""
        try:
            return self.changed(**{column.field: column.parse(cell, reading)})
        except CellError as error:
            bad = {**self.bad, column.field: BadCell(cell, str(error))}
            return replace(self, bad=bad, **{column.field: column.default})

    def changed(self, **values: Any) -> Self:
        """A copy with these values, which also replace any bad cells in their place."""
        bad = {name: cell for name, cell in self.bad.items() if name not in values}
        if unknown := values.keys() - vars(self).keys():
            raise TypeError(f"{type(self).__name__} has no field {unknown.pop()}")
        copy = object.__new__(type(self))  # Six times as quick as `replace`, which counts in bulk.
        vars(copy).update(vars(self), bad=bad, **values)
        return copy

    def faults(self) -> Iterator[tuple[str, str]]:
        """Each field that is wrong, with why, judged from this record alone."""
        for column in self.columns():
            value = getattr(self, column.field)
            if column.field in self.bad:
                yield column.field, self.bad[column.field].why
            elif value is None or value == "":
                if column.required and self.needs_value(column.field):
                    yield column.field, "must be filled in"
            elif value is not column.default and (fault := column.kind.fault(value)):
                yield column.field, fault
        yield from self.conflicts()

    def needs_value(self, name: str) -> bool:
        """Whether a required column matters for this record."""
        return True

    def conflicts(self) -> Iterator[tuple[str, str]]:
        """Faults that take two fields to see."""
        yield from ()


@dataclass(frozen=True, eq=False)
class Sheet:
    name: str
    attribute: str
    """The field of the plan that holds its records."""
    record: type[Record]
    noun: str
    help: str
    unique: bool = False
    """Whether the first column must differ from row to row."""
    optional: bool = False
    """Whether a new workbook goes without it until it has rows."""
    since: int = 1
    """The first Format that has it."""
    told_by: tuple[str, ...] = ()
    """A sheet of this name without headers for these fields is the planner's own."""

    @property
    def columns(self) -> tuple[Column, ...]:
        return self.record.columns()

    def column(self, name: str) -> Column:
        return next(column for column in self.columns if column.field == name)

    def label(self, record: Record) -> str:
        return record.text(self.columns[0])
