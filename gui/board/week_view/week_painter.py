"""Paints the Week view: only the headings and cards that are in view."""

from datetime import datetime

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from wrenchtime.core import wording
from wrenchtime.core.plan.dates import short_day
from wrenchtime.core.scheduling.model.step_model import PastTask
from wrenchtime.core.views.crew_days import NO_CREW, DayLoad, Stint
from wrenchtime.gui import theme
from wrenchtime.gui.board.job_text import (
    duration_text,
    hours_against,
    load_in_words,
    progress_sign,
    stint_hours,
)
from wrenchtime.gui.board.strokes import (
    RIGHT_MIDDLE,
    draw_fold_arrow,
    draw_label,
    draw_marks,
    draw_outline,
    fill_all,
    wrapped,
)
from wrenchtime.gui.board.week_view.card_drag import CardDrag
from wrenchtime.gui.board.week_view.week_canvas import Band, Card, WeekCanvas
from wrenchtime.gui.board.week_view.week_table import STRIPE, CrewRow, ShortJobs, WeekTable

_CENTRED = Qt.AlignmentFlag.AlignCenter
_ROOMY_CARD = 420


class WeekPainter:
    def __init__(self, painter: QPainter, view: WeekCanvas, table: WeekTable) -> None:
        self.painter, self.view, self.table, self.days = painter, view, table, table.days
        self.colours, self.state = theme.current(), view.state
        self.selection = set(self.state.selection)
        self.grid = QRectF(view.gutter, view.header_height, view.width(), view.height())

    def paint(self) -> None:
        for band in self.view.bands():
            if band.body.height():
                self._body(band)
            self._heading(band)
        if self.view.drag:
            self._target(self.view.drag)
        self._header()

    def _text(self, box: QRectF, text: str, colour: str, right: str = "") -> None:
        """What stands at the right is never cut short."""
        painter, taken = self.painter, 0
        if right:
            painter.setPen(QColor(self.colours.faint))
            painter.drawText(box, RIGHT_MIDDLE, right)
            taken = painter.fontMetrics().horizontalAdvance(right) + 5
        painter.setPen(QColor(colour))
        draw_label(painter, box.adjusted(0, 0, -taken, 0), text)

    def _header(self) -> None:
        painter, view, colours = self.painter, self.view, self.colours
        painter.setClipping(False)
        painter.fillRect(QRectF(0, 0, view.width(), view.header_height), QColor(colours.window))
        painter.setClipRect(QRectF(view.gutter, 0, view.width(), view.header_height))
        today = datetime.now().date()
        for day, box in view.day_boxes(0, view.dates_height):
            painter.setFont(
                view.bold_font if box.width() > 5 * self.table.line else view.small_font
            )
            is_today, title = self.days.days[day] == today, short_day(self.days.days[day])
            shorter = (f"{title}, today" if is_today else title, title, title[:-4], title[:3])
            advance = painter.fontMetrics().horizontalAdvance
            painter.setPen(QColor(colours.accent if is_today else colours.text))
            painter.drawText(
                box, _CENTRED, next((t for t in shorter if advance(t) < box.width() - 4), "")
            )

    def _heading(self, band: Band) -> None:
        painter, view, colours, row = self.painter, self.view, self.colours, band.row
        painter.setClipRect(self.grid.adjusted(-view.gutter, 0, 0, 0))
        painter.fillRect(band.heading, QColor(colours.window))
        painter.setPen(QColor(colours.line))
        painter.drawLine(QLineF(band.heading.topLeft(), band.heading.topRight()))
        is_open = row.open_day is not None or not row.is_folded
        draw_fold_arrow(painter, QPointF(9, band.heading.center().y()), is_open=is_open)
        painter.setFont(view.name_font)
        name = QRectF(18, band.heading.top(), view.gutter - 20, band.heading.height())
        self._text(name, row.crew, colours.text)
        painter.setClipRect(self.grid)
        painter.setFont(view.small_font)
        leave = self.days.days_on_leave(row.crew)
        for day, box in view.day_boxes(band.heading.top(), band.heading.height()):
            self._day_heading(row, day, box, is_leave=day in leave)

    def _day_heading(self, row: CrewRow, day: int, box: QRectF, *, is_leave: bool) -> None:
        painter, colours, drag = self.painter, self.colours, self.view.drag
        load, stints = self.days.loads(row.crew)[day], row.stints.get(day, [])
        inner = box.adjusted(3, 2, -3, -2)
        if row.open_day == day:
            painter.fillRect(box.adjusted(0, 1, 0, 0), QColor(colours.selection))
        elif any(stint.task.name in self.state.found for stint in stints if self.state.found):
            painter.fillRect(box.adjusted(0, 1, 0, 0), QColor(colours.warning_wash))
        if drag and (row.crew, day) in drag.with_room:
            painter.fillRect(box.adjusted(0, 1, 0, 0), theme.tint(colours.good, 0.3))
        painter.setPen(QColor(colours.line))
        painter.drawLine(QLineF(box.topLeft(), box.bottomLeft()))
        self._load_bar(load, QRectF(inner.left(), inner.bottom() - 4, inner.width(), 4))
        total = len(self.days.stints.get((row.crew, day), ()))
        hours = hours_against(load) if load.present or load.booked else ""
        jobs = (
            wording.counted(total, "job") if len(stints) == total else f"{len(stints)} of {total}"
        )
        line, advance = inner.adjusted(1, 0, -1, -5), painter.fontMetrics().horizontalAdvance
        if not total or line.width() < 9 * self.table.line:
            jobs = str(len(stints) or "")
        if advance(f"{hours} {jobs}") > line.width():
            hours = hours.removesuffix(" h")
        colour = colours.error if load.overload else colours.text if total else colours.faint
        if is_leave:
            hours, colour = f"{hours}, leave" if hours else "Leave", colours.warning
        self._text(line, hours, colour, jobs)

    def _load_bar(self, load: DayLoad, box: QRectF) -> None:
        colours, most = self.colours, max(load.present, load.booked)
        if not most:
            return
        self.painter.fillRect(box, QColor(colours.line))
        for hours, colour in (
            (load.booked, colours.error),
            (load.regular + load.overtime, colours.series[1]),
            (load.regular, colours.series[0]),
        ):
            part = QRectF(box.left(), box.top(), box.width() * hours / most, box.height())
            self.painter.fillRect(part, QColor(colour))

    def _body(self, band: Band) -> None:
        painter, view, colours, row = self.painter, self.view, self.colours, band.row
        painter.setClipRect(band.body.intersected(self.grid.adjusted(-view.gutter, 0, 0, 0)))
        painter.setFont(view.small_font)
        whole = DayLoad(*map(sum, zip(*self.days.loads(row.crew), strict=True)))
        line = QRectF(4, band.body.top() + 3, view.gutter - 8, self.table.line)
        if self.table.is_by_person and row.crew in self.days.outcome.model.plan.person_named:
            trades = ", ".join(self.days.crews_of(row.crew))
            self._text(line.adjusted(14, 0, 0, 0), trades, colours.faint)
            line.translate(0, self.table.line)
        if whole.present:
            self._text(line, "", colours.faint, hours_against(whole))
        painter.setClipRect(band.body.intersected(self.grid))
        if row.open_day is not None:
            fill_all(painter, [band.body], theme.tint(colours.selection, 0.35))
            self._title(row, row.open_day)
        else:
            loads, boxes = (
                self.days.loads(row.crew),
                view.day_boxes(band.body.top(), band.body.height()),
            )
            away = [box for day, box in boxes if not loads[day].present and row.crew != NO_CREW]
            fill_all(painter, away, colours.closed)
            painter.setPen(QColor(colours.line))
            painter.drawLines([QLineF(box.topLeft(), box.bottomLeft()) for _, box in boxes])
        painter.setFont(view.small_font)
        for card in view.cards_in(band):
            if isinstance(card.holds, ShortJobs):
                self._short_jobs(card, card.holds.stints)
            else:
                self._card(card, card.holds, is_spread=row.open_day is not None)

    def _title(self, row: CrewRow, day: int) -> None:
        painter, colours = self.painter, self.colours
        buttons, load = self.view.title_buttons(row), self.days.loads(row.crew)[day]
        box = self.view.title_box(row).adjusted(6, 0, 0, 0)
        box.setRight(min(each.left() for each in buttons.values()) - 8)
        when = self.days.days[day]
        title = f"{row.crew}, {when:%A} {when.day} {when:%B}"
        painter.setFont(self.view.bold_font)
        self._text(box, title, colours.text)
        box.setLeft(box.left() + painter.fontMetrics().horizontalAdvance(title) + 12)
        painter.setFont(self.view.font())
        jobs = wording.counted(len(row.stints.get(day, ())), "job")
        self._text(box, f"{jobs} · {load_in_words(load)}" if load.present else jobs, colours.faint)
        for text, button in buttons.items():
            painter.setPen(QColor(colours.line))
            painter.setBrush(QColor(colours.paper))
            painter.drawRoundedRect(button, 3, 3)
            painter.setPen(QColor(colours.text))
            painter.drawText(button, _CENTRED, text)

    def _lines_of(self, card: Card, left: float) -> list[QRectF]:
        box, line = card.box, self.table.line
        return [
            QRectF(box.left() + left, box.top() + 2 + n * line, box.width() - left - 3, line)
            for n in range(int(box.height() // line))
        ]

    def _card(self, card: Card, stint: Stint, *, is_spread: bool) -> None:
        painter, colours, task, box = self.painter, self.colours, stint.task, card.box
        fill, drag = self.state.fill(task), self.view.drag
        is_in_hand = drag is not None and task.name in drag.names
        painter.setOpacity(0.35 if is_in_hand else 0.7 if isinstance(task, PastTask) else 1)
        is_found = task.name in self.state.found
        painter.fillRect(box, QColor(colours.warning_wash if is_found else colours.paper))
        painter.fillRect(box, theme.tint(fill.colour, 0 if is_found else 0.12))
        painter.fillRect(stripe := box.adjusted(0, 0, STRIPE - box.width(), 0), QColor(fill.colour))
        painter.setPen(QColor(fill.ink))
        painter.drawText(stripe, _CENTRED, fill.sign)
        self._words(card, stint, is_spread=is_spread)
        if task.is_unreported:
            draw_outline(
                painter, box.adjusted(1, 1, -1, -1), colours.warning, 1.5, Qt.PenStyle.DashLine
            )
        if task.name in self.state.breached:
            draw_outline(painter, box.adjusted(1, 1, -1, -1), colours.error)
        if task.name in self.selection:
            draw_outline(painter, box, colours.text)
        is_late = self.days.outcome.is_late(task)
        marked = box.adjusted(2, 1, 0, 0)
        draw_marks(painter, marked, is_pinned=bool(task.job.pinned_start), is_late=is_late)
        painter.setOpacity(1)

    def _words(self, card: Card, stint: Stint, *, is_spread: bool) -> None:
        assert self.state.columns
        job, colours, columns = stint.task.job, self.colours, self.state.columns
        sign = "✖ " if job.name in self.state.breached else progress_sign(stint.task)
        time, was = sign + self.days.clock(stint.start, card.day), self._baseline_day(card, stint)
        hours, asset = stint_hours(self.days, stint), columns.asset_name(job)
        lent = f"as {stint.crew}" * (stint.crew not in ("", self.days.crews_of(card.crew)[0]))
        lines = self._lines_of(card, STRIPE + 3)
        if self.table.has_line_for_names:
            people = self.days.people_on(stint.task, stint.start, stint.end, card.crew)
            self._text(lines.pop(), ", ".join(people), colours.accent)
        if len(lines) > 2:
            self._text(lines[0], f"{time} {job.name}", colours.faint, was)
            parts = wrapped(self.painter, job.description, lines[1].width(), len(lines) - 2)
            for line, part in zip(lines[1:], parts, strict=False):
                self._text(line, part, colours.text)
            self._text(lines[-1], lent or asset, colours.accent if lent else colours.faint, hours)
            return
        if is_spread and card.box.width() > _ROOMY_CARD:
            time += f"–{self.days.clock(stint.end, card.day, is_end=True)}"
        about = lent, job.name, asset, columns.location(job), job.setup
        self._text(lines[0], f"{time} {job.description}", colours.text, was)
        self._text(lines[1], " · ".join(filter(None, about)), colours.faint, hours)

    def _baseline_day(self, card: Card, stint: Stint) -> str:
        """Its shadow: the day that the baseline gave it, if that was another."""
        promised = self.state.columns and self.state.columns.baseline_start(stint.task.job)
        if not promised or stint.is_continued or stint.task.in_progress:
            return ""
        day = self.days.day_at(card.crew, max(0, self.days.horizon.step_up(promised)))
        return f"was {self.days.days[day]:%a}" * (day != card.day)

    def _short_jobs(self, card: Card, stints: list[Stint]) -> None:
        painter, colours, lines = self.painter, self.colours, self._lines_of(card, STRIPE + 3)
        names = {stint.task.name for stint in stints}
        is_found = not names.isdisjoint(self.state.found)
        painter.fillRect(card.box, QColor(colours.warning_wash if is_found else colours.window))
        if breached := names & self.state.breached:
            draw_outline(painter, card.box, colours.error)
        else:
            draw_outline(
                painter, card.box, colours.text if names & self.selection else colours.line, 1
            )
        draw_fold_arrow(painter, QPointF(card.box.left() + 8, lines[0].center().y()), is_open=False)
        hours = duration_text(sum(stint.hours for stint in stints))
        self._text(
            lines[0], f"{'✖ ' * bool(breached)}{len(stints)} short jobs", colours.accent, hours
        )
        for line, stint in zip(lines[1:], stints, strict=False):
            more = ", …" * (line is lines[-1])
            self._text(line, (stint.task.job.description or stint.task.name) + more, colours.faint)

    def _target(self, drag: CardDrag) -> None:
        if drag.target:
            is_bad = bool(drag.refusal) or drag.breaks_a_rule
            colour = self.colours.error if is_bad else self.colours.accent
            box = self.view.cell_box(drag.target).adjusted(1, 1, -1, -1)
            self.painter.setClipRect(self.grid)
            self.painter.fillRect(box, theme.tint(colour, 0.1))
            draw_outline(self.painter, box, colour)
