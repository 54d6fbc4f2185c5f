"""Asking for the names of a crew's people, and the notices that lead there."""

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QCheckBox, QDialog, QLabel, QPlainTextEdit, QWidget

from wrenchtime.core import wording
from wrenchtime.core.plan import crew_naming
from wrenchtime.core.plan.records import Crew
from wrenchtime.gui.document import Document
from wrenchtime.gui.help_viewer import give_help
from wrenchtime.gui.widgets import button, combo, label, row, stack, tooltip

_MOST_CREWS_TOLD = 2


def _title_of(crew: Crew) -> str:
    shift = [crew.name, crew.timetable, "at extra cost" * bool(crew.extra_cost)]
    return (
        f"{', '.join(filter(None, shift))}: {crew.size:,} unnamed"
        + " (a guess)" * crew.has_assumed_size
    )


class NamingDialog(QDialog):
    def __init__(self, parent: QWidget, document: Document, position: int | None) -> None:
        super().__init__(parent)
        self._plan = plan = document.plan
        self._positions = crew_naming.rows_to_name(plan)
        self.typed = QPlainTextEdit(placeholderText="One name a line, typed or pasted")
        self.typed.setTabChangesFocus(True)
        self.everyone = QCheckBox("These are all of them")
        self.effect, self.complaint = label(wrap=True), label(role="error", wrap=True)
        self._ok = button("Name them", self.accept, "primary", "Ctrl+Enter")
        self._ok.setShortcut(QKeySequence("Ctrl+Return"))
        self.crew = combo((_title_of(plan.crews[p]) for p in self._positions), self._show_crew)
        self.crew.setAccessibleName("Crew")
        if position is not None:
            self.crew.setCurrentIndex(self._positions.index(position))
        buttons = row(None, self._ok, button("Cancel", self.reject))
        parts = self.crew, self.typed, self.everyone, self.effect, self.complaint, buttons
        self.setLayout(stack(*parts, margin=12, grow=self.typed))
        self.setWindowTitle("Name a crew")
        give_help(self, "team")
        self.resize(460, 420)
        self.typed.textChanged.connect(self._show_effect)
        self.everyone.toggled.connect(self._show_effect)
        self.typed.setFocus()
        self._show_crew()

    @property
    def position(self) -> int:
        return self._positions[self.crew.currentIndex()]

    @property
    def names(self) -> list[str]:
        return crew_naming.names_in(self.typed.toPlainText())

    def _show_crew(self) -> None:
        """The rest of a guessed Size would be given work, and they may not exist."""
        self.everyone.setChecked(self._plan.crews[self.position].has_assumed_size)
        self._show_effect()

    def _show_effect(self) -> None:
        size, count = self._plan.crews[self.position].size or 0, len(self.names)
        left = 0 if self.everyone.isChecked() else max(0, size - count)
        effect = (
            f"{wording.counted(count, 'person', 'people')} with this row's timetable and rates. "
            f"Its Size goes from {size:,} to {left:,}, so nobody is counted twice."
            + f" The crew grows by {count - size:,}." * (count > size)
            + f" The crew shrinks by {size - count:,}." * (count + left < size)
        )
        self.effect.setText(effect if count else "Each name takes one off this row's Size.")
        self.complaint.setText(crew_naming.why_not_named(self._plan, self.names))
        self._ok.setEnabled(bool(count) and not self.complaint.text())


def name_crew(parent: QWidget, document: Document, position: int | None = None) -> None:
    """With no position, the planner chooses the row."""
    positions = crew_naming.rows_to_name(document.plan)
    if not positions or position not in (None, *positions):
        where = "Crews has" if position is None else "That row has"
        document.said.emit(f"{where} no unnamed people. Add people on the People page.")
        return
    dialog = NamingDialog(parent, document, position)
    if dialog.exec():
        plan = crew_naming.with_crew_named(
            document.plan, dialog.position, dialog.names, is_everyone=dialog.everyone.isChecked()
        )
        document.apply("Name a crew", plan)
        document.said.emit(f"Now in People: {wording.listed(dialog.names)}.")
    dialog.deleteLater()


class NobodyNamed(QWidget):
    """What a page is for and how to begin, for as long as the plan has no people."""

    def __init__(self, document: Document, purpose: str) -> None:
        super().__init__()
        self._document, text = document, label(purpose, wrap=True)
        begin = button("Name a crew…", lambda: name_crew(self, document), "primary")
        self.setLayout(row(text, begin, margin=6, grow=text))
        document.changed.connect(self._refresh)
        if document.plan.people:
            self.hide()

    def _refresh(self) -> None:
        self.setHidden(bool(self._document.plan.people))


def partly_named_label(document: Document) -> QLabel:
    """Says which crews have both People and heads in Crews."""

    def refresh() -> None:
        phrases = crew_naming.partly_named(document.plan)
        more = len(phrases) - _MOST_CREWS_TOLD
        rest = [f"So too for {wording.counted(more, 'other crew')}"] * (more > 0)
        made.setText(" ".join(f"{each}." for each in [*phrases[:_MOST_CREWS_TOLD], *rest]))
        made.setToolTip(tooltip(*phrases) if phrases else "")

    made = label(wrap=True)
    document.changed.connect(refresh)
    refresh()
    return made
