"""The wizard's second page for routines: what each frequency and status in the list means."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHeaderView, QLineEdit, QTableWidget, QWidget

from wrenchtime.core.importing.choices import Choices
from wrenchtime.core.importing.routines.frequencies import UNITS, frequencies_in
from wrenchtime.core.importing.routines.routine_statuses import ACTIVE, INACTIVE
from wrenchtime.core.importing.value_maps import Basis, Value
from wrenchtime.core.plan.cells import CellError
from wrenchtime.gui.importing.controls import Picker, cell, plain_table
from wrenchtime.gui.importing.proposal import ProposedImport
from wrenchtime.gui.widgets import label, row, stack

_MOST_VALUES = 150
_UNITS = {"(not known)": None} | {unit: unit for unit in UNITS}
_ACTIVITIES = {"(not known)": None, ACTIVE: ACTIVE, INACTIVE: INACTIVE}


class FrequenciesPage(QWidget):
    chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.choices = Choices()
        self.meanings: dict[str, QLineEdit] = {}
        self.statuses: dict[str, Picker] = {}
        self.unit = Picker(lambda unit: self.chosen.emit({"frequency_unit": unit}))
        self.complaint = label(role="error", wrap=True)
        self._frequencies, self._statuses = _table(230), _table(112)
        about = (
            "Shaded values are not known. Type what they mean, such as 2 weeks, 500 hours or first "
            "Monday. Your answers are remembered for the next list like this."
        )
        sides = row()
        sides.addLayout(stack(label("Frequency", "heading"), self._frequencies), 3)
        sides.addLayout(stack(label("Status", "heading"), self._statuses), 2)
        below = row(label("Bare numbers are"), self.unit, self.complaint, grow=self.complaint)
        self.setLayout(stack(label(about, wrap=True), sides, below, grow=sides))

    def _answer(self, kind: str, text: str, meaning: str | None) -> None:
        answers = {t: m for t, m in self.choices.values.get(kind, {}).items() if t != text}
        answers |= {text: meaning} if meaning else {}
        self.chosen.emit({"values": {**self.choices.values, kind: answers}})

    def _typed(self, text: str) -> None:
        edit = self.meanings.get(text)
        if not (edit and edit.isModified()):
            return
        meaning = edit.text().strip()
        try:
            if meaning:
                frequencies_in(meaning)
        except CellError as error:
            self.complaint.setText(f'"{meaning}" {error}.')
            return
        edit.setModified(False)
        self.complaint.clear()
        self._answer("frequency", text, meaning)

    def show_proposal(self, made: ProposedImport) -> None:
        values = made.routines.values if made.routines else {}
        frequencies, statuses = (values.get(k, [])[:_MOST_VALUES] for k in ("frequency", "status"))
        self.unit.offer(_UNITS, self.choices.frequency_unit)
        if [value.text for value in frequencies] != list(self.meanings):
            self.meanings = {
                v.text: QLineEdit(placeholderText="Type how often") for v in frequencies
            }
            for text, edit in self.meanings.items():
                edit.editingFinished.connect(partial(self._typed, text))
            _hold(self._frequencies, list(self.meanings.values()))
        if [value.text for value in statuses] != list(self.statuses):
            self.statuses = {
                v.text: Picker(partial(self._answer, "status", v.text)) for v in statuses
            }
            _hold(self._statuses, list(self.statuses.values()))
        for value in frequencies:
            if not self.meanings[value.text].isModified():  # The planner may be typing the next.
                self.meanings[value.text].setText(value.meaning or "")
        for value in statuses:
            self.statuses[value.text].offer(_ACTIVITIES, value.meaning)
        _fill(self._frequencies, frequencies)
        _fill(self._statuses, statuses)


def _table(meaning_width: int) -> QTableWidget:
    table = plain_table("In the list", "Rows", "Means")
    table.horizontalHeader().setStretchLastSection(False)
    table.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
    table.setColumnWidth(1, 58)
    table.setColumnWidth(2, meaning_width)
    return table


def _hold(table: QTableWidget, controls: list[QWidget]) -> None:
    table.setRowCount(0)
    table.setRowCount(len(controls))
    for line, control in enumerate(controls):
        table.setCellWidget(line, 2, control)


def _fill(table: QTableWidget, values: list[Value]) -> None:
    for line, value in enumerate(values):
        is_doubtful = value.basis == Basis.UNKNOWN
        table.setItem(line, 0, cell(value.text, is_doubtful=is_doubtful))
        table.setItem(line, 1, cell(f"{value.rows:,}", is_doubtful=is_doubtful, is_figure=True))
