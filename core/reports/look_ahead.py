"""The look-ahead: a crew's or a location's next shifts from Now, with room to write progress."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

from wrenchtime.core import wording
from wrenchtime.core.plan.dates import short_moment
from wrenchtime.core.plan.records import Job
from wrenchtime.core.reports.crew_sheets import ORDER_AND_TASK, order_entry, places_of
from wrenchtime.core.reports.hand_out_choice import HandOut, LookAhead
from wrenchtime.core.reports.hand_out_tables import (
    TICK_BOX,
    Entry,
    Heading,
    Row,
    Section,
    Table,
    hours_entry,
    text_entry,
)
from wrenchtime.core.reports.look_ahead_cells import LookAheadCells
from wrenchtime.core.reports.selection import Selection
from wrenchtime.core.reports.shift_changes import change_minutes, shifts_ahead
from wrenchtime.core.scheduling.model.step_model import OverheadTask, Task
from wrenchtime.core.views.job_columns import ASSET, CREW, LOCATION, SETUP, JobColumns

TO_REPORT = "Overdue or under way, with no hours booked in these shifts"
_BY_HAND = (
    Heading("Began at", least=36),
    Heading("Hours left", least=32),
    Heading("Remarks", least=64),
)


def ways_to_divide(columns: JobColumns) -> list[str]:
    """The columns worth offering. The planner's own may hold an area, a WBS or a contractor."""
    own = {header for job in columns.jobs for header in job.extra}
    setups = [SETUP] * bool(columns.plan.setups)
    return list(
        dict.fromkeys([CREW, LOCATION, ASSET, *setups, *(h for h in columns.named if h in own)])
    )


class _Part(NamedTuple):
    """A job's work in one shift. Times are steps."""

    start: int
    end: int
    hours: float
    task: Task


class _Sheets:
    def __init__(self, selection: Selection) -> None:
        self.selection, self.cells = selection, LookAheadCells(selection)
        self.horizon, self.model = selection.horizon, selection.outcome.model
        self.wanted = selection.choice.look_ahead or LookAhead()
        self.is_by_crew = self.wanted.by == CREW
        self.now = self.horizon.moment(self.model.now)
        places = places_of(selection).items()
        self.places = {h: cell for h, cell in places if h.text != self.wanted.by}
        self.broken = {each.job for each in selection.outcome.breaches if not each.is_excused}

    def groups(self) -> dict[str, list[Task]]:
        """With the jobs that the filter hides, so that it does not change the shifts."""
        selection, found = self.selection, defaultdict(list)
        required = map(self.model.task_named.__getitem__, selection.outcome.required_left_out)
        for task in (*selection.crew_days.tasks, *required):
            for name in () if isinstance(task, OverheadTask) else self._groups_of(task.job):
                found[name].append(task)
        names = selection.crews if self.is_by_crew else sorted(found, key=str.casefold)
        return {name: found[name] for name in names}

    def _groups_of(self, job: Job) -> list[str]:
        """In SAP's lists the asset is the location."""
        named, header = self.selection.columns.named, self.wanted.by
        asset = named[ASSET].text(job) if header == LOCATION else ""
        return [value or asset or f"No {header.lower()}" for value in named[header].values(job)]

    def _shifts(self, name: str, tasks: list[Task]) -> list[tuple[datetime, datetime]]:
        plan = self.selection.plan
        crews = {name} if self.is_by_crew else {n.crew for task in tasks for n in task.job.needs}
        timetables = {row.timetable for row in plan.crew_rows if row.name in crews}
        timetables |= {task.job.timetable for task in tasks}
        return shifts_ahead(self.now, self.wanted.hours, change_minutes(plan, timetables))

    def _parts(self, tasks: list[Task], since: datetime, until: datetime) -> Iterator[_Part]:
        first, last = self.horizon.step_up(since), self.horizon.step_up(until)
        for task in tasks:
            span = self.cells.span(task)
            if not span or span[0] >= last or span[1] < first:
                continue
            steps = task.worked(span[0])
            begun, ended = steps.searchsorted([first, last]).tolist()
            if ended > begun:
                # The last shift takes off what rounding up to a step put on.
                hours = min(ended * self.horizon.step_hours, task.job.hours_left)
                hours -= begun * self.horizon.step_hours
                yield _Part(int(steps[begun]), int(steps[ended - 1]) + 1, hours, task)
            elif not task.length:
                yield _Part(*span, 0, task)

    def _is_on_a_chosen_day(self, part: _Part) -> bool:
        crews = self.selection.columns.named[CREW].values(part.task.job)
        days = (self.selection.crew_days.day_at(crew, part.start) for crew in crews)
        return any(day in self.selection.days for day in days)

    def section(self, name: str, tasks: list[Task]) -> Section | None:
        shifts, cells, rows = self._shifts(name, tasks), self.cells, []
        tasks = [task for task in tasks if task.name in self.selection.jobs]
        booked, shown = set[Task](), set[Task]()
        for since, until in shifts:
            parts = sorted(self._parts(tasks, since, until), key=lambda p: (p.start, p.task.name))
            end = f"{until:%H:%M}" if until.date() == since.date() else f"{until:%a %H:%M}"
            for part in filter(self._is_on_a_chosen_day, parts):
                row = self._row(name, part.task, part, is_first=part.task not in booked)
                rows.append(row._replace(under=f"{short_moment(since)} to {end}"))
                shown.add(part.task)
            booked.update(part.task for part in parts)
        waiting = [t for t in tasks if t not in booked and (t.in_progress or cells.is_overdue(t))]
        waiting.sort(key=lambda task: (cells.span(task) or (), task.name))
        rows[:0] = [
            self._row(name, t, None, is_first=True)._replace(under=TO_REPORT) for t in waiting
        ]
        if not rows:
            return None
        title = f"{name}, {short_moment(self.now)} to {short_moment(shifts[-1][1])}"
        summary = self._summary([*shown, *waiting])
        if unbooked := [task.name for task in tasks if not cells.span(task)]:
            summary += f" Not scheduled yet: {wording.listed(unbooked)}."
        return Section(title, summary, rows)

    def _summary(self, tasks: list[Task]) -> str:
        cells, unstarted = self.cells, [t for t in tasks if not self.cells.is_under_way(t)]
        counts = {
            "under way": len(tasks) - len(unstarted),
            "overdue to start": sum(map(cells.is_overdue, tasks)),
            "critical": sum(map(cells.is_critical, tasks)),
        }
        parts = [f"{count:,} {what}" for what, count in counts.items() if count]
        said = f"Look-ahead: {', '.join([wording.counted(len(tasks), 'job'), *parts])}."
        is_stale = any(
            t.name in self.broken or cells.is_overdue(t) or not cells.span(t) for t in tasks
        )
        return said + " Some of these times and floats no longer hold: Schedule again." * is_stale

    def _time(self, step: int) -> Entry:
        moment = self.horizon.moment(step)
        return Entry(f"{moment:%H:%M}", moment, "hh:mm")

    def _people(self, name: str, task: Task, part: _Part | None) -> Entry:
        """The sheet's own crew first."""
        needs = sorted(task.job.needs, key=lambda need: need.crew != name)
        names = self.selection.crew_days.people_on(task, part.start, part.end) if part else []
        return text_entry(
            "\n".join(wording.people(n.people, n.crew) for n in needs), [", ".join(names)]
        )

    def _row(self, name: str, task: Task, part: _Part | None, *, is_first: bool) -> Row:
        job, span, notes = task.job, self.cells.span(task), []
        if not task.length:
            notes.append("Milestone.")
        if span and part and span[1] > part.end:
            notes.append(f"Goes on until {short_moment(self.horizon.moment(span[1]))}.")
        if task.stops:
            notes.append("Stops the asset.")
        return Row(
            (
                TICK_BOX,
                self._time(part.start) if part else Entry(),
                self._time(part.end) if part and task.length else Entry(),
                order_entry(self.selection, job),
                text_entry(job.description, notes),
                *(cell(job) for cell in self.places.values()),
                self._people(name, task, part),
                hours_entry(part.hours if part else job.hours_left),
                self.cells.state(task, is_first=is_first),
                self.cells.waits_for(task) if is_first else Entry(),
                self.cells.float_of(task, is_first=is_first),
                *[Entry()] * len(_BY_HAND),
            )
        )


def look_ahead(selection: Selection) -> Table:
    sheets = _Sheets(selection)
    sections = [sheets.section(*group) for group in sheets.groups().items()]
    headings = (
        *(Heading("Done"), Heading("From"), Heading("To"), *ORDER_AND_TASK, *sheets.places),
        Heading("People", share=2, least=48),
        Heading("Hours", is_figure=True),
        Heading("State", share=2, least=52),
        Heading("Waits for", share=3, least=66),
        Heading("Float", share=1, least=52),
        *_BY_HAND,
    )
    notice = selection.notice(of_crews=not sheets.is_by_crew, of_days=True)
    return Table(HandOut.AHEAD, headings, list(filter(None, sections)), notice, is_written_on=True)
