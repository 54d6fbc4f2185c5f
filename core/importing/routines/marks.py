"""Columns of marks: ticks under Daily and Weekly, and calendars of a year's weeks or months."""

import re
from calendar import monthrange
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import groupby, pairwise

from wrenchtime.core.importing.column_profiles import date_in, is_date, yes_or_no
from wrenchtime.core.importing.routines.frequencies import sounds_like_frequency
from wrenchtime.core.importing.vocabulary import blanks
from wrenchtime.core.plan.cells import Cell, Unreadable, as_text, plain
from wrenchtime.core.plan.dates import MONTH_NAMED

_WEEK = re.compile(r"(?:w|wk|week|cw|kw|s|sem|semana|semaine|settimana)? ?0?(\d\d?)")
_EMPTY_BOXES = frozenset("☐□–—_.")
_FEWEST_COLUMNS = 12
_MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]


def mark_in(cell: Cell) -> str:
    """Nothing for an empty box, a dash, 0 or no."""
    text = as_text(cell)
    is_none = text.lower() in blanks() or text in _EMPTY_BOXES or yes_or_no(cell) is False
    return "" if is_none or isinstance(cell, Unreadable) else text


def is_tick_header(text: str) -> bool:
    return len(text) < 30 and plain(text) not in MONTH_NAMED and sounds_like_frequency(text)


@dataclass(frozen=True)
class YearGrid:
    slots: dict[int, int]
    """By column, its week or month, from 1."""
    size: int
    """The slots in a year: 12, 52, or 48 where each month has four weeks."""

    @property
    def title(self) -> str:
        return "Months marked" if self.size == 12 else "Weeks marked"

    def named(self, slots: Sequence[int]) -> str:
        return ", ".join(_MONTHS[slot - 1] if self.size == 12 else str(slot) for slot in slots)

    def spacing(self, slots: Sequence[int]) -> str:
        """How often such marks come, or else where they are."""
        slots = [slot for slot in slots if slot <= self.size] or slots
        gaps = {b - a for a, b in pairwise(slots)}
        over_new_year, count = slots[0] + self.size - slots[-1], len(slots)
        if not gaps:
            return "1 year"
        if self.size == 12:
            return f"{gaps.pop()} months" if gaps == {over_new_year} else self.named(slots)
        # Every sixth week does not divide the year, but leaves no room for one more mark.
        if len(gaps) == 1 and slots[0] <= (gap := min(gaps)) and self.size - slots[-1] < gap:
            is_months = gap * 12 % self.size == 0
            return f"{gap * 12 // self.size} months" if is_months else f"{gap} weeks"
        if 12 % count == 0 and all(abs(g - self.size / count) <= 1 for g in {*gaps, over_new_year}):
            return f"{12 // count} months"
        return f"weeks {self.named(slots)}"

    def _last_day(self, slot: int, year: int) -> date:
        if self.size == 12:
            return date(year, slot, monthrange(year, slot)[1])
        if self.size == 48:
            return date(year, (slot + 3) // 4, 7 * ((slot - 1) % 4 + 1))
        return date.fromisocalendar(year, 1, 5) + timedelta(weeks=slot - 1)

    def first_from(self, slots: Sequence[int], start: date) -> date:
        """A marked week is due on its Friday, and a month on its last day."""
        years = range(start.year - 1, start.year + 3)
        return min(day for s in slots for y in years if (day := self._last_day(s, y)) >= start)


def _week_in(text: str) -> int | None:
    found = _WEEK.fullmatch(plain(text))
    return int(found[1]) if found and 0 < int(found[1]) <= 53 else None


def _month_in(text: str) -> int | None:
    found = re.fullmatch(r"([a-z]+)(?: \d\d| \d{4})?", plain(text))
    return MONTH_NAMED.get(found[1]) if found else None


def _day_in(text: str) -> date | None:
    moment = date_in(text) if text[:1].isdecimal() and is_date(text) else None
    return moment.date() if moment else None


def _longest_run(values: Sequence[object]) -> list[int]:
    runs = groupby(range(len(values)), key=lambda place: values[place] is not None)
    return max((list(places) for is_set, places in runs if is_set), key=len, default=[])


def grid_in(headers: Sequence[str], least: int = _FEWEST_COLUMNS) -> YearGrid | None:
    """From a run of headers that are months, week numbers, or dates a week or a month apart."""
    months, weeks = list(map(_month_in, headers)), list(map(_week_in, headers))
    if len(run := _longest_run(months)) >= least:
        return YearGrid({place: months[place] or 0 for place in run[:12]}, 12)
    if len(run := _longest_run(weeks)) >= least:
        numbers = [weeks[place] or 0 for place in run]
        if numbers == list(range(1, 13)):
            return YearGrid(dict(zip(run, numbers, strict=True)), 12)
        if max(numbers) <= 5 and len(run) in (48, 52, 53):  # Counted afresh in each month.
            return YearGrid({place: n for n, place in enumerate(run, 1)}, min(len(run), 52))
        if all(b - a == 1 or (b == 1 and a >= 52) for a, b in pairwise(numbers)):
            return YearGrid(dict(zip(run, numbers, strict=True)), 52)
    days = list(map(_day_in, headers))
    if len(run := _longest_run(days)) >= least:
        dated = {place: day for place in run if (day := days[place])}
        steps = {(b - a).days for a, b in pairwise(dated.values())}
        if steps <= {7}:
            return YearGrid(
                {p: (d + timedelta(1)).isocalendar().week for p, d in dated.items()}, 52
            )
        if steps <= {28, 29, 30, 31}:
            return YearGrid({place: day.month for place, day in dated.items()}, 12)
    return None
