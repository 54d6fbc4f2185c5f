"""One drag of cards to another day, crew or person."""

from collections.abc import Iterator

from wrenchtime.core.scheduling.day_moves import DayMove, why_not_on
from wrenchtime.core.scheduling.handing_over import why_not_given
from wrenchtime.core.scheduling.manual_moves import Preview
from wrenchtime.core.scheduling.model.step_model import Task
from wrenchtime.core.views.crew_days import NO_CREW, CrewDays
from wrenchtime.core.views.person_days import PersonDays
from wrenchtime.gui.board.drag import Drag

CrewDay = tuple[str, int]


class CardDrag(Drag):
    move: DayMove

    def __init__(self, days: CrewDays, tasks: list[Task], home: CrewDay | None) -> None:
        """`home` is None for a job from the backlog."""
        self._people = days.person_of if isinstance(days, PersonDays) else None
        outcome = days.outcome if self._people is None else days.outcome.by_name_throughout
        super().__init__(DayMove(outcome, tasks, days.crews_of(home[0])[0] if home else ""))
        self.days, self.home, self.target = days, home, home
        self._refusal = ""
        self.with_room = set(self._cells_with_room()) if len(tasks) == 1 else set()
        """The days of its own crew, or of those who could take it, with room for it."""

    def _cells_with_room(self) -> Iterator[CrewDay]:
        days, task = self.days, self.move.tasks[0]
        if self._people is None:
            starts = self.move.fitting_starts().tolist()
            crews = [self.home[0]] if self.home else [need.crew for need in task.job.needs]
            yield from ((crew, days.day_at(crew, start)) for crew in crews for start in starts)
            return
        for name, starts in self.move.starts_by_person().items():
            yield from ((name, days.day_at(name, start)) for start in starts.tolist())

    def aim_at(self, target: CrewDay) -> None:
        if target == self.target:
            return
        self.target, self._refusal = target, ""
        self.move.put_back()
        if target != self.home:
            self._refusal = self._go_to(*target)
        self.preview = self.move.preview() if self.move.has_changed else Preview([], [])

    def _go_to(self, row: str, day: int) -> str:
        """Gives why it cannot, if so."""
        since, until = self.days.borders(row)[day : day + 2]
        if self._people is None:
            idle = self.move.go_to_day(row, since, until)
        elif unfit := self.move.give(self.home[0] if self.home else "", row):
            return why_not_given(unfit, row)
        else:
            idle = self.move.go_between(since, until)
        return why_not_on(self.days.outcome.model, idle, self.days.days[day]) if idle else ""

    def leave_out(self) -> None:
        self.target, self._refusal = None, ""
        super().leave_out()

    def place(self) -> str:
        if self.target and self.move.is_reassigned:
            return f"to {self.target[0]} · {super().place()}"
        return super().place()

    @property
    def refusal(self) -> str:
        return self._refusal

    def lines(self) -> list[tuple[str, str]]:
        crew = self.target[0] if self.target and not self.refusal else ""
        crew = "" if crew in (self._people or ()) or not crew else self.days.crews_of(crew)[0]
        is_foreign = crew and crew not in (dict(self.move.tasks[0].job.needs) or [NO_CREW])
        kept = f"It keeps its crew: {crew} cannot stand in for it.", "faint"
        return super().lines() + [kept] * bool(is_foreign)
