"""The copy of a list that a plan keeps, so that dates can go back without the list's file."""

import json
import zlib
from base64 import b64decode, b64encode
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from typing import Any, NamedTuple

from wrenchtime.core.excel.grids import cell_at
from wrenchtime.core.excel.headers import squashed
from wrenchtime.core.excel.package import MOST_UNPACKED_BYTES
from wrenchtime.core.importing.header_words import claims_of
from wrenchtime.core.importing.importer import Backlog
from wrenchtime.core.importing.list_formats import TextForm
from wrenchtime.core.importing.number_formats import NumberFormat, formats_in
from wrenchtime.core.plan.cells import Cell
from wrenchtime.core.plan.list_records import Imported, ListPiece
from wrenchtime.core.plan.plan import Plan

_PIECE = 32_000  # A cell holds 32,767 characters.
_ID_ROLES = ("name", "operation", "suboperation")
_NEVER_WRITTEN = ("release", "due", "deadline", "actual_start", "actual_end")
_MOMENTS: dict[str, Any] = {"datetime": datetime, "date": date, "time": time}


class SummaryRow(NamedTuple):
    first: int
    last: int
    """The places of the first and the last job under it."""
    cells: list[Cell]


@dataclass(frozen=True)
class ListCopy:
    """Saved workbooks hold these fields by name: add to them, with a default, and rename none."""

    name: str
    sheet: str
    heading: list[list[Cell]]
    headers: list[str]
    """No two alike, as messages name them."""
    rows: list[list[Cell]]
    """Those that became jobs, except closed work, which has no dates to get back."""
    ids: list[str]
    """The id that each row was given, whatever the job is called by now."""
    summaries: list[SummaryRow]
    earlier: int
    """How many of the last rows are from an earlier list."""
    closed: int
    other_skipped: int
    columns: dict[str, int]
    guessed: list[str]
    spared: list[str]
    """The listed dates whose header sounds more like a limit or an actual."""
    clocks: dict[str, str]
    day_first: dict[str, bool | None]
    swapped: list[str]
    decimal_comma: bool
    number_formats: list[NumberFormat | None]
    text_form: TextForm | None

    @property
    def own_rows(self) -> list[list[Cell]]:
        return self.rows[: len(self.rows) - self.earlier]

    def header(self, role: str) -> str:
        return self.headers[self.columns[role]] if role in self.columns else ""


def copy_of(backlog: Backlog) -> ListCopy:
    file, table, reader = backlog.file, backlog.table, backlog.reader
    width = max(table.width, max(table.columns.values()) + 1)

    def fitted(row: list[Cell]) -> list[Cell]:
        return row if len(row) == width else [cell_at(row, place) for place in range(width)]

    row_of = {job.name: backlog.row_of[job.name] for job in backlog.current_jobs}
    places = {number: place for place, number in enumerate(row_of.values(), 1)}
    under = {n: [places[r] for r in each if r in places] for n, each in backlog.summaries.items()}
    under = {number: under[number] for number in sorted(under) if under[number]}
    rows = {number: fitted(table.rows[number]) for number in (*places, *under)}
    for (sheet, number, place), cell in file.escaped.items():
        if sheet == table.sheet and number in rows and place < width:
            rows[number] = [*rows[number][:place], cell, *rows[number][place + 1 :]]
    closed = sum(skipped.job in backlog.closed for skipped in backlog.skipped)
    return ListCopy(
        name=file.name,
        sheet=table.sheet if file.workbook else "",
        heading=[fitted(row) for row in table.heading],
        headers=table.headers[:width],
        rows=[rows[number] for number in places],
        ids=list(row_of),
        summaries=[SummaryRow(each[0], each[-1], rows[n]) for n, each in under.items()],
        earlier=0,
        closed=closed + len(backlog.jobs) - len(row_of),
        other_skipped=len(backlog.skipped) - closed - len(under),
        columns=table.columns,
        guessed=sorted(table.guessed),
        spared=[r for r in ("listed_start", "listed_end") if _sounds_like_a_limit(backlog, r)],
        clocks=reader.clocks,
        day_first=reader.day_first,
        swapped=sorted(reader.swapped),
        decimal_comma=bool(reader.decimal_comma),
        number_formats=formats_in(file.workbook, table)[:width],
        text_form=file.text_form,
    )


def _sounds_like_a_limit(backlog: Backlog, role: str) -> bool:
    """As "Completion date" does. The planner's own word on a column settles it."""
    if role not in backlog.table.columns or role in backlog.reader.choices.roles.values():
        return False
    claims = claims_of(backlog.table.header(role))
    return max(claims, key=claims.__getitem__, default="") in _NEVER_WRITTEN


def with_rows_left_by(
    plan: Plan, jobs: Sequence[Imported], copy: ListCopy, backlog: Backlog
) -> tuple[ListCopy, dict[str, int]]:
    """The copy with the rows of jobs that only an earlier list had, and each one's new place."""
    old = copy_in(plan) if jobs else None
    if not old or any(squashed(old.header(r)) != squashed(copy.header(r)) for r in _ID_ROLES):
        return copy, {}
    old_places = {squashed(header): place for place, header in enumerate(old.headers)}
    sources = [
        old.headers.index(header) if header in old.headers else old_places.get(squashed(header))
        for header in copy.headers
    ]
    # A job that was renamed is still in the list, under its old id.
    listed = {*backlog.row_of, *(skipped.job for skipped in backlog.skipped)}
    rows, ids, places = list(copy.rows), list(copy.ids), {}
    for job in jobs:
        if job.place and job.place <= len(old.rows) and old.ids[job.place - 1] not in listed:
            rows.append([cell_at(old.rows[job.place - 1], source) for source in sources])
            ids.append(old.ids[job.place - 1])
            places[job.job] = len(rows)
    return replace(copy, rows=rows, ids=ids, earlier=len(places)), places


def packed(copy: ListCopy) -> tuple[ListPiece, ...]:
    """As compressed JSON: far smaller and quicker than a sheet of cells, and damage shows."""
    text = json.dumps(vars(copy), default=_as_json, separators=(",", ":"), check_circular=False)
    code = b64encode(zlib.compress(text.encode(), level=2)).decode()
    return tuple(ListPiece(code[at : at + _PIECE]) for at in range(0, len(code), _PIECE))


def copy_in(plan: Plan) -> ListCopy | None:
    """None if the plan has none, or if it has been typed over."""
    try:
        code = b64decode("".join(piece.packed for piece in plan.list_copy))
        text = zlib.decompressobj().decompress(code, MOST_UNPACKED_BYTES)
        saved = json.loads(text, object_hook=_from_json)
        copy = ListCopy(**{n: saved[n] for n in ListCopy.__dataclass_fields__ if n in saved})
        return replace(
            copy,
            summaries=[SummaryRow(*each) for each in copy.summaries],
            number_formats=[each and NumberFormat(*each) for each in copy.number_formats],
            text_form=copy.text_form and TextForm(*copy.text_form),
        )
    except (ValueError, TypeError, zlib.error):
        return None


@lru_cache(maxsize=20_000, typed=True)
def _as_json(cell: date | time | timedelta) -> dict[str, str | float]:
    if isinstance(cell, timedelta):
        return {"seconds": cell.total_seconds()}
    return {type(cell).__name__: cell.isoformat()}


def _from_json(saved: dict[str, Any]) -> Any:
    if len(saved) == 1:
        [(kind, value)] = saved.items()
        if kind in _MOMENTS:
            return _MOMENTS[kind].fromisoformat(value)
        if kind == "seconds":
            return timedelta(seconds=value)
    return saved
