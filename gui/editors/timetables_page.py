"""The Timetables page: add, pick and rename them, and give them holidays."""

import calendar
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, time, timedelta
from functools import partial

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QListWidget, QMenu, QPushButton, QWidget

from wrenchtime.core import wording
from wrenchtime.core.plan import timetable_week
from wrenchtime.core.plan.columns import Record, column
from wrenchtime.core.plan.edits import renamed, unused_id
from wrenchtime.core.plan.horizon import horizon_of
from wrenchtime.core.plan.plan import TIMETABLES
from wrenchtime.core.plan.records import Period
from wrenchtime.core.plan.rota_presets import ROTA_PRESETS
from wrenchtime.core.plan.value_kinds import Clock, Day, Name, YesNo
from wrenchtime.gui.document import Document
from wrenchtime.gui.editors.form import ask_for
from wrenchtime.gui.editors.holidays_dialog import HolidaysDialog
from wrenchtime.gui.editors.sheet_editor import SheetEditor, ask_for_name, delete_rows
from wrenchtime.gui.editors.timetable_hours import TimetableHours
from wrenchtime.gui.widgets import button, panel, row, split, stack


@dataclass(frozen=True)
class Holiday(Record):
    first_day: date | None = column("First day", Day(), "The first day off.", required=True)
    last_day: date | None = column("Last day", Day(), "Blank for a single day.")
    for_all_crews: bool = column(
        "For every timetable that a crew works", YesNo(), "Or only this one.", True
    )

    def conflicts(self) -> Iterator[tuple[str, str]]:
        if self.first_day and self.last_day and self.last_day < self.first_day:
            yield "last_day", "must not be before First day"


@dataclass(frozen=True)
class NewRota(Record):
    name: str = column("Name", Name(), "What to call its timetable.", "", required=True)
    begins: date | None = column(
        "A cycle begins on",
        Day(),
        "The first working day of any cycle, past or to come.",
        required=True,
    )
    opens: time | None = column("Days begin at", Clock(), "Shifts last 12 hours.", time(6))
    for_every_team: bool = column(
        "A timetable for each team", YesNo(), "A, B and so on, which take turns.", False
    )


class TimetablesPage(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.names = QListWidget()
        self.rows = SheetEditor(document, TIMETABLES)
        self.rows.model.belongs = lambda period: period.name in (self.name, "")
        self.new_menu = QMenu(self)
        new = QPushButton("New")
        new.setMenu(self.new_menu)
        for title in timetable_week.PRESETS:
            self.new_menu.addAction(title, partial(self.add, title))
        self.new_menu.addSeparator()
        for title in ROTA_PRESETS:
            self.new_menu.addAction(f"Rota: {title}", partial(self.add_rota, title))
        holidays = (
            button("Add holiday…", self.add_holiday),
            button("Public holidays…", self.add_public_holidays),
        )
        self.hours = TimetableHours(document, *holidays)
        left = panel(
            stack(
                self.names, row(new, button("Rename", self.rename), button("Delete", self.delete))
            )
        )
        right = split("timetable", (self.hours, 360), (self.rows, 240), vertical=True)
        self.setLayout(row(split("timetables", (left, 230), (right, 1100))))
        self.hours.painted.connect(self.rows.model.refilter)
        self.names.currentRowChanged.connect(self._show_chosen)
        document.changed.connect(self._refresh)
        self._refresh()

    @property
    def name(self) -> str:
        item = self.names.currentItem()
        return item.text() if item else ""

    def _refresh(self) -> None:
        names, chosen, line = (
            self._document.plan.ids(TIMETABLES),
            self.name,
            self.names.currentRow(),
        )
        listed = [self.names.item(place).text() for place in range(self.names.count())]
        if names != listed:
            # A name just typed into the table is the timetable that the planner is working on.
            model, cursor = self.rows.model, self.rows.view.currentIndex()
            at_cursor = model.shown[cursor.row() :][:1] if cursor.isValid() else []
            typed = model.records[at_cursor[0]].name if at_cursor else ""
            wanted = typed if typed in names and typed not in listed else chosen
            with QSignalBlocker(self.names):  # Or the table would empty while the list refills.
                self.names.clear()
                self.names.addItems(names)
                self.names.setCurrentRow(
                    names.index(wanted) if wanted in names else min(max(line, 0), len(names) - 1)
                )
            # The row being typed in stays, though it may not pass a search or a filter.
            self._show_rows(at_cursor if typed == self.name else [])
        self.hours.show_timetable(self.name)

    def _show_chosen(self) -> None:
        self._show_rows([])
        self.hours.show_timetable(self.name)

    def _show_rows(self, revealed: list[int]) -> None:
        self.rows.model.blank_row = {TIMETABLES.columns[0]: self.name}
        self.rows.model.reveal(revealed)

    def add(self, preset: str) -> None:
        document = self._document
        suggested = unused_id(preset, document.plan.ids(TIMETABLES))
        if name := ask_for_name(self, document, TIMETABLES, "New timetable", suggested):
            week = timetable_week.minutes_of([timetable_week.PRESETS[preset]])
            document.apply(
                "New timetable", timetable_week.with_ordinary_week(document.plan, name, week)
            )
            self.names.setCurrentRow(self.names.count() - 1)

    def add_rota(self, title: str) -> None:
        document, preset = self._document, ROTA_PRESETS[title]
        plan, start = document.plan, horizon_of(document.plan).start.date()
        suggested = NewRota(unused_id("Rota", plan.ids(TIMETABLES)), start)
        new = ask_for(self, document, f"New rota: {title}", suggested)
        if not (isinstance(new, NewRota) and new.begins):
            return
        names = preset.team_names(new.name) if new.for_every_team else [new.name]
        if taken := [name for name in names if name in plan.ids(TIMETABLES)]:
            document.said.emit(f"There is already a timetable called {taken[0]}.")
            return
        # From before the month on view, so that it is drawn whole.
        since = start.replace(day=1) - timedelta(days=1)
        rows = preset.rows(names, new.begins, new.opens or time(), since)
        document.apply("New rota", plan.with_records(TIMETABLES, (*plan.timetables, *rows)))
        self.names.setCurrentRow(self.names.count() - len(names))

    def rename(self) -> None:
        document, old = self._document, self.name
        if old and (new := ask_for_name(self, document, TIMETABLES, f"Rename {old}", old)):
            document.apply("Rename", renamed(document.plan, TIMETABLES, old, new))

    def delete(self) -> None:
        self.names.setFocus()
        rows = self._document.plan.timetables
        delete_rows(
            self, self._document, TIMETABLES, [p for p, r in enumerate(rows) if r.name == self.name]
        )

    def add_holiday(self) -> None:
        holiday = ask_for(self, self._document, "Add holiday", Holiday())
        if isinstance(holiday, Holiday) and holiday.first_day:
            days = Period(
                first_day=holiday.first_day, last_day=holiday.last_day or holiday.first_day
            )
            worked = self._worked_by_crews() if holiday.for_all_crews else []
            self._close(worked or [self.name], days)

    def add_public_holidays(self) -> None:
        plan = self._document.plan
        # A rota that goes on through Sundays goes on through holidays too.
        rotas = {row.name for row in plan.timetables if row.pattern and calendar.SUNDAY in row.days}
        others = [name for name in self._worked_by_crews() if name not in {self.name, *rotas}]
        dialog = HolidaysDialog(self, horizon_of(plan).start.date(), others)
        if dialog.exec():
            names = [self.name, *others * dialog.for_all_crews.isChecked()]
            self._close(names, Period(public_holidays=dialog.place))
            self.hours.shown_as.setCurrentText("Month")
        dialog.deleteLater()

    def _worked_by_crews(self) -> list[str]:
        crews = self._document.plan.crew_rows
        return list(dict.fromkeys(crew.timetable for crew in crews if crew.timetable))

    def _close(self, names: list[str], days: Period) -> None:
        document = self._document
        document.apply("Add holiday", timetable_week.with_holiday(document.plan, names, days))
        document.said.emit(f"Closed on those days: {wording.listed(names, 8)}.")
        self.rows.model.refilter()
