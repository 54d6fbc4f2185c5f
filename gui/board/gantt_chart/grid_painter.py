"""Paints what frames the bars: the grid of jobs beside them, and the ruler over them."""

from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QColor, QPainter

from wrenchtime.core import wording
from wrenchtime.core.scheduling.model.step_model import Task
from wrenchtime.core.views.job_groups import Group
from wrenchtime.gui import theme
from wrenchtime.gui.board.gantt_chart.gantt_view import GanttView
from wrenchtime.gui.board.gantt_chart.grid_header import INDENT
from wrenchtime.gui.board.gantt_chart.scene import Scene
from wrenchtime.gui.board.strokes import (
    LEFT_MIDDLE,
    RIGHT_MIDDLE,
    draw_fold_arrow,
    draw_label,
    draw_outline,
    fill_all,
)


def paint_grid(painter: QPainter, view: GanttView, scene: Scene) -> None:
    colours, gutter, height = theme.current(), view.axis.gutter, view.line_height
    painter.setClipRect(QRectF(0, view.ruler_height, gutter, view.height()))
    lines, cells = view.lines_between(view.ruler_height, view.height()), view.header.cells()
    painter.setPen(theme.tint(colours.line, 0.6))
    bottom = view.y_of(len(scene.lines))
    painter.drawLines(
        [QLineF(x + width - 1, 0, x + width - 1, bottom) for _, x, width in cells[:-1]]
    )
    painter.setFont(view.small_font)
    painter.setPen(QColor(colours.text))
    for number, line in lines:
        if isinstance(line, Task):
            for place, (column, left, width) in enumerate(cells):
                indent = 6 + (0 if place else INDENT * len(scene.group_by))
                box = QRectF(left + indent, view.y_of(number), width - indent - 4, height)
                draw_label(painter, box, column.text(line.job))
    for number, line in lines:
        if isinstance(line, Group):
            _heading(painter, view, line, QRectF(0, view.y_of(number), gutter, height))
    painter.setClipping(False)
    painter.setPen(QColor(colours.line))
    painter.drawLine(QLineF(gutter, 0, gutter, view.height()))
    if view.band:
        painter.fillRect(view.band, theme.tint(colours.accent, 0.15))
        draw_outline(painter, view.band, colours.accent, 1)


def _heading(painter: QPainter, view: GanttView, group: Group, box: QRectF) -> None:
    colours, indent = theme.current(), INDENT * (len(group.path) - 1)
    fill_all(painter, [box], colours.closed if len(group.path) == 1 else colours.window)
    draw_fold_arrow(
        painter, QPointF(indent + 9, box.center().y()), is_open=group.path not in view.folded
    )
    sums = f"{wording.counted(len(group.jobs), 'job')} · {wording.hours(group.work_hours)}"
    painter.setFont(view.small_font)
    painter.setPen(QColor(colours.faint))
    taken = painter.fontMetrics().horizontalAdvance(sums) + 14 if box.width() > 240 else 0
    painter.drawText(box.adjusted(0, 0, -6, 0), RIGHT_MIDDLE, sums * bool(taken))
    painter.setFont(view.bold_font if len(group.path) == 1 else view.font())
    painter.setPen(QColor(colours.text))
    draw_label(painter, box.adjusted(indent + 18, 0, -taken, 0), group.title)


def paint_ruler(painter: QPainter, view: GanttView) -> None:
    axis, colours = view.axis, theme.current()
    height, half = view.ruler_height, view.ruler_height / 2
    painter.setFont(view.font())
    painter.setClipRect(QRectF(axis.gutter, 0, axis.width, height))
    painter.fillRect(QRectF(0, 0, view.width(), height), QColor(colours.window))
    painter.setPen(QColor(colours.line))
    painter.drawLine(QLineF(0, height - 1, view.width(), height - 1))
    for left, right, title in axis.bands():
        left = max(left, axis.gutter)
        painter.setPen(QColor(colours.line))
        painter.drawLine(QLineF(left, 0, left, height))
        painter.setPen(QColor(colours.text))
        box = QRectF(left + 4, 1, min(right, view.width()) - left - 5, half)
        shorter = (" ".join(title.split()[:words]) for words in (3, 2, 1))
        fitting = (t for t in shorter if painter.fontMetrics().horizontalAdvance(t) <= box.width())
        painter.drawText(box, LEFT_MIDDLE, next(fitting, ""))
    painter.setFont(view.small_font)
    painter.setPen(QColor(colours.faint))
    for x, title in axis.ticks():
        painter.drawText(QRectF(x + 3, half, 60, half), LEFT_MIDDLE, title)
