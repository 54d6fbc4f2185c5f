"""The team's days, on which leave is painted and rubbed out."""

from datetime import date, datetime, time
from itertools import groupby
from typing import NamedTuple

from PySide6.QtCore import QRect, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter

from wrenchtime.core.plan.dates import short_day
from wrenchtime.core.plan.horizon import horizon_of
from wrenchtime.core.plan.leave_days import DAY, Away, TeamDays
from wrenchtime.core.plan.people_records import Person
from wrenchtime.core.plan.plan import Plan
from wrenchtime.gui import theme
from wrenchtime.gui.editors.leave_cells import day_in_words, paint_day
from wrenchtime.gui.editors.team_grid import CENTRED, Figure, Spot, TeamGrid

DAYS_SHOWN = 35
_SHIFT = Qt.KeyboardModifier.ShiftModifier


class Stroke(NamedTuple):
    people: list[str]
    first: date
    last: date
    gives_leave: bool


class LeaveGrid(TeamGrid):
    painted = Signal(object)
    turned = Signal(int)
    """The cursor went past an edge, and wants the calendar moved by this many days."""

    def __init__(self) -> None:
        super().__init__()
        self._horizon = horizon_of(Plan())
        self.days = TeamDays(Plan(), self._horizon.start.date(), DAYS_SHOWN)
        self._everyone: list[Figure] = []
        self._anchor: Spot | None = None
        """The corner of the marked block that is opposite the cursor."""
        self._gives_leave: bool | None = None
        """What the drag under way will do."""
        self.setAccessibleName("Leave")
        self.moved.connect(self._count_trade)

    def show_days(self, plan: Plan, people: list[Person], first: date) -> None:
        if [each.name for each in people] != [each.name for each in self.people]:
            self._anchor = None
        elif self._anchor:
            column = self._anchor.column - (first - self.days.first).days
            self._anchor = Spot(self._anchor.line, column)
        self._gives_leave = None
        self._horizon, self.days = horizon_of(plan), TeamDays(plan, first, DAYS_SHOWN)
        self._everyone = [Figure(str(heads)) for heads in self.days.everyone()]
        self.footer = [("", self._everyone)] * 2
        self.show_people(people, DAYS_SHOWN)

    def _count_trade(self) -> None:
        if self.people:
            trade = self.people[self.here.line].trade
            turnout = self.days.turnout(trade)
            figures = [Figure(str(n), "error" * (due > 0 and not n)) for due, n, _ in turnout]
            unnamed = ", unnamed too" * any(day.unnamed for day in turnout)
            self.footer = [(f"In: {trade}{unnamed}", figures), ("In: all trades", self._everyone)]

    def day_of(self, column: int) -> date:
        return self.days.first + column * DAY

    def note_on(self, person: Person) -> str:
        return person.trade

    def fit_columns(self, room: int) -> None:
        self.column_width = max(self.fontMetrics().horizontalAdvance("000"), room // DAYS_SHOWN)
        self.heading_height, self.overhang = 3 * self.fontMetrics().height() + 12, 0

    def is_planned(self, column: int) -> bool:
        midnight = datetime.combine(self.day_of(column), time())
        return self._horizon.start < midnight + DAY and midnight < self._horizon.end

    def paint_headings(self, painter: QPainter, columns: range) -> None:
        colours, line, width = theme.current(), self.fontMetrics().height(), self.column_width
        for month, within in groupby(columns, lambda column: f"{self.day_of(column):%B %Y}"):
            places = list(within)
            box = QRect(self.left_of(places[0]) + 3, 2, len(places) * width - 3, line)
            fits = self.fontMetrics().horizontalAdvance(month) <= box.width()
            self.write(painter, box, month if fits else f"{self.day_of(places[0]):%b}")
        for column in columns:
            day = self.day_of(column)
            box = QRect(self.left_of(column), line + 4, width, self.heading_height - line - 4)
            if column == self.here.column:
                painter.fillRect(box, QColor(colours.selection))
            self.rule(painter, box)
            painter.setPen(QColor(colours.faint if day.weekday() >= 5 else colours.text))
            painter.drawText(box.adjusted(0, 0, 0, -5), CENTRED, f"{f'{day:%a}'[:2]}\n{day.day}")
            if self.is_planned(column):
                painter.fillRect(box.adjusted(0, box.height() - 5, 0, 0), QColor(colours.accent))

    def paint_line(self, painter: QPainter, line: int, columns: range) -> None:
        colours, person = theme.current(), self.people[line]
        days, (lines, marked) = self.days.of(person.name), self._marked()
        is_in_stroke = self._gives_leave is not None and line in lines
        ruled, firm = QColor(colours.line), QColor(colours.faint)
        ends_trade = line + 1 < len(self.people) and self.people[line + 1].trade != person.trade
        top, width, height = self.top_of(line), self.column_width, self.line_height
        for column in columns:
            day, left = days[column], self.left_of(column)
            if is_in_stroke and column in marked and (self._gives_leave or day.away is Away.WHOLE):
                day = day._replace(away=Away.WHOLE if self._gives_leave else Away.NO)
            paint_day(painter, QRect(left, top, width, height), day, colours)
            ends_week = day.hours.day.weekday() == 6
            painter.fillRect(left + width - 1, top, 1, height, firm if ends_week else ruled)
        left = self.left_of(0)
        painter.fillRect(
            left, top + height - 1, width * DAYS_SHOWN, 1, firm if ends_trade else ruled
        )

    def paint_marks(self, painter: QPainter) -> None:
        self.outline(painter, self.box(self.here).united(self.box(self._anchor or self.here)))

    def describe(self, spot: Spot) -> str:
        name = self.people[spot.line].name
        day = self.days.of(name)[spot.column]
        return f"{name}, {short_day(day.hours.day)}: {day_in_words(day)}."

    def describe_column(self, column: int) -> str:
        told = short_day(self.day_of(column)) + ", in the plan's horizon" * self.is_planned(column)
        if not self.people:
            return told
        trade = self.people[self.here.line].trade
        due, present, unnamed = self.days.turnout(trade)[column]
        return f"{told}. {trade}: {present} of {due} in" + f", {unnamed} unnamed" * bool(unnamed)

    def _marked(self) -> tuple[range, range]:
        corners = zip(self._anchor or self.here, self.here, strict=True)
        lines, columns = (range(min(pair), max(pair) + 1) for pair in corners)
        return lines, columns

    def _is_on_leave(self, spot: Spot) -> bool:
        """A block begun before the calendar moved goes by its first day still in view."""
        column = min(max(spot.column, 0), DAYS_SHOWN - 1)
        return self.days.of(self.people[spot.line].name)[column].away is Away.WHOLE

    def paint_marked(self, gives_leave: bool) -> None:
        if self.people:
            lines, columns = self._marked()
            names = [self.people[line].name for line in lines]
            self._gives_leave = None
            self.viewport().update()
            first, last = self.day_of(columns[0]), self.day_of(columns[-1])
            self.painted.emit(Stroke(names, first, last, gives_leave))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point = event.position().toPoint()
        spot = self.spot_at(point)
        if spot and event.button() == Qt.MouseButton.LeftButton:
            self._anchor = (self._anchor or self.here) if event.modifiers() & _SHIFT else spot
            self._gives_leave = not self._is_on_leave(self._anchor)
            self.move_to(spot)
            return
        self._anchor = self._gives_leave = None
        if spot:
            self.move_to(spot)
        else:
            self.move_beside(point)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        spot = self.spot_near(event.position().toPoint())
        if self._gives_leave is not None and spot != self.here:
            self.move_to(spot)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._gives_leave is not None:
            self.paint_marked(self._gives_leave)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not self.people:
            event.ignore()
        elif event.key() == Qt.Key.Key_Escape:
            self._anchor = self._gives_leave = None
            self.viewport().update()
        elif event.key() in (Qt.Key.Key_Space, Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.paint_marked(not self._is_on_leave(self._anchor or self.here))
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self.paint_marked(False)
        elif spot := self.spot_for_key(event):
            self._anchor = (self._anchor or self.here) if event.modifiers() & _SHIFT else None
            turn = 7 * (spot.column // DAYS_SHOWN)
            if turn:
                self.turned.emit(turn)
            self.move_to(Spot(spot.line, spot.column - turn))
        else:
            event.ignore()
