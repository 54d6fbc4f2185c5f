"""The Gantt chart put together, with its histograms and its own row of controls."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QComboBox, QScrollBar, QSizePolicy, QWidget

from wrenchtime.core.views.job_columns import JOB, START
from wrenchtime.gui.board.board_state import BoardState
from wrenchtime.gui.board.gantt_chart.gantt import Gantt
from wrenchtime.gui.board.gantt_chart.load_histograms import Loads
from wrenchtime.gui.widgets import (
    ListedOnOpening,
    action,
    label,
    menu_button,
    panel,
    row,
    split,
    stack,
    with_scroll_bar,
)

ZOOM_HOURS = {"Hour": 1, "Shift": 8, "Day": 24, "Week": 168, "Month": 31 * 24, "Quarter": 92 * 24}
_SCROLL_UNITS = 60
_NOTHING = "Nothing"


class GanttPane(QWidget):
    def __init__(self, state: BoardState) -> None:
        super().__init__()
        self.state = state
        self.canvas = gantt = Gantt(state)
        self.axis, self.loads = gantt.axis, Loads(state, gantt.axis)
        self._time_bar = QScrollBar(Qt.Orientation.Horizontal)
        self.group_by, self.then_by = (ListedOnOpening(self._groupings) for _ in range(2))
        self.fold_closed = QCheckBox("Fold closed time")
        self.fold_closed.setToolTip("Narrow the nights and weekends in which nobody is present")
        self._lay_out()
        self.axis.changed.connect(self._sync_scroll_bars)
        self._time_bar.valueChanged.connect(
            lambda value: self.axis.show(value / _SCROLL_UNITS, self.axis.span)
        )
        for box in (self.group_by, self.then_by):
            box.activated.connect(self._regroup)
        self.fold_closed.clicked.connect(lambda is_on: state.change(folds_closed_time=is_on))
        action(gantt, "Zoom in", lambda: self.axis.zoom(1.5), "+", "=", "Ctrl++", local=True)
        action(gantt, "Zoom out", lambda: self.axis.zoom(1 / 1.5), "-", "Ctrl+-", local=True)
        links = action(gantt, "Show all links", self._toggle_links, "L", local=True)
        links.setCheckable(True)
        links.setChecked(True)

    def _lay_out(self) -> None:
        gantt = self.canvas
        zooms = {"To read": gantt.zoom_to_read, "To fit": gantt.zoom_to_fit}
        zoom = menu_button("Zoom")
        for title in (*zooms, *ZOOM_HOURS):
            zoom.menu().addAction(title, zooms.get(title) or partial(self.zoom_to, title))
        columns = menu_button("Columns", gantt.header.fill_with_columns)
        grouping = label("Group by", "faint"), self.group_by, label("then", "faint"), self.then_by
        controls = panel(row(*grouping, columns, zoom, self.fold_closed, None))
        controls.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        upper, lower = (with_scroll_bar(view, view.scroll_bar) for view in (gantt, self.loads))
        charts = split("gantt", (upper, 430), (lower, 110), vertical=True)
        self._grid_end = panel(row(gantt.grid_bar))
        under = row(self._grid_end, self._time_bar, grow=self._time_bar)
        under.setSpacing(0)
        under.setContentsMargins(0, 0, gantt.scroll_bar.sizeHint().width(), 0)
        self.setLayout(layout := stack(controls, charts, under, grow=charts))
        layout.setSpacing(3)

    def rebuild(self) -> None:
        self.canvas.rebuild()
        self.loads.rebuild()
        levels = [*(self.canvas.scene.group_by if self.canvas.scene else ()), _NOTHING, _NOTHING]
        for box, header in zip((self.group_by, self.then_by), levels, strict=False):
            box.show_choice(header)
        self.then_by.setEnabled(levels[0] != _NOTHING)
        self.fold_closed.setChecked(self.state.view.folds_closed_time)

    def _groupings(self) -> list[str]:
        headers = self.state.columns.in_use if self.state.columns else []
        return [_NOTHING, *(each for each in headers if each not in (JOB, START, "End"))]

    def _regroup(self) -> None:
        boxes: tuple[QComboBox, ...] = self.group_by, self.then_by
        headers = [box.currentText() for box in boxes]
        chosen = headers[: headers.index(_NOTHING)] if _NOTHING in headers else headers
        self.state.change(group_by=tuple(dict.fromkeys(chosen)))

    def zoom_to(self, title: str) -> None:
        self.axis.show_hours(ZOOM_HOURS[title])
        for job in self.state.selection[:1]:
            self.canvas.reveal(job)

    def _sync_scroll_bars(self) -> None:
        axis, bar = self.axis, self._time_bar
        bar.blockSignals(True)
        bar.setRange(0, max(0, int((axis.length - axis.span) * _SCROLL_UNITS)))
        bar.setPageStep(int(axis.span * _SCROLL_UNITS))
        bar.setSingleStep(max(1, bar.pageStep() // 12))
        bar.setValue(int(axis.left * _SCROLL_UNITS))
        bar.blockSignals(False)
        self._grid_end.setFixedWidth(axis.gutter)
        self.canvas.grid_bar.setVisible(self.canvas.grid_bar.maximum() > 0)

    def _toggle_links(self) -> None:
        self.canvas.shows_links = not self.canvas.shows_links
        self.canvas.update()
