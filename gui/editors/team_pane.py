"""The frame round a grid of people: a choice of trade, a search box and a line of help."""

from PySide6.QtCore import QEvent, QSignalBlocker
from PySide6.QtGui import QKeyEvent, QKeySequence, QShowEvent
from PySide6.QtWidgets import QLineEdit, QSizePolicy, QWidget

from wrenchtime.core.plan.cells import plain
from wrenchtime.core.plan.people_records import Person
from wrenchtime.gui.document import Document
from wrenchtime.gui.editors.team_grid import TeamGrid
from wrenchtime.gui.widgets import combo, label, row, stack

_KEY_EVENTS = (QEvent.Type.ShortcutOverride, QEvent.Type.KeyPress)


class TeamPane(QWidget):
    """It follows the plan only while it is on show."""

    def __init__(self, document: Document, grid: TeamGrid, title: str) -> None:
        super().__init__()
        self.document, self._grid = document, grid
        self._kept: set[str] = set()
        """Who is on show. As in a table, an edit hides nobody."""
        self.trade = combo(("All trades",), self._refilter)
        self.trade.setAccessibleName("Trade")
        self.trade.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * 26)
        self.trade.setMaxVisibleItems(26)
        self.search = QLineEdit(placeholderText="Search", clearButtonEnabled=True)
        self.search.setMaximumWidth(190)
        self.search.textChanged.connect(self._refilter)
        self.search.returnPressed.connect(grid.setFocus)
        self._count, self.hint = label(role="faint"), label()
        self.hint.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.toolbar = row(label(title, "headline"), self._count, None, self.trade, self.search)
        self.parts = stack(self.toolbar, grid, self.hint, grow=grid)
        self.setLayout(self.parts)
        self.setFocusProxy(grid)
        grid.moved.connect(self._show_hint)
        document.opened.connect(self._forget_view)
        document.changed.connect(self.refresh)

    def show_people(self, people: list[Person]) -> None:
        raise NotImplementedError

    def trades_of(self, person: Person) -> tuple[str, ...]:
        """Those under which they are listed."""
        return person.skills

    def showEvent(self, event: QShowEvent) -> None:
        self._refilter()

    def refresh(self) -> None:
        if not self.isVisible():
            return
        everyone = list(self.document.plan.person_named.values())
        self._list_trades({trade for person in everyone for trade in self.trades_of(person)})
        people = [each for each in everyone if each.name in self._kept or self._passes(each)]
        self._kept = {person.name for person in people}
        shown, total = len(people), len(everyone)
        self._count.setText(f"{shown:,} of {total:,}" if shown < total else f"{total:,}")
        self.show_people(people)

    def _list_trades(self, trades: set[str]) -> None:
        chosen, names = self.trade.currentText(), sorted(trades, key=str.casefold)
        if names != [self.trade.itemText(place) for place in range(1, self.trade.count())]:
            with QSignalBlocker(self.trade):
                while self.trade.count() > 1:
                    self.trade.removeItem(1)
                self.trade.addItems(names)
                self.trade.setCurrentIndex(max(0, self.trade.findText(chosen)))
            self.trade.view().setMinimumWidth(self.trade.view().sizeHintForColumn(0) + 30)

    def _passes(self, person: Person) -> bool:
        if self.trade.currentIndex() and self.trade.currentText() not in self.trades_of(person):
            return False
        line = plain(" ".join([person.name, *self.trades_of(person), person.timetable]))
        return all(word in line for word in plain(self.search.text()).split())

    def _refilter(self) -> None:
        self._kept = set()
        self.refresh()

    def _forget_view(self) -> None:
        self._kept = set()
        self.search.clear()
        self.trade.setCurrentIndex(0)
        self._grid.forget_cursor()

    def _show_hint(self) -> None:
        grid = self._grid
        self.hint.setText(grid.describe(grid.here) if grid.has_cells else "")
        grid.setAccessibleDescription(self.hint.text())

    def event(self, event: QEvent) -> bool:
        """The window's Find knows only the tables and the board."""
        is_key = event.type() in _KEY_EVENTS
        if is_key and isinstance(event, QKeyEvent) and event.matches(QKeySequence.StandardKey.Find):
            if event.type() == QEvent.Type.KeyPress:
                self.search.setFocus()
                self.search.selectAll()
            event.accept()
            return True
        return super().event(event)
