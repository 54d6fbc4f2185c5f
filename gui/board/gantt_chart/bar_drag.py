"""One drag along the time axis, by mouse or keys."""

import numpy as np

from wrenchtime.core import wording
from wrenchtime.core.plan.timetable_week import runs
from wrenchtime.core.scheduling.handing_over import why_not_given
from wrenchtime.core.scheduling.manual_moves import Move
from wrenchtime.core.scheduling.model.step_model import LEFT_OUT, Task
from wrenchtime.gui.board.drag import Drag
from wrenchtime.gui.board.gantt_chart.axis import TimeAxis
from wrenchtime.gui.board.gantt_chart.scene import Scene

_MAGNET_PIXELS = 5


class BarDrag(Drag):
    def __init__(self, scene: Scene, tasks: list[Task], line: int, *, resizing: bool) -> None:
        is_by_person = any(scene.person_at) and not resizing
        outcome = scene.outcome.by_name_throughout if is_by_person else scene.outcome
        super().__init__(Move(outcome, tasks))
        self.scene, self.line, self.is_resizing = scene, line, resizing
        self.grip = 0.0
        """Pixels from the start, or the end, that is moved to where the mouse holds it."""
        self.person = self._home = self._person_at(line) if self.move.origin != LEFT_OUT else ""
        self._refusal = ""
        self._light_up()

    def _person_at(self, line: int) -> str:
        return self.scene.person_at[line] if 0 <= line < len(self.scene.person_at) else ""

    def _light_up(self) -> None:
        is_dark = self.is_resizing or self._refusal
        self.fitting = np.zeros(0, np.int32) if is_dark else self.move.fitting_starts()
        lit = np.zeros(self.scene.model.steps + 1, bool)
        lit[self.fitting] = True
        self.lit_spans = runs(lit)

    def go_to_line(self, line: int) -> None:
        """Under another person's heading, it goes to them. Otherwise a bar keeps its line."""
        if self.move.origin == LEFT_OUT or (self._home and not self.is_resizing):
            self.line = line
        if (
            (person := self._person_at(self.line))
            and person != self.person
            and not self.is_resizing
        ):
            self.person, unfit = person, None
            self.move.tasks = list(self.move.lifted)
            if person != self._home:
                unfit = self.move.give(self._home, person)
            self._refusal = why_not_given(unfit, person) if unfit else ""
            self._light_up()
            self.preview = self.move.preview()

    @property
    def refusal(self) -> str:
        return self._refusal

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
            self.person = self._refusal = ""
            self.move.tasks = list(self.move.lifted)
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
        if self.is_resizing:
            return f"Duration {wording.hours(hours)}"
        is_given = self.person != self._home and self.move.start != LEFT_OUT
        return f"to {self.person} · " * is_given + super().place()
