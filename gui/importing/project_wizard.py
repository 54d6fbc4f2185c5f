"""Importing a P6 or MS Project file. It has no columns to ask about, so one page does."""

from dataclasses import replace
from datetime import date, datetime
from pathlib import Path
from typing import Any, NamedTuple, cast

from PySide6.QtCore import QDate, QSignalBlocker, Qt
from PySide6.QtWidgets import QCheckBox, QDateEdit, QDialog, QFormLayout, QWidget

from wrenchtime.core import wording
from wrenchtime.core.importing.doubts import Remedy
from wrenchtime.core.importing.projects.project_import import (
    ProjectImport,
    is_next_file_of,
    network_in,
    project_import,
)
from wrenchtime.core.importing.projects.project_network import ALL_PROJECTS, ProjectNetwork
from wrenchtime.core.plan.horizon import horizon_of
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.records import Status
from wrenchtime.gui.help_viewer import give_help
from wrenchtime.gui.importing.account_page import AccountPage
from wrenchtime.gui.importing.controls import Picker
from wrenchtime.gui.importing.project_crews_table import ProjectCrews
from wrenchtime.gui.importing.proposal import Answers
from wrenchtime.gui.widgets import button, having, label, open_at, panel, row, stack
from wrenchtime.gui.worker import Worker

_HOMES = {"A new plan": False, "The open plan, keeping your edits": True}
_GONE = {"Keep them": None, "Mark them done": Status.DONE, "Cancel them": Status.CANCELLED}
_ENCODINGS = {
    "As it looks": None,
    "Western (cp1252)": "cp1252",
    "Central European (cp1250)": "cp1250",
    "Cyrillic (cp1251)": "cp1251",
    "Greek (cp1253)": "cp1253",
    "Turkish (cp1254)": "cp1254",
    "Hebrew (cp1255)": "cp1255",
    "Arabic (cp1256)": "cp1256",
    "Baltic (cp1257)": "cp1257",
    "Vietnamese (cp1258)": "cp1258",
    "Thai (cp874)": "cp874",
    "Japanese (cp932)": "cp932",
    "Korean (cp949)": "cp949",
    "Simplified Chinese (gb18030)": "gb18030",
    "Traditional Chinese (cp950)": "cp950",
}


class ProposedProject(NamedTuple):
    answers: Answers
    network: ProjectNetwork
    made: ProjectImport


def propose_project(
    path: Path, answers: Answers, open_plan: Plan | None, last: ProposedProject | None
) -> ProposedProject:
    """The file is read again only for another project or encoding."""
    choices = answers.choices
    had = last and (last.answers.choices.project, last.answers.choices.encoding)
    is_read = had == (choices.project, choices.encoding)
    network = last.network if last and is_read else network_in(path, choices, open_plan)
    is_update = answers.is_update
    if is_update is None:
        is_update = bool(open_plan and is_next_file_of(open_plan, network))
    made = project_import(network, choices, open_plan if is_update else None, answers.gone)
    return ProposedProject(answers, network, made)


class ProjectWizard(QDialog):
    def __init__(self, parent: QWidget, path: Path, open_plan: Plan | None) -> None:
        super().__init__(parent)
        self._path, self._open_plan, self._answers = path, open_plan, Answers()
        self.proposal: ProposedProject | None = None
        self.worker = Worker(self)
        self.worker.finished.connect(self._show)
        self.worker.refused.connect(self._complain)
        self.worker.busy_changed.connect(self._enable)
        self.finished.connect(self.worker.shut_down)
        self.account = AccountPage()
        self.account.remedy_wanted.connect(self._go_to_remedy)
        self._sides = having(
            panel(row(self._questions(), self.account, grow=self.account)), visible=False
        )
        self.verdict = label("Reading…", "heading", wrap=True)
        self.complaint = having(label(role="error", wrap=True), visible=False)
        self.importer = having(button("Import", self.accept, "primary"), enabled=False)
        cancel = button("Cancel", self.reject)
        for each in (self.importer, cancel):  # Enter, after typing a size, is for that size.
            each.setAutoDefault(False)
        buttons = row(self.verdict, self.importer, cancel, grow=self.verdict)
        body = panel(stack(self._sides, self.complaint, grow=self._sides))
        self.setLayout(stack(body, buttons, margin=12, grow=body))
        self.setWindowTitle(f"Import {path.name}")
        give_help(self, "project-files")
        open_at(self, 1120, 660)
        self._answer()

    def _questions(self) -> QWidget:
        self.project = Picker(lambda name: self._choose(project=name, crew_sizes={}, start=None))
        self.home = Picker(lambda is_update: self._answer(is_update=is_update))
        self.gone = Picker(lambda status: self._answer(gone=status))
        self.encoding = Picker(
            lambda page: self._choose(encoding=page, crew_sizes={}, project=None)
        )
        self.start = having(
            QDateEdit(), calendarPopup=True, displayFormat="yyyy-MM-dd", keyboardTracking=False
        )
        self.start.calendarWidget().setFirstDayOfWeek(Qt.DayOfWeek.Monday)
        self.start.dateChanged.connect(self._start_on)
        self._form = QFormLayout()
        self._form.addRow("Project", self.project)
        self._form.addRow("Import into", self.home)
        self._form.addRow("Start", self.start)
        self._form.addRow("Jobs gone from the file", self.gone)
        self._form.addRow("Encoding", self.encoding)
        self.unlimited = QCheckBox("&Unlimited crews, to get the file's own early dates")
        self.unlimited.clicked.connect(lambda is_on: self._choose(unlimited_crews=is_on))
        self.crews = ProjectCrews()
        self.crews.sized.connect(self._size)
        self._crews_title = label(role="heading", wrap=True)
        side = stack(self._crews_title, self.unlimited, self.crews, None)
        side.insertLayout(0, self._form)
        side.setStretchFactor(self.crews, 1000)
        return having(panel(side), minimumWidth=480, maximumWidth=480)

    @property
    def imported_plan(self) -> Plan | None:
        return self.proposal.made.plan if self.proposal else None

    @property
    def is_update(self) -> bool:
        return bool(self.proposal and self.proposal.made.merge.is_update)

    @property
    def headline(self) -> str:
        return self.proposal.made.headline if self.proposal else ""

    def _size(self, crew: str, people: int) -> None:
        self._choose(crew_sizes={**self._answers.choices.crew_sizes, crew: people})

    def _start_on(self, day: QDate) -> None:
        if plan := self.imported_plan:
            clock = horizon_of(plan).start.time()
            self._choose(start=datetime.combine(cast(date, day.toPython()), clock))

    def _choose(self, **changes: Any) -> None:
        self._answer(choices=replace(self._answers.choices, **changes))

    def _answer(self, **changes: Any) -> None:
        self._answers = answers = replace(self._answers, **changes)
        path, open_plan, last = self._path, self._open_plan, self.proposal
        self.worker.start(lambda _: propose_project(path, answers, open_plan, last))
        self.verdict.setText("Reading…")

    def _show(self, proposal: ProposedProject) -> None:
        self.proposal, (answers, network, made) = proposal, proposal
        projects = {
            f"{name[:40]} ({wording.counted(count, 'activity', 'activities')})": name
            for name, count in network.projects.items()
        }
        self.project.offer(projects | {"All of them": ALL_PROJECTS}, network.chosen)
        self.home.offer(_HOMES, self.is_update)
        self.gone.offer(_GONE, answers.gone)
        self.encoding.offer(_ENCODINGS, answers.choices.encoding)
        start = horizon_of(made.plan).start
        with QSignalBlocker(self.start):
            self.start.setDate(QDate(start.year, start.month, start.day))
        for control, is_asked in (
            (self.project, len(projects) > 1),
            (self.home, self._open_plan is not None),
            (self.start, not self.is_update),
            (self.gone, self.is_update),
            (self.encoding, bool(network.guessed_encoding or answers.choices.encoding)),
        ):
            self._form.setRowVisible(control, is_asked)
        self.crews.show_import(made)
        has_crews = bool(self.crews.sizes)
        self._crews_title.setText(
            "How many are in each crew?" if has_crews else "The file's open work needs no crews."
        )
        self.unlimited.setVisible(has_crews)
        self.crews.setVisible(has_crews)
        self.account.show_account(made.doubts, made.account, "file")
        self._sides.show()
        self.verdict.setText(made.headline)
        self.complaint.hide()
        self._enable()

    def _complain(self, error: PlanError) -> None:
        self.complaint.setText("\n".join(map(str, error.problems[:4])))
        self.complaint.show()
        self.verdict.clear()
        self._enable()

    def _enable(self) -> None:
        is_current = bool(self.proposal and self.proposal.answers == self._answers)
        self.importer.setEnabled(is_current and not self.worker.is_busy)

    def _go_to_remedy(self, remedy: str) -> None:
        pickers = {Remedy.PROJECT: self.project, Remedy.ENCODING: self.encoding}
        if picker := pickers.get(Remedy(remedy)):
            picker.showPopup()
        elif remedy == Remedy.START:
            self.start.setFocus()
        elif spin := next(iter(self.crews.sizes.values()), None):
            spin.setFocus()
            spin.selectAll()
