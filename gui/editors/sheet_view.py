"""A table that answers to the keys of a spreadsheet."""

import re

from PySide6.QtCore import (
    QAbstractItemModel,
    QEvent,
    QItemSelection,
    QItemSelectionModel,
    QModelIndex,
    QObject,
    Qt,
    Signal,
)
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QAbstractItemView,
    QApplication,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from wrenchtime.core.excel.plan_reader import spellings_for
from wrenchtime.core.plan.columns import Column
from wrenchtime.core.plan.edits import Entry
from wrenchtime.gui.editors.clipboard import Copied, copy_block, pasted_block
from wrenchtime.gui.editors.cursor import CursorKeeper
from wrenchtime.gui.editors.pickers import Field
from wrenchtime.gui.editors.sheet_model import Index, Role, SheetModel, header_of
from wrenchtime.gui.editors.transfer import copied, entry_for, in_units, reading_for
from wrenchtime.gui.widgets import action

Key = QKeySequence.StandardKey
_ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)
_MOMENT = re.compile(r"(\d+[-./]\w+[-./]\d+ \d+:\d\d.*)?")
_TABS = (Qt.Key.Key_Tab, Qt.Key.Key_Backtab)
_STEPS = {Qt.Key.Key_Up: -1, Qt.Key.Key_Down: 1} | dict.fromkeys(_ENTER, 1)


def _starts_with_dates(block: list[list[Copied]]) -> bool:
    """Such as rows copied with their scheduled Start, which is blank for a job left out."""
    return all(_MOMENT.fullmatch(row[0].text.strip()) for row in block if row)


class _CellDelegate(QStyledItemDelegate):
    def __init__(self, view: "SheetView") -> None:
        super().__init__(view)
        self._view = view

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        sheet, column = self._view.sheet_model, self._view.sheet_model.place(index)[1]
        editor = (
            QLineEdit(parent) if isinstance(column, str) else Field(sheet.document, column, parent)
        )
        editor.setProperty("is_cell_editor", True)
        editor.textChanged.connect(self._view.typing)
        if isinstance(editor, Field):
            editor.picked.connect(lambda: self._finish(editor))
        return editor

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        # Once only: a repaint of the table must not wipe out what is being typed.
        if isinstance(editor, QLineEdit) and editor.property("before") is None:
            editor.setProperty("before", index.data(Role.EditRole) or "")
            editor.setText(editor.property("before"))

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        self._view.sheet_model.enter("Typing", self._take_entries(editor, index))

    def _take_entries(self, editor: QWidget, index: Index, *, fills: bool = False) -> list[Entry]:
        assert isinstance(editor, QLineEdit)
        sheet, text = self._view.sheet_model, editor.text()
        is_edited = text != editor.property("before")
        editor.setProperty("before", text)
        typed = Copied(text) if is_edited else copied(sheet, index)
        cells: list[Index] = [*self._view.selected_cells()] if fills else [index] * is_edited
        return [entry_for(*sheet.place(cell), typed) for cell in cells]

    def _finish(self, editor: QWidget, *, fills: bool = False) -> None:
        entries = self._take_entries(editor, self._view.currentIndex(), fills=fills)
        # Closed first: an edit that reset the model would take the editor and the focus with it.
        self.closeEditor.emit(editor, QAbstractItemDelegate.EndEditHint.NoHint)
        self._view.sheet_model.enter("Typing", entries)

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        is_key = event.type() == QEvent.Type.KeyPress
        if not (is_key and isinstance(event, QKeyEvent) and isinstance(editor, QWidget)):
            return super().eventFilter(editor, event)
        key, held = event.key(), event.modifiers()
        if key in _TABS:
            self._finish(editor)
            self._view.step_across(event)
        elif key not in _STEPS or held & Qt.KeyboardModifier.AltModifier:
            return super().eventFilter(editor, event)
        elif held & Qt.KeyboardModifier.ControlModifier:
            self._finish(editor, fills=True)
        else:
            self._finish(editor)
            self._view.step_down(_STEPS[Qt.Key(key)])
        return True


class SheetView(QTableView):
    typing = Signal(str)
    """The text in the open cell, each time that it changes."""

    def __init__(self, model: SheetModel) -> None:
        super().__init__()
        self.sheet_model = model
        self.setModel(model)
        CursorKeeper(self, model)
        self.setItemDelegate(_CellDelegate(self))
        self.setWordWrap(False)
        triggers = QAbstractItemView.EditTrigger
        self.setEditTriggers(
            triggers.DoubleClicked | triggers.EditKeyPressed | triggers.AnyKeyPressed
        )
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.horizontalHeader().setDefaultAlignment(
            Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
        )
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self._tab_origin: int | None = None
        self.pressed.connect(self._forget_tab_origin)
        action(self, "Cut", self.cut, Key.Cut, local=True)
        action(self, "Copy", self.copy, Key.Copy, local=True)
        action(self, "Paste", self.paste, Key.Paste, local=True)
        action(self, "Clear", self.clear_cells, "Del", local=True)
        action(self, "Fill down", self.fill_down, "Ctrl+D", local=True)
        action(self, "Choose a value…", self.open_picker, "Alt+Down", local=True)

    def selected_cells(self) -> list[QModelIndex]:
        cells = [cell for cell in self.selectedIndexes() if not self.isColumnHidden(cell.column())]
        return sorted(cells, key=lambda cell: (cell.row(), cell.column()))

    def selected_positions(self) -> list[int]:
        shown = self.sheet_model.shown
        rows = {cell.row() for cell in self.selectedIndexes()}
        return sorted(shown[row] for row in rows if row < len(shown))

    def _forget_tab_origin(self) -> None:
        self._tab_origin = None

    def moveCursor(
        self, how: QAbstractItemView.CursorAction, keys: Qt.KeyboardModifier
    ) -> QModelIndex:
        if how != QAbstractItemView.CursorAction.MoveNext:
            self._tab_origin = None
        elif self._tab_origin is None:
            self._tab_origin = self.currentIndex().column()
        here, there = self.currentIndex(), super().moveCursor(how, keys)
        # Qt would wrap from the last cell to the first, where typing changes another row.
        wraps = how == QAbstractItemView.CursorAction.MoveNext and there.row() < here.row()
        return here if wraps else there

    def step_across(self, tab: QKeyEvent) -> None:
        shift = tab.modifiers() & Qt.KeyboardModifier.ShiftModifier
        backwards = shift or tab.key() == Qt.Key.Key_Backtab
        actions = QAbstractItemView.CursorAction
        how = actions.MovePrevious if backwards else actions.MoveNext
        self.selectionModel().setCurrentIndex(
            self.moveCursor(how, Qt.KeyboardModifier.NoModifier),
            QItemSelectionModel.SelectionFlag.ClearAndSelect,
        )

    def step_down(self, rows: int) -> None:
        """After a run of Tabs, Enter goes back to the column where the run began."""
        here = self.currentIndex()
        column = here.column() if self._tab_origin is None else self._tab_origin
        self._tab_origin = None
        if (there := self.sheet_model.index(here.row() + rows, column)).isValid():
            self.selectionModel().setCurrentIndex(
                there, QItemSelectionModel.SelectionFlag.ClearAndSelect
            )

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _ENTER and self.state() != QAbstractItemView.State.EditingState:
            self.step_down(1)
        elif event.key() in _TABS and not event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.step_across(event)  # At the last cell, Qt would pass the typing on to a button.
        else:
            super().keyPressEvent(event)

    def open_picker(self) -> None:
        self.edit(self.currentIndex())
        if isinstance(
            editor := self.indexWidget(self.currentIndex()) or QApplication.focusWidget(), Field
        ):
            editor.open_picker()

    def copy(self) -> None:
        model = self.sheet_model
        rows: dict[int, list[Copied]] = {}
        for cell in self.selected_cells():
            if model.place(cell)[0] < len(model.records):
                rows.setdefault(cell.row(), []).append(copied(model, cell))
        copy_block(list(rows.values()), model.document.notation)

    def cut(self) -> None:
        self.copy()
        self.clear_cells("Cut")

    def clear_cells(self, title: str = "Clear") -> None:
        model = self.sheet_model
        model.enter(title, [Entry(*model.place(cell), None) for cell in self.selected_cells()])

    def fill_down(self) -> None:
        """Each column's top cell goes to those below it. A lone cell takes the one above."""
        model, cells = self.sheet_model, self.selected_cells()
        is_one_row = len({cell.row() for cell in cells}) == 1
        tops: dict[int, Copied] = {}
        for cell in cells:
            if cell.column() not in tops:
                top = cell.siblingAtRow(max(0, cell.row() - is_one_row))
                tops[cell.column()] = copied(model, top)
        filled = [cell for cell in cells if is_one_row or cell.row() < model.rowCount() - 1]
        model.enter("Fill down", [entry_for(*model.place(c), tops[c.column()]) for c in filled])

    def paste(self) -> None:
        model, block, cells = self.sheet_model, pasted_block(), self.selected_cells()
        if not block:
            return
        top, left = (cells[0].row(), cells[0].column()) if cells else (len(model.shown), 0)
        if len(block) == len(block[0]) == 1 and cells:
            entries = [entry_for(*model.place(cell), block[0][0]) for cell in cells]
        elif model.rowCount() != len(model.shown) + 1:  # Settings, which has no rows to add.
            targets = [
                model.index(row, 0) for row in range(top, min(top + len(block), model.rowCount()))
            ]
            entries = [
                entry_for(*model.place(t), row[-1]) for t, row in zip(targets, block, strict=False)
            ]
        else:
            columns, units = self._columns_named_by(block[0])
            block = [in_units(row, units) for row in block[1:]] if columns else block
            if not _starts_with_dates(block):  # It is the jobs' own cells, wherever the cursor is.
                left = max(left, model.first_typed)
            visible = [
                c for n, c in enumerate(model.columns) if n >= left and not self.isColumnHidden(n)
            ]
            if not columns and max(map(len, block)) > len(visible):
                model.document.said.emit(
                    "The block is wider than the table; its last columns were left out."
                )
            entries = [
                entry_for(model.position(top + line), column, cell)
                for line, row in enumerate(block)
                for column, cell in zip(columns or visible, row, strict=False)
            ]
        model.enter("Paste", entries, reading_for(model, entries))

    def _columns_named_by(
        self, first_row: list[Copied]
    ) -> tuple[list[Column | str], dict[int, str]]:
        """A block pasted with its header row goes to the columns that it names, in its units."""
        if any(cell.value is not None for cell in first_row):  # Our tables copy no headers.
            return [], {}
        sheet, headers = self.sheet_model.sheet, [cell.text for cell in first_row]
        matches = spellings_for(sheet).match(headers, guess=False)
        if len(matches) < 2:
            return [], {}
        known = {match.position: sheet.column(name) for name, match in matches.items()}
        return [
            known.get(place, text.strip() or f"Column {place + 1}")
            for place, text in enumerate(headers)
        ], {match.position: match.unit for match in matches.values()}

    def select_positions(self, positions: list[int], header: str = "") -> None:
        model = self.sheet_model
        header = header or header_of(
            model.columns[max(model.first_typed, self.currentIndex().column())]
        )
        cells = [model.cell_of(position, header) for position in positions]
        selection = QItemSelection()
        for cell in cells:
            selection.select(cell, cell)
        self.setColumnHidden(cells[0].column(), False)
        self.setCurrentIndex(cells[0])
        self.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        self.scrollTo(cells[0])
        self.setFocus()
