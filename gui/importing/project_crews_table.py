"""A project's crews: what the file says of each, and the size to plan with."""

from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QHeaderView, QSpinBox, QWidget

from wrenchtime.core import wording
from wrenchtime.core.importing.projects.project_import import ProjectImport
from wrenchtime.core.plan.needs_and_links import MOST_PEOPLE
from wrenchtime.gui.importing.controls import cell, plain_table
from wrenchtime.gui.widgets import having, stack

_SIZE_COLUMN, _MOST_ROWS = 4, 500
_ABOUT = {2: "What the file says is available.", 3: "The most at once, on the file's own dates."}


class ProjectCrews(QWidget):
    sized = Signal(str, int)

    def __init__(self) -> None:
        super().__init__()
        self.sizes: dict[str, QSpinBox] = {}
        self._typed: set[str] = set()
        self.table = plain_table("Crew", "Work", "In file", "Peak", "Size")
        header = self.table.horizontalHeader()
        header.setStretchLastSection(False)
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        for column, text in _ABOUT.items():
            if item := self.table.horizontalHeaderItem(column):
                item.setToolTip(text)
        self.setLayout(stack(self.table))

    def show_import(self, made: ProjectImport) -> None:
        """Those with the most work come first."""
        crews = {crew.name: crew for crew in reversed(made.plan.crews)}
        loads = [load for load in made.project.loads if load.jobs and load.crew.name in crews]
        loads = sorted(loads, key=lambda load: -load.work_hours)[:_MOST_ROWS]
        if (names := [load.crew.name for load in loads]) != list(self.sizes):
            self._lay_out(names)
        for line, load in enumerate(loads):
            crew, stated = crews[load.crew.name], f"{load.stated:,.4g}" if load.stated else ""
            self.table.setItem(line, 0, cell(crew.name))
            figures = (wording.hours(load.work_hours), stated, f"{load.peak:,}")
            for column, text in enumerate(figures, 1):
                self.table.setItem(line, column, cell(text, is_figure=True))
            if not (spin := self.sizes[crew.name]).hasFocus():  # The planner may be typing.
                with QSignalBlocker(spin):
                    spin.setValue(crew.size or 0)
                    guess = " (no limit)" if made.choices.unlimited_crews else " (guess)"
                    spin.setSuffix(guess * crew.has_assumed_size)

    def _lay_out(self, names: list[str]) -> None:
        self.table.setRowCount(0)
        self.table.setRowCount(len(names))
        self.sizes = {}
        for line, name in enumerate(names):
            spin = having(QSpinBox(), maximum=MOST_PEOPLE, keyboardTracking=False, minimumWidth=130)
            spin.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
            spin.valueChanged.connect(partial(self._size, name))
            # Typing the number that was guessed changes no value, but makes it a fact.
            spin.lineEdit().textEdited.connect(lambda _, crew=name: self._typed.add(crew))
            spin.editingFinished.connect(partial(self._confirm, name))
            self.table.setCellWidget(line, _SIZE_COLUMN, spin)
            self.sizes[name] = spin

    def _size(self, crew: str, people: int) -> None:
        self._typed.discard(crew)
        self.sizes[crew].setSuffix("")
        self.sized.emit(crew, people)

    def _confirm(self, crew: str) -> None:
        if crew in self._typed and crew in self.sizes:
            self._size(crew, self.sizes[crew].value())
