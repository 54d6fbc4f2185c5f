"""The ticks that choose sheets, crews and days."""

from collections.abc import Container, Mapping
from dataclasses import replace
from typing import Generic, TypeVar

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QCheckBox, QComboBox, QGridLayout, QScrollArea, QSpinBox, QWidget

from wrenchtime.core.plan.dates import short_day
from wrenchtime.core.reports.hand_out_choice import (
    MOST_HOURS_AHEAD,
    TITLES,
    HandOut,
    HandOutChoice,
    LookAhead,
)
from wrenchtime.core.reports.look_ahead import ways_to_divide
from wrenchtime.core.views.job_columns import CREW, DAY, JobColumns
from wrenchtime.core.views.job_filter import JobFilter
from wrenchtime.gui import theme
from wrenchtime.gui.widgets import button, having, label, menu_text, panel, row, stack, tooltip

Key = TypeVar("Key")
_ABOUT = {
    HandOut.DAY: "For each crew and day: its jobs in order, with room to write.",
    HandOut.PERSON: "For each person and day: their jobs, with whom, and any handover.",
    HandOut.WEEK: "For each crew: its whole week at a glance.",
    HandOut.LIST: "For each crew: the week's jobs with no fixed days, to give out each morning.",
    HandOut.STOPS: "For production: when each asset must be down.",
    HandOut.GANTT: "Every job as a bar.",
    HandOut.LEFT_OUT: "The open jobs that are not in the schedule, and why.",
    HandOut.AHEAD: "The next shifts from Now: what starts, what it waits for, and its float.",
}
_MOST_FILTER_LETTERS = 160


class _Ticks(QWidget, Generic[Key]):
    changed = Signal()

    def __init__(self, title: str, names: Mapping[Key, str], chosen: Container[Key] | None) -> None:
        super().__init__()
        self.boxes = {key: QCheckBox(menu_text(name)) for key, name in names.items()}
        for key, box in self.boxes.items():
            box.setChecked(chosen is None or key in chosen)
            box.clicked.connect(self.changed)
        listed = stack(*self.boxes.values(), None, margin=4)
        listed.setSpacing(2)
        self._area = QScrollArea(widgetResizable=True)
        self._area.setWidget(panel(listed))
        self._area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.all = button("All", lambda: self._tick_all(True))
        self.none = button("None", lambda: self._tick_all(False))
        head = row(label(title, "heading"), None, self.all, self.none)
        self.setLayout(stack(head, self._area, grow=self._area))

    def _tick_all(self, is_ticked: bool) -> None:
        for box in self.boxes.values():
            box.setChecked(is_ticked)
        self.changed.emit()

    def showEvent(self, event: QEvent) -> None:
        if first := next((box for box in self.boxes.values() if box.isChecked()), None):
            self._area.ensureWidgetVisible(first)

    def chosen(self) -> tuple[Key, ...] | None:
        ticked = tuple(key for key, box in self.boxes.items() if box.isChecked())
        return None if len(ticked) == len(self.boxes) else ticked


class _LookAheadFields(QWidget):
    changed = Signal()

    def __init__(self, given: LookAhead, headers: list[str]) -> None:
        super().__init__()
        self.hours = QSpinBox(minimum=1, maximum=MOST_HOURS_AHEAD, singleStep=12, suffix=" h")
        having(self.hours, accessibleName="Hours ahead", keyboardTracking=False, value=given.hours)
        self.by = having(QComboBox(), accessibleName="Look-ahead by", minimumContentsLength=12)
        self.by.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.by.addItems(list(dict.fromkeys([*headers, given.by])))
        self.by.setCurrentText(given.by)
        self.hours.valueChanged.connect(self.changed)
        self.by.currentIndexChanged.connect(self.changed)
        self.setLayout(row(label("Look ahead"), self.hours, label("by"), self.by, None))

    def chosen(self) -> LookAhead:
        return LookAhead(self.hours.value(), self.by.currentText())


class ChoicePanel(QWidget):
    changed = Signal()

    def __init__(self, columns: JobColumns, choice: HandOutChoice) -> None:
        super().__init__()
        self._given, crew_days = choice, columns.crew_days
        people = sorted(crew_days.outcome.model.plan.person_named, key=str.casefold)
        sheets = [sheet for sheet in HandOut if people or sheet != HandOut.PERSON]
        self.sheets = {sheet: QCheckBox(TITLES[sheet]) for sheet in sheets}
        grid = QGridLayout()
        for place, (sheet, box) in enumerate(self.sheets.items()):
            box.setChecked(sheet in (choice.sheets or ()))
            box.setToolTip(_ABOUT[sheet])
            box.clicked.connect(self.changed)
            grid.addWidget(box, *divmod(place, (len(sheets) + 1) // 2)[::-1])
        crews = sorted(crew_days.crews, key=str.casefold)
        self.crews = _Ticks("Crews", {crew: crew for crew in crews}, choice.crews)
        self.days = _Ticks("Days", {day: short_day(day) for day in crew_days.days}, choice.days)
        self.people = _Ticks("People", {name: name for name in people}, choice.people)
        self.look_ahead = _LookAheadFields(
            choice.look_ahead or LookAhead(), ways_to_divide(columns)
        )
        for part in (self.crews, self.days, self.people, self.look_ahead):
            part.changed.connect(self.changed)
        self.filtered = QCheckBox("Only the jobs that the board shows")
        self.filtered.setChecked(bool(choice.jobs))
        self.filtered.clicked.connect(self._on_filtered)
        words = str(choice.jobs)
        shown = words[:_MOST_FILTER_LETTERS] + "…" * (len(words) > _MOST_FILTER_LETTERS)
        in_words = label(f"({shown})", "faint", wrap=True)
        in_words.setToolTip(tooltip(words))
        lists = row(self.crews, self.days)
        heading = label("Sheets", "heading")
        parts = heading, grid, self.look_ahead, lists, self.people, self.filtered, in_words
        self.setLayout(layout := stack(*parts, grow=lists))
        layout.setStretchFactor(self.people, 1)
        self.changed.connect(self._show_what_applies)
        for widget in () if choice.jobs else (self.filtered, in_words):
            widget.hide()
        if theme.current() is theme.DARK:  # The style's own empty box barely shows there.
            for box in self.findChildren(QCheckBox):
                palette = box.palette()
                palette.setColor(QPalette.ColorRole.Base, QColor(theme.DARK.line))
                box.setPalette(palette)
        self._on_filtered()

    def _show_what_applies(self) -> None:
        box = self.sheets.get(HandOut.PERSON)
        self.people.setVisible(bool(box and box.isChecked()))
        self.look_ahead.setVisible(self.sheets[HandOut.AHEAD].isChecked())

    def _filter(self) -> JobFilter:
        return self._given.jobs if self.filtered.isChecked() else JobFilter()

    def _on_filtered(self) -> None:
        """A tick that the filter overrules would promise a sheet that does not come."""
        for crew, box in self.crews.boxes.items():
            box.setHidden(not self._filter().allows(CREW, crew))
        for day, box in self.days.boxes.items():
            box.setHidden(not self._filter().allows(DAY, short_day(day)))
        self.changed.emit()

    def choice(self) -> HandOutChoice:
        return replace(
            self._given,
            sheets=tuple(sheet for sheet, box in self.sheets.items() if box.isChecked()),
            crews=self.crews.chosen(),
            days=self.days.chosen(),
            jobs=self._filter(),
            people=self.people.chosen(),
            look_ahead=self.look_ahead.chosen() if self.sheets[HandOut.AHEAD].isChecked() else None,
        )
