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
_TWO_SHIFTS = (
    "has more than one shift; give each its own row, such as 2 on, 6 off for the days "
    "and 2 off, 2 on, 4 off for the nights"
)


@dataclass(frozen=True)
class Rota:
    days: tuple[bool, ...]
    """Whether each day of the cycle is worked."""
    text: str = field(compare=False)

    @classmethod
    def of(cls, days: tuple[bool, ...]) -> Self:
        runs = (f"{len(list(run))} {'on' if is_on else 'off'}" for is_on, run in groupby(days))
        return cls(days, ", ".join(runs))

    def is_on(self, days_after_first: int) -> bool:
        return self.days[days_after_first % len(self.days)]


class Rotas(Kind):
    width = 26

    def parse(self, cell: Cell, reading: Reading) -> Rota:
        if isinstance(cell, date):
            raise CellError(f"was turned into a date by Excel; it {_NOT_A_ROTA}")
        text = as_text(cell)
        runs = list(_RUN.finditer(text.lower()))
        is_said = all(run["state"] or run["unit"] not in (None, "week") for run in runs)
        if not (is_said and _BETWEEN_RUNS.fullmatch(_RUN.sub("", text.lower()))):
            raise CellError(_NOT_A_ROTA)
        if len({run["unit"] for run in runs if run["state"] != "off"} - {None, "week"}) > 1:
            raise CellError(_TWO_SHIFTS)
        lengths = [(_days_in(run), run["state"] != "off") for run in runs]
        if sum(length for length, _ in lengths) > LONGEST_CYCLE_DAYS:
            raise CellError(f"must repeat within {LONGEST_CYCLE_DAYS} days")
        return Rota(tuple(is_on for length, is_on in lengths for _ in range(length)), text)

    def fault(self, value: Rota) -> str | None:
        return None if isinstance(value, Rota) and len(set(value.days)) == 2 else _NOT_A_ROTA

    def to_cell(self, value: Rota | None) -> Cell:
        return value.text if isinstance(value, Rota) else value


def _days_in(run: re.Match[str]) -> int:
    count = int(run["count"]) if run["count"].isdigit() else _NUMBERS.index(run["count"]) + 1
    return count * (7 if run["unit"] == "week" else 1)
