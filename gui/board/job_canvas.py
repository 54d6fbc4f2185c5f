"""What the Week view and the Gantt chart share: selecting, dropping, tooltips and scrolling."""

from abc import abstractmethod
from collections.abc import Callable
from typing import Generic, TypeVar

from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import (
    QColor,
    QFocusEvent,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
)
from PySide6.QtWidgets import QApplication, QScrollBar, QToolTip, QWidget

from wrenchtime.core.scheduling.model.step_model import Task
from wrenchtime.core.scheduling.rules.breaches import when
from wrenchtime.gui import theme
from wrenchtime.gui.board.board_state import BoardState
from wrenchtime.gui.board.drag import Drag
from wrenchtime.gui.board.job_text import job_card
from wrenchtime.gui.board.strokes import draw_callout, font_like
from wrenchtime.gui.widgets import tooltip

Keys = Qt.KeyboardModifier
SIDEWAYS = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}
UPRIGHT = {Qt.Key.Key_Up: -1, Qt.Key.Key_Down: 1}
ADDING = Keys.ControlModifier | Keys.ShiftModifier
_EDGE_SCROLL_MS = 40
OwnDrag = TypeVar("OwnDrag", bound=Drag)


class JobCanvas(QWidget, Generic[OwnDrag]):
    dropped = Signal(object)
    """Carries the Move."""
    refused = Signal(str)
    now_moved = Signal(object)
    """Carries the moment."""
    opened = Signal()

    def __init__(self, state: BoardState) -> None:
        super().__init__()
        self.state = state
        self.drag: OwnDrag | None = None
        self.is_over_backlog: Callable[[QPoint], bool] = lambda _: False
        self.small_font = font_like(self.font(), 0.9)
        self.bold_font = font_like(self.font(), bold=True)
        self.scroll_bar = QScrollBar(Qt.Orientation.Vertical)
        self.scroll_bar.valueChanged.connect(lambda: self.update())
        self._pressed: QPointF | None = None
        self._pointer = QPointF()
        self._held_now: int | None = None
        """The step that the Now line is being dragged to."""
        # A drag that rests at an edge goes on scrolling.
        self._edge_timer = QTimer(self, interval=_EDGE_SCROLL_MS)
        self._edge_timer.timeout.connect(self._scroll_with_drag)
        state.marked.connect(self.update)
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMinimumSize(400, 150)

    @abstractmethod
    def rebuild(self) -> None:
        """Lay the state out afresh."""

    @abstractmethod
    def forget(self) -> None:
        """Another plan is open."""

    @abstractmethod
    def order(self) -> list[str]:
        """The jobs shown, folded or not, as they are read."""

    @abstractmethod
    def reveal(self, job: str) -> None:
        """Unfold and scroll until the job is in view, if it is shown."""

    @abstractmethod
    def fold_all(self, *, folded: bool) -> None: ...

    @abstractmethod
    def task_at(self, point: QPointF) -> Task | None: ...

    @abstractmethod
    def take_from_backlog(self, task: Task, *, by_keys: bool) -> None: ...

    @abstractmethod
    def _follow(self, drag: OwnDrag, point: QPointF) -> None: ...

    @abstractmethod
    def _scroll_near_edge(self, point: QPointF) -> None: ...

    @abstractmethod
    def _drag_box(self, drag: OwnDrag) -> QRectF: ...

    @abstractmethod
    def _paint(self, painter: QPainter) -> None: ...

    @abstractmethod
    def x_of_step(self, step: float) -> float | None:
        """None if it is on no day that is shown."""

    @abstractmethod
    def _step_at(self, x: float) -> float: ...

    @abstractmethod
    def _now_lane(self) -> QRectF:
        """The strip of the header in which the Now tag slides."""

    def now_tag(self) -> QRectF:
        """Before anything has happened it waits at the left, to be taken hold of."""
        outcome, lane = self.state.outcome, self._now_lane()
        if not (outcome and self.state.scheduled):
            return QRectF()
        step = outcome.model.now if self._held_now is None else self._held_now
        x, width = self.x_of_step(step), self.fontMetrics().horizontalAdvance("Now") + 8
        if not step:
            x = lane.left()
        if x is None or not lane.left() <= x <= lane.right():
            return QRectF()
        return QRectF(
            min(x - width / 2 * (1 + (not step)), lane.right() - width),
            lane.top(),
            width,
            lane.height(),
        )

    def _drags_now(self, event: QMouseEvent) -> bool:
        """Takes the events that pick up, move and drop the Now tag."""
        kind, outcome = event.type(), self.state.outcome
        if kind == QEvent.Type.MouseButtonPress:
            is_on_tag = self.now_tag().contains(event.position()) and self.state.is_live
            self._held_now = outcome.model.now if outcome and is_on_tag else None
        elif self._held_now is None or not outcome:
            return False
        elif kind == QEvent.Type.MouseMove:
            step = round(self._step_at(event.position().x()))
            self._held_now = min(max(step, 0), outcome.model.steps)
        else:
            step, self._held_now = self._held_now, None
            if step != outcome.model.now:
                self.now_moved.emit(outcome.model.horizon.moment(step))
            self.update()
            return True
        self.update()
        return self._held_now is not None

    def _paint_now(self, painter: QPainter) -> None:
        colours, tag, outcome = theme.current(), self.now_tag(), self.state.outcome
        if tag.isEmpty() or not outcome:
            return
        step = outcome.model.now if self._held_now is None else self._held_now
        x = self.x_of_step(step) or 0
        for top, bottom in self._now_line_spans() if step else ():
            painter.fillRect(QRectF(x - 1, top, 2, bottom - top), QColor(colours.error))
        painter.fillRect(tag, QColor(colours.error if step else colours.error_wash))
        painter.setPen(QColor(colours.paper if step else colours.error))
        painter.setFont(self.small_font)
        painter.drawText(tag, Qt.AlignmentFlag.AlignCenter, "Now")
        if self._held_now is not None:
            lines = [(when(outcome.occupancy, step), "text")]
            draw_callout(painter, QRectF(self.rect()), tag, lines)

    def _now_line_spans(self) -> list[tuple[float, float]]:
        return [(self._now_lane().bottom(), self.height())]

    def drag_to(self, point: QPointF) -> None:
        if not self.drag:
            return
        self._pointer = point
        is_outside = not QRectF(self.rect()).contains(point) and self.drag.move.origin < 0
        if is_outside or self.is_over_backlog(self.mapToGlobal(point.toPoint())):
            self._edge_timer.stop()
            self.drag.leave_out()
        else:
            self._edge_timer.start()
            self._follow(self.drag, point)
        self.update()

    def _scroll_with_drag(self) -> None:
        self._edge_timer.stop()
        if self.drag and not self.drag.by_keys:
            self._scroll_near_edge(self._pointer)
            self.drag_to(self._pointer)

    def end_drag(self, *, keep: bool) -> None:
        drag, self.drag, self._pressed = self.drag, None, None
        self._edge_timer.stop()
        self.update()
        if drag and keep and drag.refusal:
            self.refused.emit(f"{drag.refusal}.")
        elif drag and keep and drag.move.has_changed:
            self.dropped.emit(drag.move)

    def _movable(self, tasks: list[Task]) -> list[Task]:
        """A job in progress is where it is."""
        return [task for task in tasks if not task.in_progress] if self.state.is_live else []

    def _is_dragged_to(self, point: QPointF) -> bool:
        least = min(4, QApplication.startDragDistance())
        return self._pressed is not None and (point - self._pressed).manhattanLength() >= least

    def _select_pressed(self, task: Task | None, event: QMouseEvent) -> None:
        selection, is_adding = self.state.selection, bool(event.modifiers() & ADDING)
        if task is None:
            if event.button() == Qt.MouseButton.LeftButton and not is_adding:
                self.state.select([])
        elif is_adding and task.name in selection:
            self._pressed = None
            self.state.select([name for name in selection if name != task.name])
        else:
            self.state.select([task.name, *selection * (is_adding or task.name in selection)])

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        is_click = self._pressed is not None and not self.drag and not event.modifiers()
        if is_click and not self._is_dragged_to(event.position()):
            self.state.select(self.state.selection[: 1 if self.task_at(event.position()) else None])
        self.end_drag(keep=True)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        # The first click may have opened a day, and so put another job under the second.
        if (task := self.task_at(event.position())) and task.name in self.state.selection[:1]:
            self.opened.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, selection = Qt.Key(event.key()), self.state.selection
        if key in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Escape):
            if not self.drag and key == Qt.Key.Key_Escape:
                self.state.select([])
            self.end_drag(keep=key != Qt.Key.Key_Escape)
        elif key in UPRIGHT and not self.drag and (order := self.order()):
            is_among = bool(selection) and selection[0] in order
            job = order[(order.index(selection[0]) + UPRIGHT[key]) % len(order) if is_among else 0]
            self.state.select([job, *selection * bool(event.modifiers() & Keys.ShiftModifier)])
            self.reveal(job)
        elif key in (Qt.Key.Key_PageUp, Qt.Key.Key_PageDown, Qt.Key.Key_Home, Qt.Key.Key_End):
            self.scroll_bar.keyPressEvent(event)
        else:
            super().keyPressEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        if self.drag and self.drag.by_keys:
            self.end_drag(keep=False)

    def tooltip_at(self, point: QPointF) -> str:
        task, columns = self.task_at(point), self.state.columns
        return tooltip(*job_card(columns.crew_days, task)) if columns and task else ""

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QMouseEvent) and self._drags_now(event):
            return True
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            text = "" if self.drag else self.tooltip_at(QPointF(event.pos()))
            if self.now_tag().contains(QPointF(event.pos())):
                text = tooltip("Drag Now on as the week goes by. Nothing new starts before it.")
            QToolTip.showText(event.globalPos(), text, self)
            return True
        return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        colours = theme.current()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours.paper))
            self._paint(painter)
            painter.setClipping(False)
            self._paint_now(painter)
            painter.setFont(self.font())
            if self.drag:
                beside = self._drag_box(self.drag)
                draw_callout(painter, QRectF(self.rect()), beside, self.drag.lines())
            elif notice := self.notice():
                painter.fillRect(self.rect(), theme.tint(colours.paper, 0.7))
                painter.setPen(QColor(colours.text))
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.rect(), flags, notice)

    def notice(self) -> str:
        is_all_hidden = bool(self.state.scheduled) and not self.state.shown
        return self.state.notice or "The filter hides every scheduled job." * is_all_hidden
