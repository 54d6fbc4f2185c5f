"""Keeps a table's cursor on its cell while the model resets.

Qt drops the cursor, and the next Tab would land on the first cell of another row.
"""

from typing import Any, NamedTuple

from PySide6.QtCore import QItemSelectionModel, QObject
from PySide6.QtWidgets import QTableView

from wrenchtime.gui.editors.sheet_model import SettingsModel, SheetModel, header_of


class _Cursor(NamedTuple):
    line: int
    place: int
    position: int
    header: str
    records: tuple[Any, ...]


class CursorKeeper(QObject):
    def __init__(self, view: QTableView, model: SheetModel) -> None:
        super().__init__(view)
        self._view, self._model = view, model
        self._cursor: _Cursor | None = None
        if not isinstance(model, SettingsModel):  # Its cells never move.
            model.modelAboutToBeReset.connect(self._remember)
            model.modelReset.connect(self._restore)

    def _remember(self) -> None:
        here, model = self._view.currentIndex(), self._model
        self._cursor = None
        # While a plan is being opened, the rows on show have no records behind them.
        if here.isValid() and len(model.shown) <= len(model.records):
            position, column = model.place(here)
            self._cursor = _Cursor(
                here.row(), here.column(), position, header_of(column), model.records
            )

    def _restore(self) -> None:
        cursor, model, view = self._cursor, self._model, self._view
        if cursor is None or (line := self._line_of(cursor)) is None:
            return
        headers = list(map(header_of, model.columns))
        place = headers.index(cursor.header) if cursor.header in headers else cursor.place
        view.setAutoScroll(False)  # After a sort, the planner wants to see the top.
        view.selectionModel().setCurrentIndex(
            model.index(line, min(place, len(headers) - 1)),
            QItemSelectionModel.SelectionFlag.ClearAndSelect,
        )
        view.setAutoScroll(True)

    def _line_of(self, cursor: _Cursor) -> int | None:
        """None if a filter now hides its row."""
        records, shown, position = self._model.records, self._model.shown, cursor.position
        if position >= len(cursor.records):  # The + row, which may just have become a record.
            is_filled = position < len(records) and records[:position] == cursor.records
            return shown.index(position) if is_filled and position in shown else len(shown)
        if len(records) != len(cursor.records):
            held = cursor.records[position]
            position = next((p for p, record in enumerate(records) if record is held), -1)
            if position < 0:  # Deleted: as in a spreadsheet, the row below takes its place.
                return min(cursor.line, len(shown))
        return shown.index(position) if position in shown else None
