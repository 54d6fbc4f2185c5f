"""What the chart and the histograms both draw: closed time, grid lines, End and today."""

from datetime import datetime

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from wrenchtime.core.plan.calendars import Mask
from wrenchtime.core.plan.timetable_week import runs
from wrenchtime.gui import theme
from wrenchtime.gui.board.gantt_chart.axis import TimeAxis
from wrenchtime.gui.board.strokes import fill_all


def pixel_spans(axis: TimeAxis, spans: ArrayLike) -> list[tuple[float, float]]:
    """The left and width of those spans of steps that are in view.

    They are cut off a little outside it: Qt is slow with shapes that are miles long.
    """
    low, high = axis.gutter - 20, axis.gutter + axis.width + 20
    lefts, rights = np.clip(axis.x(np.reshape(spans, (-1, 2))), low, high).T
    in_view = (rights > low) & (lefts < high)
    return list(zip(lefts[in_view].tolist(), (rights - lefts)[in_view].tolist(), strict=True))


def span_boxes(axis: TimeAxis, spans: ArrayLike, top: float, height: float) -> list[QRectF]:
    return [QRectF(left, top, width, height) for left, width in pixel_spans(axis, spans)]


def closed_spans(axis: TimeAxis, is_open: Mask) -> list[tuple[float, float]]:
    """The left and width of the closed time in view that is wide enough to see."""
    first = max(0, int(axis.first_step))
    spans = runs(~is_open[first : min(int(axis.last_step) + 1, axis.horizon.steps)])
    return [span for span in pixel_spans(axis, np.add(spans, first)) if span[1] >= 4]


def draw_grid(painter: QPainter, axis: TimeAxis, top: float, bottom: float) -> None:
    colours = theme.current()
    beyond = [axis.horizon.steps, max(axis.last_step + 1, axis.horizon.steps)]
    fill_all(painter, span_boxes(axis, beyond, top, bottom - top), colours.window)
    folds = [box for box in span_boxes(axis, axis.folds, top, bottom - top) if box.width() >= 2]
    fill_all(painter, folds, theme.tint(colours.faint, 0.22))
    for xs, opacity in (([x for x, _ in axis.ticks()], 0.35), ([b[0] for b in axis.bands()], 1.0)):
        painter.setPen(theme.tint(colours.line, opacity))
        painter.drawLines([QLineF(x, top, x, bottom) for x in xs])


def draw_today(painter: QPainter, axis: TimeAxis, top: float, bottom: float) -> None:
    """The clock's time, faintly. It is Now that the schedule goes by."""
    step = axis.horizon.position(datetime.now())
    if axis.first_step <= step <= axis.last_step:
        painter.setPen(QPen(QColor(theme.current().accent), 1, Qt.PenStyle.DashLine))
        painter.drawLine(QLineF(axis.x(step), top, axis.x(step), bottom))
