"""What the planner can do to the selected jobs and to the week, from the board."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from wrenchtime.core import wording
from wrenchtime.core.methods.weekly.baseline import frozen
from wrenchtime.core.methods.weekly.reported_work import not_started
from wrenchtime.core.plan.edits import with_bookings, with_jobs_changed
from wrenchtime.core.plan.plan import JOBS
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.records import Booking, Job, Status
from wrenchtime.core.scheduling import manual_moves
from wrenchtime.core.scheduling.model.step_model import LEFT_OUT, Task
from wrenchtime.core.scheduling.outcome import Outcome
from wrenchtime.core.studies.catalogue import Place, StudyEntry, studies_in
from wrenchtime.gui.board.board_state import BoardState
from wrenchtime.gui.board.progress_commands import ProgressCommands
from wrenchtime.gui.document import Document
from wrenchtime.gui.schedule_button import ScheduleButton
from wrenchtime.gui.studies.study_frame import StudyDialog

Commands = dict[str, tuple[Any, ...]]
"""By title: what to call, then its keys."""


class BoardCommands(QObject):
    why_wanted = Signal()
    cell_wanted = Signal(object, int, str)

    def __init__(
        self,
        page: QWidget,
        state: BoardState,
        document: Document,
        solver: ScheduleButton,
        editable_outcome: Callable[[], Outcome | None],
    ) -> None:
        super().__init__(page)
        self._page, self._state, self._document, self._solver = page, state, document, solver
        self._editable_outcome = editable_outcome
        self.progress = ProgressCommands(page, document, editable_outcome)
        solver.may_start = self.progress.ask_before_search

    def for_jobs(self) -> Commands:
        def on_selection(do: Callable[[Outcome, list[Task]], None]) -> Callable[[], None]:
            return partial(self._with_selection, do)

        return {
            "Why here?": (self.why_wanted.emit, "W"),
            "Pin or unpin": (on_selection(self._toggle_pins), "P"),
            "Leave out": (on_selection(self._leave_out), "Del"),
            "Mark done, as scheduled": (on_selection(self._mark_done), "D"),
            "Not started": (self._not_started, "N"),
            "Cancel, or skip this turn": (on_selection(self._cancel),),
            "Record progress…": (
                partial(self._with_first_job, lambda job, _: self.progress.record(job)),
                "R",
            ),
            "Edit in Jobs": (partial(self._with_first_job, self._edit), "F2"),
        }

    def menus(self) -> dict[str, Commands]:
        return {
            Place.UNPLANNED_MENU: self._studies(Place.UNPLANNED_MENU),
            Place.ANALYSE_MENU: self._studies(Place.ANALYSE_MENU),
            Place.WEEK_MENU: self._for_week() | self._studies(Place.WEEK_MENU),
        }

    def _studies(self, place: Place) -> Commands:
        return {
            f"{entry.title}…": (partial(self.open_study, entry), *entry.keys.split())
            for entry in studies_in(place)
        }

    def _for_week(self) -> Commands:
        return {
            "Repair around pins": (self._solver.repair, "F6"),
            "Unpin all": (self._unpin_all,),
            "Freeze baseline": (self._freeze,),
            "Drop baseline": (self._drop_baseline,),
        }

    def open_study(self, entry: StudyEntry) -> StudyDialog:
        dialog = StudyDialog(self._page, self._document, entry)
        dialog.show()
        return dialog

    def _with_selection(self, do: Callable[[Outcome, list[Task]], None]) -> None:
        outcome = self._editable_outcome()
        tasks = self._state.selected_tasks()
        if outcome and tasks:
            do(outcome, tasks)

    def drop(self, move: manual_moves.Move) -> None:
        _, found, _, handed_on = move.preview()
        title = (
            "Change duration"
            if move.is_resized
            else "Reassign"
            if move.is_reassigned
            else "Leave out"
            if move.start == LEFT_OUT
            else "Move"
        )
        self._document.apply(title, move.dropped())
        if found:
            self._document.said.emit(
                f"{found[0].job} {found[0].text}. Repair around pins (F6) mends the rest."
            )
        elif handed_on:
            jobs = wording.listed([job for job, _ in handed_on], 6)
            self._document.said.emit(f"To make way, {jobs} changed hands.")

    def _toggle_pins(self, outcome: Outcome, tasks: list[Task]) -> None:
        if any(task.job.pinned_start or task.job.keep_out for task in tasks):
            self._document.apply("Unpin", manual_moves.freed(outcome, tasks))
        else:
            self._document.apply(
                "Pin", manual_moves.pinned(outcome, filter(outcome.occupancy.is_placed, tasks))
            )

    def _unpin_all(self) -> None:
        if outcome := self._editable_outcome():
            held = [
                task for task in outcome.model.tasks if task.job.pinned_start or task.job.keep_out
            ]
            self._document.apply("Unpin all", manual_moves.freed(outcome, held))

    def _leave_out(self, outcome: Outcome, tasks: list[Task]) -> None:
        move = manual_moves.Move(outcome, tasks)
        move.leave_out()
        self.drop(move)

    def _mark_done(self, outcome: Outcome, tasks: list[Task]) -> None:
        self.progress.mark_done(outcome, tasks, self._state.selected_until)
        self._state.select([])

    def _not_started(self) -> None:
        if (outcome := self._editable_outcome()) and (columns := self._state.columns):
            jobs = [job for job in self._state.selection if columns.task_of(job)]
            self._document.apply("Not started", not_started(outcome.model.plan, jobs))

    def _cancel(self, outcome: Outcome, tasks: list[Task]) -> None:
        changes = {task.name: {"status": Status.CANCELLED} for task in tasks}
        plan = with_jobs_changed(outcome.model.plan, changes)
        self._document.apply("Cancel", with_bookings(plan, map(Booking, changes)))

    def _with_first_job(self, do: Callable[[Job, int], None]) -> None:
        """Also one that is done, or set aside."""
        jobs = enumerate(self._document.plan.jobs) if self._editable_outcome() else ()
        for position, job in jobs:
            if [job.name] == self._state.selection[:1]:
                do(job, position)
                return

    def _edit(self, _: Job, position: int) -> None:
        self.cell_wanted.emit(JOBS, position, "Description")

    def _freeze(self) -> None:
        try:
            self._document.apply("Freeze baseline", plan := frozen(self._document.plan))
        except PlanError as error:
            self._document.said.emit(str(error.problems[0]))
        else:
            jobs = wording.counted(len(plan.baseline), "job")
            self._document.said.emit(
                f"The baseline holds {jobs}. Schedule now moves as few as it can."
            )

    def _drop_baseline(self) -> None:
        self._document.apply("Drop baseline", replace(self._document.plan, baseline=()))
