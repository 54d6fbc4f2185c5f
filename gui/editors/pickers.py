"""A field for any kind of column. It can always be typed in; some kinds add a picker."""

from datetime import date, datetime, time
from functools import partial
from typing import cast

from PySide6.QtCore import QDate, Qt, QTime, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QCalendarWidget,
    QCompleter,
    QFormLayout,
    QHeaderView,
    QLineEdit,
    QListWidget,
    QScrollArea,
    QSpinBox,
    QTimeEdit,
    QWidget,
    QWidgetAction,
)

from wrenchtime.core.plan.cells import CellError, as_text
from wrenchtime.core.plan.columns import Column
from wrenchtime.core.plan.horizon import horizon_of
from wrenchtime.core.plan.needs_and_links import MOST_PEOPLE, Links, Need, Needs
from wrenchtime.core.plan.people_records import Persons, Skills
from wrenchtime.core.plan.plan import ASSETS, SHEET_NAMED
from wrenchtime.core.plan.repeat_words import EXAMPLES, Repeats
from wrenchtime.core.plan.skills import cover_by_skill
from wrenchtime.core.plan.value_kinds import Day, Moment, References, Until
from wrenchtime.gui.document import Document
from wrenchtime.gui.editors.tick_list import TickList
from wrenchtime.gui.theme import arrow_down
from wrenchtime.gui.widgets import button, having, label, panel, popup_menu, row, stack


def suggestions(document: Document, column: Column) -> list[str]:
    if isinstance(column.kind, Repeats):
        return list(EXAMPLES)
    plan, target = document.plan, SHEET_NAMED.get(column.kind.target or "")
    names = [*column.kind.choices(), *(plan.ids(target) if target else ())]
    if target is ASSETS:  # An asset needs no row of its own.
        names += sorted({job.asset for job in plan.jobs} - {"", *names})
    return names


class Field(QLineEdit):
    picked = Signal()

    def __init__(self, document: Document, column: Column, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document, self._column = document, column
        self._has_picker = isinstance(column.kind, Moment | Repeats) or bool(
            column.kind.target or column.kind.choices()
        )
        if self._has_picker:
            opener = self.addAction(arrow_down(), QLineEdit.ActionPosition.TrailingPosition)
            opener.setToolTip("Choose (Alt+Down)")
            opener.triggered.connect(self.open_picker)
        # Only where the value must be one of these: elsewhere completing would change a new name.
        if column.kind.choices():
            completer = QCompleter(list(column.kind.choices()), self)
            completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
            completer.setCompletionMode(QCompleter.CompletionMode.InlineCompletion)
            self.setCompleter(completer)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Down and event.modifiers() & Qt.KeyboardModifier.AltModifier:
            self.open_picker()
        else:
            super().keyPressEvent(event)

    def open_picker(self) -> None:
        if not self._has_picker:
            return
        kind, self._menu = self._column.kind, popup_menu(self)
        builders = (Moment, self._calendar), (Needs, self._crews), (Persons | Skills, self._ticks)
        build = next((each for suits, each in builders if isinstance(kind, suits)), self._names)
        holder = QWidgetAction(self._menu)
        holder.setDefaultWidget(picker := build())
        self._menu.addAction(holder)
        self._menu.popup(self.mapToGlobal(self.rect().bottomLeft()))
        picker.setFocus()

    def _pick(self, text: str) -> None:
        self._menu.close()
        self.setText(text)
        self.picked.emit()

    def _value(self) -> object:
        try:
            return self._column.parse(self.text(), self._document.reading)
        except CellError:
            return None

    def _calendar(self) -> QWidget:
        value, is_day = self._value(), isinstance(self._column.kind, Day)
        shown = value if isinstance(value, date) else horizon_of(self._document.plan).start
        if isinstance(self._column.kind, Until):
            # 00:00 stands for the whole day here, so Set alone changes nothing.
            shown = cast(date, Until.as_whole_day(shown) if value else cast(datetime, shown).date())
        calendar, clock = QCalendarWidget(), QTimeEdit()
        # Its rows may be no lower than a header's, which our style pads: the last would be cut off.
        for header in calendar.findChildren(QHeaderView):
            header.setMinimumSectionSize(1)
        calendar.setFirstDayOfWeek(Qt.DayOfWeek.Monday)
        calendar.setSelectedDate(QDate(shown.year, shown.month, shown.day))
        clock.setDisplayFormat("HH:mm")
        if isinstance(shown, datetime):
            clock.setTime(QTime(shown.hour, shown.minute, shown.second))

        def pick() -> None:
            day = cast(date, calendar.selectedDate().toPython())
            at = cast(time, clock.time().toPython())
            self._pick(as_text(day if is_day or at == time() else datetime.combine(day, at)))

        calendar.activated.connect(pick)
        clock.setHidden(is_day)
        made = panel(stack(calendar, row(clock, None, button("Set", pick, "primary")), margin=6))
        made.setFocusProxy(calendar)
        return made

    def _crews(self) -> QWidget:
        needs = dict(cast(tuple[Need, ...], self._value() or ()))
        form, counts = QFormLayout(), {}
        for crew in dict.fromkeys([*suggestions(self._document, self._column), *needs]):
            counts[crew] = QSpinBox(maximum=MOST_PEOPLE, value=needs.get(crew, 0))
            form.addRow(label(crew), counts[crew])
        if not counts:
            form.addRow(label("Add crews in the Crews tab first."))
        crews = QScrollArea(widgetResizable=True)
        crews.setWidget(panel(form))

        def pick() -> None:
            self._pick(
                "; ".join(str(Need(crew, n.value())) for crew, n in counts.items() if n.value())
            )

        return panel(stack(crews, row(None, button("Set", pick, "primary")), margin=6))

    def _ticks(self) -> QWidget:
        plan = self._document.plan
        if isinstance(self._column.kind, Skills):
            notes = dict.fromkeys(sorted(cover_by_skill(plan), key=str.casefold), "")
            hint = "The first ticked is their own trade." if notes else "Type a new crew's name."
        else:
            notes = {name: ", ".join(each.skills) for name, each in plan.person_named.items()}
            hint = "Tick who must be on it." if notes else "Add People in the Crews tab first."
        made = TickList(notes, cast(tuple[str, ...], self._value() or ()), hint)
        made.picked.connect(self._pick)
        return made

    def _names(self) -> QWidget:
        names, search = (
            having(QListWidget(), uniformItemSizes=True),
            QLineEdit(placeholderText="Search"),
        )
        every = suggestions(self._document, self._column)
        plan, target = self._document.plan, self._column.kind.target
        jobs = plan.job_named if target == "Jobs" else {}
        title = plan.asset_title if target == ASSETS.name else str
        lines = {
            f"{name}  {jobs[name].description}" if name in jobs else title(name): name
            for name in every
        }

        def narrow(text: str) -> None:
            names.clear()
            names.addItems([line for line in lines if text.casefold() in line.casefold()][:500])
            names.setCurrentRow(0)

        def pick(_: object = None) -> None:
            if item := names.currentItem():
                is_list = isinstance(self._column.kind, Links | References)
                kept = [self.text()] if is_list and self.text() else []
                self._pick("; ".join([*kept, lines[item.text()]]))

        narrow("")
        search.textChanged.connect(narrow)
        for signal in (names.itemClicked, names.itemActivated, search.returnPressed):
            signal.connect(partial(pick))
        is_long = len(every) > 8
        search.setHidden(not is_long)
        names.setFixedHeight(names.fontMetrics().height() * (min(len(every), 10) + 2) * 6 // 5)
        made = panel(stack(search, names, margin=4))
        made.setFocusProxy(search if is_long else names)
        return made
