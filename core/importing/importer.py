"""Reads a list into jobs, and accounts for every row of it."""

import math
from collections import Counter
from dataclasses import dataclass, field, replace
from datetime import datetime
from statistics import median
from typing import Any, NamedTuple

from wrenchtime.core import wording
from wrenchtime.core.garbage_collection import without_collecting_garbage
from wrenchtime.core.importing.choices import Choices, QuestionError
from wrenchtime.core.importing.job_rows import RowReader
from wrenchtime.core.importing.list_cells import CellReader
from wrenchtime.core.importing.list_formats import ListFile
from wrenchtime.core.importing.list_ids import Marks, ids_in
from wrenchtime.core.importing.list_table import TOO_WIDE, ListTable, find_table
from wrenchtime.core.importing.listed_overheads import OverheadFinder, Overheads
from wrenchtime.core.importing.non_job_rows import furniture_in
from wrenchtime.core.importing.outline import summary_rows
from wrenchtime.core.importing.predecessors import Network, links_of, operations_in_turn
from wrenchtime.core.importing.statuses import CLOSED
from wrenchtime.core.importing.value_maps import Value
from wrenchtime.core.plan.problems import PlanError, Problem
from wrenchtime.core.plan.records import Asset, Job, Status

USUAL_HOURS = 2.0
"""For work with no estimate, in a list that has none to go by."""
_SHORTEST_ASSUMED_HOURS, _LONGEST_ASSUMED_HOURS = 1, 8
IS_COMPLETE = "is complete"


class Skipped(NamedTuple):
    row: int
    job: str
    why: str


class ClosedWork(NamedTuple):
    """The closed work that a plan needs from a list, by the list's ids."""

    jobs: frozenset[str] = frozenset()
    """Their rows are read as jobs, and not skipped."""
    unlisted: frozenset[str] = frozenset()
    """They have no row, but the plan has them, so links to them hold."""


@dataclass
class Backlog:
    """The jobs in a list. Every row under its header is a job here, or is skipped."""

    file: ListFile
    table: ListTable
    reader: CellReader
    """It knows which cells were not understood, and counts what was assumed."""
    values: dict[str, dict[str, Value]]
    jobs: list[Job] = field(default_factory=list)
    assets: list[Asset] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)
    closed: dict[str, Status] = field(default_factory=dict)
    """The jobs that the list reports as done or cancelled."""
    wanted: ClosedWork = field(default_factory=ClosedWork)
    linked_elsewhere: set[str] = field(default_factory=set)
    """The ids that links name and no row has."""
    all_work: list[tuple[Job, str]] | None = None
    """Every open or done job with its order, once a shutdown has had to choose among them."""
    row_of: dict[str, int] = field(default_factory=dict)
    order_of: dict[str, str] = field(default_factory=dict)
    """The work order that each job is, or is an operation of. Empty if its row names none."""
    summaries: dict[int, list[int]] = field(default_factory=dict)
    """Each summary row, with all the rows under it."""
    chains: dict[str, list[str]] = field(default_factory=dict)
    """The orders whose operations were made to follow each other."""
    side_by_side: list[str] = field(default_factory=list)
    """The orders whose operations were left unlinked for looking like overheads."""
    overheads: Overheads = field(default_factory=Overheads)
    lag_units: list[float] = field(default_factory=list)
    """If any lag named no unit, those of the durations. It was read in the first."""
    guessed_unit: float | None = None
    made_on: datetime | None = None
    """When its newest job was raised."""

    @property
    def warnings(self) -> list[Problem]:
        """Cells that were not understood, in rows that were imported."""
        return sorted(self.reader.warnings, key=lambda problem: problem.row or 0)

    @property
    def current_jobs(self) -> list[Job]:
        """Without the closed ones that were read only for the plan's sake."""
        return [job for job in self.jobs if not (job.is_closed and job.name in self.closed)]

    @property
    def guessed_hours(self) -> float:
        """The work whose duration came neither from the list nor from the planner."""
        is_ours = self.reader.choices.default_hours is None
        return sum(job.work_hours for job in self.jobs if is_ours and job.has_assumed_duration)

    @property
    def work_hours(self) -> float:
        return sum(job.work_hours for job in self.current_jobs) - self.guessed_hours


def read_backlog(file: ListFile, choices: Choices) -> Backlog:
    """Raises QuestionError where only the planner can tell, and PlanError if it holds no job."""
    return backlog_in(file, find_table(file, choices), choices)


@without_collecting_garbage()
def backlog_in(
    file: ListFile, table: ListTable, choices: Choices, wanted: ClosedWork | None = None
) -> Backlog:
    if not table.columns.keys() & {"name", "description", "operation_text"}:
        raise PlanError(
            f"{file.name}: no column in row {table.header_row} is known as a job's id or "
            f"description. Its headers are: {wording.listed(table.headers, 12)}."
        )
    passed_over = furniture_in(table)
    skipped = [Skipped(row, "", why) for row, why in passed_over.items()]
    # Page headers and totals must not count as evidence for how dates and numbers are written.
    data = replace(table, rows={n: row for n, row in table.rows.items() if n not in passed_over})
    reader = CellReader(data if skipped else table, choices, file.decimal_comma)
    rows = RowReader(reader)
    backlog = Backlog(
        file, table, reader, rows.values, skipped=skipped, wanted=wanted or ClosedWork()
    )
    backlog.summaries = summary_rows(reader, list(data.rows))
    network = Network(summaries=backlog.summaries, unlisted=backlog.wanted.unlisted)
    fields = _read_rows(backlog, rows, network)
    finder = OverheadFinder(reader, backlog.row_of)
    for name, each in fields.items():
        each["is_overhead"] = finder.is_stated(name, backlog.order_of[name])
    current = (each for name, each in fields.items() if backlog.row_of[name] not in network.closed)
    _assume_durations(reader, [each for each in current if not each["is_overhead"]])
    network.hours = {name: each["duration_hours"] or 0 for name, each in fields.items()}
    _chain_operations(backlog, rows, network, fields, finder)
    links = links_of(reader, network)
    backlog.jobs = [Job(name, after=links[name], **each) for name, each in fields.items()]
    finder.look_at_the_rest(backlog.current_jobs, backlog.chains)
    backlog.linked_elsewhere = network.linked_elsewhere
    backlog.overheads, backlog.lag_units = finder.found, network.lag_units
    backlog.assets, backlog.guessed_unit = rows.assets.records, rows.efforts.guessed_unit
    backlog.made_on = reader.latest("created")
    backlog.skipped.sort()
    if not backlog.jobs and not backlog.closed:
        why = [Problem(f"skipped: {s.why}", table.sheet, s.row) for s in backlog.skipped[:20]]
        raise PlanError([Problem("The list has no jobs.", table.sheet), *why])
    return backlog


def _read_rows(backlog: Backlog, rows: RowReader, network: Network) -> dict[str, dict[str, Any]]:
    reader, table = backlog.reader, backlog.reader.table
    fields: dict[str, dict[str, Any]] = {}
    first_row, repeats = backlog.row_of, Counter[str]()
    ids = list(ids_in(table))
    statuses = {row: rows.statuses.status(row) for row, *_ in ids}
    # Of rows that share an id, an open one outranks the closed, and then the last counts.
    by_rank = sorted(ids if backlog.wanted.jobs else (), key=lambda r: statuses[r[0]] not in CLOSED)
    telling = {name: row for row, name, *_ in by_rank if row not in network.summaries}
    for row, name, order, is_operation in ids:
        network.listed[row], status, why = name, statuses[row], ""
        is_closed = status in CLOSED and not (reader.choices.is_history or row in network.summaries)
        if is_closed:
            network.closed.add(row)
            backlog.closed[name] = status
        if row in network.summaries:
            why = "is a summary row"
        elif is_closed and not (name in backlog.wanted.jobs and telling[name] == row):
            why = IS_COMPLETE if status == Status.DONE else "is cancelled"
        elif name in first_row and table.rows[row] == table.rows[first_row[name]]:
            why = f"repeats row {first_row[name]}"
        elif table.is_too_wide(row):
            why = TOO_WIDE
        if why:
            backlog.skipped.append(Skipped(row, name, why))
        else:
            unused = name
            while unused in first_row:
                repeats[name] += 1
                unused = f"{name} #{repeats[name] + 1}"
            if unused != name:
                reader.tally["repeated ids"] += 1
                message = f"is also on row {first_row[name]}; this one became {unused}"
                role = "name" if order else "second_id"
                reader.warnings.append(reader.problem(row, role, message))
            first_row[unused], network.jobs[row] = row, unused
            backlog.order_of[unused] = order
            fields[unused] = rows.fields(row, status)
        if is_operation:
            network.orders[order].append(row)
    return fields


def _assume_durations(reader: CellReader, fields: list[dict[str, Any]]) -> None:
    """Open work with no estimate gets the list's middle one, marked as assumed."""
    lacking = [f for f in fields if f["duration_hours"] is None and f["status"] not in CLOSED]
    if lacking:
        hours = assumed_hours(reader, [each["duration_hours"] for each in fields])
        for each in lacking:
            each["duration_hours"] = each["assumed_hours"] = hours


def assumed_hours(reader: CellReader, listed: list[float | None]) -> float:
    """For a row with no estimate. Raises QuestionError if the list has none to go by."""
    table = reader.table
    if reader.choices.default_hours is not None:
        return reader.choices.default_hours
    if not any(table.text(row, role) for role in ("duration_hours", "work") for row in table.rows):
        unread = wording.listed([table.headers[place] for place in table.unread], 12)
        asked = "The list gives no durations" + f" (not read: {unread})" * bool(unread)
        raise QuestionError("default_hours", Problem(asked, table.sheet))
    middle = math.ceil(2 * median([hours for hours in listed if hours] or [USUAL_HOURS])) / 2
    return min(max(middle, _SHORTEST_ASSUMED_HOURS), _LONGEST_ASSUMED_HOURS)


def _chain_operations(
    backlog: Backlog,
    rows: RowReader,
    network: Network,
    fields: dict[str, dict[str, Any]],
    finder: OverheadFinder,
) -> None:
    choices = backlog.reader.choices
    marks = Marks(choices.in_turn)
    for order, names in operations_in_turn(network).items():
        operations = [fields[name] for name in names]
        # Where only the order is said to be under way, that is its first open operation.
        if all(each["status"] == Status.IN_PROGRESS for each in operations):
            for name in names[1:]:
                is_own = rows.statuses.is_own(backlog.row_of[name])
                if not is_own and "remaining_hours" not in fields[name]:
                    fields[name]["status"] = Status.READY
        wanted = marks.on(order)
        wanted = choices.links_operations if wanted is None else wanted
        work = [name for name in names if not fields[name]["is_overhead"]]
        open_to_doubt = {
            name: network.hours[name]
            for name in work
            if backlog.row_of[name] not in finder.found.answered
        }
        if not wanted and open_to_doubt and finder.guess_order(open_to_doubt):
            work = [name for name in work if name not in open_to_doubt]
            backlog.side_by_side += [order] * (wanted is None)
        if wanted is not False and len(work) > 1:
            network.chains[order] = work
    backlog.chains = network.chains
