"""Each crew's load under the chart: people at work or, from afar, hours a day or a week."""

import math
from bisect import bisect_right
from itertools import pairwise

import numpy as np
from PySide6.QtCore import QEvent, QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import (
    QBrush,
    QColor,
    QHelpEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QScrollBar, QToolTip, QWidget

from wrenchtime.core.plan.calendars import Counts
from wrenchtime.core.plan.dates import short_day
from wrenchtime.core.scheduling.rules.breaches import when
from wrenchtime.core.views.crew_days import CrewDays, loads_between
from wrenchtime.core.views.job_columns import CREW
from wrenchtime.gui import theme
from wrenchtime.gui.board.board_state import BoardState
from wrenchtime.gui.board.gantt_chart import backdrop
from wrenchtime.gui.board.gantt_chart.axis import TimeAxis
from wrenchtime.gui.board.job_text import load_in_words
from wrenchtime.gui.board.strokes import RIGHT_MIDDLE, draw_label, fill_all, font_like
from wrenchtime.gui.widgets import having, tooltip

_NARROWEST_COLUMN = 4
_LEAST_PIXELS_AN_HOUR, _LEAST_PIXELS_A_DAY = 5, 16
_FIGURES_PIXELS = 36


class Loads(QWidget):
    def __init__(self, state: BoardState, axis: TimeAxis) -> None:
        super().__init__()
        self.state, self.axis = state, axis
        self.days: CrewDays | None = None
        self.crews: list[int] = []
        self.scroll_bar = having(QScrollBar(Qt.Orientation.Vertical), singleStep=20)
        self.scroll_bar.valueChanged.connect(lambda: self.update())
        axis.changed.connect(self.update)
        self.setMinimumHeight(40)
        self.setAccessibleName("Crew loads")

    def rebuild(self) -> None:
        self.days = self.state.columns.crew_days if self.state.columns else None
        self.crews = []
        if self.days:
            index = {crew.name: place for place, crew in enumerate(self.days.outcome.model.crews)}
            shown = (crew for crew in self.days.crews if self.state.view.jobs.allows(CREW, crew))
            self.crews = [index[crew] for crew in shown if crew in index]
        self._fit_scroll_bar()
        self.update()

    @property
    def row_height(self) -> float:
        return max(self.height() / max(len(self.crews), 1), self.fontMetrics().height() + 10)

    @property
    def bucket(self) -> str:
        """What a column adds up: a day or a week. Empty while columns show people at work."""
        if self.axis.scale / self.axis.horizon.step_hours >= _LEAST_PIXELS_AN_HOUR:
            return ""
        return "day" if self.axis.pixels_a_day >= _LEAST_PIXELS_A_DAY else "week"

    def borders(self, days: CrewDays, crew: int) -> list[int]:
        """The steps between the columns in view."""
        axis, steps = self.axis, self.axis.horizon.steps
        if not self.bucket:
            width = math.ceil(_NARROWEST_COLUMN / axis.scale)
            first = max(0, int(axis.first_step)) // width * width
            last = min(math.ceil(axis.last_step / width) * width, steps)
            return [*range(first, last, width), last]
        every = days.borders(days.outcome.model.crews[crew].name)
        if self.bucket == "week":
            mondays = (n for n, day in enumerate(days.days) if not n or not day.weekday())
            every = [*(every[n] for n in mondays), every[-1]]
        first, last = (bisect_right(every, step) for step in (axis.first_step, axis.last_step))
        return every[max(0, first - 1) : last + 1]

    def _fit_scroll_bar(self) -> None:
        self.scroll_bar.setRange(0, max(0, int(len(self.crews) * self.row_height) - self.height()))
        self.scroll_bar.setPageStep(self.height())

    def _column_at(self, days: CrewDays, point: QPointF) -> tuple[int, int, int] | None:
        """A crew, and the steps from and to."""
        row = int((point.y() + self.scroll_bar.value()) // self.row_height)
        if point.x() < self.axis.gutter or not 0 <= row < len(self.crews):
            return None
        step, columns = self.axis.step_at(point.x()), pairwise(self.borders(days, self.crews[row]))
        return next(((self.crews[row], a, b) for a, b in columns if a <= step < b), None)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.days and (column := self._column_at(self.days, event.position())):
            (crew, since, until), outcome = column, self.days.outcome
            shown = {job.name for job in self.state.shown}
            tasks = (task for task in outcome.occupancy.placed() if task.name in shown)
            worked = ((t, outcome.occupancy.worked(t)) for t in tasks if crew in dict(t.needs))
            self.state.select([t.name for t, w in worked if ((w >= since) & (w < until)).any()])

    def tooltip_at(self, point: QPointF) -> str:
        if not (self.days and (column := self._column_at(self.days, point))):
            return ""
        (index, since, until), outcome = column, self.days.outcome
        crew, busy = outcome.crews[index], outcome.occupancy.busy[index]
        if self.bucket:
            day = short_day(outcome.model.horizon.moment(since))
            load = load_in_words(loads_between(outcome, index, [since, until])[0])
            return tooltip(f"{crew.name}, {'week from ' * (self.bucket == 'week')}{day}", load)
        step = since + int(busy[since:until].argmax())
        counts = f"{busy[step]} at work, {crew.present[step]} present"
        dear = crew.present[step] - crew.regular[step]
        counts += f" ({dear} at extra cost)" * bool(dear)
        return tooltip(f"{crew.name}, {when(outcome.occupancy, step)}", counts)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            QToolTip.showText(event.globalPos(), self.tooltip_at(QPointF(event.pos())), self)
            return True
        return super().event(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if not self.axis.turn_wheel(event):
            self.scroll_bar.setValue(self.scroll_bar.value() - event.angleDelta().y() // 3)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_scroll_bar()

    def paintEvent(self, event: QPaintEvent) -> None:
        height, scrolled = self.row_height, self.scroll_bar.value()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.current().paper))
            if not self.days:
                return
            backdrop.draw_grid(painter, self.axis, 0, self.height())
            painter.setFont(font_like(self.font(), 0.9))
            first, draw = int(scrolled // height), self._hours if self.bucket else self._people
            for row in range(first, min(len(self.crews), first + int(self.height() // height) + 2)):
                box = QRectF(0, row * height - scrolled, self.width(), height)
                if len(borders := self.borders(self.days, self.crews[row])) > 1:
                    draw(painter, self.days, self.crews[row], borders, box)
                self._caption(painter, self.days, self.crews[row], box)
            backdrop.draw_today(painter, self.axis, 0, self.height())

    def _people(
        self, painter: QPainter, days: CrewDays, index: int, borders: list[int], box: QRectF
    ) -> None:
        crew, busy = days.outcome.crews[index], days.outcome.occupancy.busy[index]
        per_head = (box.height() - 5) / max(crew.present.max(), busy.max(), 1)
        edges = np.array(borders)

        def blocks(heads: Counts) -> list[QRectF]:
            """Each column shows its peak, so that no overload is lost. Equal neighbours merge."""
            peaks = np.maximum.reduceat(heads[: edges[-1]], edges[:-1])
            firsts = np.flatnonzero(np.diff(peaks, prepend=-1))
            xs = self.axis.x(np.append(edges[firsts], edges[-1])).tolist()
            heights, bottom = (peaks[firsts] * per_head).tolist(), box.bottom()
            return [
                QRectF(xs[n], bottom - h, xs[n + 1] - xs[n], h) for n, h in enumerate(heights) if h
            ]

        overtime = np.minimum(busy, crew.present) * (busy > crew.regular)
        layers = busy * (busy > crew.present), overtime, np.minimum(busy, crew.regular)
        _draw_layers(painter, blocks(crew.present), [blocks(heads) for heads in layers])

    def _hours(
        self, painter: QPainter, days: CrewDays, index: int, borders: list[int], box: QRectF
    ) -> None:
        loads, xs = loads_between(days.outcome, index, borders), self.axis.x(borders).tolist()
        regular, overtime, overload, present = np.array(loads).T
        booked = regular + overtime + overload
        per_hour = (box.height() - 5) / max(present.max(), booked.max(), 1e-9)

        def blocks(hours: list[float], more: float = 0) -> list[QRectF]:
            columns = zip(pairwise(xs), hours, strict=True)
            return [
                QRectF(left + 1, box.bottom() - height, right - left - 2, height)
                for (left, right), each in columns
                if each and (height := each * per_hour + more)
            ]

        layers = [
            blocks((booked * (overload > 0)).tolist(), more=2),  # The least overload must show.
            blocks(((regular + overtime) * (overtime > 0)).tolist()),
            blocks(regular.tolist()),
        ]
        _draw_layers(painter, blocks(present.tolist()), layers)
        for (left, right), load in zip(pairwise(xs), loads, strict=True):
            if right - left >= _FIGURES_PIXELS and load.booked:
                _draw_figure(painter, (left + right) / 2, box, f"{load.booked:,.0f}")

    def _caption(self, painter: QPainter, days: CrewDays, index: int, box: QRectF) -> None:
        crew, busy = days.outcome.crews[index], days.outcome.occupancy.busy[index]
        colours, gutter = theme.current(), self.axis.gutter
        caption = QRectF(0, box.top(), gutter, box.height())
        painter.fillRect(caption, QColor(colours.stripe))
        painter.setPen(QColor(colours.line))
        painter.drawLine(QLineF(box.bottomLeft(), box.bottomRight()))
        painter.drawLine(QLineF(caption.topRight(), caption.bottomRight()))
        hours = crew.regular.sum() or crew.present.sum()
        load = f"{busy.sum() / hours:.0%} loaded" if hours else "never present"
        if hours and gutter > 280:
            unit = (
                f"hours a {self.bucket}" if self.bucket else f"up to {crew.present.max()} present"
            )
            load += f" · {unit}"
        painter.setPen(QColor(colours.faint))
        painter.drawText(caption.adjusted(0, 0, -6, 0), RIGHT_MIDDLE, load)
        painter.setPen(QColor(colours.text))
        taken = painter.fontMetrics().horizontalAdvance(load) + 12
        draw_label(painter, caption.adjusted(8, 0, -taken, 0), crew.name)


def _draw_layers(painter: QPainter, present: list[QRectF], layers: list[list[QRectF]]) -> None:
    """Overload, overtime and regular hours, each over the one before."""
    colours = theme.current()
    fill_all(painter, present, theme.tint(colours.faint, 0.16))
    looks = (
        (colours.error, Qt.BrushStyle.DiagCrossPattern),
        (colours.series[1], Qt.BrushStyle.BDiagPattern),
        (colours.series[0], None),
    )
    for shapes, (colour, pattern) in zip(layers, looks, strict=True):
        fill_all(painter, shapes, colour)
        if pattern and shapes:
            painter.setBrush(QBrush(QColor(colours.paper), pattern))
            painter.drawRects(shapes)
    painter.setPen(QColor(colours.text))
    painter.drawLines([QLineF(block.topLeft(), block.topRight()) for block in present])


def _draw_figure(painter: QPainter, x: float, row: QRectF, text: str) -> None:
    metrics = painter.fontMetrics()
    width, height = metrics.horizontalAdvance(text) + 4, metrics.height() - 1
    tag = QRectF(x - width / 2, row.bottom() - height - 1, width, height)
    painter.fillRect(tag, theme.tint(theme.current().paper, 0.85))
    painter.drawText(tag, Qt.AlignmentFlag.AlignCenter, text)
