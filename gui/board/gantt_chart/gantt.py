"""The Gantt chart under the mouse and the keys: scrolling, folding, selecting and dragging."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QWheelEvent

from wrenchtime.core.scheduling.model.step_model import LEFT_OUT, Task
from wrenchtime.core.views.job_groups import Group
from wrenchtime.gui.board.gantt_chart.bar_drag import BarDrag
from wrenchtime.gui.board.gantt_chart.gantt_painter import GanttPainter
from wrenchtime.gui.board.gantt_chart.gantt_view import EDGE_PIXELS, GanttView
from wrenchtime.gui.board.gantt_chart.grid_painter import paint_grid, paint_ruler
from wrenchtime.gui.board.job_canvas import ADDING, SIDEWAYS, Keys
from wrenchtime.gui.widgets import tooltip

_EDGE_PAN_PIXELS = 14


class Gantt(GanttView):
    _held: Task | None = None
    """The bar that the mouse went down on."""

    def begin_drag(self, tasks: list[Task], line: int, *, resizing: bool = False) -> None:
        # What is left of a job in progress can still be changed.
        tasks = tasks[: self.state.is_live] if resizing else self._movable(tasks)
        if self.scene and tasks and (tasks[0].length or not resizing):
            self.drag = BarDrag(self.scene, tasks, line, resizing=resizing)

    def take_from_backlog(self, task: Task, *, by_keys: bool) -> None:
        self.begin_drag([task], self.line_number_at(self.ruler_height) + 1)
        if self.drag and by_keys:
            self._nudge(self.drag, 1, to_fit=bool(len(self.drag.fitting)))

    def _follow(self, drag: BarDrag, point: QPointF) -> None:
        drag.go_to_line(self.line_number_at(point.y()))
        drag.point_at(self.axis, max(point.x(), self.axis.gutter))

    def _scroll_near_edge(self, point: QPointF) -> None:
        if not self.axis.gutter <= point.x() <= self.width() - EDGE_PIXELS:
            self.axis.pan(_EDGE_PAN_PIXELS * (1 if point.x() > self.axis.gutter else -1))
        if self.drag and self.drag.person:
            way = (point.y() > self.height() - EDGE_PIXELS) - (point.y() < self.ruler_height)
            self.scroll_bar.setValue(self.scroll_bar.value() + way * self.line_height)

    def _drag_box(self, drag: BarDrag) -> QRectF:
        left = self.width() if drag.move.start == LEFT_OUT else self.axis.x(drag.move.start)
        return QRectF(left, self.y_of(drag.line), 0, self.line_height)

    def _is_on_end(self, task: Task, point: QPointF) -> bool:
        box = self.bar_box(task, 0)
        return box.width() >= 10 and box.right() - point.x() <= min(EDGE_PIXELS, box.width() / 4)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point, line = event.position(), self.line_at(event.position())
        self.end_drag(keep=False)
        self._held = self.bar_at(point)
        if event.button() != Qt.MouseButton.RightButton:
            self._pressed = point
        if event.button() == Qt.MouseButton.MiddleButton or point.y() < self.ruler_height:
            return
        if isinstance(line, Group):
            self._pressed = None
            if event.button() == Qt.MouseButton.LeftButton and not event.modifiers() & ADDING:
                self.set_folded(self.folded ^ {line.path})
            else:
                kept = self.state.selection * bool(event.modifiers() & ADDING)
                self.state.select([*(job.name for job in line.jobs), *kept])
        else:
            self._select_pressed(line, event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point, origin = event.position(), self._pressed
        if origin is None or not self.scene:
            self.setCursor(self._cursor_at(point))
        elif event.buttons() & Qt.MouseButton.MiddleButton or origin.y() < self.ruler_height:
            self.axis.pan(origin.x() - point.x())
            self._pressed = QPointF(point.x(), origin.y())
        elif self.drag or not self._is_dragged_to(point):
            self.drag_to(point)
        elif self._held and self._held.can_be_moved:
            resizing = self._is_on_end(self._held, origin)
            line = self.line_number_at(origin.y())
            self.begin_drag(self.state.placed_selection(), line, resizing=resizing)
            self._grip_at(origin)
            self.drag_to(point)
        else:
            self.band = QRectF(origin, point).normalized()
            self.update()

    def _grip_at(self, point: QPointF) -> None:
        if drag := self.drag:
            box = self.bar_box(drag.move.originals[0], drag.line)
            drag.grip = point.x() - (box.right() if drag.is_resizing else box.left())

    def _cursor_at(self, point: QPointF) -> Qt.CursorShape:
        if (task := self.bar_at(point)) and task.can_be_moved:
            is_on_end = self._is_on_end(task, point)
            return Qt.CursorShape.SizeHorCursor if is_on_end else Qt.CursorShape.OpenHandCursor
        is_heading = isinstance(self.line_at(point), Group)
        return Qt.CursorShape.PointingHandCursor if is_heading else Qt.CursorShape.ArrowCursor

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        band, self.band, task = self.band, None, self.task_at(event.position())
        if band:
            self._select_within(band, keeping=bool(event.modifiers() & ADDING))
        elif self._pressed is not None and not self._held and self.scene and task:
            self.axis.bring_into_view(*self.scene.span(task))  # A click on a line fetches its bar.
        super().mouseReleaseEvent(event)

    def _select_within(self, band: QRectF, *, keeping: bool) -> None:
        lines = self.lines_between(band.top(), band.bottom())
        caught = [
            line.name
            for number, line in lines
            if isinstance(line, Task)
            for box in [self.bar_box(line, number)]
            if band.left() < self.axis.gutter
            or (box.right() >= band.left() and box.left() <= band.right())
        ]
        self.state.select([*self.state.selection * keeping, *caught])

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, keys, tasks = Qt.Key(event.key()), event.modifiers(), self.state.placed_selection()
        if key not in SIDEWAYS:
            super().keyPressEvent(event)
            return
        if tasks and self.scene and not self.drag:
            self.reveal(tasks[0].name)
            line = self.scene.line_of[tasks[0].name]
            self.begin_drag(tasks, line, resizing=bool(keys & Keys.ShiftModifier))
        if self.drag:
            self._nudge(self.drag, SIDEWAYS[key], to_fit=bool(keys & Keys.ControlModifier))
        else:
            self.axis.pan(60 * SIDEWAYS[key])

    def _nudge(self, drag: BarDrag, direction: int, *, to_fit: bool) -> None:
        drag.nudge(direction, to_fit=to_fit)
        self.axis.bring_into_view(drag.move.start, drag.move.start + 1)
        self.update()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if not self.axis.turn_wheel(event):
            lines = event.angleDelta().y() / 40
            self.scroll_bar.setValue(self.scroll_bar.value() - round(lines * self.line_height))

    def tooltip_at(self, point: QPointF) -> str:
        if isinstance(line := self.line_at(point), Group):
            return tooltip(line.title, "Click to fold or open. Ctrl+click selects its jobs.")
        is_on_job = point.x() < self.axis.gutter or self.bar_at(point)
        return super().tooltip_at(point) if is_on_job else ""

    def _paint(self, painter: QPainter) -> None:
        if self.scene:
            GanttPainter(painter, self, self.scene).paint()
            paint_grid(painter, self, self.scene)
            paint_ruler(painter, self)
