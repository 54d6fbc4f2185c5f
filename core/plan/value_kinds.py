"""The kinds of value that a column can hold: how each is read, checked and written."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from enum import StrEnum
from typing import Any

from wrenchtime.core.plan import dates, quantities
from wrenchtime.core.plan.cells import Cell, CellError, Notation, Reading, as_text, plain, written
from wrenchtime.core.plan.span_words import parse_span
from wrenchtime.core.plan.spans import Span, Time

LONGEST_TEXT = 32_767  # What one Excel cell holds.


class Kind:
    """Free text, and the base of every other kind."""

    width = 28
    target: str | None = None
    """The sheet whose ids a value of this kind names."""

    def parse(self, cell: Cell, reading: Reading) -> Any:
        """The value of a cell that is not blank. Raises CellError."""
        return as_text(cell)

    def fault(self, value: Any) -> str | None:
        """What is wrong with a value, if anything."""
        if isinstance(value, str) and len(value) > LONGEST_TEXT:
            return f"must be at most {LONGEST_TEXT:,} characters"
        return None

    def to_cell(self, value: Any) -> Cell:
        return value or None

    def to_text(self, cell: Cell, notation: Notation) -> str:
        """What to show for a cell of this kind. Typed back in, it gives the same value."""
        return written(cell, notation)

    def choices(self) -> tuple[str, ...]:
        return ()

    def mentions(self, value: Any) -> tuple[str, ...]:
        """The ids on the target sheet that the value names."""
        return ()

    def renamed(self, value: Any, renames: Mapping[str, str]) -> Any:
        """The value with these ids changed. One whose new id is empty is taken out."""
        return value


class Text(Kind):
    width = 42


class Name(Kind):
    """The id of a row."""

    width = 22

    def fault(self, value: str) -> str | None:
        return (
            "must not contain ';', which separates lists" if ";" in value else super().fault(value)
        )


class Reference(Kind):
    width = 20

    def __init__(self, target: str, *, must_exist: bool = True) -> None:
        self.target = target
        self.must_exist = must_exist

    def parse(self, cell: Cell, reading: Reading) -> str:
        text = as_text(cell)
        return reading.known(self.target or "", text) or text

    def mentions(self, value: str) -> tuple[str, ...]:
        return (value,) if value else ()

    def renamed(self, value: str, renames: Mapping[str, str]) -> str:
        return renames.get(value, value)


class References(Kind):
    """Several ids, with ; between them."""

    def __init__(self, target: str) -> None:
        self.target = target

    def parse(self, cell: Cell, reading: Reading) -> tuple[str, ...]:
        def known(text: str) -> str:
            return reading.known(self.target or "", text.strip()) or text.strip()

        items = as_text(cell).split(";")
        # A comma parts them too, unless it is in a name.
        parts = (
            [i] if reading.known(self.target or "", i.strip()) else i.split(",") for i in items
        )
        return tuple(dict.fromkeys(filter(None, (known(p) for each in parts for p in each))))

    def to_cell(self, value: tuple[str, ...]) -> Cell:
        return "; ".join(value) or None

    def mentions(self, value: tuple[str, ...]) -> tuple[str, ...]:
        return value

    def renamed(self, value: tuple[str, ...], renames: Mapping[str, str]) -> tuple[str, ...]:
        return tuple(filter(None, (renames.get(name, name) for name in value)))


@dataclass(frozen=True)
class Number(Kind):
    least: float = 0
    most: float = 1e12
    whole: bool = False
    above_zero: bool = False
    width = 12

    def parse(self, cell: Cell, reading: Reading) -> float:
        number = quantities.parse_number(cell, reading)
        return int(number) if self.whole and number.is_integer() else number

    def fault(self, value: float) -> str | None:
        if self.whole and value % 1:
            return "must be a whole number"
        if self.above_zero and value <= 0:
            return "must be more than 0"
        if not value >= self.least:
            return f"must be at least {self.least:,.10g}"
        return None if value <= self.most else f"must be at most {self.most:,.0f}"

    def to_cell(self, value: float | None) -> Cell:
        return value


@dataclass(frozen=True, init=False)
class Hours(Number):
    time: Time = Time.WORKING

    def __init__(self, time: Time, *, most: float = 1e7, above_zero: bool = False) -> None:
        super().__init__(most=most, above_zero=above_zero)
        object.__setattr__(self, "time", time)

    def parse(self, cell: Cell, reading: Reading) -> float:
        if self.time == Time.WORKING:
            return quantities.parse_hours(cell, reading)
        return parse_span(cell, reading, self.time)

    def to_cell(self, value: float | None) -> Cell:
        return value.text if isinstance(value, Span) else value

    def to_text(self, cell: Cell, notation: Notation) -> str:
        clock = quantities.on_the_clock(cell) if isinstance(cell, float) else None
        return clock or written(cell, notation)


@dataclass(frozen=True)
class Percent(Number):
    """85, 85% and Excel's 0.85 are all 85."""

    least: float = 2
    most: float = 100

    def parse(self, cell: Cell, reading: Reading) -> float:
        if isinstance(cell, str) and "%" in cell:
            return quantities.parse_number(cell.replace("%", ""), reading)
        number = quantities.parse_number(cell, reading)
        return round(number * 100, 9) if number <= 1 else number


_PRIORITY_WORDS = {
    1: "a emergency immediate critical urgent highest sofort notfall dringend urgence urgente",
    2: "b high hoch haute haut elevee eleve alta alto",
    3: "c medium normal mittel moyenne moyen normale media medio routine",
    4: "d low niedrig gering basse bas faible baja bajo",
    5: "e lowest",
}
_PRIORITIES = {word: rank for rank, words in _PRIORITY_WORDS.items() for word in words.split()}
_VERY = re.compile(r"(?:very|sehr|tres|muy) (\w+)")


@dataclass(frozen=True)
class Rank(Number):
    """A priority: 1, A, P2 - Medium, 1-hoch or High. Lower is more urgent."""

    most: float = 9999
    whole: bool = True
    width = 9

    def parse(self, cell: Cell, reading: Reading) -> float:
        text = as_text(cell)
        if not isinstance(cell, str) or re.fullmatch(r"-?[\d.,]+", text):
            return super().parse(cell, reading)
        words = plain(text)
        if not text.startswith("#") and (number := re.search(r"\d{1,9}", words)):  # Not #DIV/0!
            return int(number.group())
        if (very := _VERY.match(words)) and _PRIORITIES.get(very.group(1)) in (2, 4):
            return 1 if _PRIORITIES[very.group(1)] == 2 else 5
        if (first := words.partition(" ")[0]) in _PRIORITIES:
            return _PRIORITIES[first]
        raise CellError("must be a priority, such as 1, B, P2 or High")


_YES = {"yes", "y", "true", "1", "x", "ja", "j", "wahr", "oui", "vrai", "si", "verdadero", "failed"}
_YES |= {"sim", "verdadeiro", "waar", "vero"}
_NO = {"no", "n", "false", "0", "nein", "falsch", "non", "faux", "falso", "suspended", "censored"}
_NO |= {"nao", "nee", "onwaar"}


class YesNo(Kind):
    width = 10

    def parse(self, cell: Cell, reading: Reading) -> bool:
        word = plain(as_text(cell))
        if word not in _YES and word not in _NO:
            raise CellError("must be yes or no")
        return word in _YES

    def to_cell(self, value: bool | None) -> Cell:
        return None if value is None else as_text(value)

    def choices(self) -> tuple[str, ...]:
        return ("yes", "no")


@dataclass(frozen=True, eq=False)
class Choice(Kind):
    options: type[StrEnum]
    synonyms: Mapping[str, StrEnum] = field(default_factory=dict)
    width = 13

    def parse(self, cell: Cell, reading: Reading) -> StrEnum:
        word = plain(as_text(cell))
        for option in self.options:
            if plain(option) == word:
                return option
        if word in self.synonyms:
            return self.synonyms[word]
        raise CellError("must be one of " + ", ".join(self.choices()))

    def fault(self, value: str) -> str | None:
        known = isinstance(value, self.options) or value in self.choices()
        return None if known else "must be one of " + ", ".join(self.choices())

    def to_cell(self, value: StrEnum | None) -> Cell:
        return None if value is None else str(value)

    def choices(self) -> tuple[str, ...]:
        return tuple(map(str, self.options))


class Moment(Kind):
    width = 17

    def parse(self, cell: Cell, reading: Reading) -> Any:
        return dates.parse_moment(cell, reading)


class Until(Moment):
    """The end of something. Where whole days are meant, Friday is the midnight that ends it."""

    def parse(self, cell: Cell, reading: Reading) -> Any:
        moment = dates.parse_moment(cell, reading)
        is_whole_day = moment and reading.whole_days and not dates.has_time_of_day(cell)
        return moment + timedelta(days=1) if moment and is_whole_day else moment

    def to_text(self, cell: Cell, notation: Notation) -> str:
        return as_text(self.as_whole_day(cell) if notation.whole_days else cell)

    @staticmethod
    def as_whole_day(cell: Cell) -> Cell:
        """The cell that holds this moment where whole days are meant."""
        if isinstance(cell, datetime) and cell.time() == time():
            return cell.date() - timedelta(days=1)
        return cell


class Day(Moment):
    width = 12

    def parse(self, cell: Cell, reading: Reading) -> Any:
        moment = dates.parse_moment(cell, reading)
        return moment and moment.date()


class Clock(Kind):
    width = 9

    def parse(self, cell: Cell, reading: Reading) -> Any:
        return dates.parse_clock(cell)


class Weekdays(Kind):
    width = 14

    def parse(self, cell: Cell, reading: Reading) -> frozenset[int]:
        return dates.parse_weekdays(cell)

    def to_cell(self, value: frozenset[int]) -> Cell:
        return dates.show_weekdays(value)
