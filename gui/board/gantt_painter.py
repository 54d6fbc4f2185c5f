"""Paints the Gantt chart: only what is in view, and bars of one colour in one call."""

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPen, QPolygonF

from wrenchtime.core.plan.calendars import Mask
from wrenchtime.core.scheduling.model.step_model import LEFT_OUT, Task
from wrenchtime.gui import theme
from wrenchtime.gui.board import backdrop
from wrenchtime.gui.board.axis import GUTTER
from wrenchtime.gui.board.backdrop import draw_label, fill_all, span_rectangle
from wrenchtime.gui.board.drag import Drag
from wrenchtime.gui.board.fills import FILLS, Fill, fill_of
from wrenchtime.gui.board.gantt_view import GanttView
from wrenchtime.gui.board.scene import Row, Scene, worked_spans

_MOST_LINKS = 150
_MOST_WINDOWS = 60


class GanttPainter:
    def __init__(self, painter: QPainter, view: GanttView, scene: Scene) -> None:
        self.painter, self.view, self.scene, self.axis = painter, view, scene, view.axis
        self.colours, self.tasks = theme.current(), scene.model.tasks
        self.lanes = view.lane_at(view.ruler_height), view.lane_at(view.height())
        self.rows = scene.rows_within(*self.lanes)
        self.bars = scene.bars_within((self.axis.left, self.axis.right), self.lanes)

    def paint(self) -> None:
        painter, view, top = self.painter, self.view, self.view.ruler_height
        painter.setClipRect(QRectF(GUTTER, top, view.width(), view.height()))
        self._rows()
        backdrop.draw_grid(painter, self.axis, top, view.height())
        if view.drag:
            self._fitting_starts(view.drag)
        self._windows()
        # Under the bars, or they would strike out the labels. From afar they are only noise.
        if view.shows_links and len(self.bars) < 5 * _MOST_LINKS:
            self._links(self.scene.task[self.bars].tolist(), 0.35)
        self._bars()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self._links(view.selection, 0.95)
        self._marks()
        if view.drag:
            self._ghosts(view.drag)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        today = backdrop.draw_today(painter, self.axis, top, view.height())
        painter.setClipRect(QRectF(0, top, view.width(), view.height()))
        self._gutter()
        painter.setClipping(False)
        self._ruler(today)
        if view.band:
            painter.setPen(QColor(self.colours.accent))
            painter.setBrush(theme.tint(self.colours.accent, 0.15))
            painter.drawRect(view.band)
        if view.drag:
            self._callout(view.drag)

    def _box(self, start: float, end: float, lane: float) -> QRectF:
        return span_rectangle(
            self.axis, start, end, self.view.y_of(lane) + 2, self.view.lane_height - 4
        )

    def _row_box(self, row: Row, start: float, end: float) -> QRectF:
        return span_rectangle(
            self.axis, start, end, self.view.y_of(row.first_lane), row.lanes * self.view.lane_height
        )

    def _rows(self) -> None:
        spans: dict[int, list[tuple[int, int]]] = {}
        closed = []
        for row in self.rows:
            is_open: Mask | None = row.is_open
            if is_open is not None:
                if id(is_open) not in spans:
                    spans[id(is_open)] = backdrop.closed_spans(self.axis, is_open)
                closed += [self._row_box(row, *span) for span in spans[id(is_open)]]
        fill_all(self.painter, closed, self.colours.closed)
        stretches = [self._row_box(row, *span) for row in self.rows for span in row.stretches]
        # Under any grouping, the stretches that the selected job shares are shown.
        for index in self.view.selection[:1] if self.scene.mode != "Set-up" else ():
            for setup in self.tasks[index].setups[:1]:
                shared = self.scene.stretches(setup)
                stretches += [
                    span_rectangle(self.axis, *span, 0, self.view.height()) for span in shared
                ]
        fill_all(
            self.painter,
            stretches,
            theme.tint(self.colours.series[3], 0.3 if self.scene.mode == "Set-up" else 0.14),
        )

    def _bar_place(self, bar: int) -> tuple[Task, int, int, int]:
        scene = self.scene
        return (
            self.tasks[scene.task[bar]],
            int(scene.start[bar]),
            int(scene.end[bar]),
            int(scene.lane[bar]),
        )

    def _windows(self) -> None:
        """A line from Release to Due: for every job in a row of its own, else for the selected."""
        scene, lines = self.scene, []
        if scene.mode == "Job":
            bars = scene.bars_within((0, self.axis.last), self.lanes).tolist()
        else:
            bars = [
                scene.bar_of[i] for i in self.view.selection[:_MOST_WINDOWS] if i in scene.bar_of
            ]
        for task, start, _, lane in map(self._bar_place, bars):
            if task.due is None and not task.earliest:
                continue
            box = self._box(
                task.earliest, start if task.due is None else max(task.due, task.earliest), lane
            )
            middle = box.center().y()
            lines.append(QLineF(box.left(), middle, box.right(), middle))
            for x in (box.left(), box.right())[: 1 + (task.due is not None)]:
                lines.append(QLineF(x, box.top() + 2, x, box.bottom() - 2))
        self.painter.setPen(theme.tint(self.colours.faint, 0.8))
        self.painter.drawLines(lines)

    def _bars(self) -> None:
        painter, scene, view = self.painter, self.scene, self.view
        fills, step_hours = FILLS[view.colouring], self.axis.horizon.step_hours
        fill_places = scene.per_bar(
            view.colouring,
            lambda task: fills.index(
                fill_of(view.colouring, task, scene.occupancy.ends[task.index], step_hours)
            ),
        )
        is_faded = np.isin(
            scene.task, [task.index for task in view.drag.move.tasks] if view.drag else []
        )
        if scene.found is not None:
            is_faded |= scene.per_bar("found", lambda task: task.index in (scene.found or ())) == 0
        bars, starts, ends = scene.pieces[:, np.isin(scene.pieces[0], self.bars)]
        edge = GUTTER + self.axis.width
        lefts, rights = (
            np.clip(self.axis.x(steps), GUTTER - 2, edge + 2) for steps in (starts, ends)
        )
        widths, height = np.maximum(rights - lefts - 1, 1), view.lane_height - 4
        tops = view.y_of(0) + scene.lane[bars] * view.lane_height + 2
        boxes = np.column_stack([lefts, tops, widths, np.full(len(bars), height)])

        paused = np.flatnonzero((bars[1:] == bars[:-1]) & (lefts[1:] - rights[:-1] > 3))
        gaps = np.column_stack(
            [
                rights[paused],
                tops[paused] + height / 2,
                lefts[paused + 1],
                tops[paused] + height / 2,
            ]
        )
        painter.setPen(QPen(QColor(self.colours.faint), 1, Qt.PenStyle.DotLine))
        painter.drawLines([QLineF(*gap) for gap in gaps.tolist()])
        looks = 2 * fill_places[bars] + is_faded[bars]
        for look in np.unique(looks).tolist():
            colour = theme.tint(fills[look // 2].colour, 0.25 if look % 2 else 1)
            fill_all(painter, [QRectF(*box) for box in boxes[looks == look].tolist()], colour)
        painter.setFont(view.small_font)
        for piece in np.flatnonzero((widths >= 10) & ~is_faded[bars]).tolist():
            self._label(
                self.tasks[scene.task[bars[piece]]], fills[looks[piece] // 2], QRectF(*boxes[piece])
            )
        painter.setFont(view.font())

    def _label(self, task: Task, fill: Fill, box: QRectF) -> None:
        self.painter.setPen(QColor(fill.ink))
        if box.width() < 64:
            self.painter.drawText(box, Qt.AlignmentFlag.AlignCenter, fill.sign)
        else:
            name = task.name if box.width() > 190 or not task.job.description else ""
            draw_label(
                self.painter,
                box.adjusted(4, 0, -1, 0),
                f"{fill.sign} {name} {task.job.description}",
            )

    def _links(self, indices: list[int], opacity: float) -> None:
        scene = self.scene
        links = {link for i in indices for link in (*self.tasks[i].follows, *self.tasks[i].leads)}
        for link in links if len(links) <= _MOST_LINKS else ():
            if link.before not in scene.bar_of or link.after not in scene.bar_of:
                continue
            ends = [
                QPointF(
                    self.axis.x(scene.occupancy.time_of(index, at_end)),
                    self.view.y_of(scene.lane[scene.bar_of[index]] + 0.5),
                )
                for index, at_end in ((link.before, link.from_end), (link.after, link.to_end))
            ]
            is_kept = scene.occupancy.keeps(link)
            colour = (
                theme.tint(self.colours.text, opacity) if is_kept else QColor(self.colours.error)
            )
            self.painter.setPen(QPen(colour, 1))
            self.painter.drawPolyline([ends[0], QPointF(ends[0].x(), ends[1].y()), ends[1]])
            self._shape(ends[1], [(1, 0), (-4, -3), (-4, 3)], colour)

    def _shape(self, centre: QPointF, corners: list[tuple[float, float]], colour: QColor) -> None:
        self.painter.setPen(QPen(QColor(self.colours.paper), 0.6))
        self.painter.setBrush(colour)
        self.painter.drawPolygon(QPolygonF([centre + QPointF(*corner) for corner in corners]))

    def _marks(self) -> None:
        painter, colours, scene = self.painter, self.colours, self.scene
        selection = set(self.view.selection)
        is_marked = np.isin(scene.task, self.view.selection) | scene.per_bar(
            "marked",
            lambda task: not task.length or task.index in scene.breached or task.pin is not None,
        )
        if self.axis.scale >= 2:
            is_marked |= scene.per_bar("late", scene.outcome.is_late)
        for task, start, end, lane in map(self._bar_place, self.bars[is_marked[self.bars] > 0]):
            box = self._box(start, end, lane)
            if not task.length:
                self._shape(box.center(), [(-7, 0), (0, -7), (7, 0), (0, 7)], QColor(colours.text))
                box.adjust(-8, 0, 8, 0)
            if task.index in self.scene.breached:
                painter.setPen(QPen(QColor(colours.error), 2))
                painter.setBrush(QBrush(QColor(colours.error), Qt.BrushStyle.BDiagPattern))
                painter.drawRect(box)
            if task.index in selection:
                painter.setPen(QPen(QColor(colours.text), 2))
                painter.setBrush(Qt.BrushStyle.NoBrush)
                painter.drawRect(box.adjusted(-0.5, -1, 0, 1))
            if task.job.pinned_start:
                painter.setPen(QPen(QColor(colours.paper), 1.2))
                painter.setBrush(QColor(colours.text))
                painter.drawEllipse(box.topLeft() + QPointF(1, 2), 3.8, 3.8)
            if self.scene.outcome.is_late(task):
                self._shape(box.topRight(), [(0, -1), (-8, -1), (0, 7)], QColor(colours.error))

    def _fitting_starts(self, drag: Drag) -> None:
        top, height = self.view.ruler_height, self.view.height()
        for band_height, opacity in ((height, 0.2), (5, 1.0)):
            boxes = [span_rectangle(self.axis, *span, top, band_height) for span in drag.lit_spans]
            fill_all(self.painter, boxes, theme.tint(self.colours.good, opacity))

    def _ghosts(self, drag: Drag) -> None:
        is_bad = any(not breach.is_excused for breach in drag.preview.breaches)
        for task, start in drag.move.placing():
            if start == LEFT_OUT:
                continue
            fill = fill_of(self.view.colouring, task, task.end(start), self.axis.horizon.step_hours)
            self.painter.setPen(
                QPen(QColor(self.colours.error if is_bad else self.colours.text), 2)
            )
            self.painter.setBrush(QColor(fill.colour))
            self.painter.drawRects(
                [self._box(*p, drag.lane_of(task)) for p in worked_spans(task, start)]
            )

    def _callout(self, drag: Drag) -> None:
        painter, view, metrics = self.painter, self.view, self.painter.fontMetrics()
        lines = drag.lines()
        width = min(
            max(metrics.horizontalAdvance(text) for text, _ in lines) + 18, view.width() - 8
        )
        height = len(lines) * metrics.height() + 10
        lane_top = view.y_of(drag.lane_of(drag.move.tasks[0]))
        below = lane_top + view.lane_height + 10
        left = view.width() if drag.move.start == LEFT_OUT else self.axis.x(drag.move.start)
        top = (
            below
            if below + height < view.height()
            else max(0, min(lane_top, view.height()) - height - 8)
        )
        box = QRectF(max(2, min(left, view.width() - width - 4)), top, width, height)
        painter.setPen(QColor(self.colours.faint))
        painter.setBrush(QColor(self.colours.paper))
        painter.drawRect(box)
        for line, (text, tone) in enumerate(lines):
            painter.setPen(QColor(getattr(self.colours, tone)))
            draw_label(
                painter,
                QRectF(
                    box.left() + 8, top + 5 + line * metrics.height(), width - 12, metrics.height()
                ),
                text,
            )

    def _gutter(self) -> None:
        painter, view = self.painter, self.view
        painter.fillRect(QRectF(0, 0, GUTTER, view.height()), QColor(self.colours.stripe))
        if self.scene.mode == "Job":
            painter.setFont(view.small_font)
        for row in self.rows:
            top, bottom = view.y_of(row.first_lane), view.y_of(row.first_lane + row.lanes)
            painter.setPen(QColor(self.colours.line))
            painter.drawLine(QLineF(0, bottom, view.width(), bottom))
            painter.setPen(QColor(self.colours.text))
            top, indent = (
                min(max(top, view.ruler_height), bottom - view.lane_height),
                8 + 10 * min(row.depth, 6),
            )
            draw_label(
                painter, QRectF(indent, top, GUTTER - indent - 4, view.lane_height), row.title
            )
        painter.setFont(view.font())

    def _ruler(self, today: float | None) -> None:
        painter, axis, colours = self.painter, self.axis, self.colours
        height, half = self.view.ruler_height, self.view.ruler_height / 2
        painter.fillRect(QRectF(0, 0, self.view.width(), height), QColor(colours.stripe))
        painter.setPen(QColor(colours.line))
        painter.drawLines(
            [
                QLineF(0, height, self.view.width(), height),
                QLineF(GUTTER, 0, GUTTER, self.view.height()),
            ]
        )
        painter.setClipRect(QRectF(GUTTER, 0, axis.width, height))
        for start, end, title in axis.bands():
            left = max(axis.x(start), GUTTER)
            painter.setPen(QColor(colours.line))
            painter.drawLine(QLineF(left, 0, left, height))
            painter.setPen(QColor(colours.text))
            box = QRectF(left + 4, 1, axis.x(end) - left - 5, half)
            shorter = (" ".join(title.split()[:words]) for words in (3, 2, 1))
            fitting = (
                t for t in shorter if painter.fontMetrics().horizontalAdvance(t) <= box.width()
            )
            painter.drawText(box, backdrop.LEFT_MIDDLE, next(fitting, ""))
        painter.setFont(self.view.small_font)
        painter.setPen(QColor(colours.faint))
        for step, title in axis.ticks():
            if axis.x(step) >= GUTTER:
                painter.drawText(
                    QRectF(axis.x(step) + 3, half, 60, half), backdrop.LEFT_MIDDLE, title
                )
        if today is not None:
            tag = QRectF(today - 16, half, 32, half)
            painter.fillRect(tag, QColor(colours.error_wash))
            painter.setPen(QColor(colours.error))
            painter.drawText(tag, Qt.AlignmentFlag.AlignCenter, "now")
        painter.setFont(self.view.font())
        painter.setClipping(False)
