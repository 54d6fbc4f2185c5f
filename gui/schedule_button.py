"""The Schedule and Stop button, and the run behind it."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QProgressBar, QWidget

from wrenchtime.core.methods.weekly.baseline import moves_between, moves_in_words, repair
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.progress import Progress
from wrenchtime.core.scheduling.outcome import Outcome
from wrenchtime.core.scheduling.scheduler import Method, schedule
from wrenchtime.core.scheduling.summary import STOPPED_EARLY
from wrenchtime.gui.document import Document, let_window_draw
from wrenchtime.gui.preferences import preferences
from wrenchtime.gui.widgets import button, combo, label, row
from wrenchtime.gui.worker import Worker

_SECONDS = {"2 s": 2, "10 s": 10, "30 s": 30, "2 min": 120, "10 min": 600, "Exact": 120}
_REPAIR_SECONDS = 2


class ScheduleButton(QWidget):
    started = Signal()
    landed = Signal()
    jobs_left = Signal(str, list)
    """A search has left out jobs that were promised: what to say, and which they are."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._title = document, ""
        self._bounded: tuple[Plan | None, float | None] = None, None
        self.may_start: Callable[[], bool] = lambda: True
        """Asked before each search. It may change the plan."""
        self.worker = Worker(self)
        self._status, self._bar = label(role="faint"), QProgressBar(textVisible=False, maximum=1000)
        self._bar.setFixedWidth(110)
        self.time = combo(
            _SECONDS, lambda: preferences().setValue("search time", self.time.currentText())
        )
        self.time.setCurrentText(str(preferences().value("search time", "10 s")))
        self.time.setToolTip(
            "The longest to search. Exact proves a small plan, in up to two minutes."
        )
        self.button = button(
            "Schedule", self.toggle, "primary", "Find the best schedule, or stop (F5)"
        )
        self.button.setMinimumWidth(104)
        self.setLayout(row(None, self._status, self._bar, self.time, self.button, margin=3))
        self.worker.busy_changed.connect(self._show_busy)
        self.worker.reported.connect(self._show_progress)
        self.worker.finished.connect(self._land)
        document.changed.connect(self._drop_outdated)
        self._show_busy(False)

    def bound_for(self, plan: Plan) -> float | None:
        """The bound from the last search, if that ended in this very plan."""
        return self._bounded[1] if plan is self._bounded[0] else None

    def toggle(self) -> None:
        if self.worker.is_busy:
            self.worker.stop()
        elif not self._document.plan.jobs:
            self._document.said.emit("There is nothing to schedule yet. Add jobs in the Jobs tab.")
        else:
            seconds = _SECONDS[self.time.currentText()]
            method: Method = "exact" if self.time.currentText() == "Exact" else "best"
            self._start(
                "Schedule",
                lambda plan, progress: schedule(
                    plan, method=method, seconds=seconds, progress=progress
                ),
            )

    def repair(self) -> None:
        self._start(
            "Repair around pins", lambda plan, progress: repair(plan, _REPAIR_SECONDS, progress)
        )

    def _start(self, title: str, solve: Callable[[Plan, Progress], Outcome]) -> None:
        self.button.setFocus()  # This commits a cell that is still being typed in.
        if not self.may_start():
            return
        plan, self._title = self._document.plan, title

        def work(progress: Progress) -> tuple[Plan, Outcome]:
            let_window_draw(plan, progress)
            showing = replace(progress, on_best=lambda best: progress.on_best(best.worked_out()))
            outcome = solve(plan, showing)
            return outcome.plan, outcome

        self.worker.start(work)
        known = self._document.outcome
        if known and known.by_rule and not plan.schedule:  # Where the search is about to begin.
            self.worker.improved.emit(replace(known.by_rule, by_rule=known.by_rule))
        self.started.emit()

    def _land(self, result: tuple[Plan, Outcome]) -> None:
        (plan, outcome), document, before = result, self._document, self._document.plan
        self._bounded = before if plan == before else plan, outcome.bound
        document.apply(self._title, plan)
        self.landed.emit()
        is_repair = self._title != "Schedule"
        if before.baseline or is_repair:
            moves = moves_between(
                plan, before.schedule if is_repair else before.baseline, plan.schedule
            )
            told = f"{moves_in_words(moves)}{'' if is_repair else ' since the baseline'}."
            is_early = outcome.stopped_early and not is_repair
            document.said.emit(told + f" {STOPPED_EARLY}" * is_early)
            if left := [move.job for move in moves if not move.after]:
                self.jobs_left.emit(told, left)
        elif outcome.stopped_early:
            document.said.emit(STOPPED_EARLY)

    def _drop_outdated(self) -> None:
        if self.worker.is_busy:
            self.worker.abandon()
            self._document.said.emit("The plan changed, so the search was dropped. Schedule again.")

    def _show_busy(self, is_busy: bool) -> None:
        self.button.setText("Stop" if is_busy else "Schedule")
        self._show_progress(0, "")
        self._bar.setVisible(is_busy)

    def _show_progress(self, share: float, text: str) -> None:
        self._bar.setValue(int(1000 * share))
        self._status.setText(text)
