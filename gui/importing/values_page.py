"""The wizard's second page: what each status, priority and type in the list means."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHeaderView, QWidget

from wrenchtime.core.importing.choices import Choices
from wrenchtime.core.importing.value_maps import KINDS, Basis, Value
from wrenchtime.core.plan.cells import as_text
from wrenchtime.core.plan.plan import JOBS
from wrenchtime.gui.importing.controls import Picker, cell, plain_table
from wrenchtime.gui.importing.proposal import ProposedImport
from wrenchtime.gui.widgets import label, row, stack

_MOST_VALUES = 150
"""Of one column. The doubtful come first, so only rare ones that are known go unlisted."""
_WIDTHS = {"status": 5, "priority": 4, "type": 4}


class ValuesPage(QWidget):
    chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.choices = Choices()
        self._listed: dict[str, list[tuple[str, str]]] = {}
        self.pickers: dict[tuple[str, str], Picker] = {}
        """By role and text."""
        self.tables = {kind: plain_table("In the list", "Rows", "Means") for kind in _WIDTHS}
        sides = row()
        for kind, table in self.tables.items():
            header = table.horizontalHeader()
            header.setStretchLastSection(False)
            header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
            table.setColumnWidth(1, 58)
            table.setColumnWidth(2, 112)
            sides.addLayout(stack(label(kind.title(), "heading"), table), _WIDTHS[kind])
        about = (
            "Only Ready and In progress work is scheduled, and priority 1 is the most urgent. "
            "Shaded values are guessed or not known. Your answers are remembered for the next "
            "list like this."
        )
        self.setLayout(stack(label(about, wrap=True), sides, grow=sides))

    def _pick(self, kind: str, text: str, meaning: str) -> None:
        values = self.choices.values
        self.chosen.emit({"values": {**values, kind: {**values.get(kind, {}), text: meaning}}})

    def show_proposal(self, made: ProposedImport) -> None:
        maps = made.backlog.values if made.backlog else {}
        for kind in self.tables:
            lines: list[tuple[str, Value | None]] = []
            roles = [role for role in maps if KINDS[role] == kind]
            for role in sorted(roles, key=lambda r: not any(map(_is_doubtful, maps[r].values()))):
                lines += [
                    (role, value) for value in [None, *maps[role].values()][: _MOST_VALUES + 1]
                ]
            self._fill(kind, lines, made)

    def _fill(self, kind: str, lines: list[tuple[str, Value | None]], made: ProposedImport) -> None:
        """A line with no value heads its column's."""
        table = self.tables[kind]
        listed = [(role, value.text if value else "") for role, value in lines]
        if listed != self._listed.get(kind):
            self._listed[kind] = listed
            table.setRowCount(0)
            table.setRowCount(max(len(lines), 1))
            table.setSpan(0, 0, 1, 3)
            table.setItem(0, 0, cell("The list has no such column.", is_faint=True))
            for line, (role, text) in enumerate(listed):
                if text:
                    self.pickers[role, text] = Picker(partial(self._pick, kind, text))
                    table.setCellWidget(line, 2, self.pickers[role, text])
                elif line:
                    table.setSpan(line, 0, 1, 3)
        offered = _meanings(kind, [value for _, value in lines if value])
        for line, (role, value) in enumerate(lines):
            if not value:
                table.setItem(line, 0, cell(f'Under "{made.table.header(role)}"', is_faint=True))
                continue
            is_doubtful = _is_doubtful(value)
            table.setItem(line, 0, cell(value.text, is_doubtful=is_doubtful))
            table.setItem(line, 1, cell(f"{value.rows:,}", is_doubtful=is_doubtful, is_figure=True))
            self.pickers[role, value.text].offer(offered, as_text(value.meaning))


def _is_doubtful(value: Value) -> bool:
    return value.basis in (Basis.UNKNOWN, Basis.GUESSED)


def _meanings(kind: str, values: list[Value]) -> dict[str, str]:
    ranks = {*range(1, 10), *(value.meaning for value in values if kind == "priority")} - {None}
    texts = JOBS.column(kind).kind.choices() or map(str, sorted(ranks))
    return {"(not known)" if kind == "status" else "(none)": ""} | {text: text for text in texts}
