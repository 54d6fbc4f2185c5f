"""Find: marks the jobs that have some words, and jumps from one to the next."""

from collections.abc import Callable

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit

from wrenchtime.core.views.job_filter import JobFilter
from wrenchtime.gui.board.board_state import BoardState
from wrenchtime.gui.widgets import label


class FindBox(QLineEdit):
    reached = Signal(str)

    def __init__(self, state: BoardState, order: Callable[[], list[str]]) -> None:
        """`order` gives the jobs on the board, and then those in the backlog."""
        super().__init__(placeholderText="Find", clearButtonEnabled=True)
        self._state, self._order = state, order
        self.result = label(role="faint")
        self.setToolTip("Enter or F3 goes to the next match, and with Shift to the one before")
        self.setMinimumWidth(90)
        self.setMaximumWidth(150)
        self.textChanged.connect(self.refresh)  # Half a word must not unfold things.

    def refresh(self) -> list[str]:
        """Gives the matches that can be reached."""
        state, columns = self._state, self._state.columns
        found = set[str]()
        if columns and self.text().strip():
            found = {job.name for job in JobFilter(self.text()).passing(columns, columns.jobs)}
        matches = [job for job in self._order() if job in found] if found else []
        state.found = found
        state.marked.emit()
        self._show_result(matches)
        return matches

    def jump(self, direction: int) -> None:
        """To the next match, or the one before."""
        matches, selection = self.refresh(), self._state.selection
        if matches:
            is_on_one = bool(selection) and selection[0] in matches
            place = matches.index(selection[0]) + direction if is_on_one else min(direction, 0)
            self.reached.emit(matches[place % len(matches)])
            self._show_result(matches)

    def _show_result(self, matches: list[str]) -> None:
        selection, hidden = self._state.selection, len(self._state.found) - len(matches)
        text = f"{len(matches):,} found" if matches else "None" * bool(self.text().strip())
        if selection and selection[0] in matches:
            text = f"{matches.index(selection[0]) + 1:,} of {len(matches):,}"
        self.result.setText(text + f", {hidden:,} filtered out" * bool(hidden))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.jump(-1 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 1)
        elif event.key() == Qt.Key.Key_Escape:
            self.clear()
        else:
            super().keyPressEvent(event)
