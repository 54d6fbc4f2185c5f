"""The Week view's rows and columns, and which cards stand in each cell. Sizes are pixels."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from typing import NamedTuple

import numpy as np

from wrenchtime.core.plan.dates import short_day
from wrenchtime.core.plan.records import CrewKind, Job
from wrenchtime.core.views.crew_days import FEW_CREWS, CrewDays, Stint
from wrenchtime.core.views.job_columns import DAY
from wrenchtime.core.views.job_filter import JobFilter
from wrenchtime.core.views.person_days import PersonDays

SHORT_JOB_HOURS = 0.5
_FEWEST_TO_FOLD, _CROWDED_CELL = 4, 7
_CARDS_DOWN_AN_OPEN_DAY = 8
_FEW_PEOPLE = 40
GAP = 3
STRIPE = 11
CARD_MARGINS = STRIPE + 6


class ShortJobs(NamedTuple):
    """A card that stands for many."""

    stints: list[Stint]


def cards_for(stints: list[Stint]) -> list[Stint | ShortJobs]:
    is_short = [(stint.task.job.duration_hours or 0) <= SHORT_JOB_HOURS for stint in stints]
    if len(stints) < _CROWDED_CELL or sum(is_short) < _FEWEST_TO_FOLD:
        return list(stints)
    pairs = list(zip(stints, is_short, strict=True))
    return [ShortJobs([s for s, short in pairs if short]), *(s for s, short in pairs if not short)]


class DayColumn(NamedTuple):
    day: int
    left: int
    width: int


@dataclass
class CrewRow:
    crew: str
    stints: dict[int, list[Stint]]
    """By day, those that the filter lets through."""
    cards: dict[int, list[Stint | ShortJobs]] = field(default_factory=dict)
    is_folded: bool = False
    open_day: int | None = None
    """The day whose cards are spread across the row, in place of all the others."""
    across: int = 1
    down: int = 0
    top: int = 0
    height: int = 0


class WeekTable:
    def __init__(self, days: CrewDays, jobs: list[Job], chosen: JobFilter, line: int) -> None:
        """`line` is the height of a line of a card."""
        self.days, self.line = days, line
        self.is_by_person = isinstance(days, PersonDays)
        self.has_line_for_names = bool(days.outcome.model.people) and not self.is_by_person
        self.heading_height, self.title_height = line + 12, line + 18
        self._listed = [n for n, day in enumerate(days.days) if chosen.allows(DAY, short_day(day))]
        rows = {crew: CrewRow(crew, {}) for crew in days.crews if chosen.allows_row(days, crew)}
        names, listed = {job.name for job in jobs}, set(self._listed)
        for (crew, day), stints in sorted(days.stints.items(), key=lambda each: each[0][1]):
            kept = [stint for stint in stints if stint.task.job.name in names]
            if kept and crew in rows and day in listed:
                rows[crew].stints[day], rows[crew].cards[day] = kept, cards_for(kept)
        self.rows = list(rows.values())
        self.columns: list[DayColumn] = []
        self.description_width = 0
        """What most descriptions need. In a narrower card they get a second line."""
        self.card_lines = 3
        self.width = self.height = 0

    @property
    def starts_folded(self) -> bool:
        """Many crews' cards would be screens of scrolling. Their loads alone are one screen."""
        most = _FEW_PEOPLE if self.is_by_person else FEW_CREWS
        return sum(bool(row.stints) for row in self.rows) > most

    def steps(self, day: int) -> tuple[int, int]:
        horizon, midnight = self.days.horizon, datetime.combine(self.days.days[day], time())
        since, until = (horizon.step_up(midnight + timedelta(days=n)) for n in (0, 1))
        return max(since, 0), min(until, horizon.steps)

    def working_steps(self, day: int) -> tuple[int, int]:
        """From when the first person comes to when the last one goes."""
        (since, until), crews = self.steps(day), self.days.outcome.model.crews
        people = [crew.present[since:until] for crew in crews if crew.kind == CrewKind.PEOPLE]
        staffed = since + np.flatnonzero(np.sum(people, axis=0))
        return (int(staffed[0]), int(staffed[-1]) + 1) if len(staffed) else (since, until)

    def card_height(self, row: CrewRow) -> int:
        lines = self.card_lines if row.open_day is None else 2
        return (lines + self.has_line_for_names) * self.line + 5 + GAP

    def lay_out(self, width: int, folded: Mapping[str, bool], opened: Mapping[str, int]) -> None:
        usually = self.starts_folded
        for row in self.rows:
            row.is_folded = folded.get(row.crew, usually)
            row.open_day = day if (day := opened.get(row.crew)) in self._listed else None
        self._lay_out_days(width)
        self.height = 0
        for row in self.rows:
            row.top, row.height = self.height, self.heading_height
            if row.open_day is not None:
                count = len(row.stints.get(row.open_day, ()))
                most = max(1, width // (21 * self.line))
                row.across = min(max(-(-count // _CARDS_DOWN_AN_OPEN_DAY), 2), most)
                row.down = -(-count // row.across)
                row.height += self.title_height + row.down * self.card_height(row) + 2 * GAP
            elif row.cards and not row.is_folded:
                row.down = max(map(len, row.cards.values()))
                row.height += row.down * self.card_height(row) + 2 * GAP
            self.height += row.height

    def _lay_out_days(self, width: int) -> None:
        """Days with no work give their room to the others, if there are any."""
        staffed = {
            day
            for row in self.rows
            for day, load in enumerate(self.days.loads(row.crew))
            if load.present
        }
        wide = {day for row in self.rows for day in row.stints} or staffed
        narrow = {
            day: self.line * (4 if day in staffed else 3) for day in self._listed if day not in wide
        }
        has_cards = any(row.cards and not row.is_folded for row in self.rows)
        each = (width - sum(narrow.values())) // max(len(self._listed) - len(narrow), 1)
        each = max(each, self.line * (9 if has_cards else 6))
        room = each - 2 * GAP - CARD_MARGINS
        self.card_lines = (
            4
            if room < self.description_width
            else 3
            if room < self.description_width + 6 * self.line
            else 2
        )
        if self.is_by_person:  # There are many rows to get on the screen.
            self.card_lines = min(self.card_lines, 3)
        self.columns, self.width = [], 0
        for day in self._listed:
            self.columns.append(DayColumn(day, self.width, narrow.get(day, each)))
            self.width += self.columns[-1].width
