"""Reads a list into jobs, and accounts for every row of it."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from wrenchtime.core import wording
from wrenchtime.core.excel.headers import is_totals_row, squashed
from wrenchtime.core.importing.formats import ListFile
from wrenchtime.core.importing.linking import Network, links_of
from wrenchtime.core.importing.outline import summary_rows
from wrenchtime.core.importing.rows import DEFAULT_CREW, QuestionError, RowError, RowReader, as_id
from wrenchtime.core.importing.table import Choices, Table, find_table
from wrenchtime.core.importing.vocabulary import list_spellings
from wrenchtime.core.plan.cells import as_text, is_blank, loose
from wrenchtime.core.plan.lists import Need
from wrenchtime.core.plan.problems import PlanError, Problem
from wrenchtime.core.plan.records import Job, Status

_NO_DURATION = "has no duration"


class Skipped(NamedTuple):
    row: int
    job: str
    why: str


@dataclass
class Backlog:
    """The jobs in a list. Every row under its header is a job here, or is skipped."""

    table: Table
    jobs: list[Job] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)
    closed: dict[str, Status] = field(default_factory=dict)
    """The jobs that the list reports as done or cancelled."""
    notes: list[str] = field(default_factory=list)
    """What was assumed."""
    warnings: list[Problem] = field(default_factory=list)
    """Cells that were not understood, in rows that were imported."""

    @property
    def work_hours(self) -> float:
        return sum(job.work_hours for job in self.jobs)


def read_backlog(file: ListFile, choices: Choices) -> Backlog:
    """Raises QuestionError where only the planner can tell, and PlanError if it holds no job."""
    table = find_table(file, choices)
    if not table.columns.keys() & {"name", "description", "operation_text"}:
        raise PlanError(
            f"{file.name}: no column in row {table.header_row} is known as a job's id or "
            f"description. Its headers are: {wording.listed(table.headers, 12)}."
        )
    backlog = Backlog(table, notes=list(table.notes))
    rows = _rows_with_data(backlog)
    # Page headers and totals must not count as evidence for how dates and numbers are written.
    reader = RowReader(
        replace(table, rows={r: table.rows[r] for r in rows}), choices, file.decimal_comma
    )
    network = Network(summaries=summary_rows(reader, rows))
    _read_jobs(backlog, reader, network)
    links = links_of(reader, network)
    backlog.jobs = _with_one_spelling([replace(job, after=links[job.name]) for job in backlog.jobs])
    backlog.skipped.sort()
    backlog.warnings = sorted(reader.warnings, key=lambda problem: problem.row or 0)
    backlog.notes += _assumptions(file, reader)
    lacks_durations = any(skipped.why == _NO_DURATION for skipped in backlog.skipped)
    if not backlog.jobs and (lacks_durations or not backlog.closed):
        raise _nothing_imported(backlog)
    return backlog


def _rows_with_data(backlog: Backlog) -> list[int]:
    table, rows = backlog.table, []
    headers = {squashed(header) for header in table.headers}
    for number, row in table.rows.items():
        texts = [text for cell in row if (text := as_text(cell))]
        has_effort = any(table.text(number, role) for role in ("duration_hours", "work"))
        like_header = sum(squashed(text) in headers for text in texts[:4] if not text[0].isdigit())
        if like_header > 1 and len(list_spellings().match(row, guess=False)) * 2 > len(
            table.columns
        ):
            why = "repeats the header"
        elif _adds_up(table, number, texts[0]):
            why = "is a row of totals"
        elif len(table.headers) > 2 and len(texts) == 1 and not has_effort:
            why = "is a title or a note"
        elif not any(
            table.text(number, r) for r in ("name", "operation", "description", "operation_text")
        ):
            why = "has no id and no description"
        else:
            rows.append(number)
            continue
        backlog.skipped.append(Skipped(number, "", why))
    return rows


def _adds_up(table: Table, row: int, first_text: str) -> bool:
    if re.fullmatch(r"\*+", first_text):  # How SAP marks its sums.
        return not table.text(row, "description")
    return is_totals_row(table.rows[row]) and not re.search(r"\d", table.text(row, "name"))


def _read_jobs(backlog: Backlog, reader: RowReader, network: Network) -> None:
    table, order = reader.table, ""
    first_row: dict[str, int] = {}
    for position, row in enumerate(table.rows, 1):
        steps = [
            as_id(text) for role in ("operation", "suboperation") if (text := table.text(row, role))
        ]
        # Some lists give the order on its first operation only.
        order = as_id(table.text(row, "name")) or (order if steps else "")
        name = "-".join([order, *steps]) if order else _made_up_id(backlog, row, position)
        network.listed[row] = name
        status = reader.status(row)
        try:
            if row in network.summaries:
                raise RowError("is a summary row")
            if status in (Status.DONE, Status.CANCELLED) and not reader.choices.is_history:
                network.closed.add(row)
                backlog.closed[name] = status
                raise RowError("is complete" if status == Status.DONE else "is cancelled")
            if name in first_row and table.rows[row] == table.rows[first_row[name]]:
                raise RowError(f"repeats row {first_row[name]}")
            if len(table.rows[row]) > table.width and not all(
                map(is_blank, table.rows[row][table.width :])
            ):
                raise RowError("has more cells than the header, so they may be shifted")
            job = reader.job(row, _unused(name, first_row), status)
        except RowError as error:
            backlog.skipped.append(Skipped(row, name, str(error)))
        else:
            if job.name != name:
                message = f"is also on row {first_row[name]}; this one became {job.name}"
                reader.warnings.append(reader.problem(row, "name", message))
            first_row[job.name], network.jobs[row] = row, job.name
            backlog.jobs.append(job)
        if order and steps:
            network.orders[order].append(row)


def _made_up_id(backlog: Backlog, row: int, position: int) -> str:
    if "name" in backlog.table.columns:
        return f"Row {row}"
    if position == 1:
        backlog.notes.append("The list has no ids, so its rows were numbered.")
    return str(position)


def _unused(name: str, taken: dict[str, int]) -> str:
    unused, count = name, 1
    while unused in taken:
        count += 1
        unused = f"{name} #{count}"
    return unused


def _with_one_spelling(jobs: list[Job]) -> list[Job]:
    """Fitter, fitter and FITTER are one crew."""
    spelt: dict[str, str] = {}

    def needs(job: Job) -> tuple[Need, ...]:
        people: Counter[str] = Counter()
        for crew, count in job.needs:
            people[spelt.setdefault(loose(crew), crew)] += count
        return tuple(Need(*need) for need in people.items())

    return [job if (tidy := needs(job)) == job.needs else replace(job, needs=tidy) for job in jobs]


def _assumptions(file: ListFile, reader: RowReader) -> list[str]:
    notes, tally = list(reader.notes), reader.tally
    if len(file.grids) > 1:
        notes.append(f'Of {len(file.grids)} sheets, "{reader.table.sheet}" was read.')
    if file.guessed_encoding:
        notes.append(
            f"The file does not state its encoding. It was read as {file.guessed_encoding}."
        )
    if count := tally["no crew"]:
        notes.append(f"{wording.counted(count, 'job')} named no crew, and went to {DEFAULT_CREW}.")
    if count := tally["default durations"]:
        hours = wording.hours(reader.choices.default_hours or 0)
        notes.append(f"{wording.counted(count, 'job')} had no duration, and got {hours}.")
    if tally["lags in days"]:
        notes.append(
            "A lag in days was counted at 8 h a day, and lags are clock hours. Check After."
        )
    if tally["whole days"]:
        notes.append("A finish date with no time was taken as the end of that day.")
    if reader.unknown_statuses:
        statuses = wording.listed(sorted(reader.unknown_statuses), 6)
        notes.append(f"These statuses are not known, and were taken as Ready: {statuses}.")
    return notes


def _nothing_imported(backlog: Backlog) -> PlanError:
    sheet = backlog.table.sheet
    if any(skipped.why == _NO_DURATION for skipped in backlog.skipped):
        return QuestionError("default_hours", Problem("The list gives no durations", sheet))
    skipped = [Problem(f"skipped: {each.why}", sheet, each.row) for each in backlog.skipped[:20]]
    return PlanError([Problem("The list has no jobs.", sheet), *skipped])
