"""What the Gantt chart shows, and where: its scene, its selection and its geometry."""

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QFont,
)
from PySide6.QtWidgets import QScrollBar, QWidget

from wrenchtime.gui.board.axis import GUTTER, TimeAxis
from wrenchtime.gui.board.drag import Drag
from wrenchtime.gui.board.scene import Scene
from wrenchtime.gui.widgets import having

EDGE_PIXELS = 4


class GanttView(QWidget):
    selection_changed = Signal()

    def __init__(self, axis: TimeAxis) -> None:
        super().__init__()
        self.axis = axis
        self.scene: Scene | None = None
        self.selection: list[int] = []
        """Task indices. The first leads a drag."""
        self.colouring, self.shows_links, self.is_live, self.notice = "Priority", True, True, ""
        self.drag: Drag | None = None
        self.band: QRectF | None = None
        self.small_font = QFont(self.font())
        self.small_font.setPointSizeF(self.font().pointSizeF() * 0.88)
        self.lane_height = self.fontMetrics().height() + 7
        self.ruler_height = 2 * self.fontMetrics().height() + 6
        self.scroll_bar = having(QScrollBar(Qt.Orientation.Vertical), singleStep=self.lane_height)
        self.scroll_bar.valueChanged.connect(lambda: self.update())
        axis.changed.connect(self.update)
        self.setMinimumSize(GUTTER + 240, 150)
        self.setAccessibleName("Gantt chart")

    def select(self, indices: list[int]) -> None:
        self.selection = indices
        self.selection_changed.emit()
        self.update()

    def y_of(self, lane: float) -> float:
        return float(self.ruler_height + lane * self.lane_height - self.scroll_bar.value())

    def lane_at(self, y: float) -> float:
        return (y - self.y_of(0)) / self.lane_height

    def bar_box(self, bar: int) -> QRectF:
        assert self.scene
        left, right = self.axis.x(self.scene.start[bar]), self.axis.x(self.scene.end[bar])
        return QRectF(left, self.y_of(self.scene.lane[bar]), right - left, self.lane_height)

    def bar_at(self, point: QPointF) -> int | None:
        if not self.scene or point.x() < GUTTER or point.y() < self.ruler_height:
            return None
        step, lane = self.axis.step_at(point.x()), int(self.lane_at(point.y()))
        for slack in (0, EDGE_PIXELS / self.axis.scale):
            bars = self.scene.bars_within((step - slack, step + slack), (lane, lane))
            if len(bars):
                return int(bars[-1])
        return None

    def scroll_to(self, index: int) -> None:
        if self.scene and index in self.scene.bar_of:
            bar = self.scene.bar_of[index]
            self.axis.bring_into_view(float(self.scene.start[bar]), float(self.scene.end[bar]))
            top = self.bar_box(bar).top()
            if not self.ruler_height <= top <= self.height() - self.lane_height:
                self.scroll_bar.setValue(int(self.scroll_bar.value() + top - self.height() / 2))

    def _fit_scroll_bar(self) -> None:
        room, least = self.height() - self.ruler_height, self.fontMetrics().height() + 7
        lanes = self.scene.lanes if self.scene else 0
        self.lane_height = min(max((room - 2) // max(lanes, 1), least), 2 * least - 6)
        self.scroll_bar.setRange(0, max(0, lanes * self.lane_height - room + 2))
        self.scroll_bar.setPageStep(room)
