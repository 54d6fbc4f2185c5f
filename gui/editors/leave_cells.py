"""How one day of one person looks and reads, and the key to those looks."""

from datetime import date

from PySide6.QtCore import QRect, QSize
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from wrenchtime.core.plan.calendars import DAY_MINUTES, clock_text
from wrenchtime.core.plan.cells import as_text
from wrenchtime.core.plan.dates import short_moment
from wrenchtime.core.plan.leave_days import Away, PersonDay
from wrenchtime.core.plan.timetable_month import TimetableDay
from wrenchtime.gui import theme
from wrenchtime.gui.editors.team_grid import AT_LEFT, CENTRED

_ON_LEAVE = theme.LIGHT.text  # The orange under it is the same in both themes.
_DAY, _NIGHT = (TimetableDay(date.min, [(0, end)], "") for end in (1, DAY_MINUTES + 1))
_KEY = {
    "Day": PersonDay(_DAY),
    "Night": PersonDay(_NIGHT),
    "Off": PersonDay(_DAY._replace(shifts=[])),
    "Holiday": PersonDay(_DAY._replace(shifts=[], holiday="Any")),
    "Leave": PersonDay(_DAY, Away.WHOLE),
    "Part day": PersonDay(_DAY, Away.PART),
}


def paint_day(painter: QPainter, box: QRect, day: PersonDay, colours: theme.Theme) -> None:
    """Each look has a letter too, so that none rests on colour alone."""
    leave, works = colours.series[1], bool(day.hours.shifts)
    if day.away is Away.WHOLE:
        fill, ink, letter = theme.tint(leave, 1 if works else 0.35), _ON_LEAVE, "L" * works
    elif day.is_night:
        fill, ink, letter = theme.tint(colours.accent, 0.4), colours.text, "N"
    elif works:
        fill, ink, letter = QColor(colours.paper), colours.faint, "D"
    else:
        fill, ink, letter = QColor(colours.closed), colours.good, "H" * bool(day.hours.holiday)
    painter.fillRect(box, fill)
    if day.away is Away.PART:
        painter.fillRect(box.adjusted(0, 0, -box.width() * 2 // 3, 0), QColor(leave))
        ink, letter, box = colours.text, "½", box.adjusted(box.width() // 3, 0, 0, 0)
    if letter:
        painter.setPen(QColor(ink))
        painter.drawText(box, CENTRED, letter)


def day_in_words(day: PersonDay) -> str:
    hours = ", ".join(f"{clock_text(a)} – {clock_text(b)}" for a, b in day.hours.shifts)
    parts = [hours or "day off", day.hours.holiday]
    for row in day.absences:
        assert row.start
        assert row.end
        times = f"away from {short_moment(row.start)} to {short_moment(row.end)}"
        notes = ", ".join(map(as_text, row.extra.values()))
        parts.append(
            ("on leave" if day.away is Away.WHOLE else times) + f" ({notes})" * bool(notes)
        )
    return " ".join("; ".join(dict.fromkeys(filter(None, parts))).split())


class LeaveKey(QWidget):
    def sizeHint(self) -> QSize:
        return QSize(sum(map(self._width_of, _KEY)), self.fontMetrics().height() + 2)

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def _width_of(self, title: str) -> int:
        return self.fontMetrics().horizontalAdvance(title) + 38

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, left, height = theme.current(), 0, self.sizeHint().height() - 1
        with QPainter(self) as painter:
            for title, day in _KEY.items():
                paint_day(painter, box := QRect(left, 0, 22, height), day, colours)
                painter.setPen(QColor(colours.line))
                painter.drawRect(box)
                painter.setPen(QColor(colours.faint))
                painter.drawText(QRect(left + 26, 0, self.width(), height), AT_LEFT, title)
                left += self._width_of(title)
