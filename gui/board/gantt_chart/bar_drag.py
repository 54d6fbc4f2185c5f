"""One drag along the time axis, by mouse or keys."""

import numpy as np

from wrenchtime.core import wording
from wrenchtime.core.plan.timetable_week import runs
from wrenchtime.core.scheduling.manual_moves import Move
from wrenchtime.core.scheduling.model.step_model import Task
from wrenchtime.gui.board.drag import Drag
from wrenchtime.gui.board.gantt_chart.axis import TimeAxis
from wrenchtime.gui.board.gantt_chart.scene import Scene

_MAGNET_PIXELS = 5


class BarDrag(Drag):
    def __init__(self, scene: Scene, tasks: list[Task], line: int, *, resizing: bool) -> None:
        super().__init__(Move(scene.outcome, tasks))
        self.scene, self.line, self.is_resizing = scene, line, resizing
        self.grip = 0.0
        """Pixels from the start, or the end, that is moved to where the mouse holds it."""
        self.fitting = np.zeros(0, np.int32) if resizing else self.move.fitting_starts()
        lit = np.zeros(scene.model.steps + 1, bool)
        lit[self.fitting] = True
        self.lit_spans = runs(lit)

    def line_of(self, task: Task) -> int:
        is_leading = task.index == self.move.tasks[0].index
        return self.line if is_leading else self.scene.line_of.get(task.name, self.line)

    def point_at(self, axis: TimeAxis, x: float) -> None:
        """Follow the mouse. A start that fits attracts it from a few pixels away."""
        before, x = (self.move.start, self.move.tasks[0].length), x - self.grip
        step, away = round(axis.step_at(x)), np.abs(axis.x(self.fitting) - x)
        if self.is_resizing:
            self.move.end_at(step)
        elif len(away) and away.min() <= _MAGNET_PIXELS:
            self.move.go_to(int(self.fitting[away.argmin()]))
        else:  # In a fold a pixel is hours, and nobody means any of them.
            self.move.go_to(next((end for start, end in axis.folds if start <= step < end), step))
        if (self.move.start, self.move.tasks[0].length) != before:
            self.preview = self.move.preview()

    def leave_out(self) -> None:
        if not self.is_resizing:
            super().leave_out()

    def nudge(self, direction: int, *, to_fit: bool) -> None:
        """One workable step on, or to the next start that fits. When resizing, one step longer."""
        move, task = self.move, self.move.tasks[0]
        self.by_keys = True
        if self.is_resizing:
            move.resize(task.length + direction)
        else:
            steps = self.fitting if to_fit else task.calendar.steps
            ahead = steps[steps > move.start] if direction > 0 else steps[steps < move.start][::-1]
            if len(ahead) and move.first <= ahead[0] <= move.last:
                move.go_to(int(ahead[0]))
        self.preview = move.preview()

    def place(self) -> str:
        hours = self.move.tasks[0].length * self.scene.model.horizon.step_hours
        return f"Duration {wording.hours(hours)}" if self.is_resizing else super().place()
