"""MS Project's outline, and how a link to or from a summary reaches the tasks under it."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import Self

from wrenchtime.core.importing.projects.project_network import Activity
from wrenchtime.core.importing.projects.xml_records import XmlRecord

_DEEPEST = 100


@dataclass(eq=False)
class OutlineRow:
    record: XmlRecord
    level: int
    parent: Self | None = None
    children: list[Self] = field(default_factory=list, repr=False)
    activity: Activity | None = None
    """None for a summary, and for a task that is not carried over."""

    @property
    def name(self) -> str:
        return self.record.text("ID") or self.record.text("UID")

    def above(self) -> Iterator["OutlineRow"]:
        """Its summaries, nearest first."""
        row = self.parent
        while row:
            yield row
            row = row.parent

    @cached_property
    def tasks(self) -> list[Activity]:
        under = [task for child in self.children for task in child.tasks]
        return [self.activity] if self.activity else under

    @cached_property
    def _in_turn(self) -> list[tuple[Activity, Activity]]:
        """Pairs of its tasks of which the second cannot start before the first ends."""
        inside = set(self.tasks)
        return [
            (link.activity, task)
            for task in self.tasks
            for link in task.predecessors
            if link.activity in inside and link.kind == "FS" and link.lag_hours >= 0
            if not (task.actual_start or link.activity.actual_start)
        ]

    @cached_property
    def first_tasks(self) -> list[Activity]:
        """Hold these back, and all of its tasks are."""
        following = {task for _, task in self._in_turn}
        return [task for task in self.tasks if task not in following]

    @cached_property
    def last_tasks(self) -> list[Activity]:
        """When these have ended, all of its tasks have."""
        followed = {task for task, _ in self._in_turn}
        return [task for task in self.tasks if task not in followed]

    @cached_property
    def opening_task(self) -> list[Activity]:
        return sorted(self.first_tasks, key=lambda task: task.start or datetime.max)[:1]

    @cached_property
    def closing_task(self) -> list[Activity]:
        return sorted(self.last_tasks, key=lambda task: task.end or datetime.min)[-1:]


def outline_of(records: list[XmlRecord]) -> list[OutlineRow]:
    rows, open_rows = [], list[OutlineRow]()
    for record in records:
        row = OutlineRow(record, record.whole("OutlineLevel", 1))
        while open_rows and open_rows[-1].level >= row.level:
            open_rows.pop()
        if len(open_rows) >= _DEEPEST:
            raise record.refuse("OutlineLevel", f"is deeper than the limit of {_DEEPEST} levels")
        if open_rows:
            row.parent = open_rows[-1]
            row.parent.children.append(row)
        rows.append(row)
        open_rows.append(row)
    return rows
