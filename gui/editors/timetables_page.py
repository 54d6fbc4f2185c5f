"""The Timetables page: pick one, paint its week, and add its holidays and exceptions."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import partial

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QListWidget, QMenu, QPushButton, QWidget

from wrenchtime.core import wording
from wrenchtime.core.plan import timetable_week
from wrenchtime.core.plan.calendars import Mask
from wrenchtime.core.plan.columns import Record, column
from wrenchtime.core.plan.edits import renamed, unused_id
from wrenchtime.core.plan.plan import TIMETABLES
from wrenchtime.core.plan.value_kinds import Day, YesNo
from wrenchtime.gui.document import Document
from wrenchtime.gui.editors.form import ask_for
from wrenchtime.gui.editors.sheet_editor import SheetEditor, ask_for_name, delete_rows
from wrenchtime.gui.editors.week_grid import WeekGrid
from wrenchtime.gui.widgets import button, label, panel, row, split, stack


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


class TimetablesPage(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.names, self.grid = QListWidget(), WeekGrid()
        self.rows = SheetEditor(document, TIMETABLES)
        self.rows.model.belongs = lambda period: period.name in (self.name, "")
        self._title, self._hint = label(role="headline"), label(role="faint")
        self.new_menu = QMenu(self)
        new = QPushButton("New")
        new.setMenu(self.new_menu)
        presets = []
        for title in timetable_week.PRESETS:
            self.new_menu.addAction(title, partial(self.add, title))
            presets.append(
                button(
                    title,
                    partial(
                        self._paint, timetable_week.minutes_of([timetable_week.PRESETS[title]])
                    ),
                )
            )
        self._week = panel(
            stack(
                row(
                    self._title,
                    self._hint,
                    None,
                    *presets,
                    button("Add holiday…", self.add_holiday),
                ),
                self.grid,
                grow=self.grid,
            )
        )
        left = panel(
            stack(
                self.names, row(new, button("Rename", self.rename), button("Delete", self.delete))
            )
        )
        right = split("timetable", (self._week, 300), (self.rows, 280), vertical=True)
        self.setLayout(row(split("timetables", (left, 230), (right, 1100))))
        self.grid.painted.connect(self._paint)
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
        self._show_week()

    def _show_chosen(self) -> None:
        self._show_rows([])
        self._show_week()

    def _show_rows(self, revealed: list[int]) -> None:
        self.rows.model.blank_row = {TIMETABLES.columns[0]: self.name}
        self.rows.model.reveal(revealed)

    def _show_week(self) -> None:
        week = timetable_week.ordinary_week(self._document.plan, self.name)
        self.grid.slot_minutes = max(
            15, math.gcd(self._document.plan.settings.step_minutes or 60, 60)
        )
        self.grid.show_week(week)
        self._week.setEnabled(bool(self.name))
        self._title.setText(self.name or "No timetable yet")
        hint = f"{wording.hours(week.sum() / 60)} a week. Drag to open or close hours."
        self._hint.setText(hint if self.name else "A timetable says when a crew works. Press New.")

    def _paint(self, week: Mask) -> None:
        self._document.apply(
            "Paint timetable",
            timetable_week.with_ordinary_week(self._document.plan, self.name, week),
        )
        self.rows.model.refilter()

    def add(self, preset: str) -> None:
        document = self._document
        suggested = unused_id(preset, document.plan.ids(TIMETABLES))
        if name := ask_for_name(self, document, TIMETABLES, "New timetable", suggested):
            week = timetable_week.minutes_of([timetable_week.PRESETS[preset]])
            document.apply(
                "New timetable", timetable_week.with_ordinary_week(document.plan, name, week)
            )
            self.names.setCurrentRow(self.names.count() - 1)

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
        plan = self._document.plan
        holiday = ask_for(self, self._document, "Add holiday", Holiday())
        if isinstance(holiday, Holiday) and holiday.first_day:
            worked = [
                crew.timetable for crew in plan.crews if crew.timetable and holiday.for_all_crews
            ]
            names, last_day = (
                dict.fromkeys(worked or [self.name]),
                holiday.last_day or holiday.first_day,
            )
            self._document.apply(
                "Add holiday", timetable_week.with_holiday(plan, names, holiday.first_day, last_day)
            )
            self._document.said.emit(f"Closed on those days: {wording.listed(list(names), 8)}.")
            self.rows.model.refilter()
