"""Reads a list into routines, and accounts for every row of it."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any

from wrenchtime.core import wording
from wrenchtime.core.importing.choices import Choices
from wrenchtime.core.importing.effort import EffortReader
from wrenchtime.core.importing.importer import Skipped
from wrenchtime.core.importing.kept_columns import KeptColumns
from wrenchtime.core.importing.list_cells import CellReader, as_id
from wrenchtime.core.importing.list_formats import ListFile
from wrenchtime.core.importing.list_table import TOO_WIDE, ListTable
from wrenchtime.core.importing.listed_assets import ASSET_ROLES, ListedAssets
from wrenchtime.core.importing.routines.routine_columns import counts_from_in
from wrenchtime.core.importing.routines.routine_ids import ListedRoutine, give_ids, stem_of
from wrenchtime.core.importing.routines.routine_statuses import INACTIVE, statuses_in
from wrenchtime.core.importing.routines.row_frequencies import FrequencyReader, Turn
from wrenchtime.core.importing.routines.row_groups import Layout, frequency_in_heading, layout_of
from wrenchtime.core.importing.value_maps import Value
from wrenchtime.core.plan.cells import Cell, loose
from wrenchtime.core.plan.plan import ROUTINES
from wrenchtime.core.plan.problems import PlanError, Problem
from wrenchtime.core.plan.routine_records import CountsFrom
from wrenchtime.core.plan.value_kinds import LONGEST_TEXT

LISTED_FREQUENCY = "Frequency in list"
IS_INACTIVE = "is inactive"
_NAMING = ("name", "description", "component", "asset", "asset_text")


@dataclass
class RoutineList:
    """Every row under its header is one or more routines here, or is skipped."""

    file: ListFile
    table: ListTable
    reader: CellReader
    frequencies: FrequencyReader
    layout: Layout
    statuses: dict[str, Value]
    guessed_unit: float | None
    assets: ListedAssets = field(default_factory=ListedAssets)
    routines: list[ListedRoutine] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)

    @property
    def warnings(self) -> list[Problem]:
        found = (*self.frequencies.problems, *self.reader.warnings)
        return sorted(found, key=lambda problem: problem.row or 0)


def routines_in(file: ListFile, table: ListTable, choices: Choices) -> RoutineList:
    """Raises QuestionError where only the planner can tell, and PlanError if it holds none."""
    if table.columns.keys().isdisjoint(_NAMING):
        raise PlanError(
            f"{file.name}: no column in row {table.header_row} is known as a routine's id, task "
            f"or asset. Its headers are: {wording.listed(table.headers, 12)}."
        )
    frequencies = FrequencyReader(table, choices)
    layout = layout_of(table, frequencies.says_something, choices.has_groups)
    # Headings and totals must not count as evidence for how dates and numbers are written.
    data = replace(table, rows={row: table.rows[row] for row in layout.group_of})
    reader = CellReader(data, choices, file.decimal_comma)
    efforts, statuses = EffortReader(reader), statuses_in(data, choices)
    found = RoutineList(file, table, reader, frequencies, layout, statuses, efforts.guessed_unit)
    found.skipped = [Skipped(row, "", why) for row, why in layout.passed_over.items()]
    rows = _RowReader(found, efforts)
    for row in data.rows:
        rows.read(row)
    give_ids(found.routines, reader.tally)
    found.skipped.sort()
    if not found.routines and not any(each.why == IS_INACTIVE for each in found.skipped):
        why = [Problem(f"skipped: {s.why}", table.sheet, s.row) for s in found.skipped[:20]]
        raise PlanError([Problem("The list has no routines.", table.sheet), *why])
    return found


class _RowReader:
    def __init__(self, found: RoutineList, efforts: EffortReader) -> None:
        self._found, self._efforts = found, efforts
        self._reader, self._table = found.reader, found.reader.table
        table, read = self._table, {*found.table.shared, *found.table.columns.values()}
        self._places_are_parts = self._has_places_on_assets()
        kept = {"status", *["location"] * self._has_roaming_assets()}
        read -= {place for role, place in table.columns.items() if role in kept}
        places = [place for place in range(len(table.headers)) if place not in read]
        self._kept = KeptColumns(table, places, ROUTINES)
        self._first_with: dict[tuple[Cell, ...], int] = {}
        self._turns_of: dict[tuple[str, ...], ListedRoutine] = {}

    def _has_roaming_assets(self) -> bool:
        """Extinguisher, in Hall 1 and in Hall 2. The asset's row holds only one location."""
        places = defaultdict(set)
        for row in self._table.rows:
            places[self._table.text(row, "asset")].add(self._table.text(row, "location"))
        return any(asset and len(each - {""}) > 1 for asset, each in places.items())

    def _has_places_on_assets(self) -> bool:
        """Under an asset's heading, a location is where on it: Bearings, Hoses."""
        return any(group.asset for group in self._found.layout.group_of.values())

    def _asset_texts(self, row: int) -> list[str]:
        table, layout = self._table, self._found.layout
        group = layout.group_of[row]
        if group.asset:
            return [group.asset, "", group.section, ""]
        name, about, code, place = (
            table.text(row, role) or table.text(layout.asset_row.get(row, row), role)
            for role in ASSET_ROLES
        )
        return [name, about, code or ("" if place or not name else group.section), place]

    def _description(self, row: int) -> str:
        roles = ("location",) * self._places_are_parts + ("component", "description")
        texts = dict.fromkeys(filter(None, (self._table.text(row, role) for role in roles)))
        return ": ".join(texts)[:LONGEST_TEXT]

    def _why_skipped(self, row: int, asset: str) -> str:
        table, reader = self._table, self._reader
        status = self._found.statuses.get(table.text(row, "status"))
        is_off = reader.is_yes(row, "active") is False or reader.is_yes(row, "inactive")
        group = self._found.layout.group_of[row]
        first = self._first_with.setdefault((asset, group.frequency, *table.rows[row]), row)
        if table.is_too_wide(row):
            return TOO_WIDE
        if not any(table.text(row, role) for role in (*_NAMING, "location")):
            return "has no id, task or asset"
        if is_off or (status and status.meaning == INACTIVE):
            return IS_INACTIVE
        return f"repeats row {first}" if first != row else ""

    def read(self, row: int) -> None:
        found, table, texts = self._found, self._table, self._asset_texts(row)
        steps = (as_id(table.text(row, role)) for role in ("name", "operation"))
        given = "-".join(filter(None, steps)) if table.text(row, "name") else ""
        description = self._description(row)
        stem = given or stem_of(texts[0] or texts[1] or texts[2], description)
        if why := self._why_skipped(row, texts[0]):
            found.skipped.append(Skipped(row, stem, why))
            return
        heading = found.layout.group_of[row].frequency or frequency_in_heading(table.sheet)
        turns, said = found.frequencies.turns(row, heading), self._fields(row)
        said |= {"description": description, "asset": found.assets.add(*texts)}
        said = {name: value for name, value in said.items() if value not in (None, "")}
        key = (given, said.get("asset", ""), loose(description), *(turn.label for turn in turns))
        if given and (earlier := self._turns_of.get(key)) and _takes_dates(earlier, said):
            found.skipped.append(Skipped(row, stem, f"is another turn of row {earlier.row}"))
            return
        extra = self._kept.cells(row) | self._reader.unreadable.get(row, {})
        names_crew = any(table.text(row, role) for role in ("crew", "needs", "resources", "people"))
        made: list[ListedRoutine] = []
        for turn in turns:
            # A row's dates are those of its most frequent turn. The others must not wait for them.
            own = {n: v for n, v in said.items() if not made or n not in ("last_done", "first_due")}
            cells = extra | self._cells_about(turn)
            made.append(ListedRoutine(stem, row, turn, own, cells, texts[2], names_crew))
        self._turns_of.setdefault(key, made[0])
        found.routines += made

    def _cells_about(self, turn: Turn) -> dict[str, Cell]:
        grid, text = self._found.frequencies.grid, turn.unsettled
        marked = {grid.title: grid.named(turn.slots)} if grid and turn.slots else {}
        return {**({LISTED_FREQUENCY: text} if text else {}), **marked}

    def _fields(self, row: int) -> dict[str, Any]:
        reader, effort = self._reader, self._efforts.effort(row)
        due = reader.moment(row, "first_due")
        is_costed, is_stop = (self._table.text(row, r) for r in ("routine_cost", "stops_asset"))
        return {
            "duration_hours": effort.hours or None,
            "needs": effort.needs or None,
            "stops_asset": reader.value(row, "stops_asset") if is_stop else None,
            "cost": reader.value(row, "routine_cost") if is_costed else None,
            "last_done": reader.moment(row, "last_done"),
            "first_due": due and due.date(),
            "counts_from": self._counts_from(row),
        }

    def _counts_from(self, row: int) -> CountsFrom | None:
        reader, text = self._reader, self._table.text(row, "counts_from")
        floats, is_fixed = reader.is_yes(row, "floats"), reader.is_yes(row, "counts_from")
        if floats is not None or is_fixed is not None:
            return CountsFrom.CALENDAR if is_fixed or floats is False else CountsFrom.LAST_DONE
        if text and not counts_from_in(text):
            reader.reject(row, "counts_from", "must be fixed or floating")
        return counts_from_in(text)


def _takes_dates(routine: ListedRoutine, turn: dict[str, Any]) -> bool:
    """SAP lists a plan once for each call. The last one done counts, and the one after it."""
    said = routine.said
    if all(said.get(name) == turn.get(name) for name in ("last_done", "first_due")):
        return False
    routine.calls = routine.calls or [(said.get("first_due"), said.get("last_done"))]
    routine.calls.append((turn.get("first_due"), turn.get("last_done")))
    done: datetime | None = max(filter(None, (each for _, each in routine.calls)), default=None)
    ahead = [due for due, _ in routine.calls if due and (not done or due > done.date())]
    dates = {"last_done": done, "first_due": min(ahead, default=None)}
    routine.said = {name: v for name, v in (said | dates).items() if v is not None}
    return True
