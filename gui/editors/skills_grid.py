"""Who can do what: a row for each person and a column for each crew."""

import math

from PySide6.QtCore import QPoint, QPointF, QRect, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPen

from wrenchtime.core import wording
from wrenchtime.core.plan.people_records import Person
from wrenchtime.core.plan.skills import Cover
from wrenchtime.gui import theme
from wrenchtime.gui.editors.team_grid import CENTRED, Figure, Spot, TeamGrid

_SLANT = math.sqrt(0.5)
_WIDEST_COLUMN, _LONGEST_HEADING = 120, 210


def _alarm(cover: Cover) -> str:
    return ("warning" if cover.heads else "error") if cover.is_thin else ""


class SkillsGrid(TeamGrid):
    toggled = Signal()
    """The cell at the cursor."""

    def __init__(self) -> None:
        super().__init__()
        self.skills: list[str] = []
        self._cover: dict[str, Cover] = {}
        self._is_slanted = False
        self.setAccessibleName("Skills")

    def show_skills(self, people: list[Person], cover: dict[str, Cover]) -> None:
        skill = self.skills[self.here.column] if self.has_cells else ""
        self._cover, self.skills = cover, sorted(cover, key=str.casefold)
        if skill in cover:
            self.here = Spot(self.here.line, self.skills.index(skill))
        covers = [cover[skill] for skill in self.skills]
        self.footer = [("People who have it", [Figure(str(c.named), _alarm(c)) for c in covers])]
        if any(each.unnamed for each in covers):
            self.footer.append(("More in Crews", [Figure(str(c.unnamed or "")) for c in covers]))
        self.footer.append(
            ("Jobs that need it", [Figure(str(c.jobs or ""), _alarm(c)) for c in covers])
        )
        self.show_people(people, len(self.skills))

    def fit_columns(self, room: int) -> None:
        """Headings lie flat while they fit their columns, and slant when they do not."""
        letters, count = self.fontMetrics().horizontalAdvance, max(1, self.column_count)
        longest = max(map(letters, self.skills), default=0) + 12
        self._is_slanted = longest * count >= room
        if self._is_slanted:
            self.heading_height = int(min(longest, _LONGEST_HEADING) * _SLANT) + 14
            self.overhang = self.heading_height - 24
            fair = (room - self.overhang) // count
            self.column_width = max(letters("000") + 5, min(fair, _WIDEST_COLUMN // 2))
        else:
            self.heading_height, self.overhang = self.line_height + 4, 0
            self.column_width = max(longest, min(room // count, _WIDEST_COLUMN))

    def column_at(self, point: QPoint) -> int | None:
        rise = max(0, self.heading_height - point.y()) * self._is_slanted
        return super().column_at(point - QPoint(rise, 0))

    def paint_headings(self, painter: QPainter, columns: range) -> None:
        colours, height = theme.current(), self.heading_height
        for column, skill in enumerate(self.skills):
            left, alarm = self.left_of(column), _alarm(self._cover[skill])
            right, lean = left + self.column_width - 1, height * self._is_slanted
            foot = [QPoint(left - 1, height), QPoint(right, height)]
            painter.setPen(QColor(colours.line))
            is_here = column == self.here.column
            painter.setBrush(QColor(colours.selection if is_here else colours.window))
            painter.drawPolygon([*foot, *(p + QPoint(lean, -height) for p in reversed(foot))])
            colour = getattr(colours, alarm or "text")
            if self._is_slanted:
                painter.save()
                painter.translate((left + right) / 2 + 6, height - 7)
                painter.rotate(-45)
                length = int((height - 12) / _SLANT)
                self.write(painter, QRect(0, -12, length, 24), skill, colour)
                painter.restore()
            else:
                painter.setPen(QColor(colour))
                painter.drawText(QRect(left, 0, self.column_width, height), CENTRED, skill)
        painter.fillRect(0, height - 1, self.viewport().width(), 1, QColor(colours.line))

    def paint_line(self, painter: QPainter, line: int, columns: range) -> None:
        colours, person = theme.current(), self.people[line]
        for column in columns:
            box, skill = self.box(Spot(line, column)), self.skills[column]
            if line == self.here.line or column == self.here.column:
                painter.fillRect(box, theme.tint(colours.selection, 0.4))
            self.rule(painter, box)
            if skill in person.skills:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.setPen(QPen(QColor(colours.accent), 2))
                painter.setBrush(QColor(colours.accent if skill == person.trade else colours.paper))
                painter.drawEllipse(QPointF(box.center()) + QPointF(0.5, 0.5), 5, 5)
                painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)

    def describe(self, spot: Spot) -> str:
        person, skill = self.people[spot.line], self.skills[spot.column]
        has = "also can" if skill in person.skills else "no"
        state = "own trade" if skill == person.trade else has
        return f"{person.name}, {skill}: {state}."

    def describe_column(self, column: int) -> str:
        cover = self._cover[skill := self.skills[column]]
        more = f", and {cover.unnamed:,} more in Crews" * bool(cover.unnamed)
        return f"{skill}: {cover.named:,} by name{more}, for {wording.counted(cover.jobs, 'job')}."

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point = event.position().toPoint()
        if spot := self.spot_at(point):
            self.move_to(spot)
            if event.button() == Qt.MouseButton.LeftButton:
                self.toggled.emit()
        else:
            self.move_beside(point)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space:
            self.toggled.emit()
        else:
            super().keyPressEvent(event)
