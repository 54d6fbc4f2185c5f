"""The People page: the sheet, or the same people's skills as a grid."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QButtonGroup, QStackedWidget, QWidget

from wrenchtime.core.plan.plan import PEOPLE
from wrenchtime.gui.document import Document
from wrenchtime.gui.editors.naming_dialog import NobodyNamed, name_crew, partly_named_label
from wrenchtime.gui.editors.sheet_editor import SheetEditor
from wrenchtime.gui.editors.skills_pane import SkillsPane
from wrenchtime.gui.widgets import button, having, row, stack

_PURPOSE = (
    "Name your people, and the schedule says who does each job, uses their second trades and "
    "keeps to their own leave. To begin, name a crew that you have already counted, import a "
    "roster, or type or paste people below."
)


class PeoplePage(QWidget):
    roster_wanted = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.editor, self.skills = SheetEditor(document, PEOPLE), SkillsPane(document)
        self._panes, self._switch, switches = QStackedWidget(), QButtonGroup(self), row()
        switches.setSpacing(0)
        for place, (title, pane) in enumerate((("List", self.editor), ("Skills", self.skills))):
            self._panes.addWidget(pane)
            made = having(button(title, partial(self._show, place), "switch"), checkable=True)
            self._switch.addButton(made, place)
            switches.addWidget(made)
        self._switch.button(0).setChecked(True)
        self.partly_named = partly_named_label(document)
        tip = "Turn a row of Crews into people by name"
        self._name = button("Name a crew…", lambda: name_crew(self, document), tip=tip)
        importing = button("Import a roster…", self.roster_wanted.emit)
        toolbar = row(switches, self.partly_named, self._name, importing, grow=self.partly_named)
        self.beginning = NobodyNamed(document, _PURPOSE)
        self.setLayout(stack(toolbar, self.beginning, self._panes, grow=self._panes))
        self.editor.view.setColumnWidth(0, self.fontMetrics().horizontalAdvance("0") * 32)
        self.editor.view.setColumnWidth(1, self.fontMetrics().horizontalAdvance("0") * 56)
        self.editor.wanted.connect(partial(self._show, 0))
        document.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        self._name.setHidden(not self._document.plan.people)  # The notice has it meanwhile.

    def _show(self, place: int) -> None:
        self._switch.button(place).setChecked(True)
        self._panes.setCurrentIndex(place)
        (self.skills if place else self.editor.view).setFocus()
