"""One timetable's hours: its ordinary week, to paint, or a month as it will be worked."""

import calendar
import math
from datetime import date, datetime, time
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QPushButton, QStackedWidget, QWidget

from wrenchtime.core import wording
from wrenchtime.core.plan import timetable_week
from wrenchtime.core.plan.calendars import Mask, weekly_hours
from wrenchtime.core.plan.horizon import horizon_of
from wrenchtime.core.plan.timetable_month import timetable_days
from wrenchtime.gui.document import Document
from wrenchtime.gui.editors.month_grid import MonthGrid
from wrenchtime.gui.editors.week_grid import WeekGrid
from wrenchtime.gui.widgets import button, combo, label, panel, row, stack


class TimetableHours(QWidget):
    painted = Signal()

    def __init__(self, document: Document, *buttons: QPushButton) -> None:
        super().__init__()
        self._document, self.name, self._months_on = document, "", 0
        self._suited = ("", False)
        """The timetable that the picture was chosen for, and whether it goes by dates."""
        self.grid, self.month, self._pictures = WeekGrid(), MonthGrid(), QStackedWidget()
        self._title, self._hint = label(role="headline"), label(role="faint")
        self._month_name = label()
        self.shown_as = combo(("Week", "Month"), self._show_hours)
        presets = [
            button(title, partial(self._paint, timetable_week.minutes_of([period])))
            for title, period in timetable_week.PRESETS.items()
        ]
        turners = (
            button("Earlier", partial(self._turn, -1)),
            button("Later", partial(self._turn, 1)),
        )
        for tools, picture in ((presets, self.grid), ([*turners, self._month_name], self.month)):
            self._pictures.addWidget(panel(stack(row(*tools, None), picture, grow=picture)))
        heading = row(self._title, self._hint, None, self.shown_as, *buttons)
        self.setLayout(stack(heading, self._pictures, grow=self._pictures))
        self.grid.painted.connect(self._paint)

    def show_timetable(self, name: str) -> None:
        """No ordinary week shows a rota, or hours that are all dated."""
        self.name = name
        opening = [
            row for row in self._document.plan.timetables if row.name == self.name and row.open
        ]
        is_by_dates = any(row.pattern for row in opening) or (
            bool(opening) and all(map(timetable_week.is_dated, opening))
        )
        if self._suited != (self.name, is_by_dates):
            self._suited = self.name, is_by_dates
            self.shown_as.setCurrentIndex(is_by_dates)
        self._show_hours()

    def _turn(self, months: int) -> None:
        self._months_on += months
        self._show_hours()

    def _show_hours(self) -> None:
        self._pictures.setCurrentIndex(self.shown_as.currentIndex())
        hint = self._show_month() if self.shown_as.currentIndex() else self._show_week()
        self.setEnabled(bool(self.name))
        self._title.setText(self.name or "No timetable yet")
        self._hint.setText(hint if self.name else "A timetable says when a crew works. Press New.")

    def _show_month(self) -> str:
        plan = self._document.plan
        start = horizon_of(plan).start
        year, month = divmod(12 * start.year + start.month - 1 + self._months_on, 12)
        first, length = date(year, month + 1, 1), calendar.monthrange(year, month + 1)[1]
        self.month.show_days(days := timetable_days(plan, self.name, first, length))
        self._month_name.setText(f"{first:%B %Y}: {wording.hours(sum(day.hours for day in days))}")
        usual = weekly_hours(plan, self.name, datetime.combine(days[-7].day, time()))
        return f"{wording.hours(usual)} a week on average." if usual else ""

    def _show_week(self) -> str:
        week = timetable_week.ordinary_week(self._document.plan, self.name)
        self.grid.slot_minutes = max(
            15, math.gcd(self._document.plan.settings.step_minutes or 60, 60)
        )
        self.grid.show_week(week)
        besides = " besides its dated rows" if self._suited[1] else ""
        return f"{wording.hours(week.sum() / 60)} a week{besides}. Drag to open or close hours."

    def _paint(self, week: Mask) -> None:
        self._document.apply(
            "Paint timetable",
            timetable_week.with_ordinary_week(self._document.plan, self.name, week),
        )
        self.painted.emit()
