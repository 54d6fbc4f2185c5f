"""The Gantt chart under the mouse and the keys: scrolling, selecting and dragging."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QFocusEvent,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QApplication, QToolTip

from wrenchtime.core.scheduling.model.step_model import Task
from wrenchtime.gui import theme
from wrenchtime.gui.board.axis import GUTTER, TimeAxis
from wrenchtime.gui.board.drag import Drag
from wrenchtime.gui.board.gantt_painter import GanttPainter
from wrenchtime.gui.board.gantt_view import EDGE_PIXELS, GanttView
from wrenchtime.gui.board.job_text import job_card
from wrenchtime.gui.board.scene import Scene
from wrenchtime.gui.widgets import tooltip

Keys = Qt.KeyboardModifier
_SIDEWAYS = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}
_UPRIGHT = {Qt.Key.Key_Up: -1, Qt.Key.Key_Down: 1}


class Gantt(GanttView):
    dropped = Signal(object)
    """Carries the Move."""
    opened = Signal()

    def __init__(self, axis: TimeAxis) -> None:
        super().__init__(axis)
        self.is_over_backlog: Callable[[QPoint], bool] = lambda _: False
        self._pressed: tuple[QPointF, int | None] | None = None
        self._grip = 0.0
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def show_scene(self, scene: Scene | None) -> None:
        if self.drag:
            self._pressed = None
        self.scene, self.drag = scene, None
        self._fit_scroll_bar()
        self.update()

    def _placed_selection(self) -> list[Task]:
        scene = self.scene
        return [scene.model.tasks[i] for i in self.selection if i in scene.bar_of] if scene else []

    def begin_drag(self, tasks: list[Task], lane: float, *, resizing: bool = False) -> None:
        # A job in progress is where it is. What is left of it can still be changed.
        tasks = tasks[:1] if resizing else [task for task in tasks if not task.in_progress]
        if self.scene and self.is_live and tasks and (tasks[0].length or not resizing):
            self.drag, self._grip = Drag(self.scene, tasks, lane, resizing=resizing), 0.0

    def drag_to(self, point: QPointF) -> None:
        if not self.drag:
            return
        is_from_backlog = self.drag.move.origin < 0
        is_outside = not QRectF(self.rect()).contains(point) and is_from_backlog
        if is_outside or self.is_over_backlog(self.mapToGlobal(point.toPoint())):
            self.drag.leave_out()
        else:
            if not GUTTER <= point.x() <= self.width():
                self.axis.pan(12 if point.x() > GUTTER else -12)
            if is_from_backlog:
                self.drag.lane = int(self.lane_at(point.y()))
            self.drag.point_at(self.axis.step_at(point.x()) - self._grip, self.axis.scale)
        self.update()

    def end_drag(self, *, keep: bool) -> None:
        drag, self.drag, self._pressed = self.drag, None, None
        self.update()
        if drag and keep and drag.has_changed:
            self.dropped.emit(drag.move)

    def _is_on_end(self, bar: int, point: QPointF) -> bool:
        box = self.bar_box(bar)
        return box.width() >= 10 and box.right() - point.x() <= min(EDGE_PIXELS, box.width() / 4)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point, bar = event.position(), self.bar_at(event.position())
        self.end_drag(keep=False)
        is_adding = bool(event.modifiers() & (Keys.ControlModifier | Keys.ShiftModifier))
        if event.button() != Qt.MouseButton.RightButton:
            self._pressed = point, bar
        if bar is not None and self.scene and event.button() != Qt.MouseButton.MiddleButton:
            index = int(self.scene.task[bar])
            others = [each for each in self.selection if each != index]
            was_selected = index in self.selection
            if is_adding and was_selected:
                self._pressed = None
                self.select(others)
            else:
                self.select([index, *(others if is_adding or was_selected else ())])
        elif (
            event.button() == Qt.MouseButton.LeftButton
            and not is_adding
            and point.y() > self.ruler_height
        ):
            self.select([])

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = event.position()
        if not self._pressed or not self.scene:
            bar, shape = self.bar_at(point), Qt.CursorShape
            self.setCursor(
                shape.ArrowCursor
                if bar is None
                else shape.SizeHorCursor
                if self._is_on_end(bar, point)
                else shape.OpenHandCursor
            )
            return
        origin, bar = self._pressed
        if event.buttons() & Qt.MouseButton.MiddleButton or origin.y() < self.ruler_height:
            self.axis.pan(origin.x() - point.x())
            self._pressed = QPointF(point.x(), origin.y()), None
        elif bar is None:
            self.band = QRectF(origin, point).normalized()
            self.update()
        elif not self.drag and (point - origin).manhattanLength() >= min(
            4, QApplication.startDragDistance()
        ):
            resizing = self._is_on_end(bar, origin)
            self.begin_drag(
                self._placed_selection(), float(self.scene.lane[bar]), resizing=resizing
            )
            self._grip = self.axis.step_at(origin.x()) - float(
                (self.scene.end if resizing else self.scene.start)[bar]
            )
        self.drag_to(point)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        band, self.band = self.band, None
        if band and self.scene:
            steps = self.axis.step_at(band.left()), self.axis.step_at(band.right())
            bars = self.scene.bars_within(
                steps, (self.lane_at(band.top()), self.lane_at(band.bottom()))
            )
            self.select(list(dict.fromkeys([*self.selection, *self.scene.task[bars].tolist()])))
        elif (
            self._pressed
            and self._pressed[1] is not None
            and not self.drag
            and not event.modifiers()
        ):
            self.select(self.selection[:1])
        self.end_drag(keep=True)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)
        if self.bar_at(event.position()) is not None:
            self._pressed = None
            self.opened.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, keys, tasks = Qt.Key(event.key()), event.modifiers(), self._placed_selection()
        if key in _SIDEWAYS and tasks and self.scene:
            if not self.drag:
                lane = float(self.scene.lane[self.scene.bar_of[tasks[0].index]])
                self.begin_drag(tasks, lane, resizing=bool(keys & Keys.ShiftModifier))
            if self.drag:
                self.drag.nudge(_SIDEWAYS[key], to_fit=bool(keys & Keys.ControlModifier))
                self.axis.bring_into_view(self.drag.move.start, self.drag.move.start + 1)
                self.update()
        elif key in _SIDEWAYS:
            self.axis.pan(60 * _SIDEWAYS[key])
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Escape):
            if not self.drag and key == Qt.Key.Key_Escape:
                self.select([])
            self.end_drag(keep=key != Qt.Key.Key_Escape)
        elif key in _UPRIGHT and self.scene and self.scene.bar_of and not self.drag:
            order = list(dict.fromkeys(self.scene.task.tolist()))
            index = order[
                (order.index(tasks[0].index) + _UPRIGHT[key]) % len(order) if tasks else 0
            ]
            kept = [each for each in self.selection if each != index and keys & Keys.ShiftModifier]
            self.select([index, *kept])
            self.scroll_to(index)
        else:
            super().keyPressEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        if self.drag and self.drag.by_keys:
            self.end_drag(keep=False)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if not self.axis.turn_wheel(event):
            self.scroll_bar.setValue(
                self.scroll_bar.value() - event.angleDelta().y() * self.lane_height // 40
            )

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.axis.width = self.width() - GUTTER
        self.axis.changed.emit()
        self._fit_scroll_bar()

    def tooltip_at(self, point: QPointF) -> str:
        bar = self.bar_at(point)
        if self.scene and bar is not None:
            return tooltip(
                *job_card(self.scene.outcome, self.scene.model.tasks[self.scene.task[bar]])
            )
        lane = self.lane_at(point.y())
        rows = (
            self.scene.rows_within(lane, lane)
            if self.scene and 0 <= lane < self.scene.lanes
            else []
        )
        return tooltip(rows[0].title) if rows and point.x() < GUTTER else ""

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            QToolTip.showText(
                event.globalPos(), "" if self.drag else self.tooltip_at(QPointF(event.pos())), self
            )
            return True
        return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        colours = theme.current()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours.paper))
            if self.scene:
                GanttPainter(painter, self, self.scene).paint()
            if self.notice and not self.drag:
                painter.fillRect(self.rect(), theme.tint(colours.paper, 0.7))
                painter.setPen(QColor(colours.text))
                painter.drawText(
                    self.rect(),
                    Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap,
                    self.notice,
                )
