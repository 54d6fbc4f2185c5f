"""The Week view under the mouse and the keys: opening days, selecting and dragging cards."""

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QWheelEvent

from wrenchtime.core.plan.dates import short_day
from wrenchtime.core.scheduling.model.step_model import Task
from wrenchtime.core.views.crew_days import NO_CREW, Stint
from wrenchtime.gui.board.job_canvas import ADDING, SIDEWAYS, UPRIGHT, Keys
from wrenchtime.gui.board.job_text import load_in_words
from wrenchtime.gui.board.week_view.card_drag import CardDrag, CrewDay
from wrenchtime.gui.board.week_view.week_canvas import Band, WeekCanvas
from wrenchtime.gui.board.week_view.week_painter import WeekPainter
from wrenchtime.gui.board.week_view.week_table import ShortJobs
from wrenchtime.gui.widgets import tooltip

_EDGE_SCROLL_PIXELS = 18


class WeekBoard(WeekCanvas):
    print_wanted = Signal(str, object)
    """Carries a crew and a date."""
    _held: CrewDay | None = None
    """The cell of the card that the mouse went down on."""

    def begin_drag(self, tasks: list[Task], home: CrewDay | None) -> None:
        if self.table and (tasks := self._movable(tasks)):
            self.drag = CardDrag(self.table.days, tasks, home)

    def take_from_backlog(self, task: Task, *, by_keys: bool) -> None:
        self.begin_drag([task], None)
        if self.drag and self.table and self.table.rows and self.table.columns and by_keys:
            own = [need.crew for need in task.job.needs] or [NO_CREW]
            rows, crews_of = [row.crew for row in self.table.rows], self.table.days.crews_of
            crew = next((row for row in rows if {*own} & {*crews_of(row)}), None)
            crew = crew or (rows[0] if self.table.is_by_person else own[0])
            days = [column.day for column in self.table.columns]
            day = next((each for each in days if (crew, each) in self.drag.with_room), days[0])
            self._aim_by_keys(self.drag, (crew, day))

    def _follow(self, drag: CardDrag, point: QPointF) -> None:
        if cell := self.cell_at(point) or drag.home:
            drag.aim_at(cell)
        else:
            drag.leave_out()

    def _scroll_near_edge(self, point: QPointF) -> None:
        for bar, at, least, most in (
            (self.day_bar, point.x(), self.gutter, self.width() - 8),
            (self.scroll_bar, point.y(), self.header_height, self.height() - 8),
        ):
            bar.setValue(bar.value() + _EDGE_SCROLL_PIXELS * ((at > most) - (at < least)))

    def _drag_box(self, drag: CardDrag) -> QRectF:
        if drag.by_keys and drag.target:
            cell = self.cell_box(drag.target)
            return QRectF(cell.left(), cell.top(), 0, self.header_height)
        return QRectF(self._pointer.x() + 12, self._pointer.y(), 0, 10)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point, band = event.position(), self.band_at(event.position())
        self.end_drag(keep=False)
        card, is_left = self.card_at(point), event.button() == Qt.MouseButton.LeftButton
        if card and isinstance(card.holds, Stint):
            is_grip = is_left and card.holds.task.can_be_moved
            self._pressed, self._held = point if is_grip else None, (card.crew, card.day)
            self._select_pressed(card.holds.task, event)
        elif not is_left or event.modifiers() & ADDING:
            self._select_many(point, keeping=bool(event.modifiers() & ADDING))
        elif card:
            self.open_day(card.crew, card.day)
        elif band:
            self._click_on_row(band, point)
        elif point.y() < self.header_height and (day := self.day_at(point)) is not None:
            self._toggle_whole_day(day)
        else:
            self.state.select([])

    def _select_many(self, point: QPointF, *, keeping: bool) -> None:
        """The short jobs behind a count, or all under a day's heading."""
        card, band, day = self.card_at(point), self.band_at(point), self.day_at(point)
        state = self.state
        if band and band.heading.contains(point) and day is not None:
            if stints := band.row.stints.get(day, []):
                # Days add up. A job that was clicked long ago would be marked done along with them.
                until = state.selected_until if keeping and state.selection else None
                kept = state.selection if until is not None else []
                until = max(until or 0, *(stint.end for stint in stints))
                state.select([*(stint.task.name for stint in stints), *kept], until)
        elif card and isinstance(card.holds, ShortJobs):
            names = [stint.task.name for stint in card.holds.stints]
            state.select([*names, *state.selection * keeping])

    def _button_at(self, band: Band, point: QPointF) -> str:
        is_open = band.row.open_day is not None and band.body.contains(point)
        buttons = self.title_buttons(band.row) if is_open else {}
        return next((text for text, box in buttons.items() if box.contains(point)), "")

    def _click_on_row(self, band: Band, point: QPointF) -> None:
        row, day, button = band.row, self.day_at(point), self._button_at(band, point)
        if button == "Close":
            self.open_day(row.crew, None)
        elif button and self.table and row.open_day is not None:
            self.print_wanted.emit(row.crew, self.table.days.days[row.open_day])
        elif not band.heading.contains(point):
            self.state.select([])
        elif day is not None:
            self.open_day(row.crew, None if day == row.open_day else day)
        elif point.x() < self.gutter:
            is_docked = band.heading.top() != self.y_of(row) and not band.body.height()
            if row.open_day is None and not is_docked:  # A row out of sight is fetched first.
                self.folded[row.crew] = not row.is_folded
            self.open_day(row.crew, row.open_day if is_docked else None)

    def _toggle_whole_day(self, day: int) -> None:
        crews = [row.crew for row in self.table.rows if day in row.stints] if self.table else []
        opened = dict.fromkeys(crews, day)
        self.open_days = {} if opened == self.open_days else opened
        self.lay_out()
        self.scroll_bar.setValue(0)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = event.position()
        if self._pressed is None:
            self.setCursor(self._cursor_at(point))
            return
        if not self.drag and self._is_dragged_to(point):
            self.begin_drag(self.state.placed_selection(), self._held)
        self.drag_to(point)

    def _cursor_at(self, point: QPointF) -> Qt.CursorShape:
        if (task := self.task_at(point)) and task.can_be_moved:
            return Qt.CursorShape.OpenHandCursor
        band = self.band_at(point)
        is_on_row = band and (band.heading.contains(point) or self._button_at(band, point))
        opens = is_on_row or self.card_at(point) or point.y() < self.header_height
        return Qt.CursorShape.PointingHandCursor if opens else Qt.CursorShape.ArrowCursor

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, tasks = Qt.Key(event.key()), self.state.placed_selection()
        is_to_crew = key in UPRIGHT and (self.drag or event.modifiers() & Keys.ControlModifier)
        if key not in SIDEWAYS and not is_to_crew:
            super().keyPressEvent(event)
            return
        if not self.drag and tasks and (found := self.first_stint(tasks[0].name)):
            self.begin_drag(tasks, (found[0].crew, found[1]))
        if self.drag and self.drag.target and self.table:
            (crew, day), table = self.drag.target, self.table
            crews = [row.crew for row in table.rows if row.crew != NO_CREW or row.crew == crew]
            days = [column.day for column in table.columns]
            if crew in crews:
                crew = crews[(crews.index(crew) + UPRIGHT.get(key, 0)) % len(crews)]
            day = days[min(max(days.index(day) + SIDEWAYS.get(key, 0), 0), len(days) - 1)]
            self._aim_by_keys(self.drag, (crew, day))
        else:
            self.day_bar.keyPressEvent(event)

    def _aim_by_keys(self, drag: CardDrag, cell: CrewDay) -> None:
        drag.by_keys = True
        drag.aim_at(cell)
        self.bring_day_into_view(cell[1])
        if self.cell_box(cell).isEmpty():
            self.bring_row_into_view(cell[0])
        self.update()

    def wheelEvent(self, event: QWheelEvent) -> None:
        turn = event.angleDelta()
        is_sideways = event.modifiers() & Keys.ShiftModifier or abs(turn.x()) > abs(turn.y())
        bar = self.day_bar if is_sideways else self.scroll_bar
        bar.setValue(bar.value() - ((turn.x() if is_sideways else 0) or turn.y()))

    def tooltip_at(self, point: QPointF) -> str:
        band, day = self.band_at(point), self.day_at(point)
        if not (self.table and band and band.heading.contains(point)):
            return super().tooltip_at(point)
        days, crew = self.table.days, band.row.crew
        if day is None:
            trades = ", ".join(days.crews_of(crew)) * self.table.is_by_person
            return tooltip(crew, trades, "Click to fold or unfold its cards.")
        load = days.loads(crew)[day]
        return tooltip(
            f"{crew}, {short_day(days.days[day])}",
            "On leave" * (day in days.days_on_leave(crew)),
            load_in_words(load) * bool(load.present or load.booked),
            "Click to open this day. Ctrl+click selects its jobs.",
        )

    def _paint(self, painter: QPainter) -> None:
        if self.table:
            WeekPainter(painter, self, self.table).paint()
