"""What the chart and the histograms both draw: closed time, grid lines, End and today."""

from datetime import datetime

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from wrenchtime.core.plan.calendars import Mask
from wrenchtime.core.plan.timetable_week import runs
from wrenchtime.gui import theme
from wrenchtime.gui.board.axis import GUTTER, TimeAxis

LEFT_MIDDLE = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter


def span_rectangle(axis: TimeAxis, start: float, end: float, top: float, height: float) -> QRectF:
    """Cut off a little outside the view: Qt is slow with shapes that are miles long."""
    left, right = max(axis.x(start), GUTTER - 20), min(axis.x(end), GUTTER + axis.width + 20)
    return QRectF(left, top, max(right - left, 0), height)


def fill_all(painter: QPainter, rectangles: list[QRectF], colour: QColor | str) -> None:
    if rectangles:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(colour))
        painter.drawRects(rectangles)


def closed_spans(axis: TimeAxis, is_open: Mask) -> list[tuple[int, int]]:
    """The closed time in view that is wide enough to see."""
    first = int(axis.left)
    spans = runs(~is_open[first : min(int(axis.right) + 1, axis.horizon.steps)])
    return [(first + start, first + end) for start, end in spans if (end - start) * axis.scale >= 2]


def draw_grid(painter: QPainter, axis: TimeAxis, top: float, bottom: float) -> None:
    colours = theme.current()
    beyond = span_rectangle(axis, axis.horizon.steps, axis.right + 1, top, bottom - top)
    painter.fillRect(beyond, QColor(colours.window))
    for steps, opacity in (
        ([step for step, _ in axis.ticks()], 0.35),
        ([b[0] for b in axis.bands()], 1.0),
    ):
        painter.setPen(theme.tint(colours.line, opacity))
        painter.drawLines([QLineF(x, top, x, bottom) for x in map(axis.x, steps)])


def draw_today(painter: QPainter, axis: TimeAxis, top: float, bottom: float) -> float | None:
    """Returns where the line is, if it is in view."""
    step = axis.horizon.position(axis.now or datetime.now())
    if not axis.left <= step <= axis.right:
        return None
    x = float(axis.x(step))
    painter.setPen(QPen(QColor(theme.current().error), 1.5, Qt.PenStyle.DashLine))
    painter.drawLine(QLineF(x, top, x, bottom))
    return x


def draw_label(painter: QPainter, box: QRectF, text: str) -> None:
    shown = painter.fontMetrics().elidedText(
        " ".join(text.split()), Qt.TextElideMode.ElideRight, int(box.width())
    )
    painter.drawText(box, LEFT_MIDDLE, shown)
