"""The bars of a Gantt chart on paper."""

from collections.abc import Sequence
from datetime import date, datetime, time

from PySide6.QtCore import QRectF

from wrenchtime.core.reports.pagination import HEADINGS_HEIGHT, LINE, TYPE_SIZE
from wrenchtime.core.scheduling.model.step_model import SetupTask, Task
from wrenchtime.core.scheduling.outcome import Outcome
from wrenchtime.gui.board.fills import fill_of
from wrenchtime.gui.hand_outs.page_canvas import FAINT, INK, RULE, WASH, PageCanvas

_BAR_HEIGHT = 7
_HOUR_WIDTH = 12
"""The least room for an hour's number."""


class PrintedBars:
    """`area` is the blank column, below its heading."""

    def __init__(
        self, canvas: PageCanvas, outcome: Outcome, days: Sequence[date], area: QRectF
    ) -> None:
        self._canvas, self._outcome, self._days, self._area = canvas, outcome, days, area
        self._day_width = area.width() / len(days)
        self._origin = outcome.model.horizon.position(datetime.combine(days[0], time()))

    def _x(self, step: int) -> float:
        days = (step - self._origin) * self._outcome.model.horizon.step_hours / 24
        return self._area.left() + min(max(days, 0), len(self._days)) * self._day_width

    def draw_scale(self) -> None:
        canvas, area, width = self._canvas, self._area, self._day_width
        top = area.top() - HEADINGS_HEIGHT
        every = next((n for n in (1, 2, 3, 6, 12) if n * width / 24 >= _HOUR_WIDTH), 24)
        for place, day in enumerate(self._days):
            left = area.left() + place * width
            canvas.line((left, top), (left, area.bottom()), RULE)
            canvas.set_type(TYPE_SIZE, bold=True)
            if every == 24:
                canvas.text(left + 2, top + 1, width - 3, f"{day:%a}")
                canvas.text(left + 2, top + 1 + LINE, width - 3, str(day.day))
                continue
            canvas.text(left + 2, top + 1, width - 3, f"{day:%a} {day.day}")
            canvas.set_type(6.5, colour=FAINT)
            for hour in range(0, 24, every):
                x = left + hour * width / 24
                canvas.text(x + 1, area.top() - LINE, _HOUR_WIDTH, f"{hour:02}")
                if hour:
                    canvas.line((x, area.top()), (x, area.bottom()), WASH)

    def draw_bar(self, task: Task, middle: float) -> None:
        canvas, outcome, x = self._canvas, self._outcome, self._x
        start, end = outcome.occupancy.span(task)
        colour = fill_of("Priority", task, outcome, end).colour
        canvas.line((x(start), middle), (x(end), middle), INK)
        for begins, ends in task.pieces(start):
            if x(ends) > x(begins) or not task.length:
                width = max(x(ends) - x(begins), 1.2)
                bar = QRectF(x(begins), middle - _BAR_HEIGHT / 2, width, _BAR_HEIGHT)
                canvas.box(bar, fill=colour, edge=INK)
        canvas.set_type(TYPE_SIZE)
        note = (
            "set-up"
            if isinstance(task, SetupTask)
            else f"P{task.rank}{', late' * outcome.is_late(task)}"
        )
        width = canvas.width_of(note) + 3
        beside = x(end) + 3 if x(end) + width < self._area.right() else x(start) - width
        if beside > self._area.left():
            canvas.text(beside, middle - LINE / 2, width, note)
