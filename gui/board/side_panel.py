"""What stands beside the board: the headline, results, costs, Why here? and the backlog."""

import math
from html import escape

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QTabWidget, QTextBrowser, QWidget

from wrenchtime.core.methods.weekly.rollover import is_awaiting_schedule
from wrenchtime.core.scheduling.outcome import Outcome
from wrenchtime.core.scheduling.summary import Summary, summary_of
from wrenchtime.gui.board.backlog_panel import Backlog
from wrenchtime.gui.board.board_state import BoardState
from wrenchtime.gui.board.costs_panel import CostPanel
from wrenchtime.gui.board.job_text import setup_work_card
from wrenchtime.gui.board.measures_panel import MeasuresPanel
from wrenchtime.gui.preferences import preferences
from wrenchtime.gui.schedule_button import ScheduleButton
from wrenchtime.gui.widgets import button, label, split, stack

_LEAST_RESULTS, _LEAST_BACKLOG = 210, 190


class SidePanel(QWidget):
    def __init__(self, state: BoardState, solver: ScheduleButton, backlog: Backlog) -> None:
        super().__init__()
        self._state, self._solver = state, solver
        self.summary = label(role="heading", wrap=True)
        self.measures, self.costs, self.why = MeasuresPanel(), CostPanel(), QTextBrowser()
        self.details = QTabWidget()
        self.details.tabBar().setProperty("role", "tight")
        self.details.addTab(self.measures, "Results")
        self.details.addTab(self.costs, "Cost")
        self.details.addTab(self.why, "Why here?")
        self._repair = button(
            "Repair around pins", solver.repair, "primary", "Mend the broken rules (F6)"
        )
        self._lists = lists = split("beside", (self.details, 210), (backlog, 330), vertical=True)
        self.setLayout(stack(self.summary, self._repair, lists, grow=lists))
        self.details.currentChanged.connect(self._explain)
        state.marked.connect(self._explain)
        solver.landed.connect(self._summarise)
        self._fitting = QTimer(self, singleShot=True, interval=0)
        self._fitting.timeout.connect(self._fit_results)
        self.measures.document().documentLayout().documentSizeChanged.connect(
            lambda _: self._fitting.start()
        )

    def _fit_results(self) -> None:
        """Results get the height of their notes, until the planner has moved the divider."""
        if not self.measures.isVisible() or preferences().contains("splitters/beside"):
            return
        (upper, lower), measures = self._lists.sizes(), self.measures
        text = measures.document().clone()  # As it would wrap with no scroll bar.
        text.setTextWidth(measures.maximumViewportSize().width())
        lacking = math.ceil(text.size().height()) - measures.viewport().height()
        height = max(_LEAST_RESULTS, min(upper + lacking, upper + lower - _LEAST_BACKLOG))
        self._lists.setSizes([height, upper + lower - height])

    def show_outcome(self) -> None:
        outcome = self._state.outcome
        is_unscheduled = outcome is not None and not self._has_schedule(outcome)
        self.costs.show_outcome(None if is_unscheduled else outcome)
        self._explain()
        self._summarise()
        self._repair.setVisible(
            bool(outcome and any(not each.is_excused for each in outcome.breaches))
        )

    def show_why(self) -> None:
        self.show()
        self.details.setCurrentWidget(self.why)

    def _has_schedule(self, outcome: Outcome) -> bool:
        """A pin or two left from last week is no schedule, and their price is no result."""
        placed = outcome.occupancy.placed()
        is_all_left_over = all(task.pin is not None for task in placed)
        return bool(placed) and not (is_all_left_over and is_awaiting_schedule(outcome.model.plan))

    def _summarise(self) -> None:
        outcome, summary = self._state.outcome, Summary(["Not scheduled yet."], [], [])
        if outcome and outcome.by_rule and self._has_schedule(outcome):
            bound = self._solver.bound_for(outcome.model.plan)
            summary = summary_of(outcome, outcome.by_rule, bound)
        elif outcome and self._has_schedule(outcome):
            return  # The comparison follows in a moment.
        elif outcome and outcome.model.past and not outcome.model.tasks:
            summary = Summary(["All the work is done."], [], [])
        self.summary.setText("\n".join(summary.headline))
        self.measures.show_summary(summary)

    def _explain(self) -> None:
        if self.details.currentWidget() is not self.why:
            return
        columns, name = self._state.columns, next(iter(self._state.selection), "")
        if columns and (work := columns.setup_work.named.get(name)):
            title, *said = filter(None, setup_work_card(columns.crew_days, work))
        elif columns and (job := columns.plan.job_named.get(name)):
            title, said = job.description or job.name, columns.outcome.explanation(job.name)
        else:
            self.why.setPlainText(
                "Select a job to see what holds it, and what the next best start costs."
            )
            return
        lines = "".join(f"<p style='margin:4px 0'>{escape(line)}</p>" for line in said)
        self.why.setHtml(f"<b>{escape(title)}</b>{lines}")
