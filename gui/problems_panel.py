"""The panel that lists what is wrong. A click goes to the cell."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from wrenchtime.core import wording
from wrenchtime.core.plan.edits import row_title
from wrenchtime.core.plan.plan import SETTINGS, SHEET_NAMED, Plan
from wrenchtime.core.plan.problems import Problem
from wrenchtime.gui import theme
from wrenchtime.gui.document import Document

_MOST_LISTED = 500


def count_in_words(problems: list[Problem]) -> str:
    warnings = sum(problem.is_warning for problem in problems)
    counts = ((len(problems) - warnings, "problem"), (warnings, "warning"))
    return ", ".join(wording.counted(*count) for count in counts if count[0]) or "No problems"


def describe(plan: Plan, problem: Problem) -> str:
    """Rows are numbered as the editors show them, which after an edit is not as the file does."""
    if problem.job:
        return problem.message
    if problem.index is None:
        return str(problem)
    sheet = SHEET_NAMED[problem.sheet]
    name = row_title(sheet, plan.records(sheet)[problem.index])
    row = "" if sheet is SETTINGS else f", row {problem.index + 2}{f' ({name})' if name else ''}"
    return f"{sheet.name}{row}, {problem.column}: {problem.sentence}"


class ProblemsPanel(QListWidget):
    chosen = Signal(object)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.setUniformItemSizes(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.itemClicked.connect(self._choose)
        self.itemActivated.connect(self._choose)
        document.assessed.connect(self.refresh)

    def refresh(self) -> None:
        assessment, colours = self._document.assessment, theme.current()
        self.clear()
        for problem in assessment.problems[:_MOST_LISTED]:
            sign = "▲" if problem.is_warning else "✖"
            item = QListWidgetItem(f"{sign}  {describe(assessment.plan, problem)}", self)
            item.setForeground(QColor(colours.warning if problem.is_warning else colours.error))
        if (more := len(assessment.problems) - _MOST_LISTED) > 0:
            self.addItem(f"… and {more:,} more")

    def _choose(self, item: QListWidgetItem) -> None:
        if self.row(item) < _MOST_LISTED:
            self.chosen.emit(self._document.assessment.problems[self.row(item)])
