"""A crew's week on one page, however much is in it.

The lines are broken here and not by whoever draws them, since what the page says depends on what
fits. It gives up, in turn: large type, a column for each day, assets and the ends of long
descriptions, a line for each operation, and the shortest jobs.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from wrenchtime.core import wording
from wrenchtime.core.plan.dates import short_day
from wrenchtime.core.reports.crew_sheets import work_in_words
from wrenchtime.core.reports.hand_out_tables import Entry, clock_entry
from wrenchtime.core.reports.paper import LEADING
from wrenchtime.core.reports.selection import Selection
from wrenchtime.core.reports.text_widths import estimated_width, wrapped
from wrenchtime.core.views.crew_days import Stint

GAP = 6
"""Points between columns."""
_LEAST = 6.5
"""The smallest type, in points."""
_HEAD_HEIGHT = 66
_SHORT_DESCRIPTION = 36


class Look(Enum):
    DAY = auto()
    LOAD = auto()
    JOB = auto()
    MORE = auto()
    """A further line of the job above."""


class Line(NamedTuple):
    look: Look
    entry: Entry
    clock: Entry = Entry()


@dataclass(frozen=True)
class WeekPage:
    title: str
    tab: str
    """A short title, for a worksheet."""
    summary: str
    notice: str
    """What was filtered out, and what was condensed."""
    size: float
    pitch: float
    """From one line to the next: more than the type needs, where there is room."""
    clock_width: float
    columns: list[list[Line]]


class _Item(NamedTuple):
    clock: Entry
    text: str
    stints: list[Stint]

    @property
    def hours(self) -> float:
        return sum(stint.hours for stint in self.stints)


_Items = dict[int, list[_Item]]
"""By day."""
_Fit = tuple[float, list[list[Line]]]
"""The size of the type, and the columns."""


def week_pages(selection: Selection) -> Iterator[WeekPage]:
    return (_Week(selection, crew, days).page() for crew, days in selection.crew_weeks())


def _unbroken(text: str) -> str:
    return text.replace(" ", "\u00a0")


class _Week:
    def __init__(self, selection: Selection, crew: str, days: list[int]) -> None:
        self.selection, self.crew, self.days = selection, crew, days
        self.paper, loads = selection.choice.paper, selection.crew_days.loads(crew)

        def is_weekday(day: int) -> bool:
            return selection.date_of(day).weekday() < 5

        self.stints = {
            day: selection.stints.get((crew, day), [])
            for day in days
            if (crew, day) in selection.stints or (loads[day].present and is_weekday(day))
        }
        self.heads = {day: self._head(day) for day in self.stints}
        self.full = self._items(is_brief=False)
        clocks = (item.clock.text for items in self.full.values() for item in items)
        self.clock_ems = max(map(estimated_width, clocks)) + 0.6

    def page(self) -> WeekPage:
        selection, crew = self.selection, self.crew
        (size, columns), condensed = next((fit, how) for fit, how in self._attempts() if fit)
        notices = [selection.notice(of_days=True)]
        if condensed:
            notices.append(f"To fit one page, {'; '.join(condensed)}. The day sheets have it all.")
        first = selection.date_of(self.days[0])
        return WeekPage(
            selection.week_title(crew, self.days),
            f"{crew[:20]} {first.day} {first:%b}",
            f"Week on one page: {work_in_words(selection, crew, self.days)}. "
            "2×3 h: 2 people for 3 hours. ←: begun earlier. →: goes on. ◆: milestone.",
            " ".join(filter(None, notices)),
            size,
            min(size * LEADING * 1.25, (self.paper.height - _HEAD_HEIGHT) / max(map(len, columns))),
            self.clock_ems * size,
            columns,
        )

    def _attempts(self) -> Iterator[tuple[_Fit | None, list[str]]]:
        yield self._fitted(self.full), []
        jobs = [stint.task.job for stints in self.stints.values() for stint in stints]
        how = ["assets are left off"] * any(job.asset for job in jobs)
        if any(len(job.description) > _SHORT_DESCRIPTION for job in jobs):
            how.append("long descriptions are cut short")
        brief = self._items(is_brief=True)
        yield self._fitted(brief), how
        orders = {day: self._by_order(items) for day, items in brief.items()}
        if orders != brief:
            how = [*how, "an order's operations on one day share a line"]
            yield self._fitted(orders), how
        yield self._folded(orders, how)

    def _head(self, day: int) -> list[Line]:
        when = self.selection.date_of(day)
        load = work_in_words(self.selection, self.crew, [day])
        return [
            Line(Look.DAY, Entry(short_day(when), when, "ddd d mmm")),
            Line(Look.LOAD, Entry(load)),
        ]

    def _items(self, *, is_brief: bool) -> _Items:
        selection = self.selection

        def text(stint: Stint) -> str:
            job, hours = stint.task.job, _unbroken(wording.hours(stint.hours))
            task, asset = " ".join(job.description.split()), selection.columns.asset_name(job)
            if is_brief and len(task) > _SHORT_DESCRIPTION:
                task = task[: _SHORT_DESCRIPTION - 1].rstrip() + "…"
            size = f"{stint.people}×{hours}" if stint.people > 1 else hours
            parts = (
                f"{job.name} {task}".strip(),
                "" if is_brief else " ".join(asset.split()),
                "←" * stint.is_continued + size + "→" * stint.goes_on if job.hours_left else "◆",
            )
            return "\u00a0· ".join(filter(None, parts))

        return {
            day: [_Item(clock_entry(selection.crew_days, s.start, day), text(s), [s]) for s in each]
            for day, each in self.stints.items()
        }

    def _by_order(self, items: list[_Item]) -> list[_Item]:
        of_order = defaultdict(list)
        for item in items:
            of_order[self.selection.columns.order(item.stints[0].task.job)].append(item)
        merged = []
        for order, (first, *others) in of_order.items():
            if others:
                stints = [stint for item in (first, *others) for stint in item.stints]
                place = self.selection.columns.asset_name(stints[0].task.job)[:_SHORT_DESCRIPTION]
                text = f"{order} {place} · {len(stints)} operations, {_work(stints)}"
                first = _Item(first.clock, text, stints)
            merged.append(first)
        return merged

    def _folded(self, items: _Items, how: list[str]) -> tuple[_Fit | None, list[str]]:
        """With as few of the shortest as will do turned into a count under their day."""
        places = [(day, place) for day, each in items.items() for place in range(len(each))]
        # Among equals the last of each day go first, so that no one day loses all its lines.
        places.sort(key=lambda at: (items[at[0]][at[1]].hours, -at[1]))

        def fit(count: int) -> _Fit | None:
            gone, kept = set(places[:count]), {}
            for day, each in items.items():
                kept[day] = [item for n, item in enumerate(each) if (day, n) not in gone]
                rest = [s for n, item in enumerate(each) if (day, n) in gone for s in item.stints]
                if rest:
                    text = f"and {wording.counted(len(rest), 'short job')}, {_work(rest)}"
                    kept[day].append(_Item(Entry(), text, rest))
            return self._running_on(kept, _LEAST)

        count = bisect_left(range(len(places)), True, key=lambda count: fit(count) is not None)
        folded = [items[day][place] for day, place in places[:count]]
        jobs = wording.counted(len({s.task for item in folded for s in item.stints}), "job")
        longest = wording.hours(max((item.hours for item in folded), default=0))
        return fit(count), [*how, f"{jobs} of {longest} or less in a day are only counted"]

    def _room(self, size: float) -> int:
        return int((self.paper.height - _HEAD_HEIGHT) / (size * LEADING))

    def _lines(self, item: _Item, size: float, columns: int) -> list[Line]:
        ems = (self.paper.width / columns - GAP) / size - self.clock_ems
        first, *more = wrapped(item.text, ems)
        return [
            Line(Look.JOB, Entry(first), item.clock),
            *(Line(Look.MORE, Entry(m)) for m in more),
        ]

    def _fitted(self, items: _Items) -> _Fit | None:
        """A column for each day is worth some size of type, but not the smallest."""
        by_day, running = self._column_a_day, self._running_on
        ways = (by_day, 9), (by_day, 8), (by_day, 7), (running, 8), (running, 7)
        fits = (way(items, size) for way, size in (*ways, (by_day, _LEAST), (running, _LEAST)))
        return next(filter(None, fits), None)

    def _column_a_day(self, items: _Items, size: float) -> _Fit | None:
        if max(map(len, items.values())) > self._room(size):
            return None
        columns = [
            self.heads[day] + [line for i in each for line in self._lines(i, size, len(items))]
            for day, each in items.items()
        ]
        return (size, columns) if max(map(len, columns)) <= self._room(size) else None

    def _running_on(self, items: _Items, size: float) -> _Fit | None:
        """As in a newspaper, so that a quiet day leaves its room to a busy one."""
        flows = (self._flow(items, size, count) for count in (3, 4, 5))
        return next(((size, columns) for columns in flows if columns), None)

    def _flow(self, items: _Items, size: float, count: int) -> list[list[Line]] | None:
        room, columns = self._room(size), list[list[Line]]([[]])
        if sum(map(len, items.values())) > room * count:
            return None
        for day, each in items.items():
            head = self.heads[day]
            for place, lines in enumerate([self._lines(i, size, count) for i in each] or [[]]):
                block = lines if place else head + lines
                if len(columns[-1]) + len(block) > room:
                    again = Line(Look.DAY, Entry(f"{head[0].entry.text}, continued"))
                    columns.append([again] if place else [])
                columns[-1] += block
                if len(columns) > count or len(columns[-1]) > room:
                    return None
        return columns + [[] for _ in range(count - len(columns))]


def _work(stints: list[Stint]) -> str:
    return _unbroken(wording.hours(sum(stint.hours * (stint.people or 1) for stint in stints)))
