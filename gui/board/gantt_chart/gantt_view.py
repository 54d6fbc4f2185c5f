"""What the Gantt chart shows, and where: its scene, its folds and its geometry."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QFontMetrics, QResizeEvent
from PySide6.QtWidgets import QScrollBar

from wrenchtime.core.scheduling.model.step_model import Task
from wrenchtime.core.views.job_groups import Group, GroupPath
from wrenchtime.gui.board.board_state import BoardState
from wrenchtime.gui.board.gantt_chart.axis import TimeAxis
from wrenchtime.gui.board.gantt_chart.bar_drag import BarDrag
from wrenchtime.gui.board.gantt_chart.grid_header import GridHeader
from wrenchtime.gui.board.gantt_chart.scene import Scene
from wrenchtime.gui.board.job_canvas import JobCanvas

EDGE_PIXELS = 4
_READABLE_BAR_PIXELS = 12
_LEAST_GRID_PIXELS, _MOST_GRID_SHARE = 150, 0.6


class GanttView(JobCanvas[BarDrag]):
    def __init__(self, state: BoardState) -> None:
        super().__init__(state)
        self.axis = TimeAxis(self)
        self.scene: Scene | None = None
        self.folded: set[GroupPath] = set()
        self.shows_links, self._needs_zoom = True, True
        self.band: QRectF | None = None
        self.line_height = self.fontMetrics().height() + 6
        self.ruler_height = 2 * self.fontMetrics().height() + 6
        self.header = GridHeader(self, state, QFontMetrics(self.small_font))
        self.grid_bar = QScrollBar(Qt.Orientation.Horizontal)
        self.scroll_bar.setSingleStep(self.line_height)
        self.header.laid_out.connect(self._fit)
        self.grid_bar.valueChanged.connect(self.header.setOffset)
        self.grid_bar.valueChanged.connect(lambda: self.update())
        self.axis.changed.connect(self.update)
        self.scroll_bar.valueChanged.connect(self._follow_the_bars)
        self.setAccessibleName("Gantt chart")

    def forget(self) -> None:
        self.folded, self._needs_zoom = set(), True
        self.scroll_bar.setValue(0)

    def rebuild(self) -> None:
        self.end_drag(keep=False)
        state, axis, before = self.state, self.axis, self.scene
        self.scene = scene = (
            Scene(state.columns, state.shown, state.view) if state.columns else None
        )
        if scene:
            scene.fold(self.folded)
            horizon = scene.model.horizon
            self._needs_zoom |= horizon != axis.horizon
            axis.horizon = horizon
            axis.last = max(horizon.steps, scene.occupancy.finish)
            was_folded = bool(axis.folds)
            axis.fold(scene.closed if state.view.folds_closed_time else [])
            self._needs_zoom |= was_folded != bool(axis.folds) or not (before and before.jobs)
            if before and before.group_by != scene.group_by:
                self.scroll_bar.setValue(0)
        self.header.rebuild()
        if scene and self._needs_zoom:
            self._needs_zoom = False
            self.zoom_to_read()

    def zoom_to_fit(self) -> None:
        scene, axis = self.scene, self.axis
        spans = [scene.span(scene.task(job)) for job in scene.jobs] if scene else []
        first, last = axis.place([np.min(spans), np.max(spans)] if spans else [0, axis.last])
        margin = (last - first) * 0.01 + 0.25 / axis.horizon.step_hours
        axis.show(float(first - margin), float(last - first + 2 * margin))

    def zoom_to_read(self) -> None:
        """All of it if a middling bar is then wide enough to take hold of, or else the start."""
        self.zoom_to_fit()
        tasks = map(self.scene.task, self.scene.jobs) if self.scene else ()
        if lengths := [task.length for task in tasks if task.length]:
            widest = self.axis.width * float(np.median(lengths)) / _READABLE_BAR_PIXELS
            if self.axis.span > widest:
                self.axis.show(self.axis.left, widest / 2)

    def order(self) -> list[str]:
        if not self.scene:
            return []
        lowest = [group for group in self.scene.all_groups() if not group.groups]
        jobs = [job for group in lowest for job in group.jobs] or self.scene.jobs
        return list(dict.fromkeys(job.name for job in jobs))

    def set_folded(self, folded: set[GroupPath]) -> None:
        self.folded = folded
        if self.scene:
            self.scene.fold(folded)
            self._fit()

    def fold_all(self, *, folded: bool) -> None:
        groups = self.scene.all_groups() if self.scene and folded else ()
        self.set_folded({group.path for group in groups})
        if folded:
            self.zoom_to_fit()

    def reveal(self, job: str) -> None:
        scene = self.scene
        if not scene or not (task := scene.columns.task_of(job)):
            return
        if task.name not in scene.line_of:
            holding = (g for g in scene.all_groups() if any(each.name == job for each in g.jobs))
            if lowest := next((group for group in holding if not group.groups), None):
                self.set_folded(self.folded - {lowest.path, lowest.path[:1]})
        if task.name in scene.line_of:
            self.axis.bring_into_view(*scene.span(task))
            top = self.y_of(scene.line_of[task.name])
            if not self.ruler_height <= top <= self.height() - self.line_height:
                self.scroll_bar.setValue(int(self.scroll_bar.value() + top - self.height() / 2))

    def _follow_the_bars(self) -> None:
        """Scrolling down a list in order of time would otherwise soon show an empty chart."""
        scene, axis = self.scene, self.axis
        lines = self.lines_between(self.ruler_height, self.height())
        spans = [scene.span(line) for _, line in lines if scene and isinstance(line, Task)]
        first, last = axis.first_step, axis.last_step
        if spans and not self.drag and not any(a < last and b > first for a, b in spans):
            axis.show(axis.place(spans[0][0]) - axis.span / 20, axis.span)

    def x_of_step(self, step: float) -> float | None:
        return float(self.axis.x(step))

    def _step_at(self, x: float) -> float:
        return self.axis.step_at(max(x, self.axis.gutter))

    def _now_lane(self) -> QRectF:
        return QRectF(
            self.axis.gutter, self.ruler_height / 2, self.axis.width, self.ruler_height / 2
        )

    def y_of(self, line: float) -> float:
        return float(self.ruler_height + line * self.line_height - self.scroll_bar.value())

    def line_number_at(self, y: float) -> int:
        return int((y - self.y_of(0)) // self.line_height)

    def lines_between(self, top: float, bottom: float) -> list[tuple[int, Group | Task]]:
        first, last = max(0, self.line_number_at(top)), max(-1, self.line_number_at(bottom))
        return list(enumerate(self.scene.lines[first : last + 1], first)) if self.scene else []

    def line_at(self, point: QPointF) -> Group | Task | None:
        lines = self.lines_between(point.y(), point.y())
        return lines[0][1] if lines and point.y() >= self.ruler_height else None

    def bar_box(self, task: Task, line: int) -> QRectF:
        assert self.scene
        left, right = self.axis.x(self.scene.span(task))
        return QRectF(left, self.y_of(line), right - left, self.line_height)

    def bar_at(self, point: QPointF) -> Task | None:
        task = self.line_at(point)
        if not isinstance(task, Task) or point.x() < self.axis.gutter:
            return None
        box = self.bar_box(task, self.line_number_at(point.y()))
        slack = EDGE_PIXELS if task.length else 2 * EDGE_PIXELS
        return task if box.left() - slack <= point.x() <= box.right() + slack else None

    def task_at(self, point: QPointF) -> Task | None:
        """Anywhere along its line."""
        return line if isinstance(line := self.line_at(point), Task) else None

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def _fit(self) -> None:
        axis, wanted = self.axis, self.header.length()
        axis.gutter = max(_LEAST_GRID_PIXELS, min(wanted + 4, int(self.width() * _MOST_GRID_SHARE)))
        axis.width = self.width() - axis.gutter
        self.header.setGeometry(0, 0, axis.gutter, self.ruler_height)
        self.grid_bar.setRange(0, max(0, wanted + 4 - axis.gutter))
        self.grid_bar.setPageStep(axis.gutter)
        room, lines = self.height() - self.ruler_height, len(self.scene.lines) if self.scene else 0
        self.scroll_bar.setRange(0, max(0, lines * self.line_height - room + 2))
        self.scroll_bar.setPageStep(room)
        axis.changed.emit()
