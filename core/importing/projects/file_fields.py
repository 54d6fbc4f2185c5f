"""One record of a project file: texts by name, read as numbers and dates or refused by line."""

import re
from datetime import datetime
from functools import lru_cache

from wrenchtime.core.plan.problems import PlanError, Problem

MOST_HOURS, MOST_LAG_HOURS = 1e7, 1e6
_FIRST_YEAR, _LAST_YEAR = 1901, 2199
_MOMENT = re.compile(r"(\d{4})-(\d\d?)-(\d\d?)(?:[ T](\d\d?)[:.](\d\d)(?:[:.\dZ+-]*))?", re.ASCII)
_CLOCK = re.compile(r"(\d\d?)[:.](\d\d)(?::(\d\d)[.\dZ+:-]*)?\s*(?:([ap])\.?m\.?)?", re.I | re.A)


def refusal(file: str, line: int, message: str, value: str = "") -> PlanError:
    return PlanError([Problem(message, f"{file}, line {line:,}", value=value)])


@lru_cache(maxsize=8192)
def moment_in(text: str) -> datetime | None:
    """To the minute. None if it is no date, or one that no plan can hold."""
    if not (found := _MOMENT.fullmatch(text)):
        return None
    year, month, day, hour, minute = (int(part or 0) for part in found.groups())
    try:
        return (
            datetime(year, month, day, hour, minute) if _FIRST_YEAR <= year <= _LAST_YEAR else None
        )
    except ValueError:
        return None


def minute_in(text: str) -> int | None:
    """A time of day. 23:59 stands for the day's end."""
    if not (found := _CLOCK.fullmatch(text.strip())):
        return None
    hour = int(found[1]) % 12 + 12 * (found[4] in "pP") if found[4] else int(found[1])
    minute = 60 * hour + int(found[2])
    return None if minute > 1440 or int(found[2]) > 59 else 1440 if minute == 1439 else minute


class Fields:
    __slots__ = ()

    def text(self, name: str) -> str:
        raise NotImplementedError

    def refuse(self, name: str, message: str) -> PlanError:
        """The error for this field. The message follows its value and name in a sentence."""
        raise NotImplementedError

    def number(self, name: str, least: float = -1e15, most: float = 1e15) -> float | None:
        if not (text := self.text(name)):
            return None
        try:
            number = float(text.replace(",", "."))
        except ValueError:
            raise self.refuse(name, "is not a number") from None
        if not least <= number <= most:
            raise self.refuse(name, f"must be from {least:,.0f} to {most:,.0f}")
        return number

    def moment(self, name: str) -> datetime | None:
        if not (text := self.text(name)) or text == "NA":
            return None
        if not (moment := moment_in(text)):
            years = f"from {_FIRST_YEAR} to {_LAST_YEAR}"
            raise self.refuse(name, f"is not a date such as 2027-03-01 08:00, {years}")
        return moment
