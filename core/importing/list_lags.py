"""A list's lags. They are working time, unless they say that they are elapsed."""

import re
from collections import Counter
from functools import cached_property

from wrenchtime.core.importing.column_profiles import LIST_UNITS
from wrenchtime.core.importing.header_words import unit_in
from wrenchtime.core.importing.list_cells import CellReader
from wrenchtime.core.importing.list_table import ListTable
from wrenchtime.core.plan.cells import Cell, CellError, Reading, as_text, plain
from wrenchtime.core.plan.needs_and_links import Link, Links
from wrenchtime.core.plan.quantities import ELAPSED, amounts_in, in_hours, parse_hours, parse_number
from wrenchtime.core.plan.spans import WorkingLag

_UNITS = LIST_UNITS | {"g": 8.0, "o": 1.0, "u": 1.0, "wh": 1.0, "wd": 8.0}
del _UNITS["s"]  # A week in French and Spanish, and a second elsewhere.
_ON_THE_CLOCK = {8.0: 24.0, 40.0: 168.0, 160.0: 720.0, 1920.0: 8760.0}
"""MS Project's elapsed day, week, month and year."""
# Elapsed, fortlaufend and verstreken go before a unit; écoulé, transcurrido and decorrido after.
_ELAPSED_UNITS = {
    spelling: _ON_THE_CLOCK.get(hours, hours)
    for unit, hours in _UNITS.items()
    for spelling in (*(mark + unit for mark in "efv"), *(unit + mark for mark in "etd"))
    if spelling not in _UNITS or ELAPSED.match(f"1{spelling}")
}
_AMOUNT = r"((?:[+−-]|\b[A-Z]{2}\s)\s*[\d.,]+)\s*"
_PERCENT = re.compile(_AMOUNT + r"([efv]?)%([éetd]?)(?!\w)")
_ELAPSED_IN_FULL = re.compile(
    _AMOUNT + r"(?:(?:elapsed|fortlaufende|verstreken) (\w+)"
    r"|(\w+) (?:[ée]coul|transcurrid|decorrid|trascors)\w+)"
)
_SHARE, _ELAPSED_SHARE = "percent", "epercent"


class Share(float):
    """A lag in percent of the predecessor's duration."""

    def of(self, hours: float) -> float:
        return _working(round(self * hours / 100, 6))


class ElapsedShare(Share):
    def of(self, hours: float) -> float:
        return float(super().of(hours))


def _working(hours: float) -> float:
    return WorkingLag(hours) if hours else 0.0


def is_our_own(table: ListTable) -> bool:
    """Whether it has the headers of the Jobs sheet, and so means what they mean there."""
    headers = set(table.headers)
    return {"Job", "Duration (h)"} <= headers or {"After", "Needs"} <= headers


class ListLinks(Links):
    def __init__(self, reader: CellReader) -> None:
        super().__init__()
        self._reader = reader
        table = reader.table
        self._is_ours = is_our_own(table) and table.header("after") == "After"
        self.bare_lags = 0

    @cached_property
    def duration_units(self) -> list[float]:
        """The hours in each unit that the durations come in, the commonest first."""
        table = self._reader.table
        role = "duration_hours" if "duration_hours" in table.columns else "work"
        stated = unit_in(table.header(role)) if role in table.columns else None
        if unit := self._reader.choices.unit_hours or stated:
            return [unit]
        beside = "duration_unit" if "duration_unit" in table.columns else "unit"
        texts = (f"{table.text(row, role)} {table.text(row, beside)}" for row in table.rows)
        words = (plain(unit) for text in texts for _, unit in amounts_in(text)[:1])
        units = Counter(
            LIST_UNITS[word] for word in words if word in LIST_UNITS and word not in _ELAPSED_UNITS
        )
        return [unit for unit, _ in units.most_common()] or [1.0]

    def parse(self, cell: Cell, reading: Reading) -> tuple[Link, ...]:
        text = as_text(cell)
        if not reading.known("Jobs", text):  # A link's lag has one word for its unit.
            text = _PERCENT.sub(lambda m: m[1] + (_ELAPSED_SHARE if m[2] or m[3] else _SHARE), text)
            text = _ELAPSED_IN_FULL.sub(lambda m: f"{m[1]} e{m[2] or m[3]}", text)
        return super().parse(text, reading)

    def lag(self, typed: str, sign: int) -> float:
        reading = Reading(decimal_comma="," in typed)
        number, word = next(iter(amounts_in(typed)), ("", ""))
        unit = plain(word)
        if unit in (_SHARE, _ELAPSED_SHARE):
            return (Share if unit == _SHARE else ElapsedShare)(sign * parse_number(number, reading))
        if self._is_ours:
            return super().lag(typed, sign)
        if unit in _ELAPSED_UNITS:
            return sign * in_hours(parse_number(number, reading), _ELAPSED_UNITS[unit]) + 0.0
        if unit in _UNITS:
            return _working(sign * in_hours(parse_number(number, reading), _UNITS[unit]))
        if unit:
            raise CellError("is in no unit of time")
        hours = parse_hours(typed, reading)
        if hours and ":" not in typed:
            self.bare_lags += 1
            hours = in_hours(hours, self.duration_units[0])
        return _working(sign * hours)
