"""What every part of the board looks at: the schedule, the view, and the selection."""

import json
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject, Signal

from wrenchtime.core.plan.records import Job
from wrenchtime.core.plan.view_records import ViewSetting
from wrenchtime.core.scheduling.model.step_model import PastTask, Task
from wrenchtime.core.scheduling.outcome import Outcome
from wrenchtime.core.views.job_columns import JobColumns
from wrenchtime.core.views.job_filter import JobFilter
from wrenchtime.core.views.saved_views import View, settings_of, view_from
from wrenchtime.gui.board.fills import DONE_FILL, FILLS, Fill, fill_of
from wrenchtime.gui.preferences import preferences

_LAST_VIEW = "board view"


def _last_view() -> View:
    try:
        rows = json.loads(str(preferences().value(_LAST_VIEW, "")))
        return view_from(ViewSetting("", *map(str, row)) for row in rows)
    except (ValueError, TypeError):
        return View()


class BoardState(QObject):
    changed = Signal()
    """The schedule or the view."""
    marked = Signal()
    """The selection, or what Find has found."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.view = _last_view()
        self.columns: JobColumns | None = None
        self.is_live, self.notice = False, ""
        self.scheduled: list[Job] = []
        self.shown: list[Job] = []
        """The scheduled jobs that the filter lets through."""
        self.breached: set[str] = set()
        self.selection: list[str] = []
        """The first leads a drag."""
        self.selected_until: int | None = None
        """Where the selection is a day's work, the step at which that ends."""
        self.found: set[str] = set()

    @property
    def outcome(self) -> Outcome | None:
        return self.columns.outcome if self.columns else None

    @property
    def has_people(self) -> bool:
        return bool(self.columns and self.columns.plan.people)

    @property
    def is_by_person(self) -> bool:
        return self.view.is_by_person and self.has_people

    @property
    def colouring(self) -> str:
        return self.view.colour if self.view.colour in FILLS else View.colour

    def fill(self, task: Task, end: int | None = None) -> Fill:
        """`end` is where a drag would have it end."""
        assert self.outcome
        if isinstance(task, PastTask):
            return DONE_FILL
        end = self.outcome.occupancy.span(task)[1] if end is None else end
        return fill_of(self.colouring, task, self.outcome, end)

    def show_outcome(self, outcome: Outcome | None) -> None:
        self.columns = columns = JobColumns(outcome, with_past=True) if outcome else None
        on_board = sorted(columns.crew_days.tasks, key=lambda t: t.row_index) if columns else []
        self.scheduled = list({task.name: task.job for task in on_board}.values())
        self.breached = {breach.job for breach in outcome.breaches} if outcome else set()
        if columns and self.view.is_by_person and not self.has_people:
            self.view = replace(self.view, group_by=View.group_by)
        self._refilter()

    def set_view(self, view: View) -> None:
        if view != self.view:
            self.view = view
            # A filter that came back by itself next week would look like lost jobs.
            kept = settings_of("", replace(view, jobs=JobFilter()))
            rows = [[row.setting, row.header, row.value] for row in kept]
            preferences().setValue(_LAST_VIEW, json.dumps(rows))
            self._refilter()

    def change(self, **settings: Any) -> None:
        self.set_view(replace(self.view, **settings))

    def _refilter(self) -> None:
        self.shown = self.view.jobs.passing(self.columns, self.scheduled) if self.columns else []
        if self.view.jobs:  # A command must not reach a job that cannot be seen.
            hidden = {job.name for job in self.scheduled} - {job.name for job in self.shown}
            self.selection = [name for name in self.selection if name not in hidden]
        self.changed.emit()

    def select(self, names: list[str], until: int | None = None) -> None:
        self.selection, self.selected_until = list(dict.fromkeys(names)), until
        self.marked.emit()

    def selected_tasks(self) -> list[Task]:
        named = self.outcome.model.task_named if self.outcome else {}
        return [named[name] for name in self.selection if name in named]

    def placed_selection(self) -> list[Task]:
        outcome = self.outcome
        return [
            task for task in self.selected_tasks() if outcome and outcome.occupancy.is_placed(task)
        ]
