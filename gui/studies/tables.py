"""Shows a study's table, which can be copied into Excel."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QAbstractItemView, QTableView

from wrenchtime.core import wording
from wrenchtime.core.study import Table
from wrenchtime.gui.editors.clipboard import copy_block
from wrenchtime.gui.editors.sheet_model import Index, Role
from wrenchtime.gui.widgets import action, having, tooltip

_TOP = QModelIndex()
_WIDEST = 420


class _TableModel(QAbstractTableModel):
    def __init__(self, table: Table, parent: QTableView) -> None:
        super().__init__(parent)
        self._table = table
        self.is_figure = [
            wording.are_figures([row[c] for row in table.rows[:100]])
            for c in range(len(table.headers))
        ]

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
        return self._shown(self._table.rows[index.row()][index.column()], index.column(), role)


def table_view(table: Table) -> QTableView:
    view = having(QTableView(), showGrid=False, alternatingRowColors=True, wordWrap=False)
    view.setStyleSheet("QTableView::item { padding: 0 4px; }")
    view.setModel(model := _TableModel(table, view))
    view.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
    view.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
    view.verticalHeader().hide()
    view.verticalHeader().setDefaultSectionSize(view.fontMetrics().height() + 7)
    view.horizontalHeader().setHighlightSections(False)
    view.horizontalHeader().setResizeContentsPrecision(60)
    view.resizeColumnsToContents()
    for place in range(len(table.headers)):
        view.setColumnWidth(place, min(view.columnWidth(place) + 10, _WIDEST))
    view.horizontalHeader().setStretchLastSection(not model.is_figure[-1])

    def copy() -> None:
        rows = [table.headers, *table.rows]
        copy_block([zip(row, (not each for each in model.is_figure), strict=True) for row in rows])

    action(view, "Copy the table", copy, QKeySequence.StandardKey.Copy, local=True)
    view.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
    return view
