"""One drag of cards to another day or crew."""

from wrenchtime.core import wording
from wrenchtime.core.plan.dates import short_day
from wrenchtime.core.scheduling.day_moves import DayMove
from wrenchtime.core.scheduling.manual_moves import Preview
from wrenchtime.core.scheduling.model.step_model import Task
from wrenchtime.core.views.crew_days import CrewDays
from wrenchtime.gui.board.drag import Drag

CrewDay = tuple[str, int]


class CardDrag(Drag):
    move: DayMove

    def __init__(self, days: CrewDays, tasks: list[Task], home: CrewDay | None) -> None:
        """`home` is None for a job from the backlog."""
        super().__init__(DayMove(days.outcome, tasks, home[0] if home else ""))
        self.days, self.home, self.target = days, home, home
        self._idle: Task | None = None
        starts = self.move.fitting_starts().tolist() if len(tasks) == 1 else []
        crews = [home[0]] if home else [need.crew for need in tasks[0].job.needs]
        self.with_room = {(crew, days.day_at(crew, start)) for crew in crews for start in starts}
        """The days of its own crew on which it would break no rule."""

    @property
    def is_refused(self) -> bool:
        return self._idle is not None

    def aim_at(self, target: CrewDay) -> None:
        if target == self.target:
            return
        (crew, day), self.target, self._idle = target, target, None
        if target == self.home:
            self.move.put_back()
        else:
            self._idle = self.move.go_to_day(crew, *self.days.borders(crew)[day : day + 2])
        self.preview = self.move.preview() if self.move.has_changed else Preview([], [])

    def leave_out(self) -> None:
        self.target = self._idle = None
        super().leave_out()

    def place(self) -> str:
        if self.target and self.move.is_reassigned:
            return f"to {self.target[0]} · {super().place()}"
        return super().place()

    def lines(self) -> list[tuple[str, str]]:
        if not (self._idle and self.target):
            return super().lines()
        job, day = self._idle.job, short_day(self.days.days[self.target[1]])
        wants = [wording.people(need.people, need.crew) for need in job.needs]
        wants += [f"{job.timetable} to be open"] * bool(job.timetable)
        return [(f"✖ {job.name} cannot work on {day}: it needs {wording.listed(wants)}", "error")]
