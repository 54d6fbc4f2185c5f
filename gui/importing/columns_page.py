"""The wizard's first page: which column holds each thing that matters, and then all the rest."""

from functools import partial
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QDoubleSpinBox, QSpinBox, QTabWidget, QWidget

from wrenchtime.core import wording
from wrenchtime.core.excel.grids import cell_at
from wrenchtime.core.importing.choices import Choices
from wrenchtime.core.importing.vocabulary import SHARED_ROLES, Subject, roles_of
from wrenchtime.core.plan.cells import as_text
from wrenchtime.gui import theme
from wrenchtime.gui.importing.column_examples import examples, key_roles, without
from wrenchtime.gui.importing.controls import Picker, cell, plain_table
from wrenchtime.gui.importing.proposal import ProposedImport
from wrenchtime.gui.widgets import having, label, panel, row, stack, tooltip

_PREVIEW_ROWS = 60
_AS_SHOWN = {"As the file shows": None}
_ENCODINGS = ("utf-8", "cp1252", "cp1250", "cp1251", "cp850", "cp874", "gbk", "shift_jis")
_QUESTIONS: dict[str, tuple[str, dict[str, Any]]] = {
    "day_first": ("Dates", _AS_SHOWN | {"Day first": True, "Month first": False}),
    "decimal_comma": ("Decimals", _AS_SHOWN | {"1,5": True, "1.5": False}),
    "unit_hours": (
        "Durations are in",
        _AS_SHOWN | {"Seconds": 1 / 3600, "Minutes": 1 / 60, "Hours": 1.0, "Days of 8 h": 8.0},
    ),
    "encoding": ("Encoding", _AS_SHOWN | {name: name for name in _ENCODINGS}),
}
_LISTS: dict[str, dict[str, Any]] = {
    "Work to do": {"is_history": False, "routines": False, "people": False},
    "Past work": {"is_history": True, "routines": False, "people": False},
    "Routines (PMs)": {"is_history": False, "routines": True, "people": False},
    "People (a roster)": {"is_history": False, "routines": False, "people": True},
}
_GROUPS = _AS_SHOWN | {"Yes": True, "No": False}
_TITLES = {
    "name": "Id",
    "work": "Work (person-hours)",
    "listed_start": "Start",
    "listed_end": "End",
}


class ColumnsPage(QWidget):
    chosen = Signal(object)
    """Changes to the choices."""

    def __init__(self) -> None:
        super().__init__()
        self.choices, self._headers = Choices(), list[str]()
        self._subject = Subject.JOBS
        self.pickers: dict[str, Picker] = {}
        self.meanings = plain_table("Meaning", "Column in the list", "For example")
        self.meanings.setColumnWidth(0, 170)
        self.meanings.setColumnWidth(1, 260)
        self.preview = plain_table()
        self.preview.verticalHeader().show()
        self.views = QTabWidget()
        self.views.addTab(self.meanings, "What matters")
        self.views.addTab(self.preview, "All columns")
        self.kind = Picker(lambda changes: self._choose(**changes))
        self.groups = Picker(lambda answer: self._choose(has_groups=answer))
        self._about_groups = panel(row(label("Rows are grouped under their asset"), self.groups))
        top = row(label("The list is", "heading"), self.kind, None, self._about_groups)
        self.setLayout(stack(top, self.views, row(*self._options(), None), grow=self.views))

    def _options(self) -> list[Any]:
        afresh: dict[str, Any] = {"roles": {}, "unused_roles": frozenset()}
        self.sheet = Picker(lambda name: self._choose(sheet=name, header_row=None, **afresh))
        self.header_row = having(QSpinBox(), minimum=1, maximum=9999, keyboardTracking=False)
        self.header_row.valueChanged.connect(lambda n: self._choose(header_row=n, **afresh))
        self.default_hours = having(
            QDoubleSpinBox(),
            suffix=" h",
            specialValueText="None",
            maximum=9999,
            keyboardTracking=False,
        )
        self.default_hours.valueChanged.connect(lambda h: self._choose(default_hours=h or None))
        self.answers = {name: Picker(partial(self._answer, name)) for name in _QUESTIONS}
        controls: dict[str, QWidget] = {
            "No estimate takes": self.default_hours,
            **{_QUESTIONS[name][0]: picker for name, picker in self.answers.items()},
            "Sheet": self.sheet,
            "Header row": self.header_row,
        }
        self.sheet.setMaximumWidth(130)
        options = {each: panel(stack(label(t, "faint"), each)) for t, each in controls.items()}
        self._about_durations = [options[self.default_hours], options[self.answers["unit_hours"]]]
        return list(options.values())

    def _choose(self, **changes: Any) -> None:
        self.chosen.emit(changes)

    def _answer(self, name: str, value: Any) -> None:
        self._choose(**{name: value}, **({"roles": {}} if name == "encoding" else {}))

    def _map(self, header: str, role: str) -> None:
        """An empty header leaves the role with no column, and an empty role the column unread."""
        choices = self.choices
        single = role if role and role not in SHARED_ROLES else None
        roles = {h: r for h, r in choices.roles.items() if h != header and r != single}
        unused = choices.unused_roles - {role} if header else choices.unused_roles | {role}
        self._choose(roles=roles | ({header: role} if header else {}), unused_roles=unused)

    def point_at(self, choice: str) -> None:
        controls = {**self.answers, "default_hours": self.default_hours, "sheet": self.sheet}
        controls |= {"is_history": self.kind, "routines": self.kind, "has_groups": self.groups}
        controls.get(choice, self.views).setFocus()

    def show_proposal(self, made: ProposedImport) -> None:
        table = made.table
        self.sheet.offer({grid.name: grid.name for grid in made.file.grids}, table.sheet)
        for name, picker in self.answers.items():
            picker.offer(_QUESTIONS[name][1], getattr(self.choices, name))
        kind = {"is_history": self.choices.is_history, "routines": bool(self.choices.routines)}
        self.kind.offer(_LISTS, kind | {"people": bool(self.choices.people)})
        for each in self._about_durations:
            each.setVisible(not self.choices.people)
        self.groups.offer(_GROUPS, self.choices.has_groups)
        self._about_groups.setVisible(bool(self.choices.routines))
        jobs = made.backlog.jobs if made.backlog else []
        assumed = next((job.assumed_hours for job in jobs if job.has_assumed_duration), None)
        if made.routines and made.routines.merge.assumed:
            assumed = made.routines.merge.assumed[0].duration_hours
        with QSignalBlocker(self.header_row), QSignalBlocker(self.default_hours):
            self.header_row.setValue(table.header_row)
            self.default_hours.setValue(self.choices.default_hours or assumed or 0)
        self.views.setTabText(1, f"All {wording.counted(len(table.headers), 'column')}")
        self._fill_meanings(made)
        self._fill_preview(made)

    def _fill_meanings(self, made: ProposedImport) -> None:
        table = made.table
        known = roles_of(table.subject)
        roles = [r for r, lack in key_roles(made).items() if lack is not None or r in table.columns]
        if (table.subject, roles) != (self._subject, list(self.pickers)):
            self._subject, titles = table.subject, {} if self.choices.people else _TITLES
            self.meanings.setRowCount(0)
            self.meanings.setRowCount(len(roles))
            self.pickers = {role: Picker(partial(self._map, role=role)) for role in roles}
            for line, role in enumerate(roles):
                self.meanings.setItem(line, 0, cell(titles.get(role, known[role].title)))
                # Or it would shrink to its text, and no longer fill its cell.
                self.pickers[role].setSizeAdjustPolicy(
                    Picker.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
                )
                self.meanings.setCellWidget(line, 1, self.pickers[role])
        offered = {"(none)": ""} | {header: header for header in table.headers}
        for line, role in enumerate(roles):
            is_found = role in table.columns
            self.pickers[role].offer(offered, table.header(role) if is_found else "")
            if not is_found:
                item = cell(without(made, role), is_faint=True)
            elif role in table.guessed:
                item = cell(f"A guess; check it:  {examples(made, role)}", is_doubtful=True)
            else:
                item = cell(examples(made, role) or "It is empty.")
            self.meanings.setItem(line, 2, item)

    def _fill_preview(self, made: ProposedImport) -> None:
        preview, table = self.preview, made.table
        numbers = list(table.rows)[:_PREVIEW_ROWS]
        skipped = {each.row: each.why for each in made.skipped}
        roles = {position: role for role, position in table.columns.items()} | table.shared
        titles = {role.title: name for name, role in roles_of(table.subject).items()}
        offered = {"(keep as it is)": ""} | dict(sorted(titles.items()))
        preview.setRowCount(len(numbers) + 1)
        preview.setColumnCount(len(table.headers))
        preview.setHorizontalHeaderLabels(table.headers)
        preview.setVerticalHeaderLabels(["Means", *map(str, numbers)])
        for position, header in enumerate(table.headers):
            picker = preview.cellWidget(0, position)
            if table.headers != self._headers or not isinstance(picker, Picker):
                preview.setCellWidget(0, position, picker := Picker(partial(self._map, header)))
                width = self.fontMetrics().horizontalAdvance(header) + 24
                preview.setColumnWidth(position, max(150, width))
            picker.offer(offered, roles.get(position, ""))
            for line, number in enumerate(numbers, 1):
                item = cell(as_text(cell_at(table.rows[number], position)))
                if number in skipped:
                    item.setData(Qt.ItemDataRole.ForegroundRole, QColor(theme.current().faint))
                    item.setToolTip(tooltip(f"Skipped: it {skipped[number]}"))
                preview.setItem(line, position, item)
        self._headers = table.headers
