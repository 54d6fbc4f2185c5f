"""What a hand-out says, in a form that a PDF and a workbook can both lay out."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from wrenchtime.core import wording
from wrenchtime.core.plan.dates import short_moment
from wrenchtime.core.reports.hand_out_choice import HandOut
from wrenchtime.core.scheduling.model.step_model import Task
from wrenchtime.core.views.crew_days import CrewDays

HOURS = "hours"
"""In place of an Excel number format, which for hours depends on the number."""


class Entry(NamedTuple):
    """One cell."""

    text: str = ""
    value: float | date | time | timedelta | None = None
    """What Excel holds in place of the text, shown in `number_format`."""
    number_format: str = ""
    note: str = ""
    """Goes under the text, fainter."""


TICK_BOX = Entry("☐")


def text_entry(text: str, notes: Sequence[str] = ()) -> Entry:
    lines = (" ".join(line.split()) for line in text.splitlines())
    return Entry("\n".join(filter(None, lines)), note=" ".join(filter(None, notes)))


def count_entry(count: int | None) -> Entry:
    return Entry(str(count), count) if count else Entry()


def hours_entry(hours: float) -> Entry:
    return Entry(wording.hours(hours).removesuffix(" h"), hours, HOURS)


def moment_entry(moment: datetime) -> Entry:
    return Entry(short_moment(moment), moment, "ddd d mmm hh:mm")


def clock_entry(crew_days: CrewDays, step: int, day: int, *, is_end: bool = False) -> Entry:
    text, moment = crew_days.clock(step, day, is_end=is_end), crew_days.horizon.moment(step)
    since_midnight = moment - datetime.combine(crew_days.days[day], time())
    if since_midnight < timedelta(days=1) or text == "24:00":
        return Entry(text, since_midnight, "[hh]:mm")
    return Entry(text, moment, "ddd hh:mm")


class Heading(NamedTuple):
    """A column's head, and how the column takes its width."""

    text: str
    share: int = 0
    """Of the room that wrapping columns divide. With none it is as wide as its widest cell."""
    is_figure: bool = False
    least: float = 0
    """Points, as for a column that is written in by hand."""


class Row(NamedTuple):
    cells: Sequence[Entry]
    task: Task | None = None
    """Whose bar it has, in a Gantt chart."""
    at_top: Sequence[Entry] | None = None
    """Set if it goes on from the row above: its cells when that row is on another page."""
    under: str = ""
    """A subheading. It stands across the page above the first of its rows there."""


@dataclass(frozen=True)
class Section:
    """It starts on a page of its own."""

    title: str
    summary: str
    rows: list[Row]
    days: Sequence[date] = ()
    """Those that a Gantt chart spans."""


@dataclass(frozen=True)
class Table:
    sheet: HandOut
    headings: Sequence[Heading]
    sections: list[Section]
    notice: str
    """What was filtered out."""
    is_written_on: bool = False
