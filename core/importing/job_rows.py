"""Reads one row of a list as the fields of a job, and as its asset."""

from datetime import datetime, time
from functools import cached_property
from typing import Any

from wrenchtime.core.importing.effort import EffortReader
from wrenchtime.core.importing.header_words import ideas_in
from wrenchtime.core.importing.kept_columns import KeptColumns
from wrenchtime.core.importing.list_cells import END_OF_DAY, CellReader, as_id
from wrenchtime.core.importing.listed_assets import ASSET_ROLES, ListedAssets
from wrenchtime.core.importing.statuses import StatusReader
from wrenchtime.core.importing.value_maps import STATUS_ROLES, value_maps
from wrenchtime.core.plan.cells import plain
from wrenchtime.core.plan.dates import has_time_of_day
from wrenchtime.core.plan.plan import JOBS
from wrenchtime.core.plan.records import JobType, Status
from wrenchtime.core.plan.value_kinds import LONGEST_TEXT, Moment

_READ_APART = (
    "name",
    "description",
    "type",
    "asset",
    "duration_hours",
    "needs",
    "assigned",
    "after",
    "priority",
    "status",
    "is_overhead",
)
# The plan holds only a summary of these, or nothing, so their cells are kept as well.
_ALSO_KEPT = (
    *STATUS_ROLES,
    *("type", "outline_number", "percent_complete", "created", "second_id", "call", "second_text"),
    *("cancelled", "location", "remaining_work", "assigned"),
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
        self.assets = ListedAssets()
        own = [c for c in JOBS.columns if c.field in table.columns and c.field not in _READ_APART]
        self._dates = [column.field for column in own if isinstance(column.kind, Moment)]
        self._others = [column.field for column in own if column.field not in self._dates]
        self._kept = KeptColumns(table, self._kept_places(), JOBS)
        self._lists_what_is_left = "duration_hours" in table.columns and "remaining" in ideas_in(
            table.header("duration_hours")
        )

    @cached_property
    def _ends_have_times(self) -> bool:
        return any(map(has_time_of_day, set(self._table.cells("listed_end"))))

    def _has_end_time(self, row: int) -> bool:
        clock = self._reader.clocks.get("listed_end", "")
        return self._ends_have_times or bool(self._table.text(row, clock))

    def _kept_places(self) -> list[int]:
        table = self._table
        kept_roles = {*_ALSO_KEPT, *["description"] * ("operation_text" in table.columns)}
        if "asset" not in table.columns:
            kept_roles.remove("location")
        if "crew" in table.columns and plain(table.header("crew")) == "assigned":
            kept_roles.add("crew")  # In a list with the plan's own headers, Needs has the crews.
        priorities = self.values.get("priority", {}).items()
        if any(text and text != str(value.meaning) for text, value in priorities):
            kept_roles.add("priority")
        used = {position for role, position in table.columns.items() if role not in kept_roles}
        return [place for place in range(len(table.headers)) if place not in used]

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
        return values | {
            "description": self.description(row),
            "type": self._type(row),
            "asset": self.assets.add(*(self._table.text(row, role) for role in ASSET_ROLES)),
            "duration_hours": effort.hours,
            "needs": effort.needs,
            "priority": self._meaning(row, "priority"),
            "status": status,
            "extra": self._kept.cells(row) | reader.unreadable.get(row, {}),
        }

    def _meaning(self, row: int, role: str) -> Any:
        is_listed = role in self.values
        return self.values[role][self._table.text(row, role)].meaning if is_listed else None

    def _type(self, row: int) -> Any:
        if (preventive := self._reader.is_yes(row, "preventive")) is not None:
            return JobType.PREVENTIVE if preventive else JobType.CORRECTIVE
        return self._meaning(row, "type")
