"""The open plan, its undo history, and what is known about it."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from PySide6.QtCore import QLocale, QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from wrenchtime.core.plan.cells import Notation, Reading
from wrenchtime.core.plan.formats import is_same_as_typed
from wrenchtime.core.plan.horizon import horizon_of
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.problems import Problem
from wrenchtime.core.plan.validation import find_problems
from wrenchtime.core.progress import Progress
from wrenchtime.core.scheduling.model.model_builder import build_model
from wrenchtime.core.scheduling.outcome import Outcome, booked_outcome, rule_outcome
from wrenchtime.gui.worker import Worker

# Up to this size a plan is assessed in a blink, so an edit shows its effect in the same frame.
_SMALL_JOBS, _SMALL_STEPS = 400, 3000
_DRAWING_SECONDS = 0.2


@dataclass(frozen=True)
class Assessment:
    plan: Plan
    problems: list[Problem] = field(default_factory=list)
    outcome: Outcome | None = None
    """None while the data has errors."""


def let_window_draw(plan: Plan, progress: Progress) -> None:
    """Python runs one thread at a time, and a large board needs a moment to itself."""
    if len(plan.jobs) > _SMALL_JOBS:
        progress.stop.wait(_DRAWING_SECONDS)


def assessment_of(plan: Plan, progress: Progress) -> Assessment:
    problems = find_problems(plan)
    if progress.stopped or any(not problem.is_warning for problem in problems):
        return Assessment(plan, problems)
    outcome = booked_outcome(build_model(plan)).worked_out()
    problems = sorted(outcome.problems() + problems, key=lambda problem: problem.is_warning)
    progress.on_best(Assessment(plan, problems, outcome))  # The board need not wait for the rule.
    let_window_draw(plan, progress)
    progress.check(0.5, "")
    by_rule = rule_outcome(outcome.model)
    return Assessment(plan, problems, replace(outcome, by_rule=by_rule.worked_out()).worked_out())


class _Edit(QUndoCommand):
    def __init__(self, document: "Document", title: str, plan: Plan) -> None:
        super().__init__(title)
        self._document, self._before, self._after = document, document.plan, plan

    def redo(self) -> None:
        self._document._show(self._after)

    def undo(self) -> None:
        self._document._show(self._before)


class Document(QObject):
    opened = Signal()
    changed = Signal()
    assessed = Signal()
    said = Signal(str)
    """A passing message for the status bar."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.plan = Plan()
        self.path: Path | None = None
        self.name = ""
        self.assessment = Assessment(self.plan)
        self.history = QUndoStack(self)
        self._assessor = Worker(self)
        self._assessor.improved.connect(self._take)
        self._assessor.finished.connect(self._take)

    @property
    def is_modified(self) -> bool:
        return not self.history.isClean()

    @property
    def outcome(self) -> Outcome | None:
        """The schedule of the plan as it is now; None while it has errors or is being assessed."""
        return self.assessment.outcome if self.assessment.plan is self.plan else None

    @property
    def notation(self) -> Notation:
        """How to show cells, so that `reading` and Excel on this machine read them back."""
        return Notation(QLocale.system().decimalPoint() == ",", self.plan.settings.whole_days)

    @property
    def reading(self) -> Reading:
        """How to read what is typed: as Excel on this machine would."""
        order = QLocale.system().dateFormat(QLocale.FormatType.ShortFormat)
        return Reading(
            order.find("d") < order.find("M"),
            self.notation.decimal_comma,
            1,
            self.plan.names,
            horizon_of(self.plan).start.year,
            whole_days=True,  # The setting speaks only of bare dates in the workbook.
            week_from=horizon_of(self.plan).start.date(),
        )

    def open(
        self, plan: Plan, name: str, path: Path | None = None, *, is_unsaved: bool = False
    ) -> None:
        self.name, self.path = name, path
        self.history.clear()
        if is_unsaved:
            self.history.resetClean()
        self.plan, self.assessment = plan, Assessment(Plan())
        self.opened.emit()
        self._show(plan)

    def apply(self, title: str, plan: Plan) -> None:
        """Make one undo step of a change."""
        if not is_same_as_typed(plan, self.plan):
            self.history.push(_Edit(self, title, plan))

    def _show(self, plan: Plan) -> None:
        self.plan = plan
        self.changed.emit()
        is_short = any(plan.settings.faults()) or horizon_of(plan).steps <= _SMALL_STEPS
        effort = 1 + bool(plan.people) + plan.settings.setups_take_time
        if len(plan.jobs) * effort <= _SMALL_JOBS and is_short:
            self._assessor.abandon()
            self._take(assessment_of(plan, Progress()))
        else:
            self._assessor.start(lambda progress: assessment_of(plan, progress))

    def _take(self, assessment: Assessment) -> None:
        self.assessment = assessment
        self.assessed.emit()
