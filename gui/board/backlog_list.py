"""The backlog's rows: each job with its reason. One can be dragged from here onto the board."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QAbstractListModel, QModelIndex, QPointF, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import (
    QApplication,
    QListView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from wrenchtime.core import wording
from wrenchtime.core.views.job_columns import ASSET, CREW, JOB, JobColumns
from wrenchtime.gui import theme
from wrenchtime.gui.board.job_canvas import JobCanvas
from wrenchtime.gui.board.strokes import draw_label, font_like, wrapped
from wrenchtime.gui.editors.sheet_model import Index, Role
from wrenchtime.gui.widgets import tooltip

_TOP = QModelIndex()
REASON, FACTS = Role.UserRole, Role.UserRole + 1
_ALWAYS_SHOWN = (JOB, "Description", CREW, "Hours", "Priority", ASSET)


class _Jobs(QAbstractListModel):
    """A reason is worked out only when its row is shown."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.columns: JobColumns | None = None
        self.names: list[str] = []
        self._sorted_by = ""
        self._reasons: dict[str, str] = {}

    def show(self, columns: JobColumns | None, names: list[str], sorted_by: str) -> None:
        self.beginResetModel()
        self._reasons = self._reasons if columns is self.columns else {}
        self.columns, self.names, self._sorted_by = columns, names, sorted_by
        self.endResetModel()

    def rowCount(self, parent: Index = _TOP) -> int:
        return 0 if parent.isValid() else len(self.names)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        columns = self.columns
        if not columns or role not in (Role.DisplayRole, Role.ToolTipRole, REASON, FACTS):
            return None
        name, outcome = self.names[index.row()], columns.outcome
        title = f"{name}  {columns.plan.job_named[name].description}"
        if role in (Role.DisplayRole, FACTS):
            return title if role == Role.DisplayRole else self._facts(columns, name)
        if name not in self._reasons:
            is_required = name in outcome.required_left_out
            self._reasons[name] = "Required, but: " * is_required + outcome.reason(name)
        if role == REASON:
            return self._reasons[name]
        return tooltip(title, self._facts(columns, name), self._reasons[name])

    def _facts(self, columns: JobColumns, name: str) -> str:
        """What the list is sorted by comes first."""
        job, sorted_by = columns.plan.job_named[name], columns.named.get(self._sorted_by)
        value = sorted_by.text(job) if sorted_by and self._sorted_by not in _ALWAYS_SHOWN else ""
        facts = (
            f"{self._sorted_by} {value}" * bool(value),
            f"P{job.priority}" * bool(job.priority),
            wording.hours(job.hours_left),
            ", ".join(wording.people(need.people, need.crew) for need in job.needs),
            columns.asset_name(job),
        )
        return " · ".join(filter(None, facts))


class _JobLines(QStyledItemDelegate):
    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return QSize(100, round(3.7 * option.fontMetrics.height()) + 8)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        colours, line = theme.current(), option.fontMetrics.height()
        box: QRect = option.rect
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(box, QColor(colours.selection))
        painter.setPen(QColor(colours.line))
        painter.drawLine(box.bottomLeft(), box.bottomRight())
        painter.setPen(QColor(colours.text))
        painter.setFont(option.font)
        text = QRectF(box.left() + 6, box.top() + 3, box.width() - 10, line)
        draw_label(painter, text, index.data())
        painter.setFont(font_like(option.font, 0.9))
        draw_label(painter, text.translated(0, line), index.data(FACTS))
        painter.setPen(QColor(colours.faint))
        for place, part in enumerate(wrapped(painter, index.data(REASON), text.width(), 2)):
            draw_label(painter, text.translated(0, 2 * line - 1 + place * (line - 1)), part)


class BacklogList(QListView):
    def __init__(self, canvas: Callable[[], JobCanvas[Any]]) -> None:
        super().__init__()
        self._canvas = canvas
        self._pressed: QPointF | None = None
        self.jobs = _Jobs(self)
        self.setModel(self.jobs)
        self.setItemDelegate(_JobLines(self))
        self.setUniformItemSizes(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    def show_jobs(self, columns: JobColumns | None, names: list[str], sorted_by: str) -> None:
        scrolled = self.verticalScrollBar().value()
        self.jobs.show(columns, names, sorted_by)
        self.doItemsLayout()
        self.verticalScrollBar().setValue(scrolled)

    def _pick_up(self, *, by_keys: bool) -> None:
        if self.jobs.columns and self.currentIndex().isValid():
            outcome = self.jobs.columns.outcome
            task = outcome.model.task_named.get(self.jobs.names[self.currentIndex().row()])
            if task and not outcome.occupancy.is_placed(task):
                self._canvas().take_from_backlog(task, by_keys=by_keys)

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
            self._pick_up(by_keys=False)
        if event.buttons():
            self._canvas().drag_to(self._canvas().mapFromGlobal(event.globalPosition()))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._pressed = None
        super().mouseReleaseEvent(event)
        self._canvas().end_drag(keep=True)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        canvas = self._canvas()
        if event.key() == Qt.Key.Key_Escape:
            canvas.end_drag(keep=False)
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._pick_up(by_keys=True)
            if canvas.drag:
                canvas.setFocus()
        else:
            super().keyPressEvent(event)
