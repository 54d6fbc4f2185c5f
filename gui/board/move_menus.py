"""Move to and Give to: what a drag in the Week view does, from the right-click menu."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QMenu, QWidget

from wrenchtime.core.plan.dates import short_day
from wrenchtime.core.plan.edits import with_jobs_changed
from wrenchtime.core.scheduling.day_moves import DayMove, why_not_on
from wrenchtime.core.scheduling.handing_over import why_not_given
from wrenchtime.core.scheduling.manual_moves import Move
from wrenchtime.core.views.crew_days import NO_CREW
from wrenchtime.gui.board.board_state import BoardState
from wrenchtime.gui.document import Document
from wrenchtime.gui.widgets import menu_text

_MOST_DAYS = 31


class MoveMenus:
    def __init__(
        self,
        page: QWidget,
        state: BoardState,
        drop: Callable[[Move], object],
        document: Document,
    ) -> None:
        self._state, self._drop, self._document = state, drop, document
        self._say = document.said.emit
        self.days, self.crews = QMenu("Move to", page), QMenu("Give to", page)
        for menu in (self.days, self.crews):
            menu.aboutToShow.connect(self._fill)

    def _fill(self) -> None:
        self.days.clear()
        self.crews.clear()
        columns, tasks = self._state.columns, self._state.selected_tasks()
        if not (columns and tasks and self._state.is_live):
            return
        days, crew = columns.crew_days, next(iter(dict(tasks[0].job.needs)), NO_CREW)
        start = columns.outcome.starts[tasks[0].index]
        today = days.day_at(crew, max(start, 0))
        first = max(0, today - _MOST_DAYS // 2)
        for day, date in enumerate(days.days[first : first + _MOST_DAYS], first):
            self.days.addAction(short_day(date), partial(self._move, crew, crew, day))
        needed = dict(tasks[0].job.needs).keys()
        able = [p.name for p in columns.plan.people if not needed or needed & {*p.skills}]
        for name in able if start >= 0 else ():
            item = self.crews.addAction(menu_text(name), partial(self._give, name))
            item.setCheckable(True)
            item.setChecked(name in columns.crew_days.people_on(tasks[0]))
        if any(task.job.assigned for task in tasks):
            self.crews.addAction("Anyone", self._unassign)
        self.crews.addSeparator()
        for other in days.crews if start >= 0 else ():
            if other not in (crew, NO_CREW):
                self.crews.addAction(menu_text(other), partial(self._move, crew, other, today))

    def _give(self, person: str) -> None:
        """On the same day, in place of whoever was assigned if there is no seat for both."""
        columns = self._state.columns
        tasks = [task for task in self._state.placed_selection() if not task.in_progress]
        if not (columns and tasks):
            return
        days, move = columns.person_days, DayMove(columns.outcome.by_name_throughout, tasks, "")
        day = days.day_at(person, move.origin)
        if unfit := move.give("", person):
            self._say(f"{why_not_given(unfit, person)}.")
        elif idle := move.go_between(*days.borders(person)[day : day + 2]):
            self._say(f"{why_not_on(columns.outcome.model, idle, days.days[day])}.")
        else:
            self._drop(move)

    def _unassign(self) -> None:
        changes = {task.name: {"assigned": ()} for task in self._state.selected_tasks()}
        self._document.apply("Give to anyone", with_jobs_changed(self._document.plan, changes))
        self._say("Assigned is cleared. The names stay until a schedule needs others.")

    def _move(self, old: str, new: str, day: int) -> None:
        columns = self._state.columns
        tasks = [task for task in self._state.selected_tasks() if not task.in_progress]
        if columns and tasks:
            days, move = columns.crew_days, DayMove(columns.outcome, tasks, old)
            if idle := move.go_to_day(new, *days.borders(new)[day : day + 2]):
                self._say(f"{why_not_on(columns.outcome.model, idle, days.days[day])}.")
            elif old != new and not move.is_reassigned:
                self._say(f"{new} cannot stand in for {old}.")
            else:
                self._drop(move)
