"""What a spreadsheet cell can hold, and the conventions needed to read one."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from typing import NamedTuple

from wrenchtime.core import wording

Cell = str | int | float | bool | datetime | date | time | timedelta | None

# Marks that cannot be seen go, and spaces that only look like spaces become spaces.
_INVISIBLE = str.maketrans("\u00a0\u202f\u2009", "   ", "\u200b\u200e\u200f\u2060\ufeff")


class CellError(ValueError):
    """A cell cannot be read. The message says what is expected, in a planner's words."""


class AmbiguousCellError(CellError):
    """A cell has two readings, and nothing around it tells which is meant."""


class Unreadable(str):
    """What a cell shows when Excel has no value for it: an error, or a formula never computed."""


class Verbatim(str):
    """Text that was copied from a text cell, and so stays text whatever it looks like."""


class Notation(NamedTuple):
    """How to show cells to a planner."""

    decimal_comma: bool = False
    whole_days: bool = False
    """Whether a midnight that ends something shows as the day that it ends."""


@dataclass(frozen=True)
class Reading:
    """What the cells around one cell say about how to read it."""

    day_first: bool | None = None
    decimal_comma: bool | None = None
    unit_hours: float = 1.0
    names: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    """For each sheet, its ids by their exact and their loose spelling."""
    year: int | None = None
    """For a date that is typed without one. A file has to state it."""
    whole_days: bool = False
    """Whether a date with no time, where it ends something, means through that day."""
    week_from: date | None = None
    """For a weekday that is typed with no date: the first such day from this one on."""
    unit: str = ""
    """The header's word for its unit, which outside working time says more than `unit_hours`."""

    def known(self, sheet: str, text: str) -> str | None:
        """The id on that sheet that the text means, whatever its case and spacing."""
        names = self.names.get(sheet, {})
        return names.get(text) or names.get(loose(text))


def loose(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).split()).casefold()


@lru_cache(maxsize=8192)
def plain(text: str) -> str:
    """Lower-case words with no accents or punctuation, for comparing headers and keywords."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W_]+", bare))


def is_blank(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and not as_text(cell))


def as_text(cell: Cell) -> str:
    """The cell as a person would read it out."""
    if isinstance(cell, str):
        if cell.isascii():
            return cell.strip()
        return unicodedata.normalize("NFC", cell.translate(_INVISIBLE)).strip()
    if cell is None:
        return ""
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, datetime):
        return cell.isoformat(" ", "seconds" if cell.second else "minutes")
    if isinstance(cell, time):
        return cell.isoformat("seconds" if cell.second else "minutes")
    if isinstance(cell, timedelta):
        hours, minutes = divmod(round(cell / timedelta(minutes=1)), 60)
        return f"{hours}:{minutes:02}"
    return str(cell)


def written(cell: Cell, notation: Notation) -> str:
    """The cell as a planner would type it."""
    if isinstance(cell, float) and notation.decimal_comma:
        return as_text(cell).replace(".", ",")
    if isinstance(cell, timedelta):
        return wording.clock(round(cell.total_seconds()))
    return as_text(cell)
