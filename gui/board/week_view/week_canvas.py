"""What the Week view shows, and where: its table, its folds and its geometry."""

from collections.abc import Iterator
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QFontMetrics, QResizeEvent
from PySide6.QtWidgets import QScrollBar

from wrenchtime.core.scheduling.model.step_model import PastTask, Task
from wrenchtime.core.views.crew_days import Stint
from wrenchtime.gui.board.board_state import BoardState
from wrenchtime.gui.board.job_canvas import JobCanvas
from wrenchtime.gui.board.strokes import font_like
from wrenchtime.gui.board.week_view.card_drag import CardDrag, CrewDay
from wrenchtime.gui.board.week_view.week_table import GAP, CrewRow, ShortJobs, WeekTable

_MOST_DOCKED_SHARE = 0.4
_MEASURED_JOBS = 60


class Card(NamedTuple):
    box: QRectF
    crew: str
    day: int
    holds: Stint | ShortJobs


class Band(NamedTuple):
    """What can be seen of a row: its heading, and under that its cards."""

    row: CrewRow
    heading: QRectF
    body: QRectF


class WeekCanvas(JobCanvas[CardDrag]):
    def __init__(self, state: BoardState) -> None:
        super().__init__(state)
        self.table: WeekTable | None = None
        self.folded: dict[str, bool] = {}
        """The crews that the planner has folded or unfolded."""
        self.open_days: dict[str, int] = {}
        self.gutter = 90
        self.header_height = self.dates_height = self.fontMetrics().height() + 10
        self.name_font = font_like(self.small_font, bold=True)
        self.day_bar = QScrollBar(Qt.Orientation.Horizontal)
        self.day_bar.valueChanged.connect(lambda: self.update())
        for bar in (self.day_bar, self.scroll_bar):
            bar.setSingleStep(3 * self.fontMetrics().height())
        self.setAccessibleName("Week view")

    def forget(self) -> None:
        self.folded, self.open_days = {}, {}
        self.scroll_bar.setValue(0)
        self.day_bar.setValue(0)

    def rebuild(self) -> None:
        self.end_drag(keep=False)
        state, before, line = self.state, self.table, QFontMetrics(self.small_font).height()
        self.table = table = None
        if state.columns:
            columns = state.columns
            days = columns.person_days if state.is_by_person else columns.crew_days
            self.table = table = WeekTable(days, state.shown, state.view.jobs, line)
            sampled = state.scheduled[:: 1 + len(state.scheduled) // _MEASURED_JOBS]
            advance = QFontMetrics(self.small_font).horizontalAdvance
            widths = sorted(advance(job.description) for job in sampled)
            table.description_width = widths[len(widths) * 2 // 3] if widths else 0
        if table and before and before.days.days != table.days.days:
            self.open_days = {}
        has_now = bool(state.outcome and state.outcome.model.now)
        self.header_height = self.dates_height + has_now * line  # A lane for the Now tag.
        names = [row.crew for row in table.rows] if table else []
        widest = max(map(QFontMetrics(self.name_font).horizontalAdvance, names), default=0)
        self.gutter = min(max(widest + 24, 6 * line), 10 * line)
        self.lay_out()

    def lay_out(self) -> None:
        table, across, down = self.table, self.width() - self.gutter, self.height()
        if table:
            table.lay_out(across, self.folded, self.open_days)
        for bar, wanted, room in (
            (self.day_bar, table.width if table else 0, across),
            (self.scroll_bar, table.height if table else 0, down - self.header_height),
        ):
            bar.setRange(0, max(0, wanted - room))
            bar.setPageStep(room)
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.lay_out()

    def fold_all(self, *, folded: bool) -> None:
        self.folded = {row.crew: folded for row in self.table.rows} if self.table else {}
        self.open_days = {}
        self.lay_out()

    def order(self) -> list[str]:
        rows = self.table.rows if self.table else []
        stints = (stint for row in rows for each in row.stints.values() for stint in each)
        return list(dict.fromkeys(stint.task.name for stint in stints))

    def y_of(self, row: CrewRow) -> float:
        return self.header_height + row.top - self.scroll_bar.value()

    def _docked(self, table: WeekTable, place: int) -> tuple[float, float]:
        """The top and bottom between which a row is seen.

        A few crews' headings all stay on screen, so that each can be read and dropped on.
        """
        height, count = table.heading_height, len(table.rows)
        if count * height > _MOST_DOCKED_SHARE * self.height():
            return self.header_height, self.height() + height
        return self.header_height + place * height, self.height() - (count - 1 - place) * height

    def bands(self) -> list[Band]:
        table, bands = self.table, []
        for place, row in enumerate(table.rows if table else ()):
            assert table
            (least, most), height = self._docked(table, place), table.heading_height
            top, bottom = self.y_of(row), self.y_of(row) + row.height
            if most > self.height():  # It sticks at the top until the next one pushes it out.
                top = min(max(top, least), bottom - height)
            else:
                top = min(max(top, least), most - height)
            body = QRectF(0, top + height, self.width(), max(0, min(bottom, most) - top - height))
            if body.bottom() > self.header_height and top < self.height():
                bands.append(Band(row, QRectF(0, top, self.width(), height), body))
        return bands

    def day_boxes(self, top: float, height: float) -> list[tuple[int, QRectF]]:
        """The days in view, each across this band."""
        shift = self.gutter - self.day_bar.value()
        return [
            (day, QRectF(left + shift, top, width, height))
            for day, left, width in (self.table.columns if self.table else ())
            if left + shift + width > self.gutter and left + shift < self.width()
        ]

    def x_of_step(self, step: float) -> float | None:
        for day, box in self.day_boxes(0, 0) if self.table else ():
            assert self.table
            (opens, closes), (since, until) = self.table.working_steps(day), self.table.steps(day)
            if since < step <= until or not (step or day):
                return box.left() + box.width() * min(max((step - opens) / (closes - opens), 0), 1)
        return None

    def _step_at(self, x: float) -> float:
        """A day's width stands for its working hours."""
        boxes = self.day_boxes(0, 0)
        if not (self.table and boxes) or (x < self.gutter and not self.day_bar.value()):
            return 0
        day, box = next(((day, box) for day, box in boxes if x < box.right()), boxes[-1])
        opens, closes = self.table.working_steps(day)
        return opens + (closes - opens) * min(max((x - box.left()) / box.width(), 0), 1)

    def _now_lane(self) -> QRectF:
        height = self.fontMetrics().height() + 2
        return QRectF(self.gutter, self.header_height - height, self.width() - self.gutter, height)

    def _now_line_spans(self) -> list[tuple[float, float]]:
        """Through the headings only: cards stand in order, not along an axis."""
        headings = (band.heading for band in self.bands())
        return [(max(box.bottom() - 9, self.header_height), box.bottom()) for box in headings]

    def title_box(self, row: CrewRow) -> QRectF:
        """Over the cards of an open day."""
        assert self.table
        top = self.y_of(row) + self.table.heading_height
        return QRectF(self.gutter, top, self.width() - self.gutter, self.table.title_height)

    def title_buttons(self, row: CrewRow) -> dict[str, QRectF]:
        title, boxes = self.title_box(row).adjusted(0, 4, 0, -4), {}
        right = title.right() - GAP
        for text in ("Close", "Print this day…"):
            width = self.fontMetrics().horizontalAdvance(text) + 20
            boxes[text] = QRectF(right - width, title.top(), width, title.height())
            right -= width + 6
        return boxes

    def cards_in(self, band: Band) -> Iterator[Card]:
        assert self.table
        row, pitch = band.row, self.table.card_height(band.row)
        top = self.y_of(row) + self.table.heading_height + GAP
        piles: list[tuple[int, QRectF, list[Stint | ShortJobs]]] = []
        if row.open_day is not None:
            top, width = top + self.table.title_height, (self.width() - self.gutter) / row.across
            stints: list[Stint | ShortJobs] = [*row.stints.get(row.open_day, ())]
            piles = [
                (row.open_day, QRectF(self.gutter + n * width, 0, width, 0), stints[first:last])
                for n in range(row.across)
                for first, last in [(n * row.down, (n + 1) * row.down)]
            ]
        elif not row.is_folded:
            piles = [(day, box, row.cards.get(day, [])) for day, box in self.day_boxes(0, 0)]
        first, last = (
            max(0, int((y - top) // pitch)) for y in (band.body.top(), band.body.bottom())
        )
        for day, column, pile in piles if band.body.height() else ():
            for place, holds in enumerate(pile[first : last + 1], first):
                left, width = column.left() + GAP, column.width() - 2 * GAP
                yield Card(
                    QRectF(left, top + place * pitch, width, pitch - GAP), row.crew, day, holds
                )

    def band_at(self, point: QPointF) -> Band | None:
        bands = self.bands() if point.y() >= self.header_height else []
        return next((b for b in bands if b.heading.top() <= point.y() < b.body.bottom()), None)

    def day_at(self, point: QPointF) -> int | None:
        boxes = self.day_boxes(0, 0) if point.x() >= self.gutter else []
        return next((day for day, box in boxes if box.left() <= point.x() < box.right()), None)

    def cell_at(self, point: QPointF) -> CrewDay | None:
        band, day = self.band_at(point), self.day_at(point)
        if band and band.row.open_day is not None and band.body.contains(point):
            day = band.row.open_day
        return (band.row.crew, day) if band and day is not None else None

    def cell_box(self, cell: CrewDay) -> QRectF:
        """What is in view of it."""
        for row, heading, body in self.bands():
            if row.crew == cell[0]:
                if row.open_day == cell[1] and body.height():
                    return body.adjusted(self.gutter, 0, 0, 0)
                height = heading.height() + body.height() * (row.open_day is None)
                return dict(self.day_boxes(heading.top(), height)).get(cell[1], QRectF())
        return QRectF()

    def card_at(self, point: QPointF) -> Card | None:
        band = self.band_at(point)
        is_on_cards = band and band.body.contains(point) and point.x() >= self.gutter
        cards = self.cards_in(band) if band and is_on_cards else ()
        return next((card for card in cards if card.box.contains(point)), None)

    def task_at(self, point: QPointF) -> Task | None:
        card = self.card_at(point)
        return card.holds.task if card and isinstance(card.holds, Stint) else None

    def first_stint(self, job: str) -> tuple[CrewRow, int, Stint] | None:
        places = (
            (row, day, stint)
            for row in (self.table.rows if self.table else ())
            for day, stints in row.stints.items()
            for stint in stints
            if stint.task.name == job
        )
        # What is left of a job under way comes before what was done of it.
        return min(places, key=lambda place: isinstance(place[2].task, PastTask), default=None)

    def open_day(self, crew: str, day: int | None) -> None:
        """Spread a day across its crew's row, and bring that into view. None closes it."""
        self.open_days.pop(crew, None)
        self.open_days |= {} if day is None else {crew: day}
        self.lay_out()
        self.bring_row_into_view(crew)

    def bring_row_into_view(self, crew: str) -> None:
        for row in self.table.rows if self.table else ():
            if row.crew == crew:
                self._bring_into_view(row, 0, row.height)

    def reveal(self, job: str) -> None:
        if not (self.table and (found := self.first_stint(job))):
            return
        row, day, stint = found
        if row.is_folded or row.open_day is not None or stint not in row.cards[day]:
            self.open_days[row.crew] = day
            self.lay_out()
        pitch, top = self.table.card_height(row), GAP
        if row.open_day is None:
            top += row.cards[day].index(stint) * pitch
        else:
            top += self.table.title_height + row.stints[day].index(stint) % row.down * pitch
        self._bring_into_view(row, top, top + self.table.heading_height + pitch)
        self.bring_day_into_view(day)

    def _bring_into_view(self, row: CrewRow, top: float, bottom: float) -> None:
        """Part of a row, measured from its top. If it is too tall, its start."""
        assert self.table
        least, most = self._docked(self.table, self.table.rows.index(row))
        hidden = max(0, self.y_of(row) + bottom - min(most, self.height()))
        shift = min(hidden, self.y_of(row) + top - least)
        self.scroll_bar.setValue(int(self.scroll_bar.value() + shift))

    def bring_day_into_view(self, day: int) -> None:
        for column in self.table.columns if self.table else ():
            if column.day == day:
                least = column.left + column.width - (self.width() - self.gutter)
                self.day_bar.setValue(min(max(self.day_bar.value(), least), column.left))
