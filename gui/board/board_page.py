"""The Schedule tab, put together."""

from dataclasses import replace
from datetime import date, timedelta
from typing import Any

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QKeySequence, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QPushButton, QSizePolicy, QStackedWidget, QWidget

from wrenchtime.core.plan.horizon import Horizon
from wrenchtime.core.plan.plan import SETTINGS
from wrenchtime.core.reports.hand_out_choice import HandOut, HandOutChoice
from wrenchtime.core.scheduling.manual_moves import Move
from wrenchtime.core.scheduling.outcome import Outcome
from wrenchtime.core.views.job_columns import JOB
from wrenchtime.core.views.job_filter import JobFilter
from wrenchtime.core.views.saved_views import Layout
from wrenchtime.gui.board.backlog_panel import Backlog
from wrenchtime.gui.board.board_commands import BoardCommands, Commands
from wrenchtime.gui.board.board_state import BoardState
from wrenchtime.gui.board.find_box import FindBox
from wrenchtime.gui.board.gantt_chart.gantt_pane import GanttPane
from wrenchtime.gui.board.job_canvas import JobCanvas
from wrenchtime.gui.board.legend import Legend
from wrenchtime.gui.board.move_menus import MoveMenus
from wrenchtime.gui.board.side_panel import SidePanel
from wrenchtime.gui.board.view_controls import ViewControls
from wrenchtime.gui.board.week_prompt import WeekPrompt
from wrenchtime.gui.board.week_view.week_pane import WeekPane
from wrenchtime.gui.document import Document
from wrenchtime.gui.schedule_button import ScheduleButton
from wrenchtime.gui.widgets import action, button, menu_button, panel, row, split, stack

_LONGEST_IN_WEEK_VIEW = timedelta(days=15)


class BoardPage(QWidget):
    cell_wanted = Signal(object, int, str)
    print_wanted = Signal(object)
    """Carries the HandOutChoice."""

    def __init__(self, document: Document, solver: ScheduleButton) -> None:
        super().__init__()
        self.document, self.solver = document, solver
        self.outcome: Outcome | None = None
        self.state = state = BoardState(self)
        self._is_stale = self._is_new_plan = True
        self._just_dropped = ""
        self.week_pane, self.gantt_pane = WeekPane(state), GanttPane(state)
        self.week, self.gantt = self.week_pane.canvas, self.gantt_pane.canvas
        self.backlog = Backlog(state, lambda: self.canvas)
        self.side = SidePanel(state, solver, self.backlog)
        self.controls = ViewControls(self, document, state)
        self.search = FindBox(state, lambda: [*self.canvas.order(), *self.backlog.order()])
        self.commands = BoardCommands(self, state, document, solver, lambda: self.editable_outcome)
        self.moves = MoveMenus(self, state, self._drop, document)
        self.prompt = WeekPrompt(document, solver, self.commands.progress)
        self._panes = QStackedWidget()
        self._lay_out()
        self._connect()
        for canvas in (self.week, self.gantt):
            self._connect_canvas(canvas)

    @property
    def _pane(self) -> WeekPane | GanttPane:
        return self.week_pane if self.state.view.layout == Layout.WEEK else self.gantt_pane

    @property
    def canvas(self) -> JobCanvas[Any]:
        return self._pane.canvas

    @property
    def editable_outcome(self) -> Outcome | None:
        """What is on the board, unless the plan has changed since."""
        return (
            self.outcome if self.outcome and self.outcome.model.plan is self.document.plan else None
        )

    def _lay_out(self) -> None:
        controls = self.controls
        self._dates = button(
            "",
            lambda: self.cell_wanted.emit(SETTINGS, 0, "Start"),
            tip="Change the horizon in Settings",
        )
        printing = button("Print…", self.print_shown, tip="Sheets to hand out, of what is shown")
        menus = (_menu_of(title, commands) for title, commands in self.commands.menus().items())
        self._menus = panel(row(*menus))
        viewing = (
            controls.switch,
            controls.by_person,
            self._dates,
            controls.crew,
            controls.filter,
            controls.views,
        )
        self._toolbar = panel(
            row(*viewing, printing, self.search, self.search.result, None, self._menus)
        )
        self._toolbar.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        for pane in (self.week_pane, self.gantt_pane):
            self._panes.addWidget(pane)
        left = stack(
            self.prompt, controls.filter_bar, self._panes, Legend(self.state), grow=self._panes
        )
        left.setSpacing(3)
        body = split("schedule", (panel(left), 1040), (self.side, 300))
        self.setLayout(stack(self._toolbar, body, margin=6, grow=body))

    def resizeEvent(self, event: QResizeEvent) -> None:
        """On a narrow screen the three menus give way. They are all under Plan as well."""
        wanted = self._toolbar.sizeHint().width()
        wanted += self._menus.sizeHint().width() * self._menus.isHidden()
        self._menus.setVisible(wanted < self.width())

    def _connect(self) -> None:
        document = self.document
        document.opened.connect(self._forget)
        document.changed.connect(self._mark_outdated)
        document.assessed.connect(self._show_document)
        self.solver.worker.improved.connect(self._show)
        self.solver.worker.refused.connect(self._show_document)
        self.state.changed.connect(self._show_state)
        self.commands.why_wanted.connect(self.side.show_why)
        self.commands.cell_wanted.connect(self.cell_wanted)
        self.week.print_wanted.connect(self._print_day)
        for chosen in (self.backlog.chosen, self.search.reached):
            chosen.connect(self._reach)
        self.side.costs.chosen.connect(self.go_to)
        self._add_job_actions(self.backlog.list)
        action(self, "Find next", lambda: self.search.jump(1), "F3")
        action(self, "Find previous", lambda: self.search.jump(-1), "Shift+F3")

    def _connect_canvas(self, canvas: JobCanvas[Any]) -> None:
        def select_all() -> None:
            found = self.state.found
            self.state.select([job for job in canvas.order() if job in found or not found])

        canvas.dropped.connect(self._drop)
        canvas.now_moved.connect(self.commands.progress.move_now)
        canvas.refused.connect(self.document.said)
        canvas.opened.connect(self.side.show_why)
        canvas.is_over_backlog = self._is_over_backlog
        self._add_job_actions(canvas)
        action(canvas, "Select all", select_all, QKeySequence.StandardKey.SelectAll, local=True)
        action(canvas, "Fold all", lambda: canvas.fold_all(folded=True), "F", local=True)
        action(canvas, "Unfold all", lambda: canvas.fold_all(folded=False), "U", local=True)

    def _add_job_actions(self, owner: QWidget) -> None:
        owner.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        owner.addActions([self.moves.days.menuAction(), self.moves.crews.menuAction()])
        for title, (do, *keys) in self.commands.for_jobs().items():
            action(owner, title, do, *keys, local=True)

    def print_shown(self) -> None:
        """With days open in the Week view, their day sheets are ticked to begin with."""
        choice, table = HandOutChoice(jobs=self.state.view.jobs), self.week.table
        rows = table.rows if table and self.canvas is self.week else []
        opened = {row.crew: row.open_day for row in rows if row.open_day is not None}
        if table and opened:
            days = (table.days.days[day] for day in sorted(set(opened.values())))
            choice = self._day_sheets(tuple(opened), tuple(days))
        elif self.state.is_by_person:
            choice = replace(choice, sheets=(HandOut.PERSON,))
        self.print_wanted.emit(choice)

    def _print_day(self, row: str, day: date) -> None:
        self.print_wanted.emit(self._day_sheets((row,), (day,)))

    def _day_sheets(self, rows: tuple[str, ...], days: tuple[date, ...]) -> HandOutChoice:
        table, jobs = self.week.table, self.state.view.jobs
        assert table
        people = tuple(row for row in rows if row in self.document.plan.person_named)
        if table.is_by_person and people:
            return HandOutChoice((HandOut.PERSON,), None, days, jobs, people=people)
        crews = tuple(table.days.crews_of(row)[0] for row in rows)
        return HandOutChoice((HandOut.DAY,), crews, days, jobs)

    def showEvent(self, event: QShowEvent) -> None:
        if self._is_stale:
            self._rebuild()

    def _is_over_backlog(self, point: QPoint) -> bool:
        backlog = self.backlog
        return backlog.isVisible() and backlog.rect().contains(backlog.mapFromGlobal(point))

    def _drop(self, move: Move) -> None:
        self._just_dropped = move.tasks[0].name
        self.commands.drop(move)

    def _forget(self) -> None:
        self.outcome, self._is_new_plan = None, True
        self.state.select([])
        self.state.show_outcome(None)
        self.state.change(jobs=JobFilter())
        self.search.clear()
        self.side.details.setCurrentWidget(self.side.measures)
        for part in (self.week, self.gantt, self.backlog):
            part.forget()
        self._rebuild()

    def _mark_outdated(self) -> None:
        self.state.is_live = False
        self.canvas.end_drag(keep=False)

    def _show_document(self) -> None:
        self._show(self.document.outcome or self.outcome)

    def _show(self, outcome: Outcome | None) -> None:
        # A better schedule from the search must not take the job out of the planner's hand.
        if self.canvas.drag and self.editable_outcome:
            return
        shown, self.outcome = self.editable_outcome if self.state.is_live else None, outcome
        is_same = shown and self.editable_outcome and outcome and shown.starts == outcome.starts
        is_same = is_same and shown and outcome and shown.details == outcome.details
        if not (is_same and shown and shown.by_rule):
            self._rebuild()

    def _rebuild(self) -> None:
        self._is_stale = not self.isVisible()
        if self._is_stale:
            return
        state, outcome = self.state, self.outcome
        state.is_live, state.notice = bool(self.editable_outcome), self._notice()
        if outcome:
            self._follow_horizon(outcome.model.horizon)
        state.show_outcome(outcome)
        self.side.show_outcome()
        self.prompt.follow(outcome)
        if self._just_dropped and state.is_live:  # Its line may have been sorted out of view.
            if self.canvas is self.gantt:
                self.gantt.reveal(self._just_dropped)
            self._just_dropped = ""

    def _show_state(self) -> None:
        has_switched = self._panes.currentWidget() is not self._pane
        self._panes.setCurrentWidget(self._pane)
        self._pane.rebuild()
        self.backlog.rebuild()
        self.search.refresh()
        for job in self.state.selection[:has_switched]:
            self.canvas.reveal(job)

    def _notice(self) -> str:
        assessment, outcome = self.document.assessment, self.outcome
        if assessment.plan is self.document.plan and not assessment.outcome:
            return "The data has problems. Press F8 to list them; a click goes to the cell."
        if not outcome or outcome.occupancy.placed() or outcome.model.past:
            return ""
        return (
            "Press Schedule (F5), or drag jobs here."
            if outcome.model.tasks
            else "Add jobs in the Jobs tab."
        )

    def _follow_horizon(self, horizon: Horizon) -> None:
        start, last = horizon.start, horizon.end - timedelta(minutes=1)
        year = f" {start.year}" * (last - start > timedelta(days=300))
        self._dates.setText(f"{start.day} {start:%b}{year} – {last.day} {last:%b %Y}")
        if self._is_new_plan:
            self._is_new_plan = False
            is_short = horizon.end - start <= _LONGEST_IN_WEEK_VIEW
            self.state.change(layout=Layout.WEEK if is_short else Layout.GANTT)

    def _reach(self, job: str) -> None:
        self.state.select([job])
        self.canvas.reveal(job)
        self.backlog.reveal(job)

    def show_left_out(self, jobs: list[str]) -> None:
        self.state.change(jobs=JobFilter())
        self.backlog.forget()
        self.backlog.set_filter(JobFilter().only(JOB, jobs))
        self._reach(jobs[0])
        self.side.show_why()

    def go_to(self, job: str) -> None:
        """From elsewhere in the window. A filter that hides the job is lifted."""
        is_hidden = job in {each.name for each in self.state.scheduled} - {
            each.name for each in self.state.shown
        }
        if is_hidden:
            self.state.change(jobs=JobFilter())
            self.document.said.emit(f"The filter hid {job}, so it was lifted.")
        self._reach(job)


def _menu_of(title: str, commands: Commands) -> QPushButton:
    made = menu_button(title)
    for text, (do, *_) in commands.items():
        made.menu().addAction(text, do)
    return made
