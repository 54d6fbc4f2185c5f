"""The pop-up in which jobs are filtered: a column on the left, and its values to tick."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QApplication,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QMenu,
    QWidget,
    QWidgetAction,
)

from wrenchtime.core.plan.records import Job
from wrenchtime.core.views.job_columns import JobColumns
from wrenchtime.core.views.job_filter import BLANK, JobFilter, value_counts
from wrenchtime.gui.widgets import button, having, label, row, stack

_MOST_LISTED = 500
_VALUE = Qt.ItemDataRole.UserRole


class FilterPanel(QWidget):
    """A tick takes effect at once. With nothing ticked, a column hides nothing."""

    def __init__(
        self,
        columns: JobColumns,
        jobs: list[Job],
        chosen: JobFilter,
        on_change: Callable[[JobFilter], object],
    ) -> None:
        super().__init__()
        self._columns, self._jobs, self._chosen, self._on_change = columns, jobs, chosen, on_change
        self._counts: dict[str, int] = {}
        self.words = QLineEdit(chosen.words, placeholderText="Only jobs with these words")
        self.headers, self.values = having(QListWidget(), maximumWidth=170), QListWidget()
        self.narrow = QLineEdit(placeholderText="Search the values", clearButtonEnabled=True)
        filled = (h for h in columns.in_use if any(map(columns.named[h].text, jobs)))
        self.headers.addItems(list(dict.fromkeys([*filled, *chosen.values])))
        ticking = row(
            label("Tick what to show.", "faint"),
            None,
            button("Tick these", self._tick_listed, tip="Then untick what you do not want"),
            button("Show all", lambda: self._change(JobFilter(), relist=True)),
        )
        right = stack(self.narrow, self.values)
        self.setLayout(stack(self.words, row(self.headers, right, grow=right), ticking, margin=8))
        self.setFixedSize(480, 400)
        self.setFocusProxy(self.words)
        self.words.textEdited.connect(lambda text: self._change(replace(self._chosen, words=text)))
        self.headers.currentRowChanged.connect(self._count_values)
        self.narrow.textEdited.connect(self._list_values)
        self.values.itemClicked.connect(self._toggle)
        self.values.itemActivated.connect(self._toggle_by_key)
        self._mark_headers()

    @property
    def _header(self) -> str:
        return self.headers.currentItem().text() if self.headers.currentItem() else ""

    def show_column(self, header: str) -> None:
        found = self.headers.findItems(header, Qt.MatchFlag.MatchExactly)
        self.headers.setCurrentRow(self.headers.row(found[0]) if found else 0)

    def _count_values(self) -> None:
        """Among the jobs that the other columns let through, as in Excel."""
        column = self._columns.named.get(self._header)
        jobs = self._chosen.only(self._header, None).passing(self._columns, self._jobs)
        counts = value_counts(column, jobs) if column else {}
        ticked = sorted(self._chosen.values.get(self._header, ()))
        self._counts = {value: 0 for value in ticked if value not in counts} | counts
        self.narrow.clear()
        self._list_values()

    def _matching(self) -> list[str]:
        return [v for v in self._counts if self.narrow.text().casefold() in (v or BLANK).casefold()]

    def _list_values(self) -> None:
        self.values.clear()
        matching = self._matching()
        for value in matching[:_MOST_LISTED]:
            item = QListWidgetItem(f"{value or BLANK}  ({self._counts[value]:,})", self.values)
            item.setData(_VALUE, value)
            # A click anywhere on the line ticks it, so the box must not do so as well.
            item.setFlags(item.flags() & ~Qt.ItemFlag.ItemIsUserCheckable)
        if len(matching) > _MOST_LISTED:
            more = f"Search to reach the other {len(matching) - _MOST_LISTED:,}"
            QListWidgetItem(more, self.values).setFlags(Qt.ItemFlag.NoItemFlags)
        self._show_ticks()

    def _show_ticks(self) -> None:
        ticked = self._chosen.values.get(self._header, ())
        for item in map(self.values.item, range(min(self.values.count(), _MOST_LISTED))):
            is_ticked = item.data(_VALUE) in ticked
            item.setCheckState(Qt.CheckState.Checked if is_ticked else Qt.CheckState.Unchecked)

    def _toggle(self, item: QListWidgetItem) -> None:
        ticked = self._chosen.values.get(self._header, frozenset()) ^ {item.data(_VALUE)}
        self._change(self._chosen.only(self._header, ticked or None))

    def _toggle_by_key(self, item: QListWidgetItem) -> None:
        if not QApplication.mouseButtons():
            self._toggle(item)

    def _tick_listed(self) -> None:
        ticked = {*self._chosen.values.get(self._header, ()), *self._matching()}
        self._change(self._chosen.only(self._header, ticked or None))

    def _change(self, chosen: JobFilter, *, relist: bool = False) -> None:
        self._chosen = chosen
        if relist:
            self.words.clear()
            self._count_values()
        self._show_ticks()
        self._mark_headers()
        self._on_change(chosen)

    def _mark_headers(self) -> None:
        for item in map(self.headers.item, range(self.headers.count())):
            font = self.font()
            font.setBold(item.text() in self._chosen.values)
            item.setFont(font)


def put_in_menu(menu: QMenu, panel: FilterPanel, first_column: str) -> None:
    menu.clear()
    panel.show_column(first_column)
    holder = QWidgetAction(menu)
    holder.setDefaultWidget(panel)
    menu.addAction(holder)
    panel.setFocus()
