"""Reads a Repeat from a planner's words."""

import re

from wrenchtime.core.plan.cells import Cell, CellError, Reading, as_text, plain
from wrenchtime.core.plan.repeats import Repeat, Unit
from wrenchtime.core.plan.value_kinds import Kind

_UNITS: dict[str, tuple[Unit, int]] = {
    "d": ("day", 1),
    "w": ("week", 1),
    "m": ("month", 1),
    "y": ("month", 12),
}


class Repeats(Kind):
    width = 22

    def parse(self, cell: Cell, reading: Reading) -> Repeat:
        text = as_text(cell)
        if plain(text) == "weekdays":
            return Repeat(text, "week", weekdays=(0, 1, 2, 3, 4))
        if found := re.fullmatch(r"([1-9]\d{0,2}) ?([dwmy])[a-z]*", plain(text)):
            unit, size = _UNITS[found[2]]
            return Repeat(text, unit, int(found[1]) * size)
        raise CellError("must be a repeat, such as 3M, 2 weeks or weekdays")

    def to_cell(self, value: Repeat | None) -> Cell:
        return value.text if value else None
