"""One drag of cards to another day or crew."""

from wrenchtime.core.scheduling.day_moves import DayMove, why_not_on
from wrenchtime.core.scheduling.manual_moves import Preview
from wrenchtime.core.scheduling.model.step_model import Task
from wrenchtime.core.views.crew_days import NO_CREW, CrewDays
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

    @property
    def refusal(self) -> str:
        if self._idle and self.target:
            return why_not_on(self.days.outcome.model, self._idle, self.days.days[self.target[1]])
        return ""

    def lines(self) -> list[tuple[str, str]]:
        if self.refusal:
            return [(f"✖ {self.refusal}", "error")]
        crew = self.target[0] if self.target else ""
        is_foreign = crew and crew not in (dict(self.move.tasks[0].job.needs) or [NO_CREW])
        kept = f"It keeps its crew: {crew} cannot stand in for it.", "faint"
        return super().lines() + [kept] * bool(is_foreign)
