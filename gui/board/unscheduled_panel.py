"""The jobs that are left out, late or set aside, each with its reason."""

from typing import Any

from PySide6.QtCore import (
    QAbstractListModel,
    QModelIndex,
    QPointF,
    QRect,
    QRectF,
    QSize,
    Qt,
    Signal,
)
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import (
    QApplication,
    QListView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTabBar,
    QWidget,
)

from wrenchtime.core.scheduling.outcome import Outcome
from wrenchtime.gui import theme
from wrenchtime.gui.board.backdrop import draw_label
from wrenchtime.gui.board.gantt import Gantt
from wrenchtime.gui.board.scene import matches
from wrenchtime.gui.editors.sheet_model import Index, Role
from wrenchtime.gui.widgets import stack, tooltip

_TOP = QModelIndex()
REASON = Role.UserRole


class _Jobs(QAbstractListModel):
    """A reason is worked out only when its row is shown."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.outcome: Outcome | None = None
        self.names: list[str] = []
        self._reasons: dict[str, str] = {}

    def show(self, outcome: Outcome | None, names: list[str]) -> None:
        self.beginResetModel()
        self.outcome, self.names, self._reasons = outcome, names, {}
        self.endResetModel()

    def rowCount(self, parent: Index = _TOP) -> int:
        return 0 if parent.isValid() else len(self.names)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if not self.outcome or role not in (Role.DisplayRole, Role.ToolTipRole, REASON):
            return None
        name, model = self.names[index.row()], self.outcome.model
        title = f"{name}  {model.plan.job_named[name].description}"
        if role == Role.DisplayRole:
            return title
        if name not in self._reasons:
            is_required = name in self.outcome.required_left_out
            self._reasons[name] = "Required, but: " * is_required + self.outcome.reason(name)
        return self._reasons[name] if role == REASON else tooltip(title, self._reasons[name])


class _TwoLines(QStyledItemDelegate):
    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return QSize(100, 3 * option.fontMetrics.height() + 8)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        colours, line = theme.current(), option.fontMetrics.height()
        box: QRect = option.rect
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(box, QColor(colours.selection))
        painter.setPen(QColor(colours.line))
        painter.drawLine(box.bottomLeft(), box.bottomRight())
        painter.setPen(QColor(colours.text))
        draw_label(
            painter, QRectF(box.left() + 6, box.top() + 3, box.width() - 10, line), index.data()
        )
        painter.setPen(QColor(colours.faint))
        painter.drawText(
            box.adjusted(6, line + 3, -4, -4), Qt.TextFlag.TextWordWrap, index.data(REASON)
        )


class _List(QListView):
    """A row can be dragged from here onto the chart."""

    def __init__(self, gantt: Gantt) -> None:
        super().__init__()
        self._gantt = gantt
        self._pressed: QPointF | None = None
        self.jobs = _Jobs(self)
        self.setModel(self.jobs)
        self.setItemDelegate(_TwoLines(self))
        self.setUniformItemSizes(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    def _pick_up(self) -> None:
        outcome, gantt = self.jobs.outcome, self._gantt
        if outcome and self.currentIndex().isValid():
            task = outcome.model.task_named.get(self.jobs.names[self.currentIndex().row()])
            if task and not outcome.occupancy.is_placed(task):
                gantt.begin_drag([task], int(gantt.lane_at(gantt.ruler_height)) + 1)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        super().mousePressEvent(event)
        is_grip = (
            event.button() == Qt.MouseButton.LeftButton
            and self.indexAt(event.position().toPoint()).isValid()
        )
        self._pressed = event.position() if is_grip else None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if (
            self._pressed
            and (event.position() - self._pressed).manhattanLength()
            >= QApplication.startDragDistance()
        ):
            self._pressed = None
            self._pick_up()
        if event.buttons():
            self._gantt.drag_to(self._gantt.mapFromGlobal(event.globalPosition()))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._pressed = None
        super().mouseReleaseEvent(event)
        self._gantt.end_drag(keep=True)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        gantt = self._gantt
        if event.key() == Qt.Key.Key_Escape:
            gantt.end_drag(keep=False)
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._pick_up()
            if gantt.drag:
                gantt.drag.nudge(1, to_fit=bool(len(gantt.drag.fitting)))
                gantt.setFocus()
                gantt.update()
        else:
            super().keyPressEvent(event)


class Unscheduled(QWidget):
    chosen = Signal(str)

    def __init__(self, gantt: Gantt) -> None:
        super().__init__()
        self.kinds, self.list = QTabBar(drawBase=False, usesScrollButtons=False), _List(gantt)
        self._outcome: Outcome | None = None
        self._groups: dict[str, list[str]] = {"Left out": [], "Late": [], "Set aside": []}
        for title in self._groups:
            self.kinds.addTab(title)
        self.kinds.setTabToolTip(
            0, "Drag a job from here onto the chart, or a bar from the chart to here"
        )
        self.kinds.setTabToolTip(2, "Waiting, or not yet due: neither scheduled nor priced")
        self.setLayout(stack(self.kinds, self.list))
        self.kinds.currentChanged.connect(self._show_group)
        self.list.selectionModel().currentChanged.connect(self._choose)
        self.list.clicked.connect(self._choose)

    def _choose(self, index: QModelIndex) -> None:
        if index.isValid():
            self.chosen.emit(self.list.jobs.names[index.row()])

    def show_outcome(self, outcome: Outcome | None, words: str) -> None:
        self._outcome = outcome
        self._groups = {title: [] for title in self._groups}
        if outcome:
            for title, names in (("Left out", outcome.left_out), ("Late", outcome.late)):
                tasks = (outcome.model.task_named[name] for name in names)
                shown = (
                    task for task in tasks if not words or matches(outcome.model.plan, task, words)
                )
                self._groups[title] = [
                    t.name for t in sorted(shown, key=lambda t: (not t.required, t.rank))
                ]
            self._groups["Set aside"] = list(outcome.model.set_aside)
        for place, (title, listed) in enumerate(self._groups.items()):
            self.kinds.setTabText(place, f"{title} {len(listed):,}")
        self._show_group()

    def _show_group(self) -> None:
        scrolled = self.list.verticalScrollBar().value()
        self.list.jobs.show(self._outcome, list(self._groups.values())[self.kinds.currentIndex()])
        self.list.doItemsLayout()
        self.list.verticalScrollBar().setValue(scrolled)
