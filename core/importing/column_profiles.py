"""What a column's cells look like, and how well that suits each kind of role."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import datetime, time, timedelta
from functools import cached_property
from itertools import pairwise

from wrenchtime.core.importing.value_words import (
    number_in,
    status_abbreviated,
    status_meant,
    type_meant,
    urgency_in,
)
from wrenchtime.core.importing.vocabulary import blanks
from wrenchtime.core.plan.cells import Cell, CellError, Reading, Unreadable, as_text, plain
from wrenchtime.core.plan.dates import parse_clock, parse_moment
from wrenchtime.core.plan.quantities import UNIT_HOURS, parse_hours
from wrenchtime.core.plan.value_kinds import YesNo

LIST_UNITS = UNIT_HOURS | {"s": 1 / 3600}
_SAMPLE = 300
_LARGEST_GANG = 60
_MOST_CREWS = 60
_ANY_WAY = Reading(day_first=True, decimal_comma=False)
# Excel's numbers for the days from 1982 to 2064. Other bare numbers are no dates.
_DAY_NUMBERS = (30_000, 60_000)


def yes_or_no(cell: Cell) -> bool | None:
    with suppress(CellError):
        return YesNo().parse(cell, _ANY_WAY)
    return None


def is_date(cell: Cell) -> bool:
    number = re.fullmatch(r"\d{1,7}([.,]\d*)?", as_text(cell))
    if number and not _DAY_NUMBERS[0] < float(number[0].replace(",", ".")) < _DAY_NUMBERS[1]:
        return False
    with suppress(CellError):
        parse_moment(cell, _ANY_WAY)
        return True
    return False


def date_in(cell: Cell) -> datetime | None:
    with suppress(CellError):
        return parse_moment(cell, _ANY_WAY)
    return None


def _is_written_date(cell: Cell) -> bool:
    return not re.fullmatch(r"[\d]+([.,]\d+)?|-+|n/?a", as_text(cell).lower()) and is_date(cell)


def _is_clock(cell: Cell) -> bool:
    if isinstance(cell, datetime):
        return cell.year <= 1900
    with suppress(CellError):
        parse_clock(cell)
        return True
    return bool(re.fullmatch(r"\d{6}", as_text(cell)))


def hours_in(cell: Cell) -> float | None:
    with suppress(CellError):
        return parse_hours(cell, _ANY_WAY)
    return None


def _is_gang(cell: Cell) -> bool:
    number = re.fullmatch(r"(\d+)(?:[.,][05]0*)?", as_text(cell))
    return bool(number and int(number[1]) <= _LARGEST_GANG)


def _is_phrase(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(re.search(r"[^\W\d]{2}\W*\s.*[^\W\d]{2}", cell))


def _is_priority(cell: Cell) -> bool:
    text = as_text(cell)
    return number_in(text) is not None or urgency_in(text) is not None


class Profile:
    def __init__(self, header: str, cells: Sequence[Cell]) -> None:
        self.header, self.cells = header, cells
        self._fits: dict[str, float] = {}

    @cached_property
    def counts(self) -> Counter[Cell]:
        """Its filled cells, but for the header's repeats and Excel's errors."""
        counts = Counter(self.cells)
        for cell in [c for c in counts if c is None or isinstance(c, str)]:
            text = as_text(cell)
            if (
                isinstance(cell, Unreadable)
                or text in ("", self.header)
                or text.lower() in blanks()
            ):
                del counts[cell]
        return counts

    @cached_property
    def filled(self) -> int:
        return self.counts.total()

    @property
    def fill(self) -> float:
        return self.filled / max(len(self.cells), 1)

    @property
    def variety(self) -> float:
        """1 if no two cells are alike."""
        return len(self.counts) / max(self.filled, 1)

    @cached_property
    def _sample(self) -> list[tuple[Cell, int]]:
        return list(self.counts.items())[:: len(self.counts) // _SAMPLE + 1]

    def share(self, test: Callable[[Cell], object]) -> float:
        """Of the filled cells, judged from a sample."""
        total = sum(count for _, count in self._sample)
        return sum(count for cell, count in self._sample if test(cell)) / max(total, 1)

    def examples(self, most: int = 3) -> list[str]:
        return [" ".join(as_text(cell).split())[:40] for cell, _ in self.counts.most_common(most)]

    @cached_property
    def phrases(self) -> float:
        return self.share(_is_phrase)

    @cached_property
    def _dates(self) -> float:
        return self.share(_is_written_date)

    @cached_property
    def _numbers(self) -> float:
        return self.share(lambda cell: re.fullmatch(r"-?[\d.,:\s]+", as_text(cell)))

    @cached_property
    def _flags(self) -> float:
        """The share that says yes or no in words."""
        return self.share(lambda cell: len(as_text(cell)) > 1 and yes_or_no(cell) is not None)

    @cached_property
    def is_rising(self) -> bool:
        numbers = [int(t) for cell in list(self.counts)[:50] if (t := as_text(cell)).isdecimal()]
        return self.variety == 1 and all(a < b for a, b in pairwise(numbers))

    @cached_property
    def is_row_count(self) -> bool:
        first = [as_text(cell) for cell in list(self.counts)[:20]]
        return self.variety == 1 and first in (
            [str(n) for n in range(start, start + len(first))] for start in (0, 1)
        )

    @property
    def is_amounts(self) -> bool:
        """Whether it could be hours: mostly filled, with modest numbers that repeat."""
        is_modest = self.share(lambda cell: 0 < (hours_in(cell) or 0) <= 500) > 0.8
        is_a_count = self.is_rising and self.filled > 3
        return self.fill > 0.5 and len(self.counts) > 1 and is_modest and not is_a_count

    @property
    def has_few_values(self) -> bool:
        return len(self.counts) <= max(12, self.filled // 10)

    def fit(self, holds: str) -> float:
        """From 0, where the cells cannot be of this kind, to 1."""
        if holds not in self._fits:
            self._fits[holds] = self._fit(holds) if self.filled else 1
        return self._fits[holds]

    def _fit(self, holds: str) -> float:
        tests: dict[str, Callable[[Cell], object]] = {
            "anything": lambda _: True,
            "date": is_date,
            "clock": _is_clock,
            "people": _is_gang,
            "hours": lambda cell: hours_in(cell) is not None,
            "step": lambda cell: re.fullmatch(r"\w{0,3}\d{1,6}(\.0)?", as_text(cell)),
            "unit": lambda cell: plain(as_text(cell)) in LIST_UNITS,
            "yes or no": lambda cell: yes_or_no(cell) is not None,
            "percent": lambda cell: re.fullmatch(r"[\d.,]+\s*%?", as_text(cell)),
        }
        if holds in tests:
            share = self.share(tests[holds])
            if holds == "unit":  # Of the assets A to E, D is no day.
                share *= 2 * sum(bool(tests[holds](c)) for c, _ in self._sample) > len(self._sample)
            if holds == "hours":  # A column of zeros loses to one with estimates.
                return share * (0.7 + 0.3 * self.share(hours_in)) if share >= 0.5 else 0
            return share if share >= 0.5 else 0
        if self._dates > 0.5 or self._flags > 0.5:
            return 0
        return self._fit_of_words(holds)

    def _fit_of_words(self, holds: str) -> float:
        if holds == "id":
            if (
                self.share(
                    lambda c: isinstance(c, time | timedelta) or (isinstance(c, float) and c % 1)
                )
                > 0.5
            ):
                return 0
            is_gang = self.fit("people") == 1 and not self.is_rising
            return 0.3 if self.phrases >= 0.5 or is_gang else 1
        if holds == "text":
            has_letters = self.share(lambda c: re.search(r"[^\W\d_]", as_text(c)))
            is_code = self.share(lambda c: re.fullmatch(r"\S*\d\S*", as_text(c)))
            return 0 if has_letters < 0.5 else 0.9 + 0.1 * self.phrases - 0.4 * is_code
        if holds == "crew":
            if self.fit("people") and self._numbers > 0.5:
                return 0.5
            return 1 if len(self.counts) <= _MOST_CREWS else 0.55
        if holds == "label":
            return 0.5 if self.fit("people") else 1
        understood = {
            "status": lambda c: status_meant(as_text(c)) or status_abbreviated(as_text(c)),
            "priority": _is_priority,
            "type": lambda c: type_meant(as_text(c)),
        }
        # Where the words are unknown, only a plain header makes it one of these.
        return 0.5 + 0.5 * self.share(understood[holds])
