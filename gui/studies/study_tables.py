"""Shows a study's table, which can be copied into Excel."""

import re
from collections.abc import Iterable
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt, Signal
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QAbstractItemView, QTableView

from wrenchtime.core import wording
from wrenchtime.core.plan.cells import Notation
from wrenchtime.core.plan.plan import NAMED_SHEETS
from wrenchtime.core.studies.common.study import Table
from wrenchtime.gui.editors.clipboard import Copied, copy_block
from wrenchtime.gui.editors.sheet_model import Index, Role
from wrenchtime.gui.widgets import action, having, tooltip

_TOP = QModelIndex()
_WIDEST = 420
_ID_HEADERS = {sheet.columns[0].header for sheet in NAMED_SHEETS}
_GROUPING = re.compile(r"(?<=\d),(?=\d{3})")
_POINT = re.compile(r"(?<=\d)\.(?=\d)")


def _in_notation(figure: str, notation: Notation) -> str:
    """Where a comma is the decimal mark, 1,234 would be read as little more than one."""
    return _POINT.sub(",", _GROUPING.sub("\u202f", figure)) if notation.decimal_comma else figure


class StudyTableModel(QAbstractTableModel):
    ticked = Signal()

    def __init__(self, table: Table, notation: Notation, parent: QTableView) -> None:
        super().__init__(parent)
        self._table, self._notation, self.ticks = table, notation, dict(table.ticks)
        self.is_figure = [
            header not in _ID_HEADERS and wording.are_figures([row[c] for row in table.rows[:100]])
            for c, header in enumerate(table.headers)
        ]

    def text(self, row: int, column: int) -> str:
        text = self._table.rows[row][column]
        return _in_notation(text, self._notation) if self.is_figure[column] else text

    def copied(self, row: int, column: int) -> Copied:
        text = self.text(row, column)
        if self.is_figure[column]:  # Excel reads neither a true minus nor a thin space.
            return Copied(text.replace("−", "-").replace("\u202f", ""))
        return Copied(text, is_text=True)

    def rowCount(self, parent: Index = _TOP) -> int:
        return 0 if parent.isValid() else len(self._table.rows)

    def columnCount(self, parent: Index = _TOP) -> int:
        return 0 if parent.isValid() else len(self._table.headers)

    def _shown(self, text: str, column: int, role: int) -> Any:
        if role == Role.TextAlignmentRole:
            side = (
                Qt.AlignmentFlag.AlignRight
                if self.is_figure[column]
                else Qt.AlignmentFlag.AlignLeft
            )
            return side | Qt.AlignmentFlag.AlignVCenter
        if role == Role.ToolTipRole:
            return tooltip(text) if len(text) > 30 else None
        return text if role == Role.DisplayRole else None

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        is_top = orientation == Qt.Orientation.Horizontal
        return self._shown(self._table.headers[section], section, role) if is_top else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role == Role.CheckStateRole and self._has_tick(index):
            return Qt.CheckState.Checked if self.ticks[index.row()] else Qt.CheckState.Unchecked
        return self._shown(self.text(index.row(), index.column()), index.column(), role)

    def _has_tick(self, index: Index) -> bool:
        return index.column() == 0 and index.row() in self.ticks

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        return flags | Qt.ItemFlag.ItemIsUserCheckable if self._has_tick(index) else flags

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if is_tick := role == Role.CheckStateRole and self._has_tick(index):
            self.tick([index.row()], is_on=Qt.CheckState(value) == Qt.CheckState.Checked)
        return is_tick

    def tick(self, rows: Iterable[int], *, is_on: bool) -> None:
        self.ticks |= {row: is_on for row in rows if row in self.ticks}
        self.dataChanged.emit(self.index(0, 0), self.index(self.rowCount() - 1, 0))
        self.ticked.emit()


def table_view(table: Table, notation: Notation, widest: int = _WIDEST) -> QTableView:
    view = having(QTableView(), showGrid=False, alternatingRowColors=True, wordWrap=False)
    view.setStyleSheet("QTableView::item { padding: 0 4px; }")
    view.setModel(model := StudyTableModel(table, notation, view))
    view.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
    view.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
    view.verticalHeader().hide()
    view.verticalHeader().setDefaultSectionSize(view.fontMetrics().height() + 7)
    view.horizontalHeader().setHighlightSections(False)
    view.horizontalHeader().setResizeContentsPrecision(60)
    view.resizeColumnsToContents()
    for place in range(len(table.headers)):
        most = _WIDEST if place == len(table.headers) - 1 else widest
        view.setColumnWidth(place, min(view.columnWidth(place) + 10, most))
    view.horizontalHeader().setStretchLastSection(not model.is_figure[-1])

    def copy() -> None:
        places = range(len(table.headers))
        rows = [[model.copied(line, place) for place in places] for line in range(len(table.rows))]
        copy_block([[Copied(header, is_text=True) for header in table.headers], *rows], notation)

    action(view, "Copy the table", copy, QKeySequence.StandardKey.Copy, local=True)

    def tick_chosen() -> None:
        rows = [index.row() for index in view.selectionModel().selectedRows()]
        model.tick(rows, is_on=not all(model.ticks.get(row, True) for row in rows))

    if table.ticks:
        action(view, "Tick or untick", tick_chosen, "Space", local=True)
        action(view, "Tick all", lambda: model.tick(table.ticks, is_on=True))
        action(view, "Untick all", lambda: model.tick(table.ticks, is_on=False))
    view.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
    return view
