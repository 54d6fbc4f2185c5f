"""The Leave page: the team's calendar, and moving it on and back."""

from functools import partial

from wrenchtime.core import wording
from wrenchtime.core.plan.dates import short_day
from wrenchtime.core.plan.horizon import horizon_of
from wrenchtime.core.plan.leave_days import DAY
from wrenchtime.core.plan.leave_edits import with_leave, without_leave
from wrenchtime.core.plan.people_records import Person
from wrenchtime.gui.document import Document
from wrenchtime.gui.editors.leave_cells import LeaveKey
from wrenchtime.gui.editors.leave_grid import LeaveGrid, Stroke
from wrenchtime.gui.editors.naming_dialog import NobodyNamed
from wrenchtime.gui.editors.team_pane import TeamPane
from wrenchtime.gui.widgets import button, label, row

_TURN_DAYS = 28
_HOW = "Drag across days to give leave, or to rub it out. The blue bar marks the days planned."
_PURPOSE = (
    "Here you paint each person's leave on a calendar of the team. It needs people by name: "
    "name a crew, or type them on the People page. A crew's absences stay on the Crews page."
)


class LeavePage(TeamPane):
    def __init__(self, document: Document) -> None:
        self.grid = LeaveGrid()
        super().__init__(document, self.grid, "Leave")
        self._days_on = 0
        self.beginning = NobodyNamed(document, _PURPOSE)
        self.parts.insertWidget(1, self.beginning)
        how = label(_HOW, "faint", wrap=True)
        self.parts.addLayout(row(LeaveKey(), how, grow=how))
        for place, control in enumerate(
            (
                button("Earlier", partial(self._turn, -_TURN_DAYS), tip="Four weeks back"),
                button("Plan's start", lambda: self._turn(-self._days_on)),
                button("Later", partial(self._turn, _TURN_DAYS), tip="Four weeks on"),
            )
        ):
            self.toolbar.insertWidget(3 + place, control)
        self.grid.painted.connect(self._paint)
        self.grid.turned.connect(self._turn)
        document.opened.connect(lambda: self._turn(-self._days_on))

    def trades_of(self, person: Person) -> tuple[str, ...]:
        return person.skills[:1]

    def show_people(self, people: list[Person]) -> None:
        plan = self.document.plan
        first = horizon_of(plan).start.date() + self._days_on * DAY
        self.grid.show_days(plan, sorted(people, key=lambda each: each.trade.casefold()), first)

    def _turn(self, days: int) -> None:
        self._days_on += days
        self.refresh()

    def _paint(self, stroke: Stroke) -> None:
        document, (people, first, last, gives_leave) = self.document, stroke
        plan = (with_leave if gives_leave else without_leave)(document.plan, people, first, last)
        if plan.absences != document.plan.absences:
            document.apply("Paint leave" if gives_leave else "Rub out leave", plan)
            days = " to ".join(dict.fromkeys(map(short_day, (first, last))))
            done = "Leave for" if gives_leave else "Leave rubbed out for"
            document.said.emit(f"{done} {wording.listed(people)}: {days}.")
