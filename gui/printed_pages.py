"""The schedule on paper: a Gantt chart, each crew's day list, and what is not scheduled."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from functools import partial

from PySide6.QtCore import QBuffer, QLineF, QMarginsF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QPagedPaintDevice,
    QPageLayout,
    QPageSize,
    QPainter,
    QPdfWriter,
    QPen,
)

from wrenchtime.core.plan.dates import short_moment
from wrenchtime.core.reports import report_contents
from wrenchtime.core.scheduling.model.step_model import Task
from wrenchtime.core.scheduling.outcome import Outcome
from wrenchtime.core.scheduling.summary import summary_of
from wrenchtime.gui.board.fills import fill_of
from wrenchtime.gui.board.strokes import LEFT_MIDDLE, draw_label
from wrenchtime.gui.theme import LIGHT

# The page is laid out in tenths of a point, on A4 landscape less its margins, and then scaled.
_WIDTH, _HEIGHT = 7850, 5380
_LINE, _TYPE, _TOP = 135, 80, 420
_ROWS_A_PAGE = (_HEIGHT - _TOP - 2 * _LINE) // _LINE
_DAYS_A_PAGE = 14
LAYOUT = QPageLayout(
    QPageSize(QPageSize.PageSizeId.A4), QPageLayout.Orientation.Landscape, QMarginsF(28, 28, 28, 28)
)


@dataclass
class _Section:
    title: str
    columns: dict[str, int]
    rows: list[Sequence[str]]
    tasks: list[Task] = field(default_factory=list)
    days: list[date] = field(default_factory=list)
    """Set, with the task of each row, for a Gantt chart."""


def _sections(outcome: Outcome) -> Iterator[_Section]:
    days, listed = report_contents.days_of(outcome), list(report_contents.in_time_order(outcome))
    pages = -(-len(days) // (_DAYS_A_PAGE + 3))
    size = -(-len(days) // pages)
    for part in (days[first : first + size] for first in range(0, len(days), size)):
        since, until = (
            datetime.combine(day, time()) for day in (part[0], part[-1] + timedelta(days=1))
        )
        shown = [
            (t, s, e)
            for t, s, e in listed
            if (s < until or part[-1] == days[-1]) and (e > since or s == since)
        ]
        columns = {"Job": 820, "Description": 2050, "Start": 800, "End": 800}
        rows: list[Sequence[str]] = [
            (t.name, t.job.description, short_moment(s), short_moment(e)) for t, s, e in shown
        ]
        yield _Section("Schedule", columns, rows, [task for task, _, _ in shown], part)
    columns = {"Day": 600, "From": 330, "To": 330, "Job": 900, "Description": 2450, "Asset": 1600}
    for crew, by_day in report_contents.day_lists(outcome).items():
        rows = [
            (
                f"{day:%a} {day.day} {day:%b}",
                f"{s:%H:%M}",
                f"{e:%H:%M}",
                t.name,
                t.job.description,
                outcome.model.plan.asset_title(t.job.asset),
                t.job.setup,
                str(people),
            )
            for day, stints in by_day.items()
            for s, e, t, people, _ in stints
        ]
        yield _Section(f"Day list: {crew}", columns | {"Set-up": 1200, "People": 440}, rows)
    yield _Section(
        "Not scheduled",
        {"Job": 900, "Description": 2500, "Why": 4450},
        list(report_contents.not_scheduled(outcome)),
    )


def _font(size: int, *, bold: bool = False) -> QFont:
    font = QFont()
    font.setPixelSize(size)
    font.setBold(bold)
    return font


def paint_pages(device: QPagedPaintDevice, outcome: Outcome) -> int:
    """Returns the number of pages."""
    pages: list[Callable[[QPainter], None]] = [
        partial(_page, outcome=outcome, section=section, first=first)
        for section in _sections(outcome)
        for first in range(0, len(section.rows), _ROWS_A_PAGE)
    ]
    footer = " ".join(summary_of(outcome, outcome.by_rule or outcome).headline)
    with QPainter(device) as painter:
        scale = min(device.width() / _WIDTH, device.height() / _HEIGHT)
        painter.scale(scale, scale)
        for number, page in enumerate(pages, 1):
            if number > 1:
                device.newPage()
            page(painter)
            painter.setPen(QColor(LIGHT.faint))
            line = QRectF(0, _HEIGHT - _LINE, _WIDTH, _LINE)
            draw_label(painter, line.adjusted(0, 0, -800, 0), footer)
            painter.drawText(
                line,
                Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter,
                f"Page {number} of {len(pages)}",
            )
    return len(pages)


def _page(painter: QPainter, outcome: Outcome, section: _Section, first: int) -> None:
    rows = section.rows[first : first + _ROWS_A_PAGE]
    painter.setPen(QColor(LIGHT.text))
    painter.setFont(_font(125, bold=True))
    draw_label(
        painter, QRectF(0, 0, _WIDTH, 200), f"{section.title} – {report_contents.title_of(outcome)}"
    )
    for line, cells in enumerate([list(section.columns), *rows], -1):
        top, left = _TOP + line * _LINE, 0
        if line % 2:
            painter.fillRect(
                QRectF(0, top, _WIDTH, _LINE), QColor(LIGHT.line if line < 0 else LIGHT.window)
            )
        painter.setFont(_font(_TYPE, bold=line < 0))
        for cell, width in zip(cells, section.columns.values(), strict=True):
            draw_label(painter, QRectF(left + 20, top, width - 30, _LINE), cell)
            left += width
    if section.days:
        _bars(painter, outcome, section, section.tasks[first : first + _ROWS_A_PAGE])


def _bars(painter: QPainter, outcome: Outcome, section: _Section, tasks: list[Task]) -> None:
    horizon, left = outcome.model.horizon, sum(section.columns.values())
    day_width = (_WIDTH - left) / len(section.days)
    origin = horizon.position(datetime.combine(section.days[0], time()))

    def x(step: int) -> float:
        return min(max(left + (step - origin) * horizon.step_hours / 24 * day_width, left), _WIDTH)

    for place, day in enumerate(section.days):
        edge = left + place * day_width
        painter.setPen(QPen(QColor(LIGHT.faint), 3))
        painter.drawLine(QLineF(edge, _TOP - _LINE, edge, _TOP + len(tasks) * _LINE))
        painter.setPen(QColor(LIGHT.text))
        title = f"{day:%a} {day.day}" if day_width > 320 else str(day.day)
        painter.drawText(QRectF(edge + 15, _TOP - _LINE, day_width, _LINE), LEFT_MIDDLE, title)
    for line, task in enumerate(tasks):
        start, end = outcome.starts[task.index], outcome.occupancy.ends[task.index]
        top = _TOP + line * _LINE
        painter.setPen(QPen(QColor(LIGHT.text), 4))
        painter.drawLine(QLineF(x(start), top + _LINE / 2, x(end), top + _LINE / 2))
        painter.setBrush(QColor(fill_of("Priority", task, end, horizon.step_hours).colour))
        for begins, ends in task.pieces(start):
            if x(ends) > x(begins) or not task.length:
                painter.drawRect(
                    QRectF(x(begins), top + 25, max(x(ends) - x(begins), 12), _LINE - 50)
                )
        note = f"P{task.rank}{', late' * outcome.is_late(task)}"
        width = painter.fontMetrics().horizontalAdvance(note) + 30
        beside = x(end) + 25 if x(end) + width < _WIDTH else x(start) - width
        if beside > left:
            painter.drawText(QRectF(beside, top, width, _LINE), LEFT_MIDDLE, note)


def pdf_report(outcome: Outcome) -> bytes:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setPageLayout(LAYOUT)
    writer.setTitle(report_contents.title_of(outcome))
    writer.setCreator("Wrenchtime")
    paint_pages(writer, outcome)
    return bytes(buffer.data().data())
