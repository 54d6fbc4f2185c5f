"""A rota: days on and days off that repeat, whatever the day of the week."""

import re
from dataclasses import dataclass, field
from datetime import date
from itertools import groupby
from typing import Self

from wrenchtime.core.plan.cells import Cell, CellError, Reading, as_text
from wrenchtime.core.plan.value_kinds import Kind

LONGEST_CYCLE_DAYS = 366
_NUMBERS = ("one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")
_SHIFTS = "day|night|earl(?:y|ie)|late|morning|afternoon|evening"
_RUN = re.compile(
    rf"(?P<count>[0-9]{{1,4}}|{'|'.join(_NUMBERS)})[\s-]*"
    rf"(?:(?P<unit>week|shift|{_SHIFTS})s?[\s-]*)?(?P<state>on|off)?"
)
_BETWEEN_RUNS = re.compile(r"(?:[\s,;/.+&–-]|and|then)*")
_NOT_A_ROTA = "must say which days are on and which are off, such as 4 on, 4 off"


@dataclass(frozen=True)
class Rota:
    days: tuple[bool, ...]
    """Whether each day of the cycle is worked."""
    text: str = field(compare=False)

    @classmethod
    def of(cls, days: tuple[bool, ...]) -> Self:
        runs = (f"{len(list(run))} {'on' if is_on else 'off'}" for is_on, run in groupby(days))
        return cls(days, ", ".join(runs))

    @property
    def is_in_whole_weeks(self) -> bool:
        return not any(len(list(run)) % 7 for _, run in groupby(self.days))

    def is_on(self, days_after_first: int) -> bool:
        return self.days[days_after_first % len(self.days)]


class Rotas(Kind):
    width = 26

    def parse(self, cell: Cell, reading: Reading) -> Rota:
        if isinstance(cell, date):
            raise CellError(f"was turned into a date by Excel; it {_NOT_A_ROTA}")
        text = as_text(cell)
        words = re.sub(r"rest( days?)?", "off", text.lower())
        words = re.sub(r"^week on\W+week off$", "1 week on, 1 week off", words)
        runs = list(_RUN.finditer(words))
        is_said = all(run["state"] or run["unit"] not in (None, "week") for run in runs)
        if not (is_said and _BETWEEN_RUNS.fullmatch(_RUN.sub("", words))):
            raise CellError(_NOT_A_ROTA)
        if sum(map(_days_in, runs)) > LONGEST_CYCLE_DAYS:
            raise CellError(f"must repeat within {LONGEST_CYCLE_DAYS} days")
        days = [_shift_of(run) for run in runs for _ in range(_days_in(run))]
        if len(shifts := [each for each in dict.fromkeys(days) if each not in ("off", "")]) > 1:
            rows = (f'"{Rota.of(tuple(d == s for d in days)).text}" for the {s}s' for s in shifts)
            raise CellError(f"has more than one shift; give each its own row: {'; '.join(rows)}")
        return Rota(tuple(day != "off" for day in days), text)

    def fault(self, value: Rota) -> str | None:
        return None if isinstance(value, Rota) and len(set(value.days)) == 2 else _NOT_A_ROTA

    def to_cell(self, value: Rota | None) -> Cell:
        return value.text if isinstance(value, Rota) else value


def _shift_of(run: re.Match[str]) -> str:
    """Such as "night", or "off". Nothing for days on that do not say."""
    named = "" if run["unit"] in (None, "week", "shift") else run["unit"]
    return "off" if run["state"] == "off" else named.replace("early", "earlie")


def _days_in(run: re.Match[str]) -> int:
    count = int(run["count"]) if run["count"].isdigit() else _NUMBERS.index(run["count"]) + 1
    return count * (7 if run["unit"] == "week" else 1)
