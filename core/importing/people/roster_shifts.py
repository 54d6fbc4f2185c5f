"""Matches a roster's shifts to the plan's timetables."""

import re
from dataclasses import replace

from wrenchtime.core.importing.list_cells import as_id
from wrenchtime.core.importing.people.roster_words import roster_words
from wrenchtime.core.importing.value_maps import BLANK, Basis
from wrenchtime.core.plan.cells import CellError, Reading, loose, plain
from wrenchtime.core.plan.plan import TIMETABLES, Plan
from wrenchtime.core.plan.records import Period
from wrenchtime.core.plan.timetable_week import PRESETS

HOURS_EXAMPLE = "Mon-Fri 22:00-06:00"
_HOURS = re.compile(r"(.+?)\s+(\d\d?:\d\d)\s*[-–]\s*(\d\d?:\d\d)")


def period_in(text: str) -> Period | None:
    """Days and hours, as in Mon-Fri 22:00-06:00."""
    if not (parts := _HOURS.fullmatch(text.strip())):
        return None
    cells = zip(("days", "start", "end"), parts.groups(), strict=True)
    try:
        return Period(**{n: TIMETABLES.column(n).parse(cell, Reading()) for n, cell in cells})
    except CellError:
        return None


def _telling_words(text: str) -> list[str]:
    words = (word for word in plain(text).split() if word not in roster_words("shift"))
    return [word.removesuffix("s") if len(word) > 3 else word for word in words]


class Shifts:
    def __init__(self, plan: Plan) -> None:
        self._own = plan.ids(TIMETABLES)
        self.new = {
            n: replace(period, name=n) for n, period in PRESETS.items() if not self._same(n)
        }
        """The timetables that the plan gains if anybody works them."""

    def _same(self, text: str) -> str | None:
        return next((name for name in self._own if loose(name) == loose(text)), None)

    def named(self, text: str) -> str | None:
        return self._same(text) or next((n for n in self.new if loose(n) == loose(text)), None)

    def answered(self, shift: str, answer: str) -> str | None:
        """Days and hours make a timetable with the shift's name, unless the plan has that."""
        if not (period := period_in(answer)):
            return self.named(answer)
        name = as_id(answer if shift == BLANK else shift)
        if not self._same(name):
            self.new[name] = replace(period, name=name)
        return self._same(name) or name

    def timetable_for(self, shift: str) -> tuple[str | None, Basis]:
        if name := self.named(shift) or self.answered(shift, shift):
            return name, Basis.KNOWN
        words = _telling_words(shift)
        like = [name for name in (*self._own, *PRESETS) if words and _telling_words(name) == words]
        # A rota's teams are its name with a letter.
        like = like or [name for name in self._own if words and plain(name).split()[-1:] == words]
        found = {self.named(name) for name in like}
        return (found.pop(), Basis.GUESSED) if len(found) == 1 else (None, Basis.UNKNOWN)
