"""Reads a list's cells by role, as numbers and dates, and notes those that cannot be read."""

import re
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from datetime import datetime, time
from typing import Any

from wrenchtime.core.excel.plan_reader import column_reading
from wrenchtime.core.importing.choices import Choices, QuestionError
from wrenchtime.core.importing.column_profiles import yes_or_no
from wrenchtime.core.importing.column_roles import ADDED_HEADERS, CLOCKS
from wrenchtime.core.importing.header_words import known_role, unit_in
from wrenchtime.core.importing.list_table import ListTable
from wrenchtime.core.importing.vocabulary import Subject
from wrenchtime.core.plan.cells import AmbiguousCellError, Cell, CellError, Reading, is_blank
from wrenchtime.core.plan.columns import Column
from wrenchtime.core.plan.dates import day_first_in, parse_clock
from wrenchtime.core.plan.needs_and_links import MOST_PEOPLE
from wrenchtime.core.plan.plan import JOBS, PEOPLE, ROUTINES
from wrenchtime.core.plan.problems import Problem
from wrenchtime.core.plan.quantities import decimal_comma_in
from wrenchtime.core.plan.value_kinds import Hours, Moment, Number

END_OF_DAY = time(23, 59)
_COLUMNS = {column.field: column for column in JOBS.columns}
_COLUMNS |= dict.fromkeys(("work", "remaining_work"), _COLUMNS["duration_hours"])
_COLUMNS["created"] = _COLUMNS["release"]
_COLUMNS["people"] = Column("People", Number(most=MOST_PEOPLE), "", None, False, ())
_COLUMNS |= dict.fromkeys(("last_done", "first_due"), ROUTINES.column("last_done"))
_COLUMNS["routine_cost"] = ROUTINES.column("cost")
_COLUMNS |= dict.fromkeys(("wage", "extra_cost"), PEOPLE.column("rate"))
_COLUMNS["leaves"] = _COLUMNS["release"]
_ENDS = ("due", "deadline", "listed_end")
_FEWEST_TO_TELL = 3


def as_id(text: str) -> str:
    return " ".join(text.replace(";", ",").split())


def clock_in(cell: Cell) -> time:
    """A time of day, which SAP may write as 070000. Raises CellError."""
    if isinstance(cell, str) and re.fullmatch(r"\d{6}", cell):
        cell = f"{cell[:2]}:{cell[2:4]}"
    return parse_clock(cell)


class CellReader:
    def __init__(self, table: ListTable, choices: Choices, decimal_comma: bool | None) -> None:
        self.table, self.choices = table, choices
        self.warnings: list[Problem] = []
        self.tally: Counter[str] = Counter()
        self.ambiguous: dict[str, str] = {}
        """The roles with cells that have two readings, each with the choice that would tell."""
        self.unreadable: dict[int, dict[str, Cell]] = {}
        """By row, what stood in the cells that were left blank, to be kept beside them."""
        self._values: dict[tuple[str, type, Cell, float | None], Any] = {}
        cells = {role: list(set(table.cells(role))) for role in table.columns if role in _COLUMNS}

        def shown_by(kind: type, find: Callable[[Any], bool | None]) -> bool | None:
            alike = (role for role in cells if isinstance(_COLUMNS[role].kind, kind))
            return find(cell for role in alike for cell in cells[role])

        def first_of(*answers: bool | None) -> bool | None:
            return next((each for each in answers if each is not None), None)

        day_first = first_of(shown_by(Moment, day_first_in), choices.day_first)
        others = (table.profiles[place] for place in table.unread if day_first is None)
        around = Reading(
            first_of(day_first, day_first_in(c for p in others if p.fit("date") for c in p.counts)),
            first_of(shown_by(Number, decimal_comma_in), choices.decimal_comma, decimal_comma),
        )
        self.decimal_comma = around.decimal_comma
        self._readings = {
            role: column_reading(_COLUMNS[role], cells[role], around, self._header_unit(role) or 1)
            for role in cells
        }
        # A date that Wrenchtime added to the list has its time with it.
        dates = {r for r in table.columns if table.header(r) != ADDED_HEADERS.get(r)}
        self.clocks = {
            role: clock
            for role in CLOCKS
            if role in dates
            for clock in reversed(CLOCKS[role])
            # A time column goes with its own date, if the list has that.
            if clock in table.columns and clock.removesuffix("_time") not in dates - {role}
        }
        """For each date that has one, the role of its time column."""
        self.swapped = {
            role
            for role in cells
            if isinstance(_COLUMNS[role].kind, Moment) and _excel_swapped(cells[role])
        }
        """The date columns in which Excel took the day for the month wherever it could."""

    @property
    def day_first(self) -> dict[str, bool | None]:
        """For each role that holds dates, how they are read."""
        readings = self._readings.items()
        return {r: each.day_first for r, each in readings if isinstance(_COLUMNS[r].kind, Moment)}

    def _header_unit(self, role: str) -> float | None:
        return unit_in(self.table.header(role)) if isinstance(_COLUMNS[role].kind, Hours) else None

    def problem(self, row: int, role: str, message: str) -> Problem:
        table = self.table
        return Problem(message, table.sheet, row, table.header(role), table.text(row, role), True)

    def reject(self, row: int, role: str, why: str) -> None:
        self.warnings.append(self.problem(row, role, f"{why}; it was left blank"))
        kept = {f"{self.table.header(role)} in list": self.table.text(row, role)}
        self.unreadable.setdefault(row, {}).update(kept)

    def value(self, row: int, role: str, unit_hours: float | None = None) -> Any:
        """None where the column is missing or the cell is bad. Raises QuestionError."""
        if role not in self._readings:
            return None
        cell = self.table.cell(row, role) if self.table.text(row, role) else None
        key = (role, type(cell), cell, unit_hours)
        if key not in self._values:
            reading = self._readings[role]
            try:
                self._values[key] = _COLUMNS[role].parse(
                    cell, replace(reading, unit_hours=unit_hours) if unit_hours else reading
                )
            except CellError as error:
                self._values[key] = error
        if isinstance(value := self._values[key], CellError):
            self._object_to(row, role, value)
            return None
        return value

    def _object_to(self, row: int, role: str, error: CellError) -> None:
        if not isinstance(error, AmbiguousCellError):
            self.reject(row, role, str(error))
            return
        header, why = self.table.header(role), str(error).partition(";")[0]
        choice = "day_first" if isinstance(_COLUMNS[role].kind, Moment) else "decimal_comma"
        is_plain = self.table.subject != Subject.JOBS and role not in self.table.guessed
        if is_plain or known_role(header) or header in self.choices.roles:
            raise QuestionError(choice, self.problem(row, role, why))
        self.ambiguous[role] = choice
        self.reject(row, role, "has two readings")

    def latest(self, role: str) -> datetime | None:
        """The last date in a column, of those that can be read."""
        dates = []
        for cell in self.table.profile(role).counts if role in self._readings else ():
            with suppress(CellError):
                dates.append(_COLUMNS[role].parse(cell, self._readings[role]))
        return None if role in self.swapped else max(filter(None, dates), default=None)

    def is_yes(self, row: int, role: str) -> bool | None:
        return yes_or_no(self.table.cell(row, role)) if role in self.table.columns else None

    def moment(self, row: int, role: str) -> datetime | None:
        """A date, with the time from its own column if it has one."""
        value: datetime | None = self.value(row, role)
        if value is None:
            return None
        table, cell = self.table, self.table.cell(row, role)
        if role in self.swapped and isinstance(cell, datetime):
            value = value.replace(day=value.month, month=value.day)
        if value.time() != time():
            return value
        clock_role = self.clocks.get(role, "")
        clock = table.cell(row, clock_role)
        try:
            value = value if is_blank(clock) else datetime.combine(value, clock_in(clock))
        except CellError as error:
            self.warnings.append(self.problem(row, clock_role, f"{error}; it was passed over"))
        if role not in _ENDS or value.time() != time():
            return value
        # Systems write a date with no time as 00:00. A list in the plan's own columns means it.
        if table.header(role) == _COLUMNS[role].header and "needs" in table.columns:
            return value
        self.tally["whole days"] += 1
        return datetime.combine(value, END_OF_DAY)


def _excel_swapped(cells: list[Cell]) -> bool:
    """Excel in the other order turns 6/8 into a date, wrongly, and leaves 6/23 as text."""
    dates = {cell.date() for cell in cells if isinstance(cell, datetime)}
    texts = [cell for cell in cells if isinstance(cell, str) and re.match(r"\s*\d\d?[/-]\d", cell)]
    return (
        min(len(dates), len(texts)) >= _FEWEST_TO_TELL
        and all(date.day <= 12 for date in dates)
        and all(day_first_in([text]) is not None for text in texts)
    )
