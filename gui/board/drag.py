"""One drag on the board, by mouse or keys: where it is, and what it says about itself."""

import numpy as np

from wrenchtime.core import wording
from wrenchtime.core.plan.timetable_week import runs
from wrenchtime.core.scheduling.explanations.reasons import change_in_words
from wrenchtime.core.scheduling.manual_moves import Move, Preview
from wrenchtime.core.scheduling.model.step_model import LEFT_OUT, Task
from wrenchtime.core.scheduling.rules.breaches import when
from wrenchtime.gui.board.scene import Scene

_MAGNET_PIXELS = 5
_MOST_LINES = 3


class Drag:
    def __init__(
        self, scene: Scene, tasks: list[Task], lane: float, *, resizing: bool = False
    ) -> None:
        self.scene, self.move = scene, Move(scene.outcome, tasks)
        self.lane, self.is_resizing, self.by_keys = lane, resizing, False
        self.fitting = np.zeros(0, np.int32) if resizing else self.move.fitting_starts()
        lit = np.zeros(scene.model.steps + 1, bool)
        lit[self.fitting] = True
        self.lit_spans = runs(lit)
        self.preview = Preview([], [])

    @property
    def has_changed(self) -> bool:
        return self.move.start != self.move.origin or self.move.is_resized

    def lane_of(self, task: Task) -> float:
        if task.index == self.move.tasks[0].index or task.index not in self.scene.bar_of:
            return self.lane
        return float(self.scene.lane[self.scene.bar_of[task.index]])

    def point_at(self, step: float, pixels_a_step: float) -> None:
        """Follow the mouse. A start that fits attracts it from a few pixels away."""
        before = self.move.start, self.move.tasks[0].length
        if self.is_resizing:
            self.move.end_at(round(step))
        else:
            away = np.abs(self.fitting - step)
            is_near = len(away) and away.min() * pixels_a_step <= _MAGNET_PIXELS
            self.move.go_to(int(self.fitting[away.argmin()]) if is_near else round(step))
        if (self.move.start, self.move.tasks[0].length) != before:
            self.preview = self.move.preview()

    def leave_out(self) -> None:
        if self.move.start != LEFT_OUT and not self.is_resizing:
            self.move.start = LEFT_OUT
            self.preview = self.move.preview()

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

    def lines(self) -> list[tuple[str, str]]:
        """What to show beside the bar, each line with the name of its colour."""
        move, task, preview = self.move, self.move.tasks[0], self.preview
        place = "Leave out" if move.start == LEFT_OUT else when(move.occupancy, move.start)
        if self.is_resizing:
            place = f"Duration {wording.hours(task.length * self.scene.model.horizon.step_hours)}"
        who = task.name if len(move.tasks) == 1 else wording.counted(len(move.tasks), "job")
        noun = self.scene.model.total_noun
        change = (
            f"{noun} {wording.signed_money(preview.total)}"
            if preview.changes
            else f"no change in {noun}"
        )
        lines = [(f"{who} · {place} · {change}", "text")]
        lines += [
            (change_in_words(c), "good" if c.amount < 0 else "warning")
            for c in preview.changes[:_MOST_LINES]
        ]
        lines += [
            (f"✖ {breach.job} {breach.text}", "error") for breach in preview.breaches[:_MOST_LINES]
        ]
        return lines + [("Enter drops it here. Esc puts it back.", "faint")] * self.by_keys
