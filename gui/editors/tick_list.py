"""A picker for a cell that lists names: tick any number, in order."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit, QListWidget, QListWidgetItem, QWidget

from wrenchtime.core.plan.cells import plain
from wrenchtime.gui.widgets import button, having, label, row, stack

_NAME = Qt.ItemDataRole.UserRole
_TICKED, _UNTICKED = Qt.CheckState.Checked, Qt.CheckState.Unchecked


class _Ticks(QListWidget):
    """A click anywhere on a line ticks it, so Qt's own ticking is left off."""

    ticked = Signal(object)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space and self.currentItem():
            self.ticked.emit(self.currentItem())
        else:
            super().keyPressEvent(event)


class TickList(QWidget):
    picked = Signal(str)

    def __init__(self, notes: Mapping[str, str], chosen: Sequence[str], hint: str) -> None:
        """`notes` has every name on offer, with what to show beside it."""
        super().__init__()
        self._chosen = list(chosen)
        self.search = QLineEdit(placeholderText="Search")
        self.names = having(_Ticks(), uniformItemSizes=True)
        for name in dict.fromkeys([*chosen, *notes]):
            item = QListWidgetItem(f"{name}  ({notes[name]})" if notes.get(name) else name)
            item.setData(_NAME, name)
            item.setFlags(Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable)
            item.setCheckState(_TICKED if name in chosen else _UNTICKED)
            self.names.addItem(item)
        self.names.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.names.setMinimumWidth(min(self.names.sizeHintForColumn(0) + 40, 520))
        self.names.setFixedHeight(
            (self.fontMetrics().height() + 7) * min(self.names.count() + 1, 12)
        )
        self.names.setCurrentRow(0)
        self.names.itemClicked.connect(self._toggle)
        self.names.ticked.connect(self._toggle)
        self.search.textChanged.connect(self._narrow)
        last = row(label(hint, "faint"), None, button("Set", self._set, "primary"))
        self.setLayout(stack(self.search, self.names, last, margin=6))
        self.search.setHidden(self.names.count() <= 8)
        self.setFocusProxy(self.names if self.search.isHidden() else self.search)

    def _toggle(self, item: QListWidgetItem) -> None:
        name = item.data(_NAME)
        if name in self._chosen:
            self._chosen.remove(name)
        else:
            self._chosen.append(name)
        item.setCheckState(_TICKED if name in self._chosen else _UNTICKED)

    def _narrow(self, text: str) -> None:
        items, words = map(self.names.item, range(self.names.count())), plain(text).split()
        shown = []
        for place, item in enumerate(items):
            item.setHidden(not all(word in plain(item.text()) for word in words))
            shown += [place] * (not item.isHidden())
        self.names.setCurrentRow(shown[0] if shown else -1)

    def _set(self) -> None:
        self.picked.emit("; ".join(self._chosen))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter ticks what was searched for, ready for the next name. With no search, it sets."""
        if event.key() == Qt.Key.Key_Down:
            self.names.setFocus()
        elif event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)
        elif not (self.search.text() and self.focusWidget() is self.search):
            self._set()
        elif item := self.names.currentItem():
            if item.data(_NAME) not in self._chosen:
                self._toggle(item)
            self.search.clear()
