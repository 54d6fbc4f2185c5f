"""A grid with a row for each person, whose names, headings and footer stay in view."""

from typing import NamedTuple

from PySide6.QtCore import QEvent, QPoint, QRect, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QHelpEvent,
    QKeyEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QResizeEvent,
)
from PySide6.QtWidgets import QAbstractScrollArea, QToolTip

from wrenchtime.core.plan.people_records import Person
from wrenchtime.gui import theme
from wrenchtime.gui.widgets import tooltip

CENTRED = Qt.AlignmentFlag.AlignCenter
AT_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_Key = Qt.Key


class Spot(NamedTuple):
    line: int
    column: int


class Figure(NamedTuple):
    text: str
    alarm: str = ""
    """warning or error."""


class TeamGrid(QAbstractScrollArea):
    """It paints only what is in view. A subclass draws the headings and the cells."""

    moved = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.people: list[Person] = []
        self.column_count = 0
        self.footer: list[tuple[str, list[Figure]]] = []
        self.here = Spot(0, 0)
        self.line_height = self.fontMetrics().height() + 6
        self.names_width = self.column_width = self.heading_height = self.overhang = 1
        self._name_width = 0
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def fit_columns(self, room: int) -> None:
        """Set the columns' width and the headings' height, given this much beside the names."""
        raise NotImplementedError

    def paint_headings(self, painter: QPainter, columns: range) -> None:
        raise NotImplementedError

    def paint_line(self, painter: QPainter, line: int, columns: range) -> None:
        raise NotImplementedError

    def describe(self, spot: Spot) -> str:
        raise NotImplementedError

    def describe_column(self, column: int) -> str:
        raise NotImplementedError

    def note_on(self, person: Person) -> str:
        """What stands faintly beside their name."""
        return ""

    def paint_marks(self, painter: QPainter) -> None:
        """Over the cells."""
        self.outline(painter, self.box(self.here))

    @property
    def has_cells(self) -> bool:
        return bool(self.people and self.column_count)

    def show_people(self, people: list[Person], column_count: int) -> None:
        """The cursor stays with its person."""
        name = self.people[self.here.line].name if self.people else ""
        line = next((n for n, person in enumerate(people) if person.name == name), self.here.line)
        self.people, self.column_count = people, column_count
        self.here = self._within(Spot(line, self.here.column))
        self.lay_out()
        self.moved.emit()

    def forget_cursor(self) -> None:
        self.people, self.column_count, self.here = [], 0, Spot(0, 0)
        self.horizontalScrollBar().setValue(0)
        self.verticalScrollBar().setValue(0)

    def lay_out(self) -> None:
        width, letters = self.viewport().width(), self.fontMetrics().horizontalAdvance
        names = max((letters(person.name) for person in self.people), default=0) + 14
        notes = max((letters(self.note_on(person)) for person in self.people), default=0)
        self.names_width = min(max(names + notes + 10, letters("0") * 24), width * 3 // 10)
        self._name_width = min(names, self.names_width - min(notes + 10, self.names_width // 3))
        self.fit_columns(width - self.names_width)
        body = self.body()
        across = self.column_count * self.column_width + self.overhang
        for bar, whole, shown, step in (
            (self.horizontalScrollBar(), across, body.width(), self.column_width),
            (self.verticalScrollBar(), self._depth, body.height(), self.line_height),
        ):
            bar.setRange(0, max(0, whole - shown))
            bar.setPageStep(shown)
            bar.setSingleStep(step)
        self.viewport().update()

    @property
    def _depth(self) -> int:
        return len(self.people) * self.line_height

    def body(self) -> QRect:
        """Where the cells show. The footer follows it at once, however few the people."""
        view = self.viewport()
        room = view.height() - self.heading_height - len(self.footer) * self.line_height - 1
        left, top = self.names_width, self.heading_height
        return QRect(left, top, view.width() - left, max(0, min(room, self._depth)))

    def left_of(self, column: int) -> int:
        return self.names_width + column * self.column_width - self.horizontalScrollBar().value()

    def top_of(self, line: int) -> int:
        return self.heading_height + line * self.line_height - self.verticalScrollBar().value()

    def box(self, spot: Spot) -> QRect:
        left, top = self.left_of(spot.column), self.top_of(spot.line)
        return QRect(left, top, self.column_width, self.line_height)

    def _within(self, spot: Spot) -> Spot:
        line, column = min(spot.line, len(self.people) - 1), min(spot.column, self.column_count - 1)
        return Spot(max(0, line), max(0, column))

    def spot_near(self, point: QPoint) -> Spot:
        line = (point.y() - self.top_of(0)) // self.line_height
        return self._within(Spot(line, (point.x() - self.left_of(0)) // self.column_width))

    def spot_at(self, point: QPoint) -> Spot | None:
        spot = self.spot_near(point)
        is_on_it = self.has_cells and self.body().contains(point) and self.box(spot).contains(point)
        return spot if is_on_it else None

    def column_at(self, point: QPoint) -> int | None:
        """In the headings and the footer too."""
        column = (point.x() - self.left_of(0)) // self.column_width
        return column if point.x() >= self.names_width and 0 <= column < self.column_count else None

    def move_to(self, spot: Spot) -> None:
        self.here = self._within(spot)
        box, body = self.box(self.here), self.body()
        for bar, before, beyond in (
            (self.horizontalScrollBar(), box.left() - body.left(), box.right() - body.right()),
            (self.verticalScrollBar(), box.top() - body.top(), box.bottom() - body.bottom()),
        ):
            bar.setValue(bar.value() + min(before, 0) + max(beyond, 0))
        self.viewport().update()
        self.moved.emit()

    def move_beside(self, point: QPoint) -> None:
        """A click on a name, a heading or the footer moves the cursor and changes nothing."""
        column = self.column_at(point)
        if column is not None:
            self.move_to(Spot(self.here.line, column))
        elif self.body().top() <= point.y() <= self.body().bottom():
            self.move_to(Spot(self.spot_near(point).line, self.here.column))

    def spot_for_key(self, event: QKeyEvent) -> Spot | None:
        """Where a key leads, as in a spreadsheet. It may be off the grid."""
        (line, column), page = self.here, max(1, self.body().height() // self.line_height)
        bottom, right = len(self.people) - 1, self.column_count - 1
        is_far = event.modifiers() & Qt.KeyboardModifier.ControlModifier
        spots: dict[int, Spot] = {
            _Key.Key_Up: Spot(0 if is_far else line - 1, column),
            _Key.Key_Down: Spot(bottom if is_far else line + 1, column),
            _Key.Key_Left: Spot(line, 0 if is_far else column - 1),
            _Key.Key_Right: Spot(line, right if is_far else column + 1),
            _Key.Key_PageUp: Spot(line - page, column),
            _Key.Key_PageDown: Spot(line + page, column),
            _Key.Key_Home: Spot(0 if is_far else line, 0),
            _Key.Key_End: Spot(bottom if is_far else line, right),
        }
        return spots.get(event.key())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if spot := self.spot_for_key(event):
            self.move_to(spot)
        else:
            event.ignore()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.lay_out()

    def viewportEvent(self, event: QEvent) -> bool:
        if event.type() != QEvent.Type.ToolTip or not isinstance(event, QHelpEvent):
            return super().viewportEvent(event)
        text = self.tip_at(event.pos())
        QToolTip.showText(event.globalPos(), text and tooltip(text), self)
        return True

    def tip_at(self, point: QPoint) -> str:
        if spot := self.spot_at(point):
            return self.describe(spot)
        if (column := self.column_at(point)) is not None:
            return self.describe_column(column)
        if point.x() < self.names_width and self.body().top() <= point.y() <= self.body().bottom():
            person = self.people[self.spot_near(point).line]
            return f"{person.name}: {', '.join(person.skills)}"
        return ""

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, body, view = theme.current(), self.body(), self.viewport().rect()
        first, last = self.spot_near(body.topLeft()), self.spot_near(body.bottomRight())
        lines, columns = range(first.line, last.line + 1), range(first.column, last.column + 1)
        with QPainter(self.viewport()) as painter:
            painter.fillRect(view, QColor(colours.paper))
            if not self.has_cells:
                painter.setPen(QColor(colours.faint))
                painter.drawText(view, CENTRED, "Nothing to show.")
                return
            painter.setClipRect(body)
            for line in lines:
                self.paint_line(painter, line, columns)
            self.paint_marks(painter)
            painter.setClipRect(0, body.top(), body.left(), body.height())
            for line in lines:
                self._paint_name(painter, line)
            painter.setClipping(False)
            painter.fillRect(0, 0, view.width(), body.top(), QColor(colours.window))
            self._paint_footer(painter, columns)
            painter.setClipRect(body.left(), 0, body.width(), body.top())
            self.paint_headings(painter, columns)

    def _paint_name(self, painter: QPainter, line: int) -> None:
        colours, person = theme.current(), self.people[line]
        box = QRect(0, self.top_of(line), self.names_width, self.line_height)
        painter.fillRect(
            box, QColor(colours.selection if line == self.here.line else colours.window)
        )
        self.rule(painter, box)
        self.write(painter, QRect(6, box.top(), self._name_width - 10, box.height()), person.name)
        note = box.adjusted(self._name_width, 0, -4, 0)
        self.write(painter, note, self.note_on(person), colours.faint)

    def _paint_footer(self, painter: QPainter, columns: range) -> None:
        colours, body = theme.current(), self.body()
        top, width = body.bottom() + 2, self.viewport().width()
        small = self.font()
        small.setPointSizeF(self.fontInfo().pointSizeF() * 0.8)
        painter.fillRect(0, top - 1, width, 1, QColor(colours.faint))
        for title, figures in self.footer:
            painter.fillRect(0, top, width, self.line_height, QColor(colours.window))
            self.write(painter, QRect(6, top, body.left() - 10, self.line_height), title)
            painter.setClipRect(body.left(), top, body.width(), self.line_height)
            for column in columns:
                text, alarm = figures[column]
                box = QRect(self.left_of(column), top, self.column_width, self.line_height)
                if alarm:
                    painter.fillRect(box, QColor(getattr(colours, f"{alarm}_wash")))
                self.rule(painter, box)
                painter.setPen(QColor(getattr(colours, alarm or "text")))
                is_tight = self.fontMetrics().horizontalAdvance(text) > box.width() - 5
                painter.setFont(small if is_tight else self.font())
                painter.drawText(box, CENTRED, text)
            painter.setFont(self.font())
            painter.setClipping(False)
            top += self.line_height

    def rule(self, painter: QPainter, box: QRect) -> None:
        colour = QColor(theme.current().line)
        painter.fillRect(box.left(), box.bottom(), box.width(), 1, colour)
        painter.fillRect(box.right(), box.top(), 1, box.height(), colour)

    def outline(self, painter: QPainter, box: QRect) -> None:
        colours = theme.current()
        painter.setPen(QPen(QColor(colours.text if self.hasFocus() else colours.faint), 2))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(box.adjusted(1, 1, -2, -2))

    def write(self, painter: QPainter, box: QRect, text: str, colour: str = "") -> None:
        """Cut in the middle, since long names often differ only at the end."""
        fitted = self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideMiddle, box.width())
        painter.setPen(QColor(colour or theme.current().text))
        painter.drawText(box, AT_LEFT, fitted)
