"""Reads one row of a list as the fields of a job, and as its asset."""

from datetime import datetime, time
from functools import cached_property
from typing import Any

from wrenchtime.core.excel.headers import distinct
from wrenchtime.core.excel.plan_reader import spellings_for
from wrenchtime.core.importing.effort import EffortReader
from wrenchtime.core.importing.header_words import ideas_in
from wrenchtime.core.importing.list_cells import END_OF_DAY, CellReader, as_id
from wrenchtime.core.importing.statuses import StatusReader
from wrenchtime.core.importing.value_maps import STATUS_ROLES, value_maps
from wrenchtime.core.plan.cells import Cell, is_blank, loose
from wrenchtime.core.plan.dates import has_time_of_day
from wrenchtime.core.plan.plan import JOBS
from wrenchtime.core.plan.records import Asset, JobType, Status
from wrenchtime.core.plan.value_kinds import LONGEST_TEXT, Moment

_READ_APART = (
    "name",
    "description",
    "type",
    "asset",
    "duration_hours",
    "needs",
    "after",
    "priority",
    "status",
)
# The plan holds only a summary of these, or nothing, so their cells are kept as well.
_ALSO_KEPT = (
    *STATUS_ROLES,
    *("type", "outline_number", "percent_complete", "created", "second_id", "call", "second_text"),
    *("cancelled", "location", "remaining_work"),
)


def _fills_a_day(values: dict[str, Any]) -> bool:
    start, end = values.get("listed_start"), values.get("listed_end")
    return bool(start and start.time() == time() and end == datetime.combine(start, END_OF_DAY))


class RowReader:
    def __init__(self, reader: CellReader) -> None:
        self._reader, self._table = reader, reader.table
        table = reader.table
        self.values = value_maps(table, reader.choices)
        self.statuses, self.efforts = StatusReader(reader, self.values), EffortReader(reader)
        self.assets: dict[str, Asset] = {}
        """Those of the rows read so far, by their loose id."""
        own = [c for c in JOBS.columns if c.field in table.columns and c.field not in _READ_APART]
        self._dates = [column.field for column in own if isinstance(column.kind, Moment)]
        self._others = [column.field for column in own if column.field not in self._dates]
        self._kept = [(h, self._trimmed(at)) for at, h in self._kept_columns().items()]
        self._lists_what_is_left = "duration_hours" in table.columns and "remaining" in ideas_in(
            table.header("duration_hours")
        )

    @cached_property
    def _ends_have_times(self) -> bool:
        return any(map(has_time_of_day, set(self._table.cells("listed_end"))))

    def _has_end_time(self, row: int) -> bool:
        clock = self._reader.clocks.get("listed_end", "")
        return self._ends_have_times or bool(self._table.text(row, clock))

    def _kept_columns(self) -> dict[int, str]:
        """The columns that go into the plan as they are, under headers that are not the plan's."""
        table = self._table
        kept_roles = {*_ALSO_KEPT, *["description"] * ("operation_text" in table.columns)}
        if "asset" not in table.columns:
            kept_roles.remove("location")
        priorities = self.values.get("priority", {}).items()
        if any(text and text != str(value.meaning) for text, value in priorities):
            kept_roles.add("priority")
        used = {position for role, position in table.columns.items() if role not in kept_roles}
        kept = {p: header for p, header in enumerate(table.headers) if p not in used}
        names = [f"{h} in list" if spellings_for(JOBS).match([h]) else h for h in kept.values()]
        return dict(zip(kept, distinct(names), strict=True))

    def _trimmed(self, position: int) -> dict[int, Cell]:
        """A column's cells by row. Texts repeat, so each is looked at once."""
        cells = [
            row[position] if position < len(row) else None for row in self._table.rows.values()
        ]
        texts: dict[Cell, Cell] = {
            cell: None if is_blank(cell) else cell.strip()
            for cell in set(cells)
            if isinstance(cell, str)
        }
        return {row: texts.get(c, c) for row, c in zip(self._table.rows, cells, strict=True)}

    def description(self, row: int) -> str:
        texts = (self._table.text(row, r) for r in ("operation_text", "description", "second_text"))
        return next(filter(None, texts), "")[:LONGEST_TEXT]

    def fields(self, row: int, status: Status) -> dict[str, Any]:
        """All but the job's id and links. Its duration is None if the list has no estimate."""
        reader, effort = self._reader, self.efforts.effort(row)
        fields = {role: reader.moment(row, role) for role in self._dates}
        values: dict[str, Any] = {role: reader.value(row, role) for role in self._others} | fields
        values = {role: value for role, value in values.items() if value is not None}
        for role in values.keys() & {"setup", "timetable", "routine"}:
            values[role] = as_id(values[role])
        if "actual_start" in values and "actual_end" in values:
            values["actual_end"] = max(values["actual_start"], values["actual_end"])
        # A milestone at midnight ends there too, though any other end at 00:00 means that day.
        if effort.hours == 0 and _fills_a_day(values) and self._has_end_time(row):
            values["listed_end"] = values["listed_start"]
        if status == Status.IN_PROGRESS and effort.hours:
            share_left = 1 if self._lists_what_is_left else 1 - self.statuses.share_done(row)
            left = effort.remaining_hours or effort.hours * share_left
            if left != effort.hours:
                values.setdefault("remaining_hours", round(left, 4))
        extra = {header: cell for header, cells in self._kept if (cell := cells[row]) is not None}
        return values | {
            "description": self.description(row),
            "type": self._type(row),
            "asset": self._asset(row),
            "duration_hours": effort.hours,
            "needs": effort.needs,
            "priority": self._meaning(row, "priority"),
            "status": status,
            "extra": extra | reader.unreadable.get(row, {}),
        }

    def _meaning(self, row: int, role: str) -> Any:
        is_listed = role in self.values
        return self.values[role][self._table.text(row, role)].meaning if is_listed else None

    def _type(self, row: int) -> Any:
        if (preventive := self._reader.is_yes(row, "preventive")) is not None:
            return JobType.PREVENTIVE if preventive else JobType.CORRECTIVE
        return self._meaning(row, "type")

    def _asset(self, row: int) -> str:
        """Work that names no equipment is on its location."""
        text = self._table.text
        name, description = text(row, "asset"), text(row, "asset_text")
        code, place = text(row, "location"), text(row, "location_text")
        location = f"{place} ({code})" if place and code else place or code
        if not name:
            name, description, location = (
                (description, "", location) if description else (code, place, "")
            )
        name = as_id(name)
        if not name:
            return ""
        known = self.assets.get(key := loose(name))
        if (
            not known
            or (description and not known.description)
            or (location and not known.location)
        ):
            known = known or Asset(name)
            self.assets[key] = known = known.changed(
                description=known.description or " ".join(description.split()),
                location=known.location or " ".join(location.split()),
            )
        return known.name
