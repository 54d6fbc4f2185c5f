"""Fills the schedule's dates into the plan's copy of its list, and accounts for every row."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from typing import NamedTuple

from wrenchtime.core.garbage_collection import without_collecting_garbage
from wrenchtime.core.importing.dates_back.crew_changes import CrewWriter
from wrenchtime.core.importing.dates_back.date_columns import DateColumn, date_columns
from wrenchtime.core.importing.list_copies import ListCopy, copy_in
from wrenchtime.core.importing.projects.project_memory import is_from_project_file
from wrenchtime.core.plan.cells import Cell, as_text
from wrenchtime.core.plan.plan import IMPORTED, LIST_COPY, Plan
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.scheduling.outcome import Outcome, assess, require_schedule

_HOW = "update this plan with it (File, Import a list; or import --into). Your edits stay."
_AGAIN = f"Import the list again, and {_HOW}"


class DatedRow(NamedTuple):
    job: str
    place: int
    order: str
    cells: list[Cell]
    is_changed: bool


@dataclass
class DatedList:
    copy: ListCopy
    columns: list[DateColumn]
    crews: CrewWriter
    rows: list[DatedRow] = field(default_factory=list)
    not_scheduled: list[str] = field(default_factory=list)
    not_in_list: list[str] = field(default_factory=list)
    """The plan's open jobs that have no row."""
    from_earlier_list: list[str] = field(default_factory=list)
    deleted: int = 0
    """The list's rows whose job the plan no longer has."""
    flagged: list[str] = field(default_factory=list)
    """The jobs whose place in the schedule breaks a rule."""
    split_orders: list[str] = field(default_factory=list)
    guessed_language: str = ""

    @property
    def added(self) -> list[DateColumn]:
        return [column for column in self.columns if column.is_added]

    @property
    def changed(self) -> list[DatedRow]:
        return [row for row in self.rows if row.is_changed]

    @property
    def summaries(self) -> dict[int, list[list[Cell]]]:
        """By the place of the row that they stand above. Without them an outline falls apart."""
        places, found = [row.place for row in self.rows], defaultdict(list)
        for first, last, cells in self.copy.summaries:
            at = bisect_left(places, first)
            if at < len(places) and places[at] <= last:
                found[places[at]].append([*cells, *[None] * len(self.added)])
        return found

    def lines(self, *, changed_only: bool) -> Iterator[list[Cell]]:
        """The heading, and then the rows."""
        copy, above = self.copy, ""
        for number, line in enumerate(copy.heading):
            is_named = not number or "task_code" in copy.heading[0]
            yield [*line, *(column.header if is_named else None for column in self.added)]
        summaries = {} if changed_only else self.summaries
        for _, place, order, cells, _ in self.changed if changed_only else self.rows:
            yield from summaries.get(place, ())
            # Some lists give the order on its first operation only, and that row may be left out.
            if order and order != above and not as_text(cells[at := copy.columns["name"]]):
                cells = [*cells[:at], order, *cells[at + 1 :]]
            above = order
            yield cells


@without_collecting_garbage()
def dated_list(plan: Plan) -> DatedList:
    """Raises PlanError if the plan has no list, or no schedule."""
    copy = _copy_to_fill(plan)
    outcome = require_schedule(assess(plan), "send back")
    dated, times = DatedList(copy, date_columns(copy), CrewWriter(plan, copy)), _times(outcome)
    imported = {row.place: row for row in plan.imported if row.job in plan.job_named}
    # An added column differs in every row, so it counts only where the list has no date to move.
    telling = [column for column in dated.columns if not column.is_added] or dated.columns
    room: list[Cell] = [None] * len(dated.added)
    for place, cells in enumerate(copy.rows, 1):
        row, is_earlier = imported.get(place), place > len(copy.rows) - copy.earlier
        if not row or (is_earlier and row.job not in times):
            dated.deleted += not is_earlier
            continue
        listed = [*cells, *room]
        for column in dated.columns:
            listed[column.place] = column.unswapped(listed[column.place])
        filled = list(listed)
        if row.job in times:
            _fill_dates(dated, filled, *times[row.job])
        else:
            dated.not_scheduled.append(row.job)
        dated.crews.fill(filled, plan.job_named[row.job], row)
        is_moved = any(filled[column.place] is not listed[column.place] for column in telling)
        is_changed = is_moved or row.job in dated.crews.written
        dated.rows.append(DatedRow(row.job, place, row.order, filled, is_changed))
        dated.from_earlier_list += [row.job] * is_earlier
    sent = {row.job for row in dated.rows}
    dated.not_in_list = [j.name for j in plan.jobs if j.name not in sent and not j.is_closed]
    broken = (breach.job for breach in outcome.breaches if not breach.is_excused)
    dated.flagged = [job for job in dict.fromkeys(broken) if job in sent]
    dated.split_orders = outcome.split_orders
    return dated


def _copy_to_fill(plan: Plan) -> ListCopy:
    copy = copy_in(plan)
    if not copy and is_from_project_file(plan):
        raise PlanError(
            "This plan came from a project file, which has no list to fill in. The way back is MS "
            "Project XML, which P6 also reads: export the schedule to a name ending in .xml, as in "
            "`wrenchtime report PLAN -o plan.xml`."
        )
    if copy and (any(row.place for row in plan.imported) or not copy.rows):
        return copy
    if plan.list_copy:
        sheet = IMPORTED if copy else LIST_COPY
        raise PlanError(f'The hidden sheet "{sheet.name}" has been changed. {_AGAIN}')
    if plan.imported:
        raise PlanError(
            f"This plan has no copy of its list: an earlier Wrenchtime kept none. {_AGAIN}"
        )
    raise PlanError(
        f"This plan was not imported from a list, so there is none to fill in. Import the list, "
        f"and {_HOW}"
    )


def _times(outcome: Outcome) -> dict[str, tuple[datetime, datetime]]:
    occupancy, moment = outcome.occupancy, outcome.model.horizon.moment
    tasks = *occupancy.placed(), *outcome.overheads.values()
    spans = {task.name: occupancy.span(task) for task in tasks}
    return {name: (moment(start), moment(end)) for name, (start, end) in spans.items()}


def _fill_dates(dated: DatedList, cells: list[Cell], start: datetime, end: datetime) -> None:
    # An end at 00:00 is commonly read as the whole of that day, as an import does too.
    if end.time() == time() and end > start:
        end -= timedelta(minutes=1)
    for column in dated.columns:
        moment = start if column.role.startswith("listed_start") else end
        cells[column.place] = column.filled(cells[column.place], moment)
        if column.style.pattern and not dated.guessed_language:
            dated.guessed_language = column.style.pattern.guessed_language(moment)
