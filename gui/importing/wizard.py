"""The import wizard: columns, values, what is being planned, and the account."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QDialog, QTabWidget, QWidget

from wrenchtime.core.importing import saved_answers
from wrenchtime.core.importing.choices import Choices, QuestionError
from wrenchtime.core.importing.doubts import Remedy
from wrenchtime.core.importing.vocabulary import Subject
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.gui.help_viewer import Manual
from wrenchtime.gui.importing.account_page import AccountPage
from wrenchtime.gui.importing.columns_page import ColumnsPage
from wrenchtime.gui.importing.frequencies_page import FrequenciesPage
from wrenchtime.gui.importing.plan_page import PlanPage
from wrenchtime.gui.importing.proposal import Answers, ProposedImport, propose
from wrenchtime.gui.importing.skills_page import SkillsPage
from wrenchtime.gui.importing.staffing_page import StaffingPage
from wrenchtime.gui.importing.values_page import ValuesPage
from wrenchtime.gui.widgets import action, button, label, open_at, panel, row, stack
from wrenchtime.gui.worker import Worker

_ASKING = {
    "day_first": "Choose under Dates.",
    "decimal_comma": "Choose under Decimals.",
    "unit_hours": "Choose under Durations are in.",
}
_SETTLED_WITH_VALUES = (
    Remedy.STATUS,
    Remedy.PRIORITY,
    Remedy.TYPE,
    Remedy.FREQUENCY,
    Remedy.FREQUENCY_UNIT,
    Remedy.SKILL,
    Remedy.TIMETABLE,
    Remedy.MARK,
    Remedy.EMPLOYMENT,
)
_SETTLED_WITH_THE_PLAN = (
    *(Remedy.PURPOSE, Remedy.CREWS, Remedy.OPERATIONS, Remedy.GONE, Remedy.START),
    *(Remedy.SHIFTS, Remedy.REPLACE_CREWS, Remedy.OVERHEADS),
)
_VALUES_TITLES = {
    Subject.JOBS: "2  Statuses and priorities",
    Subject.ROUTINES: "2  Frequencies",
    Subject.PEOPLE: "2  Skills and shifts",
}
_MANUAL_PAGES = {
    Subject.JOBS: "importing",
    Subject.ROUTINES: "importing-routines",
    Subject.PEOPLE: "importing-people",
}
_COLUMNS, _VALUES, _PLAN, _ACCOUNT = range(4)


class ImportWizard(QDialog):
    def __init__(
        self,
        parent: QWidget,
        path: Path,
        open_plan: Plan | None,
        *,
        routines: bool | None = None,
        people: bool | None = None,
    ) -> None:
        """With `routines` and `people` left open, the list is taken for what it looks like."""
        super().__init__(parent)
        self._path, self._open_plan = path, open_plan
        self._answers = Answers(Choices(routines=routines, people=people))
        self.proposal: ProposedImport | None = None
        self.worker = Worker(self)
        self.worker.finished.connect(self._show)
        self.worker.refused.connect(self._complain)
        self.worker.busy_changed.connect(self._enable)
        self.finished.connect(self.worker.shut_down)
        self.columns, self.values = ColumnsPage(), ValuesPage()
        self.plan, self.account = PlanPage(open_plan is not None), AccountPage()
        self.account.remedy_wanted.connect(self._go_to_remedy)
        self.frequencies = FrequenciesPage()
        self.skills, self.staffing = SkillsPage(), StaffingPage(open_plan is not None)
        self._asking = (
            self.columns,
            self.values,
            self.frequencies,
            self.plan,
            self.skills,
            self.staffing,
        )
        for later in (self.frequencies, self.skills, self.staffing):
            later.hide()
        self.pages = QTabWidget()
        for page, title in (
            (self.columns, "1  Columns"),
            (
                panel(stack(self.values, self.frequencies, self.skills)),
                _VALUES_TITLES[Subject.JOBS],
            ),
            (panel(stack(self.plan, self.staffing)), "3  Plan and crews"),
            (self.account, "4  Check"),
        ):
            holder = panel(stack(page))
            holder.setContentsMargins(0, 8, 0, 0)
            self.pages.addTab(holder, title)
        for asking in self._asking:
            asking.chosen.connect(self._choose)
        self.verdict = label("Reading…", "heading", wrap=True)
        self.complaint = label(role="error", wrap=True)
        self.complaint.hide()
        self.back = button(
            "Back", lambda: self.pages.setCurrentIndex(self.pages.currentIndex() - 1)
        )
        self.next = button("Next", self._advance, "primary")
        cancel = button("Cancel", self.reject)
        buttons = row(self.verdict, self.back, self.next, cancel, grow=self.verdict)
        self.setLayout(stack(self.pages, self.complaint, buttons, margin=12, grow=self.pages))
        self.pages.currentChanged.connect(self._enable)
        self.setWindowTitle(f"Import {path.name}")
        action(self, "Help", self._show_help, "F1")
        open_at(self, 1120, 660)
        self._choose({})

    @property
    def imported_plan(self) -> Plan | None:
        return self.proposal.plan if self.proposal else None

    @property
    def is_update(self) -> bool:
        return bool(self.proposal and self.proposal.is_update)

    @property
    def headline(self) -> str:
        return self.proposal.headline if self.proposal else ""

    def _show_help(self) -> None:
        """What the list is may change while the wizard is open, and its page with it."""
        page = _MANUAL_PAGES[self._answers.choices.subject]
        (self.findChild(Manual) or Manual(self)).open_page(page)

    def _choose(self, changes: dict[str, Any]) -> None:
        had = self._answers.choices
        kind = {name: changes[name] for name in ("routines", "people") if name in changes}
        if replace(had, **kind).subject != had.subject:
            # What a column or a value means to jobs says nothing about routines or people.
            self._answers = Answers(
                Choices(had.sheet, encoding=had.encoding, day_first=had.day_first)
            )
        own = {name: changes.pop(name) for name in ("is_update", "gone") if name in changes}
        choices = replace(self._answers.choices, **changes)
        self._answers = answers = replace(self._answers, choices=choices, **own)
        self._share(choices)
        path, open_plan, last = self._path, self._open_plan, self.proposal
        self.worker.start(lambda _: propose(path, answers, open_plan, last))
        self.verdict.setText("Reading…")

    def _share(self, choices: Choices) -> None:
        for page in self._asking:
            page.choices = choices

    def _show(self, made: ProposedImport) -> None:
        self.proposal, self._answers = made, made.answers
        self._share(made.answers.choices)
        subject = made.answers.choices.subject
        self.values.setVisible(subject == Subject.JOBS)
        self.frequencies.setVisible(subject == Subject.ROUTINES)
        self.plan.setVisible(subject != Subject.PEOPLE)
        self.skills.setVisible(subject == Subject.PEOPLE)
        self.staffing.setVisible(subject == Subject.PEOPLE)
        self.pages.setTabText(_VALUES, _VALUES_TITLES[subject])
        for page in self._asking:
            page.show_proposal(made)
        self.account.show_proposal(made)
        self.pages.setTabText(
            _ACCOUNT, f"4  Check ({len(made.doubts)})" if made.doubts else "4  Check"
        )
        self.verdict.setText(self.headline)
        self.complaint.hide()
        if made.refusal:
            self._complain(made.refusal)
        self._enable()

    def _complain(self, error: PlanError) -> None:
        asking = f". {_ASKING[error.choice]}" if isinstance(error, QuestionError) else ""
        self.complaint.setText("\n".join(map(str, error.problems[:4])) + asking)
        self.complaint.show()
        self.verdict.clear()
        self._enable()

    def _enable(self) -> None:
        """Only Import has to wait for the work in hand."""
        page, made = self.pages.currentIndex(), self.proposal
        is_last = page == _ACCOUNT
        is_current = made and made.answers == self._answers and not self.worker.is_busy
        self.back.setEnabled(page > _COLUMNS)
        self.next.setText("Import" if is_last else "Next")
        self.next.setEnabled(bool(made and (made.plan and is_current if is_last else made.is_read)))
        for later in (_VALUES, _PLAN, _ACCOUNT):
            self.pages.setTabEnabled(later, bool(made and made.is_read))

    def _go_to_remedy(self, remedy: str) -> None:
        if remedy in _SETTLED_WITH_VALUES:
            self.pages.setCurrentIndex(_VALUES)
        elif remedy in _SETTLED_WITH_THE_PLAN:
            self.pages.setCurrentIndex(_PLAN)
        else:
            self.pages.setCurrentIndex(_COLUMNS)
            self.columns.point_at(remedy)

    def _advance(self) -> None:
        if self.pages.currentIndex() < _ACCOUNT:
            self.pages.setCurrentIndex(self.pages.currentIndex() + 1)
        elif self.proposal:
            with suppress(PlanError):  # Not being remembered is no reason to lose the import.
                saved_answers.remember(self.proposal.table, self._answers.choices)
            self.accept()
