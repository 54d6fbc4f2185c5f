"""Where the planner ticks a list's overheads, and the orders whose operations go in turn."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from typing import NamedTuple

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QBrush, QColor
from PySide6.QtWidgets import QHeaderView, QLineEdit, QTreeWidget, QTreeWidgetItem, QWidget

from wrenchtime.core import wording
from wrenchtime.core.importing.choices import Choices
from wrenchtime.core.importing.importer import Backlog
from wrenchtime.core.importing.list_ids import id_key
from wrenchtime.core.importing.network_account import ListedJob, open_jobs_of
from wrenchtime.core.importing.plan_merge import Merge
from wrenchtime.core.plan.records import Purpose
from wrenchtime.gui import theme
from wrenchtime.gui.widgets import having, label, row, stack, tooltip

_ID, _TEXT, _HOURS, OVERHEAD, IN_TURN, _WHY = range(6)
_MOST_SHOWN = 100


class _Line(NamedTuple):
    name: str
    text: str
    jobs: list[ListedJob]
    """One job, or an order's operations."""


def _state(ticks: list[bool]) -> Qt.CheckState:
    if any(ticks) != all(ticks):
        return Qt.CheckState.PartiallyChecked
    return Qt.CheckState.Checked if any(ticks) else Qt.CheckState.Unchecked


def _without(answers: Mapping[str, bool], names: list[str]) -> dict[str, bool]:
    keys = set(map(id_key, names))
    return {name: answer for name, answer in answers.items() if id_key(name) not in keys}


class OverheadsPanel(QWidget):
    chosen = Signal(object)

    def __init__(self, choices: Callable[[], Choices]) -> None:
        """`choices` gives the answers so far, which may be ahead of what is shown."""
        super().__init__()
        self._choices = choices
        self._backlog: Backlog | None = None
        self._lines: list[_Line] = []
        self._is_shutdown = False
        self.items: dict[str, QTreeWidgetItem] = {}
        self.find_box = having(QLineEdit(), placeholderText="Find a job", clearButtonEnabled=True)
        self.find_box.textChanged.connect(self._fill)
        self.tree = having(QTreeWidget(), uniformRowHeights=True, indentation=14)
        self.tree.setHeaderLabels(["Job", "Description", "Hours", "Overhead", "In turn", ""])
        self.tree.setSelectionBehavior(QTreeWidget.SelectionBehavior.SelectItems)  # For Space.
        header = self.tree.header()
        header.setStretchLastSection(False)
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        header.setSectionResizeMode(_TEXT, QHeaderView.ResizeMode.Stretch)
        self.tree.itemChanged.connect(self._tick)
        self._about = label(role="faint", wrap=True)
        title = row(label("Which jobs are overheads?", "heading"), None, self.find_box)
        self.setLayout(stack(title, self._about, self.tree))

    def show_jobs(self, backlog: Backlog, merge: Merge) -> None:
        orders = defaultdict(list)
        for each in open_jobs_of(backlog, merge):
            orders[each.order or each.job.name].append(each)
        self._backlog, self._is_shutdown = backlog, merge.plan.settings.purpose == Purpose.SHUTDOWN
        self._lines = [
            _Line(order, backlog.table.text(jobs[0].row, "description"), jobs)
            if len(jobs) > 1
            else _Line(jobs[0].job.name, jobs[0].job.description, jobs)
            for order, jobs in orders.items()
        ]
        self._lines.sort(key=self._rank)
        self.tree.setColumnHidden(IN_TURN, all(len(line.jobs) == 1 for line in self._lines))
        self._fill()

    def _rank(self, line: _Line) -> tuple[bool, float]:
        assert self._backlog
        answered = self._backlog.overheads.answered
        is_noted = any(e.job.is_overhead or e.row in answered or self._why(e) for e in line.jobs)
        return not is_noted, -max(each.job.hours_left for each in line.jobs)

    def _why(self, each: ListedJob) -> str:
        assert self._backlog
        found = self._backlog.overheads
        if found.answered.get(each.row, each.job.is_overhead) != each.job.is_overhead:
            return "as in Jobs"
        if each.job.is_overhead:
            return "guess" * (each.row in found.guessed)
        return "long" * (self._is_shutdown and each.row in found.suspected)

    def _fill(self) -> None:
        wanted = self.find_box.text().strip().casefold()
        found = [line for line in self._lines if not wanted or _mentions(line, wanted)]
        self._about.setText(
            "Supervision or a tool store lasts as long as the other work, and takes nobody from it."
            + " The longest are shown." * (len(found) > _MOST_SHOWN)
        )
        shown = found[:_MOST_SHOWN]
        names = {name for line in shown for name in (line.name, *(e.job.name for e in line.jobs))}
        with QSignalBlocker(self.tree):
            if names != self.items.keys():  # Otherwise a row would jump from under the pointer.
                self._add_items(shown)
            for line in shown:
                for part in (line, *_operations(line)):
                    self._show(part)

    def _add_items(self, lines: list[_Line]) -> None:
        self.tree.clear()
        self.items = {}
        for line in lines:
            parent = self.items[line.name] = QTreeWidgetItem(self.tree, [line.name])
            self.items |= {op.name: QTreeWidgetItem(parent, [op.name]) for op in _operations(line)}

    def _show(self, line: _Line) -> None:
        assert self._backlog
        item, why = self.items[line.name], max(map(self._why, line.jobs))
        item.setText(_TEXT, " ".join(line.text.split()))
        item.setToolTip(_TEXT, tooltip(line.text[:500]))
        item.setText(_HOURS, wording.hours(sum(each.job.hours_left for each in line.jobs)))
        item.setTextAlignment(_HOURS, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        item.setCheckState(OVERHEAD, _state([each.job.is_overhead for each in line.jobs]))
        if len(line.jobs) > 1:
            item.setCheckState(IN_TURN, _state([line.name in self._backlog.chains]))
        item.setText(_WHY, why)
        for column in range(_WHY + 1):
            wash = QBrush(QColor(theme.current().warning_wash)) if why else QBrush()
            item.setBackground(column, wash)

    def _tick(self, item: QTreeWidgetItem, column: int) -> None:
        name, is_ticked = item.text(_ID), item.checkState(column) == Qt.CheckState.Checked
        if column == IN_TURN:
            self.chosen.emit(
                {"in_turn": _without(self._choices().in_turn, [name]) | {name: is_ticked}}
            )
        elif column == OVERHEAD:
            under = [each for each, child in self.items.items() if child.parent() is item]
            others = _without(self._choices().overheads, [name, *under])
            self.chosen.emit({"overheads": others | {name: is_ticked}})


def _operations(line: _Line) -> list[_Line]:
    jobs = (each for each in line.jobs if len(line.jobs) > 1 and each.job.name != line.name)
    return [_Line(each.job.name, each.job.description, [each]) for each in jobs]


def _mentions(line: _Line, wanted: str) -> bool:
    texts = (text for each in line.jobs for text in (each.job.name, each.job.description))
    return any(wanted in text.casefold() for text in (line.text, *texts))
