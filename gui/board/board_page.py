"""The Schedule tab, put together."""

from html import escape

import numpy as np
from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QKeySequence, QShowEvent
from PySide6.QtWidgets import (
    QComboBox,
    QLineEdit,
    QMenu,
    QPushButton,
    QScrollBar,
    QTabWidget,
    QTextBrowser,
    QWidget,
)

from wrenchtime.core.plan.plan import SETTINGS
from wrenchtime.core.scheduling.outcome import Outcome
from wrenchtime.core.scheduling.summary import Summary, summary_of
from wrenchtime.gui.board.axis import GUTTER, TimeAxis
from wrenchtime.gui.board.board_commands import BoardCommands, Commands
from wrenchtime.gui.board.costs_panel import CostPanel
from wrenchtime.gui.board.fills import FILLS
from wrenchtime.gui.board.gantt import Gantt
from wrenchtime.gui.board.legend import Legend
from wrenchtime.gui.board.load_histograms import Loads
from wrenchtime.gui.board.measures_panel import MeasuresPanel
from wrenchtime.gui.board.scene import ROW_MODES, Scene
from wrenchtime.gui.board.unscheduled_panel import Unscheduled
from wrenchtime.gui.document import Document
from wrenchtime.gui.preferences import preferences
from wrenchtime.gui.schedule_button import ScheduleButton
from wrenchtime.gui.widgets import action, button, having, label, panel, row, split, stack

_ZOOM_HOURS = {"Hour": 1, "Shift": 8, "Day": 24, "Week": 168, "Month": 31 * 24, "Quarter": 92 * 24}
_SCROLL_UNITS = 60


class BoardPage(QWidget):
    cell_wanted = Signal(object, int, str)

    def __init__(self, document: Document, solver: ScheduleButton) -> None:
        super().__init__()
        self.document, self.solver = document, solver
        self.outcome: Outcome | None = None
        self._selected: list[str] = []
        self._needs_fitting = self._is_stale = True
        self.axis = TimeAxis(self)
        self.gantt, self.loads = Gantt(self.axis), Loads(self.axis)
        self.unscheduled, self.costs, self.why = (
            Unscheduled(self.gantt),
            CostPanel(),
            QTextBrowser(),
        )
        self.commands = BoardCommands(self.gantt, document, solver, lambda: self.editable_outcome)
        self.summary = label(role="heading", wrap=True)
        self._legend, self._time_bar = Legend(self.gantt), QScrollBar(Qt.Orientation.Horizontal)
        self.details = QTabWidget()
        self.measures = MeasuresPanel()
        self.details.addTab(self.measures, "Results")
        self.details.addTab(self.costs, "Cost")
        self.details.addTab(self.why, "Why here?")
        self._lay_out(self._toolbar())
        self._connect()

    def _remembered_choice(self, key: str, choices: list[str]) -> QComboBox:
        made = QComboBox()
        made.addItems(choices)
        made.setCurrentText(str(preferences().value(key, choices[0])))
        made.currentTextChanged.connect(lambda text: preferences().setValue(key, text))
        made.currentTextChanged.connect(self._rebuild)
        return made

    def _toolbar(self) -> list[QWidget | None]:
        self.rows_by = self._remembered_choice("rows", list(ROW_MODES))
        self.colour_by = self._remembered_choice("colour", list(FILLS))
        self.zoom = QComboBox()
        self.zoom.addItems(["Fit", *_ZOOM_HOURS])
        self.zoom.textActivated.connect(self.zoom_to)
        self.search = having(
            QLineEdit(), placeholderText="Find jobs", clearButtonEnabled=True, maximumWidth=130
        )
        self.search.textChanged.connect(self._rebuild)
        self._dates = button(
            "",
            lambda: self.cell_wanted.emit(SETTINGS, 0, "Start"),
            tip="Change the horizon in Settings",
        )
        self._repair = button(
            "Repair around pins", self.solver.repair, "primary", "Mend the broken rules (F6)"
        )
        menus = [
            self._menu_button(title, commands) for title, commands in self.commands.menus().items()
        ]
        captioned = (("Rows", self.rows_by), ("Colour", self.colour_by), ("Zoom", self.zoom))
        controls = [each for title, box in captioned for each in (label(title, "faint"), box)]
        return [self._dates, *controls, self.search, None, self._repair, *menus]

    @staticmethod
    def _menu_button(title: str, commands: Commands) -> QPushButton:
        made = QPushButton(title)
        made.setMenu(menu := QMenu(made))
        for text, (do, *_) in commands.items():
            menu.addAction(text, do)
        return made

    def _lay_out(self, toolbar: list[QWidget | None]) -> None:
        upper, lower = (row(view, view.scroll_bar, grow=view) for view in (self.gantt, self.loads))
        for each in (upper, lower):
            each.setSpacing(0)
        charts = split("charts", (panel(upper), 420), (panel(lower), 170), vertical=True)
        under = row(self._time_bar)
        under.setContentsMargins(GUTTER, 0, self.gantt.scroll_bar.sizeHint().width(), 0)
        left = stack(charts, under, self._legend, grow=charts)
        left.setSpacing(2)
        lists = split("side", (self.details, 350), (self.unscheduled, 220), vertical=True)
        side = panel(stack(self.summary, lists, grow=lists))
        body = split("board", (panel(left), 960), (side, 380))
        self.setLayout(stack(row(*toolbar), body, margin=6, grow=body))

    def _connect(self) -> None:
        document, gantt = self.document, self.gantt
        document.opened.connect(self._forget)
        document.changed.connect(self._mark_outdated)
        document.assessed.connect(self._show_document)
        self.solver.worker.improved.connect(self._show)
        self.solver.worker.refused.connect(self._show_document)
        self.solver.landed.connect(self._summarise)
        gantt.selection_changed.connect(self._on_selection)
        gantt.dropped.connect(self.commands.drop)
        gantt.opened.connect(self.show_why)
        self.commands.why_wanted.connect(self.show_why)
        self.commands.cell_wanted.connect(self.cell_wanted)
        gantt.is_over_backlog = self._is_over_backlog
        self.loads.picked.connect(gantt.select)
        self.unscheduled.chosen.connect(self.go_to)
        self.costs.chosen.connect(self.go_to)
        self.details.currentChanged.connect(self._explain)
        self.axis.changed.connect(self._sync_time_bar)
        self._time_bar.valueChanged.connect(
            lambda value: self.axis.show(value / _SCROLL_UNITS, self.axis.span)
        )
        for title, (do, *keys) in self.commands.for_jobs().items():
            made = action(gantt, title, do, *keys, local=True)
            self.unscheduled.list.addAction(made)
        action(
            gantt, "Select all", self._select_all, QKeySequence.StandardKey.SelectAll, local=True
        )
        action(gantt, "Zoom in", lambda: self.axis.zoom(1.5), "+", "=", "Ctrl++", local=True)
        action(gantt, "Zoom out", lambda: self.axis.zoom(1 / 1.5), "-", "Ctrl+-", local=True)
        links = action(gantt, "Show all links", self._toggle_links, "L", local=True)
        links.setCheckable(True)
        links.setChecked(True)
        for view in (gantt, self.unscheduled.list):
            view.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)

    @property
    def editable_outcome(self) -> Outcome | None:
        """What is on the board, unless the plan has changed since."""
        return (
            self.outcome if self.outcome and self.outcome.model.plan is self.document.plan else None
        )

    def showEvent(self, event: QShowEvent) -> None:
        if self._is_stale:
            self._rebuild()

    def _is_over_backlog(self, point: QPoint) -> bool:
        return self.unscheduled.rect().contains(self.unscheduled.mapFromGlobal(point))

    def _forget(self) -> None:
        self._needs_fitting, self._selected = True, []
        self.search.clear()
        self._show(None)

    def _mark_outdated(self) -> None:
        self.gantt.is_live = False
        self.gantt.end_drag(keep=False)

    def _show_document(self) -> None:
        self._show(self.document.outcome or self.outcome)

    def _show(self, outcome: Outcome | None) -> None:
        # A better schedule from the search must not take the bar out of the planner's hand.
        if self.gantt.drag and self.editable_outcome:
            return
        shown, self.outcome = self.editable_outcome if self.gantt.is_live else None, outcome
        if not (
            shown
            and shown.by_rule
            and self.editable_outcome
            and outcome
            and shown.starts == outcome.starts
        ):
            self._rebuild()

    def _rebuild(self) -> None:
        self._is_stale = not self.isVisible()
        if self._is_stale:
            return
        outcome, gantt = self.outcome, self.gantt
        gantt.colouring, gantt.is_live = self.colour_by.currentText(), bool(self.editable_outcome)
        gantt.notice = self._notice()
        gantt.selection = [
            t.index for n in self._selected if outcome and (t := outcome.model.task_named.get(n))
        ]
        gantt.show_scene(
            Scene(outcome, self.rows_by.currentText(), self.search.text()) if outcome else None
        )
        self.loads.show_outcome(outcome)
        self.costs.show_outcome(outcome)
        self.unscheduled.show_outcome(outcome, self.search.text())
        self._legend.update()
        self._explain()
        self._summarise()
        self._repair.setVisible(
            bool(outcome and any(not each.is_excused for each in outcome.breaches))
        )
        if outcome:
            self._follow_horizon(outcome)

    def _notice(self) -> str:
        assessment, outcome = self.document.assessment, self.outcome
        if assessment.plan is self.document.plan and not assessment.outcome:
            return "The data has problems. Press F8 to list them; a click goes to the cell."
        if not outcome or outcome.occupancy.placed():
            return ""
        return (
            "Press Schedule (F5), or drag jobs here."
            if outcome.model.tasks
            else "Add jobs in the Jobs tab."
        )

    def _summarise(self) -> None:
        outcome, summary = self.outcome, Summary(["Not scheduled yet."], [], [])
        if outcome and outcome.by_rule and outcome.occupancy.placed():
            summary = summary_of(
                outcome, outcome.by_rule, self.solver.bound_for(outcome.model.plan)
            )
        elif outcome and outcome.occupancy.placed():
            return  # The comparison follows in a moment.
        self.summary.setText("\n".join(summary.headline))
        self.measures.show_summary(summary)

    def _follow_horizon(self, outcome: Outcome) -> None:
        horizon = outcome.model.horizon
        self.axis.now = outcome.model.plan.settings.now
        self._needs_fitting |= horizon != self.axis.horizon
        self.axis.horizon, self.axis.last = horizon, max([horizon.steps, *outcome.occupancy.ends])
        self._dates.setText(
            f"{horizon.start.day} {horizon.start:%b} – {horizon.end.day} {horizon.end:%b %Y}"
        )
        if self._needs_fitting:
            self._needs_fitting = False
            self.zoom_to("Fit")

    def zoom_to(self, title: str) -> None:
        axis, scene = self.axis, self.gantt.scene
        if title in _ZOOM_HOURS:
            axis.show(axis.left, _ZOOM_HOURS[title] / axis.horizon.step_hours)
            if self.gantt.selection:
                self.gantt.scroll_to(self.gantt.selection[0])
        elif scene:
            worked = np.flatnonzero(scene.anyone) if scene.anyone is not None else ()
            used = (
                [*worked[:1], *worked[-1:], *scene.start, *scene.end]
                if len(worked)
                else [0, axis.last]
            )
            margin = (max(used) - min(used)) * 0.01 + 1
            axis.show(float(min(used) - margin), float(max(used) - min(used) + 2 * margin + 1))

    def _sync_time_bar(self) -> None:
        axis, bar = self.axis, self._time_bar
        bar.blockSignals(True)
        bar.setRange(0, max(0, int((axis.last * 1.02 - axis.span) * _SCROLL_UNITS)))
        bar.setPageStep(int(axis.span * _SCROLL_UNITS))
        bar.setSingleStep(max(1, bar.pageStep() // 12))
        bar.setValue(int(axis.left * _SCROLL_UNITS))
        bar.blockSignals(False)

    def _toggle_links(self) -> None:
        self.gantt.shows_links = not self.gantt.shows_links
        self.gantt.update()

    def _select_all(self) -> None:
        if scene := self.gantt.scene:
            self.gantt.select(sorted(scene.bar_of if scene.found is None else scene.found))

    def _on_selection(self) -> None:
        self._selected = (
            [self.outcome.model.tasks[i].name for i in self.gantt.selection] if self.outcome else []
        )
        self._explain()

    def go_to(self, job: str) -> None:
        task = self.outcome.model.task_named.get(job) if self.outcome else None
        self.gantt.select([task.index] if task else [])
        self._selected = [job]
        self._explain()
        if task:
            self.gantt.scroll_to(task.index)

    def show_why(self) -> None:
        self.details.setCurrentWidget(self.why)

    def _explain(self) -> None:
        if self.details.currentWidget() is not self.why:
            return
        jobs = self.outcome.model.plan.job_named if self.outcome else {}
        if not (self.outcome and self._selected and self._selected[0] in jobs):
            self.why.setPlainText(
                "Select a job to see what holds it, and what the next best start costs."
            )
            return
        job = jobs[self._selected[0]]
        lines = "".join(
            f"<p style='margin:4px 0'>{escape(line)}</p>"
            for line in self.outcome.explanation(job.name)
        )
        self.why.setHtml(f"<b>{escape(job.description or job.name)}</b>{lines}")
