"""The set-ups as a tree that can be rearranged by dragging, over their table."""

from collections import defaultdict

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QMouseEvent, QShowEvent
from PySide6.QtWidgets import (
    QApplication,
    QCheckBox,
    QHeaderView,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from wrenchtime.core import wording
from wrenchtime.core.plan.edits import reparented, would_loop
from wrenchtime.core.plan.plan import SETTINGS, SETUPS
from wrenchtime.core.plan.setup_records import Way
from wrenchtime.gui import theme
from wrenchtime.gui.document import Document
from wrenchtime.gui.editors.sheet_editor import SheetEditor
from wrenchtime.gui.widgets import label, panel, row, split, stack, tooltip

_NAME = Qt.ItemDataRole.UserRole
_MOST_JOBS_LISTED = 200
_FIGURE_HEADERS = ("Cost", "Cost with those above", "Jobs", "Jobs with those below")
_WORK_HEADERS = ("Put up", "Take down", "Done by")
_FIRST_OF_WORK = 5
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class SetupTree(QTreeWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._pressed: tuple[str, QPoint] | None = None
        self._is_dragging = False
        self.items: dict[str, QTreeWidgetItem] = {}
        self.setHeaderLabels(["Set-up", *_FIGURE_HEADERS, *_WORK_HEADERS])
        for place in range(1, _FIRST_OF_WORK):
            self.headerItem().setTextAlignment(place, _RIGHT)
        self.header().setStretchLastSection(False)
        self.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.setUniformRowHeights(True)
        document.changed.connect(self.refresh)

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def refresh(self) -> None:
        if not self.isVisible():
            return
        plan, scrolled = self._document.plan, self.verticalScrollBar().value()
        jobs, below = defaultdict(list), defaultdict[str, int](int)
        for job in plan.jobs:
            if not job.is_closed:
                jobs[job.setup].append(job)
        chains = {name: plan.setup_chain(name) for name in plan.ids(SETUPS)}
        for name, chain in chains.items():
            for setup in chain:
                below[setup.name] += len(jobs[name])
        self.clear()
        self.items = {}
        root = QTreeWidgetItem(self, ["Plant"])
        root.setData(0, _NAME, "")
        for name in sorted(chains, key=lambda name: len(chains[name])):
            setup, in_all = chains[name][0], sum(each.cost for each in chains[name])
            figures = [
                wording.money(setup.cost),
                wording.money(in_all),
                f"{len(jobs[name])}",
                f"{below[name]}",
                *(wording.hours(setup.hours(way)) if setup.hours(way) else "" for way in Way),
                ", ".join(wording.people(need.people, need.crew) for need in setup.needs),
            ]
            item = self.items[name] = QTreeWidgetItem(
                self.items.get(setup.parent, root), [name, *figures]
            )
            item.setData(0, _NAME, name)
            if not plan.settings.setups_take_time:
                for place in range(_FIRST_OF_WORK, self.columnCount()):
                    item.setForeground(place, theme.tint(theme.current().faint, 0.8))
            for place in range(_FIRST_OF_WORK, self.columnCount() - 1):
                item.setTextAlignment(place, Qt.AlignmentFlag.AlignCenter)
            for place in range(1, _FIRST_OF_WORK):
                item.setTextAlignment(place, _RIGHT)
        self.expandAll()
        for name, item in self.items.items():
            if listed := jobs[name][:_MOST_JOBS_LISTED]:
                if item.childCount():
                    item = QTreeWidgetItem(item, [wording.counted(len(jobs[name]), "job")])
                item.setExpanded(False)
                for job in listed:
                    QTreeWidgetItem(item, [f"{job.name}  {job.description}"])
        self.verticalScrollBar().setValue(scrolled)

    def _name_at(self, point: QPoint) -> str:
        """The set-up that a drop here means. Empty is the top of the tree."""
        item: QTreeWidgetItem | None = self.itemAt(point)
        while item and item.data(0, _NAME) is None:
            item = item.parent()
        return item.data(0, _NAME) if item else ""

    def mousePressEvent(self, event: QMouseEvent) -> None:
        super().mousePressEvent(event)
        point = event.position().toPoint()
        item = self.itemAt(point)
        is_grip = item and item.data(0, _NAME) and event.button() == Qt.MouseButton.LeftButton
        self._pressed = (self._name_at(point), point) if is_grip else None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)  # The selection follows, and so marks the target.
        point = event.position().toPoint()
        if (
            self._pressed
            and (point - self._pressed[1]).manhattanLength() >= QApplication.startDragDistance()
        ):
            self._is_dragging = True
            loops = would_loop(self._document.plan, self._pressed[0], self._name_at(point))
            self.setCursor(
                Qt.CursorShape.ForbiddenCursor if loops else Qt.CursorShape.DragMoveCursor
            )

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        pressed, was_dragging, point = self._pressed, self._is_dragging, event.position().toPoint()
        self._pressed, self._is_dragging = None, False
        self.unsetCursor()
        if not (pressed and was_dragging and self.viewport().rect().contains(point)):
            return
        document, name, parent = self._document, pressed[0], self._name_at(point)
        if not would_loop(document.plan, name, parent):
            document.apply("Move set-up", reparented(document.plan, name, parent))
        elif parent != name:
            document.said.emit(
                f"{name} cannot go under {parent}, which is under it: that is a loop."
            )


def _takes_time_tick(document: Document) -> QCheckBox:
    def show() -> None:
        tick.setChecked(document.plan.settings.setups_take_time)

    def change(is_on: bool) -> None:
        document.apply(setting.header, document.plan.with_settings(setups_take_time=is_on))

    setting = SETTINGS.column("setups_take_time")
    tick = QCheckBox(setting.header)
    tick.setToolTip(tooltip(setting.help))
    tick.clicked.connect(change)
    document.changed.connect(show)
    show()
    return tick


def setups_page(document: Document) -> QWidget:
    tree, editor = SetupTree(document), SheetEditor(document, SETUPS)
    hint = label("Drag a set-up onto the one that it needs.", "faint")
    heading = row(label("Tree", "headline"), hint, None, _takes_time_tick(document))
    return split("setups", (panel(stack(heading, tree)), 340), (editor, 300), vertical=True)
