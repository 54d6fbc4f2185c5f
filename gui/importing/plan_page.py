"""The wizard's third page: what is being planned, from when, and with how many people."""

from collections import Counter
from datetime import date, datetime, time
from functools import partial
from typing import Any, cast

from PySide6.QtCore import QDate, QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QDateEdit, QFormLayout, QHeaderView, QRadioButton, QSpinBox, QWidget

from wrenchtime.core import wording
from wrenchtime.core.importing.choices import Choices
from wrenchtime.core.importing.import_summary import shift_in_words
from wrenchtime.core.importing.plan_merge import Merge
from wrenchtime.core.importing.plan_purposes import suggested_shifts
from wrenchtime.core.importing.routines.routine_merge import RoutineMerge, hours_a_year
from wrenchtime.core.plan.horizon import horizon_of
from wrenchtime.core.plan.needs_and_links import MOST_PEOPLE
from wrenchtime.core.plan.records import Purpose, Status
from wrenchtime.core.plan.timetable_week import PRESETS
from wrenchtime.gui.importing.controls import Picker, cell, plain_table
from wrenchtime.gui.importing.overheads_panel import OverheadsPanel
from wrenchtime.gui.importing.proposal import ProposedImport
from wrenchtime.gui.widgets import having, label, panel, row, stack

_AIMS = {
    Purpose.WEEK: ("Next week", "One week, filled from all the work that is ready."),
    Purpose.SHUTDOWN: (
        "A shutdown",
        "All the work, finished as soon as it can be. The list's dates are only for comparing.",
    ),
    Purpose.DATES: (
        "The list's own dates",
        "Up to 26 weeks around those dates. No job starts before its listed start.",
    ),
    None: ("Update the open plan", "Jobs are matched by id. Your pins and edits stay."),
}
_HOMES = {
    True: ("Into the open plan", "Routines are matched by id. What you or a study set stays."),
    False: ("Into a new plan", "One week, with no jobs until you release the routines."),
}
_GONE_ROUTINES = {"Keep them": None, "Remove them": Status.CANCELLED}
_GONE = {"Keep them": None, "Mark them done": Status.DONE, "Cancel them": Status.CANCELLED}
_OPERATIONS = {"In turn, except overheads": None, "All in turn": True, "In any order": False}
PRESET_SHIFTS = {f"{name}: {shift_in_words(period)}": name for name, period in PRESETS.items()}


def question(
    title: str, buttons: dict[Any, QRadioButton], texts: dict[Any, tuple[str, str]]
) -> QWidget:
    lines = stack(label(title, "heading"))
    for answer, button in buttons.items():
        about = label(texts[answer][1], "faint", wrap=True)
        about.setContentsMargins(24, 0, 0, 6)
        lines.addWidget(button)
        lines.addWidget(about)
    return panel(lines)


class PlanPage(QWidget):
    chosen = Signal(object)
    """Changes to the choices, and to `is_update` and `gone`."""

    def __init__(self, can_update: bool) -> None:
        super().__init__()
        self.choices = Choices()
        self.aims = {aim: QRadioButton(_AIMS[aim][0]) for aim in _AIMS if aim or can_update}
        self.homes = {h: QRadioButton(_HOMES[h][0]) for h in _HOMES if can_update or not h}
        for aim, button in self.aims.items():
            button.clicked.connect(partial(self._aim_at, aim))
        for is_update, button in self.homes.items():
            button.clicked.connect(lambda _, chosen=is_update: self._choose(is_update=chosen))
        self._for_jobs = question("What is being planned?", self.aims, _AIMS)
        self._for_routines = question("Where do the routines go?", self.homes, _HOMES)
        left = stack(self._for_jobs, self._for_routines)
        self.start = having(
            QDateEdit(), calendarPopup=True, displayFormat="yyyy-MM-dd", keyboardTracking=False
        )
        self.start.calendarWidget().setFirstDayOfWeek(Qt.DayOfWeek.Monday)
        self.start.dateChanged.connect(self._start_on)
        self.shifts = Picker(lambda name: self._choose(shifts=name))
        self.operations = Picker(lambda answer: self._choose(links_operations=answer))
        self.gone = Picker(lambda status: self._choose(gone=status))
        self._form = QFormLayout()
        self._weekday = label(role="faint")
        self._start_row = panel(row(self.start, self._weekday, None))
        self._form.addRow("Start", self._start_row)
        self._form.addRow("New crews work", self.shifts)
        self._form.addRow("An order's operations go", self.operations)
        self._about_gone = label()
        self._form.addRow(self._about_gone, self.gone)
        left.addLayout(self._form)
        self.overheads = OverheadsPanel(lambda: self.choices)
        self.overheads.chosen.connect(self.chosen)
        self.overheads.setContentsMargins(0, 8, 0, 0)
        left.addWidget(self.overheads, 1)
        left.addStretch(0)
        self.crew_sizes: dict[str, QSpinBox] = {}
        self._typed: set[str] = set()
        self.crews = plain_table("Crew", "Jobs ready", "Work", "People")
        header = self.crews.horizontalHeader()
        header.setStretchLastSection(False)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self._about_crews = label(role="faint", wrap=True)
        right = stack(label("How many are in each crew?", "heading"), self._about_crews, self.crews)
        sides = row(panel(left), panel(right))
        sides.setSpacing(24)
        for side in range(2):
            sides.setStretch(side, 1)
        self.setLayout(sides)

    def _choose(self, **changes: Any) -> None:
        self.chosen.emit(changes)

    def _aim_at(self, aim: Purpose | None, _: bool = True) -> None:
        self._choose(is_update=aim is None, purpose=aim, start=None, shifts=None)

    def _start_on(self, day: QDate) -> None:
        self._choose(start=datetime.combine(cast(date, day.toPython()), time()))

    def _size(self, crew: str, people: int) -> None:
        self.crew_sizes[crew].setSuffix("")
        self._choose(crew_sizes={**self.choices.crew_sizes, crew: people})

    def _confirm(self, crew: str) -> None:
        if crew in self._typed and crew in self.crew_sizes and crew not in self.choices.crew_sizes:
            self._size(crew, self.crew_sizes[crew].value())

    def show_proposal(self, made: ProposedImport) -> None:
        used, merge = made.used, made.routines.merge if made.routines else made.merge
        self._for_jobs.setVisible(not used.routines)
        self._for_routines.setVisible(bool(used.routines))
        self.homes[made.is_update].setChecked(True)
        self._about_gone.setText(
            "Routines inactive or gone" if used.routines else "Jobs gone from the list"
        )
        titles = ["Routines", "Work a year"] if used.routines else ["Jobs ready", "Work"]
        self.crews.setHorizontalHeaderLabels(["Crew", *titles, "People"])
        self.aims[None if made.is_update else used.purpose or Purpose.DATES].setChecked(True)
        for control, is_asked in (
            (self._start_row, not made.is_update),
            (self.shifts, bool(merge and merge.added.crews)),
            (self.operations, "operation" in made.table.columns and not used.routines),
            (self.gone, made.is_update),
        ):
            self._form.setRowVisible(control, is_asked)
        self.operations.offer(_OPERATIONS, used.links_operations)
        self.gone.offer(_GONE_ROUTINES if used.routines else _GONE, made.answers.gone)
        self.overheads.setVisible(bool(made.backlog and made.merge))
        if made.backlog and made.merge:
            self.overheads.show_jobs(made.backlog, made.merge)
        if not merge:
            return
        purpose = merge.plan.settings.purpose or Purpose.DATES
        usual = suggested_shifts(made.backlog, purpose) if made.backlog else "Days"
        self.shifts.offer(PRESET_SHIFTS, used.shifts or usual)
        start = horizon_of(merge.plan).start
        with QSignalBlocker(self.start):
            self.start.setDate(QDate(start.year, start.month, start.day))
        self._weekday.setText(f"{start:%A} {start.day} {start:%B}")
        self._fill_crews(merge)

    def _fill_crews(self, merge: Merge | RoutineMerge) -> None:
        crews = sorted(merge.added.crews, key=lambda crew: crew.name.casefold())
        jobs, hours = Counter[str](), dict[str, float]()
        if isinstance(merge, RoutineMerge):
            work = [(routine.needs, hours_a_year(routine)) for routine in merge.listed]
        else:
            ready = (j for j in merge.plan.jobs if j.is_to_be_scheduled and not j.is_overhead)
            work = [(job.needs, job.hours_left) for job in ready]
        for needs, duration_hours in work:
            for name, people in needs:
                jobs[name] += 1
                hours[name] = hours.get(name, 0) + people * duration_hours
        self._about_crews.setText(
            "On each shift. The list does not say, so type over the guesses."
            if crews
            else "The list brings no new crew."
        )
        if [crew.name for crew in crews] != list(self.crew_sizes):
            self.crews.setRowCount(0)
            self.crews.setRowCount(len(crews))
            self.crew_sizes = {}
            for line, crew in enumerate(crews):
                spin = self.crew_sizes[crew.name] = having(QSpinBox(), maximum=MOST_PEOPLE)
                spin.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
                spin.setKeyboardTracking(False)
                spin.valueChanged.connect(partial(self._size, crew.name))
                # Typing the number that was guessed changes no value, but makes it a fact.
                spin.lineEdit().textEdited.connect(lambda _, name=crew.name: self._typed.add(name))
                spin.editingFinished.connect(partial(self._confirm, crew.name))
                self.crews.setCellWidget(line, 3, spin)
        for line, crew in enumerate(crews):
            self.crews.setItem(line, 0, cell(crew.name))
            self.crews.setItem(line, 1, cell(f"{jobs[crew.name]:,}", is_figure=True))
            self.crews.setItem(
                line, 2, cell(wording.hours(hours.get(crew.name, 0)), is_figure=True)
            )
            spin = self.crew_sizes[crew.name]
            if not spin.hasFocus():  # The planner may be typing the next size already.
                with QSignalBlocker(spin):
                    spin.setValue(crew.size or 0)
                    spin.setSuffix(" (guess)" * crew.has_assumed_size)
