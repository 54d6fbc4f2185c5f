"""The drop-down and the table that the wizard's pages share."""

from collections.abc import Callable, Mapping
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QWheelEvent
from PySide6.QtWidgets import QAbstractItemView, QComboBox, QTableWidget, QTableWidgetItem

from wrenchtime.gui import theme
from wrenchtime.gui.widgets import having, tooltip


class Picker(QComboBox):
    """It reports only what the planner picks, and never what it is set to."""

    def __init__(self, on_pick: Callable[[Any], object]) -> None:
        super().__init__()
        self._offered: Mapping[str, Any] = {}
        self.setMaxVisibleItems(24)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.textActivated.connect(lambda text: on_pick(self._offered[text]))

    def offer(self, values: Mapping[str, Any], current: Any) -> None:
        if values != self._offered:
            self._offered = values
            self.clear()
            self.addItems(list(values))
        places = (place for place, value in enumerate(values.values()) if value == current)
        self.setCurrentIndex(next(places, 0))

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # Scrolling down a table of these must not change them.


def plain_table(*headers: str) -> QTableWidget:
    table = having(
        QTableWidget(0, len(headers)),
        editTriggers=QAbstractItemView.EditTrigger.NoEditTriggers,
        selectionMode=QAbstractItemView.SelectionMode.NoSelection,
        horizontalScrollMode=QAbstractItemView.ScrollMode.ScrollPerPixel,
        wordWrap=False,
        tabKeyNavigation=False,
    )
    table.setHorizontalHeaderLabels(list(headers))
    table.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
    table.horizontalHeader().setStretchLastSection(True)
    table.verticalHeader().setDefaultSectionSize(table.fontMetrics().height() + 10)
    table.verticalHeader().hide()
    return table


def cell(
    text: str, *, is_faint: bool = False, is_doubtful: bool = False, is_figure: bool = False
) -> QTableWidgetItem:
    item, colours = QTableWidgetItem(text), theme.current()
    if text:
        item.setToolTip(tooltip(text[:500]))
    if is_faint:
        item.setForeground(QColor(colours.faint))
    if is_doubtful:
        item.setBackground(QColor(colours.warning_wash))
    if is_figure:
        item.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
    return item
