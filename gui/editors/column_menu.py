"""A column header's menu: sort, filter by values, and hide or show columns."""

from collections import Counter
from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QMenu, QWidgetAction

from wrenchtime.gui.editors.sheet_model import header_of, sort_key, text_of
from wrenchtime.gui.editors.sheet_view import SheetView
from wrenchtime.gui.preferences import remember_list, remembered_list
from wrenchtime.gui.widgets import button, menu_text, panel, popup_menu, row, stack

_MOST_VALUES = 1000


class ColumnControls:
    def __init__(self, view: SheetView) -> None:
        self._view, self._model = view, view.sheet_model
        self._hidden_key = f"hidden columns/{self._model.sheet.name}"
        header = view.horizontalHeader()
        header.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        header.customContextMenuRequested.connect(self._open_menu)
        header.sectionDoubleClicked.connect(self._cycle_sorting)
        self._model.modelReset.connect(self._lay_out)
        self._sized: list[str] = []
        self._lay_out()

    def _headers(self) -> list[str]:
        return list(map(header_of, self._model.columns))

    def _lay_out(self) -> None:
        hidden, letter = (
            remembered_list(self._hidden_key),
            self._view.fontMetrics().horizontalAdvance,
        )
        for place, column in enumerate(self._model.columns):
            if self._sized != self._headers():
                letters = 18 if isinstance(column, str) else column.kind.width
                self._view.setColumnWidth(
                    place, max(letter("0") * letters, letter(header_of(column)) + 32)
                )
            self._view.setColumnHidden(place, header_of(column) in hidden)
        self._sized = self._headers()

    def set_shown(self, header: str, is_shown: bool) -> None:
        hidden = set(remembered_list(self._hidden_key)) - {header}
        remember_list(self._hidden_key, sorted(hidden if is_shown else hidden | {header}))
        self._lay_out()

    def sort(self, sorting: tuple[str, bool] | None) -> None:
        self._model.sorting = sorting
        self._model.refilter()

    def _cycle_sorting(self, place: int) -> None:
        header = self._headers()[place]
        order: list[tuple[str, bool] | None] = [(header, False), (header, True), None]
        self.sort(
            order[order.index(self._model.sorting) + 1]
            if self._model.sorting in order[:2]
            else order[0]
        )

    def fill_with_columns(self, menu: QMenu) -> None:
        menu.clear()
        for place, header in enumerate(self._headers()):
            if place == self._model.first_typed:
                continue
            item = menu.addAction(menu_text(header))
            item.setCheckable(True)
            item.setChecked(not self._view.isColumnHidden(place))
            item.toggled.connect(partial(self.set_shown, header))

    def _open_menu(self, point: QPoint) -> None:
        bar = self._view.horizontalHeader()
        self.open_menu(bar.logicalIndexAt(point), bar.mapToGlobal(point))

    def open_menu(self, place: int, point: QPoint) -> None:
        if place < 0:
            return
        header, menu = self._headers()[place], popup_menu(self._view)
        menu.addAction(menu_text(f"Sort {header} up"), lambda: self.sort((header, False)))
        menu.addAction(menu_text(f"Sort {header} down"), lambda: self.sort((header, True)))
        menu.addAction("Workbook order", lambda: self.sort(None)).setEnabled(
            bool(self._model.sorting)
        )
        menu.addAction("Hide this column", lambda: self.set_shown(header, False)).setEnabled(
            place != self._model.first_typed
        )
        menu.addSeparator()
        menu.addAction(self._value_filter(menu, place))
        menu.popup(point)

    def _value_filter(self, menu: QMenu, place: int) -> QWidgetAction:
        model, header = self._model, self._headers()[place]
        column = model.columns[place]
        texts = [text_of(record, column) for record in model.records]
        counts, examples = Counter(texts), dict(zip(texts, model.records, strict=True))
        values = sorted(counts, key=lambda value: (bool(value), sort_key(examples[value], column)))
        values, kept = values[:_MOST_VALUES], model.filters.get(header, counts.keys())
        boxes, states = QListWidget(), (Qt.CheckState.Unchecked, Qt.CheckState.Checked)
        for value in values:
            title = model.shown_text(examples[value], column) or "(blank)"
            item = QListWidgetItem(f"{title}  ({counts[value]:,})", boxes)
            item.setCheckState(states[value in kept])

        def tick_all(is_ticked: bool) -> None:
            for line in range(boxes.count()):
                boxes.item(line).setCheckState(states[is_ticked])

        def apply() -> None:
            ticked = {
                v for line, v in enumerate(values) if boxes.item(line).checkState() == states[1]
            }
            model.filters[header] = ticked
            if len(ticked) == len(values):
                del model.filters[header]
            menu.close()
            model.refilter()

        buttons = row(
            button("All", lambda: tick_all(True)),
            button("None", lambda: tick_all(False)),
            None,
            button("Filter", apply, "primary"),
        )
        holder = QWidgetAction(menu)
        holder.setDefaultWidget(panel(stack(boxes, buttons, margin=6)))
        return holder
