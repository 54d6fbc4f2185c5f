"""Which of a list's columns take the new dates, and as what kind of cell."""

import re
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from functools import partial
from typing import NamedTuple

from wrenchtime.core.importing.column_roles import ADDED_HEADERS
from wrenchtime.core.importing.dates_back.date_patterns import (
    CLOCK,
    ISO_DAY,
    TextPattern,
    clock_pattern,
    date_pattern,
)
from wrenchtime.core.importing.list_cells import clock_in
from wrenchtime.core.importing.list_copies import ListCopy
from wrenchtime.core.importing.number_formats import NumberFormat
from wrenchtime.core.plan.cells import Cell, CellError, Reading, as_text
from wrenchtime.core.plan.dates import has_time_of_day, parse_moment

_DAY, _EXCEL_DAY_ZERO = timedelta(days=1), datetime(1899, 12, 30)
_DAY_NUMBER = re.compile(r"\d{5}([.,]\d+)?")
_BUILT_IN_WITH_TIME = 22


class Style(NamedTuple):
    """How a column writes a moment."""

    write: Callable[[datetime], Cell]
    has_time: bool
    pattern: TextPattern | None = None
    """For one that writes text."""


@dataclass(frozen=True)
class DateColumn:
    role: str
    place: int
    header: str
    is_added: bool
    style: Style
    day_first: bool | None = None
    is_swapped: bool = False
    """Whether Excel took its days for months wherever it could."""
    number_format: NumberFormat | None = None
    """For an added one."""
    is_unlike_list: bool = False
    """Whether the list's text does not show how it writes a date."""

    @property
    def is_clock(self) -> bool:
        return self.role.endswith("_time")

    def filled(self, cell: Cell, moment: datetime) -> Cell:
        """The very cell that is there, if it says so already."""
        if self.is_clock:
            with suppress(CellError):
                if clock_in(cell) == moment.time():
                    return cell
        elif not self.style.has_time:
            moment = datetime.combine(moment, time())
        is_there = not self.is_clock and _moment_in(cell, self.day_first) == moment
        return cell if is_there else self.style.write(moment)

    def unswapped(self, cell: Cell) -> Cell:
        """The text that stood there before Excel misread it."""
        if not (self.is_swapped and isinstance(cell, datetime) and cell.day <= 12):
            return cell
        return self.style.write(cell.replace(day=cell.month, month=cell.day))


def date_columns(copy: ListCopy) -> list[DateColumn]:
    """For the start and then the end: its date's column, and its time's if that is apart.

    A release, due date, deadline or actual has a role of its own, and so is never among them.
    """
    columns: list[DateColumn] = []

    def place_of(role: str, *, is_listed: bool) -> tuple[int, str, bool]:
        header = copy.header(role) if is_listed else ADDED_HEADERS[role]
        if header in copy.headers:
            return copy.headers.index(header), header, False
        return len(copy.headers) + sum(column.is_added for column in columns), header, True

    for role in ("listed_start", "listed_end"):
        clock, is_listed = f"{role}_time", role in copy.columns and role not in copy.spared
        has_clock = is_listed and copy.clocks.get(role) == clock
        model, style = _date_style(copy, role, needs_time=not is_listed)
        is_unlike_list = style is None and bool(copy.text_form) and is_listed
        style = style or _plain_style(copy, has_time=not has_clock)
        columns.append(
            DateColumn(
                role,
                *place_of(role, is_listed=is_listed),
                style,
                copy.day_first.get(role, copy.day_first.get(model)),
                is_listed and role in copy.swapped,
                _format_with_time(copy, model),
                is_unlike_list,
            )
        )
        if has_clock or not style.has_time:
            where = place_of(clock, is_listed=has_clock)
            clock_style = _clock_style(copy, clock, is_text=bool(style.pattern or copy.text_form))
            columns.append(DateColumn(clock, *where, clock_style))
    return columns


def _moment_in(cell: Cell, day_first: bool | None) -> datetime | None:
    with suppress(CellError):
        return parse_moment(cell, Reading(day_first))
    return None


def _cells(copy: ListCopy, role: str) -> Counter[Cell]:
    place = copy.columns.get(role)
    return Counter(row[place] for row in copy.own_rows) if place is not None else Counter()


def _date_style(copy: ListCopy, role: str, *, needs_time: bool) -> tuple[str, Style | None]:
    """As the column's own dates are, or else those of another. Gives that one's role too."""
    for model in dict.fromkeys((role, "listed_start", "listed_end", *copy.day_first)):
        if style := _style_of(copy, model, needs_time=needs_time):
            return model, style
    return "", None


def _style_of(copy: ListCopy, role: str, *, needs_time: bool) -> Style | None:
    day_first, kinds = copy.day_first.get(role), dict[type, Counter[Cell]]()
    for cell, count in _cells(copy, role).items():
        if _moment_in(cell, day_first):
            kinds.setdefault(_kind_of(cell), Counter())[cell] = count
    if not kinds:
        return None
    kind = str if role in copy.swapped else max(kinds, key=lambda each: kinds[each].total())
    cells = kinds.get(kind, Counter())
    timed = sum(count for cell, count in cells.items() if has_time_of_day(cell))
    has_time = needs_time or 2 * timed >= cells.total() or bool(timed and _shows_hours(copy, role))
    if kind is datetime:
        return Style(lambda moment: moment, has_time)
    first = next(iter(cells), None)
    if kind is float and _DAY_NUMBER.fullmatch(as_text(first)):
        has_comma = copy.decimal_comma or any("," in as_text(cell) for cell in cells)
        mark = None if not isinstance(first, str) else "," if has_comma else "."
        return Style(partial(_day_number, decimal_mark=mark), has_time)
    if kind is float and not needs_time:
        return Style(lambda moment: int(f"{moment:%Y%m%d}"), has_time=False)
    pattern = date_pattern(Counter({as_text(c): n for c, n in cells.items()}), day_first)
    return _as_text(pattern.with_time() if needs_time else pattern) if pattern else None


def _kind_of(cell: Cell) -> type:
    if isinstance(cell, int | float) or _DAY_NUMBER.fullmatch(as_text(cell)):
        return float
    return str if isinstance(cell, str) else datetime


def _day_number(moment: datetime, decimal_mark: str | None) -> Cell:
    days = (moment - _EXCEL_DAY_ZERO) / _DAY
    return as_text(days).replace(".", decimal_mark) if decimal_mark else days


def _as_text(pattern: TextPattern) -> Style:
    return Style(pattern.write, pattern.has_time, pattern)


def _plain_style(copy: ListCopy, *, has_time: bool) -> Style:
    if copy.text_form:
        return _as_text(ISO_DAY.with_time() if has_time else ISO_DAY)
    return Style(lambda moment: moment, has_time)


def _clock_style(copy: ListCopy, role: str, *, is_text: bool) -> Style:
    for model in (role, "listed_start_time", "listed_end_time", "due_time"):
        cells = _cells(copy, model)
        kinds = Counter(type(cell) for cell in cells.elements() if cell is not None)
        kind = max(kinds, key=kinds.__getitem__, default=None)
        if kind is str:
            texts = Counter({cell: n for cell, n in cells.items() if isinstance(cell, str)})
            if pattern := clock_pattern(texts):
                return _as_text(pattern)
        elif kind is timedelta:
            return Style(_since_midnight, True)
        elif kind is float and all(cell < 1 for cell in cells if isinstance(cell, float)):
            return Style(lambda moment: _since_midnight(moment) / _DAY, True)
        elif kind:
            return Style(datetime.time, True)
    return _as_text(CLOCK) if is_text else Style(datetime.time, True)


def _since_midnight(moment: datetime) -> timedelta:
    return moment - datetime.combine(moment, time())


def _format_of(copy: ListCopy, role: str) -> NumberFormat | None:
    found = copy.number_formats[copy.columns[role]] if role in copy.columns else None
    return found if found and found.holds == datetime.__name__ else None


def _shows_hours(copy: ListCopy, role: str) -> bool:
    found = _format_of(copy, role)
    return bool(found and (found.code == _BUILT_IN_WITH_TIME or "h:" in str(found.code).lower()))


def _format_with_time(copy: ListCopy, role: str) -> NumberFormat | None:
    found = _format_of(copy, role)
    if not found or _shows_hours(copy, role):
        return found
    if isinstance(found.code, int):
        return found._replace(code=_BUILT_IN_WITH_TIME)
    return found._replace(code=f"{found.code.partition(';')[0]} hh:mm")
