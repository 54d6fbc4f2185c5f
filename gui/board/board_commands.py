"""What the planner can do to the selected jobs and to the week, from the board."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from wrenchtime.core import wording
from wrenchtime.core.methods.weekly.baseline import frozen
from wrenchtime.core.methods.weekly.rollover import progress_by
from wrenchtime.core.plan.edits import with_jobs_changed
from wrenchtime.core.plan.plan import JOBS
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.records import Status
from wrenchtime.core.scheduling import manual_moves
from wrenchtime.core.scheduling.model.step_model import LEFT_OUT, Task
from wrenchtime.core.scheduling.outcome import Outcome
from wrenchtime.gui.editors.form import ask_for
from wrenchtime.gui.studies.study_frame import StudyDialog

if TYPE_CHECKING:
    from wrenchtime.gui.board.board_page import BoardPage

Commands = dict[str, tuple[Any, ...]]
"""By title: what to call, then its keys."""
_PROGRESS = ("status", "actual_start", "actual_end", "remaining_hours")


class BoardCommands:
    def __init__(self, page: "BoardPage") -> None:
        self._page, self._document = page, page.document

    def for_jobs(self) -> Commands:
        def on_selection(do: Callable[[Outcome, list[Task]], None]) -> Callable[[], None]:
            return partial(self._with_selection, do)

        return {
            "Why here?": (self._page.show_why, "W"),
            "Pin or unpin": (on_selection(self._toggle_pins), "P"),
            "Leave out": (on_selection(self._leave_out), "Del"),
            "Mark done, as scheduled": (on_selection(self._mark_done), "D"),
            "Record progress…": (on_selection(self._record_progress), "R"),
            "Edit in Jobs": (on_selection(self._edit), "F2"),
        }

    def menus(self) -> dict[str, Commands]:
        def study(name: str, manual: str, *keys: str) -> tuple[Any, ...]:
            return partial(self.open_study, name, manual), *keys

        events = {
            "Break-in…": study("studies.dispatch:BREAK_IN", "emergencies", "Ctrl+B"),
            "Dispatch…": study("studies.dispatch:DISPATCH", "emergencies"),
            "Opportunity…": study("studies.opportunity:OPPORTUNITY", "opportunity", "Ctrl+U"),
        }
        judging = {
            "Risk…": study("studies.risk:RISK", "risk"),
            "Buffers…": study("studies.buffers:BUFFERS", "buffers"),
            "Utilisation…": study("studies.objective_comparison:UTILISATION", "levelling"),
            "Compare objectives…": study(
                "studies.objective_comparison:COMPARE_OBJECTIVES", "levelling"
            ),
        }
        return {"Events": events, "Judge": judging, "Week": self._for_week()}

    def _for_week(self) -> Commands:
        return {
            "Repair around pins": (self._page.solver.repair, "F6"),
            "Unpin all": (self._unpin_all,),
            "Freeze baseline": (self._freeze,),
            "Drop baseline": (self._drop_baseline,),
            "What moved, and compliance…": (
                partial(self.open_study, "studies.backlog_review:REVIEW"),
            ),
            "Next week…": (partial(self.open_study, "studies.next_week:ROLL"),),
        }

    def open_study(self, name: str, manual: str = "weekly-routine") -> StudyDialog:
        dialog = StudyDialog(self._page, self._document, name)
        dialog.setProperty("manual", manual)
        dialog.show()
        return dialog

    def _with_selection(self, do: Callable[[Outcome, list[Task]], None]) -> None:
        outcome = self._page.editable_outcome
        tasks = (
            [outcome.model.tasks[index] for index in self._page.gantt.selection] if outcome else []
        )
        if outcome and tasks:
            do(outcome, tasks)

    def drop(self, move: manual_moves.Move) -> None:
        found = move.preview().breaches
        title = (
            "Change duration"
            if move.is_resized
            else "Leave out"
            if move.start == LEFT_OUT
            else "Move"
        )
        self._document.apply(title, move.dropped())
        if found:
            self._document.said.emit(
                f"{found[0].job} {found[0].text}. Repair around pins (F6) mends the rest."
            )

    def _toggle_pins(self, outcome: Outcome, tasks: list[Task]) -> None:
        if any(task.job.pinned_start or task.job.keep_out for task in tasks):
            self._document.apply("Unpin", manual_moves.freed(outcome, tasks))
        else:
            self._document.apply(
                "Pin", manual_moves.pinned(outcome, filter(outcome.occupancy.is_placed, tasks))
            )

    def _unpin_all(self) -> None:
        if outcome := self._page.editable_outcome:
            held = [
                task for task in outcome.model.tasks if task.job.pinned_start or task.job.keep_out
            ]
            self._document.apply("Unpin all", manual_moves.freed(outcome, held))

    def _leave_out(self, outcome: Outcome, tasks: list[Task]) -> None:
        move = manual_moves.Move(outcome, tasks)
        move.start = LEFT_OUT
        self.drop(move)

    def _mark_done(self, outcome: Outcome, tasks: list[Task]) -> None:
        end = outcome.model.horizon.moment(max([0, *outcome.occupancy.ends]))
        changes = {
            t.name: progress_by(outcome, t.job, end) | {"status": Status.DONE} for t in tasks
        }
        self._document.apply("Mark done", with_jobs_changed(outcome.model.plan, changes))

    def _record_progress(self, outcome: Outcome, tasks: list[Task]) -> None:
        job = tasks[0].job
        if answer := ask_for(self._page, self._document, f"Progress of {job.name}", job, _PROGRESS):
            changes = {job.name: {name: getattr(answer, name) for name in _PROGRESS}}
            self._document.apply("Record progress", with_jobs_changed(self._document.plan, changes))

    def _edit(self, _: Outcome, tasks: list[Task]) -> None:
        self._page.cell_wanted.emit(JOBS, tasks[0].row_index, "Description")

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
