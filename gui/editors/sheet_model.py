"""One table model for every sheet: it sorts and filters the view, and edits through undo."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from datetime import timedelta
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QFont

from wrenchtime.core.plan.cells import Cell, Notation, Reading, as_text, written
from wrenchtime.core.plan.columns import Column, Record, Sheet
from wrenchtime.core.plan.edits import Entry, typed_in
from wrenchtime.core.plan.plan import ASSETS, JOBS, ROUTINES, SETTINGS
from wrenchtime.core.plan.problems import Problem
from wrenchtime.core.plan.records import Job
from wrenchtime.core.plan.spans import Span
from wrenchtime.core.plan.value_kinds import Number
from wrenchtime.gui import theme
from wrenchtime.gui.document import Document
from wrenchtime.gui.editors.assumed_cells import assumed_text, why_not_a_fact
from wrenchtime.gui.editors.scheduled_columns import NOT_TYPED, ScheduledColumn, scheduled_columns
from wrenchtime.gui.widgets import tooltip

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
_TOP = QModelIndex()
_PLAIN = Notation()


def header_of(column: Column | str) -> str:
    return column if isinstance(column, str) else column.header


def cell_in(record: Record, column: Column | str) -> Cell:
    if isinstance(column, ScheduledColumn):
        return column.moment_of(record) if isinstance(record, Job) else None
    return record.extra.get(column) if isinstance(column, str) else record.cell(column)


def text_of(record: Record, column: Column | str, notation: Notation = _PLAIN) -> str:
    """Filters go by the plain notation, which no setting changes."""
    if isinstance(column, str | ScheduledColumn):
        return written(cell_in(record, column), notation)
    return record.text(column, notation)


def sort_key(record: Record, column: Column | str) -> tuple[int, Any]:
    cell = cell_in(record, column)
    if isinstance(column, Column) and isinstance(span := getattr(record, column.field, None), Span):
        return 0, float(span)
    if isinstance(cell, timedelta):
        return 0, cell / timedelta(hours=1)
    return (0, cell) if isinstance(cell, int | float) else (1, as_text(cell).casefold())


class SheetModel(QAbstractTableModel):
    """Its last row is always blank: typing there adds a record."""

    refiltered = Signal()

    def __init__(self, document: Document, sheet: Sheet) -> None:
        super().__init__(document)
        self.document, self.sheet = document, sheet
        self.records: tuple[Any, ...] = ()
        self.columns: list[Column | str] = list(sheet.columns)
        self._scheduled = scheduled_columns(document) if sheet is JOBS else []
        self._is_scheduled = False
        self.shown: list[int] = []
        """The position in the plan of each row."""
        self.search = ""
        self.filters: dict[str, set[str]] = {}
        self.sorting: tuple[str, bool] | None = None
        self.belongs: Callable[[Any], bool] = lambda _: True
        self.blank_row: dict[Column, Cell] = {}
        """What a new row starts with."""
        self._problems: dict[tuple[int | None, str], Problem] = {}
        self._always_shown: set[int] = set()
        self._notation = document.notation
        document.opened.connect(self._forget_view)
        document.changed.connect(self._follow_plan)
        document.assessed.connect(self._follow_problems)
        self._follow_plan()
        self._follow_problems()

    @property
    def first_typed(self) -> int:
        """The place of the sheet's own first column."""
        return self.columns.index(self.sheet.columns[0])

    def place(self, index: Index) -> tuple[int, Column | str]:
        """The record's position and the column behind a cell."""
        return self.position(index.row()), self.columns[index.column()]

    def position(self, row: int) -> int:
        return (
            self.shown[row] if row < len(self.shown) else len(self.records) + row - len(self.shown)
        )

    def cell_of(self, position: int, header: str) -> QModelIndex:
        headers = list(map(header_of, self.columns))
        if position < len(self.records) and position not in self.shown:
            self.reveal([position])
        row = self.shown.index(position) if position in self.shown else len(self.shown)
        return self.index(row, headers.index(header) if header in headers else self.first_typed)

    def rowCount(self, parent: Index = _TOP) -> int:
        return 0 if parent.isValid() else len(self.shown) + 1

    def columnCount(self, parent: Index = _TOP) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        shown = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        return shown if index.column() < self.first_typed else shown | Qt.ItemFlag.ItemIsEditable

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        if orientation == Qt.Orientation.Vertical:
            number = str(self.position(section) + 2) if section < len(self.shown) else "+"
            # These are wide, so their ids stay in view like a frozen column.
            if self.sheet in (JOBS, ROUTINES) and section < len(self.shown):
                number += f"   {self.records[self.shown[section]].name[:16]}"
            return number if role == Role.DisplayRole else None
        column = self.columns[section]
        header = header_of(column)
        if role == Role.ToolTipRole:
            return tooltip(
                column.help if isinstance(column, Column) else "Your own column, kept as it is."
            )
        arrow = {(header, False): " ↑", (header, True): " ↓"}.get(self.sorting or ("", False), "")
        return (
            f"{header}{arrow}{' ▼' * (header in self.filters)}"
            if role == Role.DisplayRole
            else None
        )

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        position, column = self.place(index)
        if position >= len(self.records) or role in (Role.DecorationRole, Role.CheckStateRole):
            return None
        if role == Role.TextAlignmentRole:
            is_number = isinstance(column, Column) and isinstance(column.kind, Number)
            side = (
                Qt.AlignmentFlag.AlignRight
                if is_number and self.sheet is not SETTINGS
                else Qt.AlignmentFlag.AlignLeft
            )
            return side | Qt.AlignmentFlag.AlignVCenter
        problem = self._problems.get((position, header_of(column)))
        if role == Role.BackgroundRole:
            colours = theme.current()
            if isinstance(column, ScheduledColumn):
                return QColor(colours.window)
            return problem and QColor(
                colours.warning_wash if problem.is_warning else colours.error_wash
            )
        record = self.records[position]
        if role == Role.EditRole:
            return text_of(record, column, self._notation)
        text, why_not = self.shown_text(record, column), why_not_a_fact(record, column)
        assumed = (
            "" if text or isinstance(column, str) else assumed_text(self.document, record, column)
        )
        if role == Role.DisplayRole:
            return f"{'▲' if problem.is_warning else '✖'} {text}" if problem else text or assumed
        if role == Role.ToolTipRole:
            told = "Assumed, since it is blank." if assumed else text
            told = why_not or told
            told = self.complaint_at(index) or told
            return tooltip(told) if told else None
        if (assumed or why_not) and role == Role.ForegroundRole:
            return QColor(theme.current().faint)
        if (assumed or why_not) and role == Role.FontRole:
            font = QFont()
            font.setItalic(True)
            return font
        return None

    def shown_text(self, record: Record, column: Column | str) -> str:
        """An asset shows with its name. Editing and copying take its id alone."""
        text = text_of(record, column, self._notation)
        is_asset = isinstance(column, Column) and column.kind.target == ASSETS.name
        return self.document.plan.asset_title(text) if is_asset else text

    def complaint_at(self, index: Index) -> str:
        """What is wrong with a cell, quoting it as it is shown."""
        position, column = self.place(index)
        problem = self._problems.get((position, header_of(column)))
        if problem and problem.value and position < len(self.records):
            record = self.records[position]
            if problem.value == text_of(record, column):
                problem = replace(problem, value=text_of(record, column, self._notation))
        return problem.sentence if problem else ""

    def enter(self, title: str, entries: Sequence[Entry], reading: Reading | None = None) -> None:
        """Type into any number of cells, as one undo step."""
        count, given = len(self.records), entries
        entries = [entry for entry in given if not isinstance(entry.column, ScheduledColumn)]
        if given and not entries:
            self.document.said.emit(NOT_TYPED)
        filled = {
            entry.position for entry in entries if entry.position >= count and as_text(entry.cell)
        }
        new = {old: count + place for place, old in enumerate(sorted(filled))}
        entries = [
            e._replace(position=new.get(e.position, e.position))
            for e in entries
            if e.position < count or e.position in new
        ]
        if entries:
            starts = [
                Entry(p, column, cell)
                for p in new.values()
                for column, cell in self.blank_row.items()
            ]
            plan = typed_in(
                self.document.plan,
                self.sheet,
                [*starts, *entries],
                reading or self.document.reading,
            )
            split = self._split_off(entries)
            self.document.apply(title, plan)
            if split in plan.names.get(self.sheet.name, ()):
                self.document.said.emit(
                    f"{split} has other rows. To rename them all, right-click and choose Rename."
                )

    def _split_off(self, entries: Sequence[Entry]) -> str:
        """The name that one of a crew's or timetable's rows is about to lose, if any."""
        position, column, _ = entries[0]
        is_rename = (
            len(entries) == 1 and column is self.sheet.columns[0] and position < len(self.records)
        )
        return (
            self.sheet.label(self.records[position]) if is_rename and not self.sheet.unique else ""
        )

    def reveal(self, positions: Iterable[int]) -> None:
        """Show these rows whatever the filters say."""
        self._always_shown = set(positions)
        self._rebuild()

    def refilter(self) -> None:
        self.reveal(())

    def _forget_view(self) -> None:
        self.search, self.filters, self.sorting, self.records = "", {}, None, ()
        self._problems = {}
        self.refilter()

    def _follow_plan(self) -> None:
        before, records = self.records, self.document.plan.records(self.sheet)
        self._notation = self.document.notation
        was_scheduled, self._is_scheduled = self._is_scheduled, bool(self.document.plan.schedule)
        if records is before and was_scheduled == self._is_scheduled:
            return
        own = dict.fromkeys(header for record in records for header in record.extra)
        source = self.document.plan.source
        if source and self.sheet.name in source.layouts:
            own = dict.fromkeys(source.layouts[self.sheet.name].own_columns) | own
        scheduled = (c for c in self._scheduled if self._is_scheduled and c.header not in own)
        columns: list[Column | str] = [*scheduled, *self.sheet.columns, *own]
        # As in Excel, an edit or a row added at the end moves no row and hides none.
        is_added = (before or len(records) == 1) and records[: len(before)] == before
        is_in_place = len(records) == len(before) or is_added
        if columns != self.columns or not is_in_place:
            self.beginResetModel()
            self.records, self.columns = records, columns
            # A row that was just typed or pasted stays in view, whatever the filters say.
            kept = {*self.shown, *range(len(before), len(records))}
            self._always_shown = kept if is_in_place else set()
            self.shown = self._rows_to_show()
            self.endResetModel()
        elif len(records) > len(before):
            self.beginInsertRows(
                _TOP, len(self.shown) + 1, len(self.shown) + len(records) - len(before)
            )
            self.records = records
            self.shown += range(len(before), len(records))
            self.endInsertRows()
        self.records = records
        self._repaint()
        self.refiltered.emit()

    def _follow_problems(self) -> None:
        problems = reversed(self.document.assessment.problems)
        self._problems = {(p.index, p.column): p for p in problems if p.sheet == self.sheet.name}
        self._repaint()

    def _repaint(self) -> None:
        self.dataChanged.emit(
            self.index(0, 0), self.index(self.rowCount() - 1, self.columnCount() - 1)
        )
        self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, self.rowCount() - 1)

    def _rebuild(self) -> None:
        self.beginResetModel()
        self.shown = self._rows_to_show()
        self.endResetModel()
        self.refiltered.emit()

    def _rows_to_show(self) -> list[int]:
        named = {header_of(column): column for column in self.columns}
        filters = [(named[h], values) for h, values in self.filters.items() if h in named]
        words = self.search.casefold().split()

        def passes(record: Record) -> bool:
            if not self.belongs(record) or any(
                text_of(record, c) not in kept for c, kept in filters
            ):
                return False
            line = (
                " ".join(self.shown_text(record, c) for c in self.columns).casefold()
                if words
                else ""
            )
            return all(word in line for word in words)

        rows = [
            p for p, record in enumerate(self.records) if p in self._always_shown or passes(record)
        ]
        if self.sorting and self.sorting[0] in named:
            column, descending = named[self.sorting[0]], self.sorting[1]
            rows.sort(key=lambda p: sort_key(self.records[p], column), reverse=descending)
            rows.sort(
                key=lambda p: not text_of(self.records[p], column)
            )  # Blanks go last either way.
        return rows


class SettingsModel(SheetModel):
    """The one Settings record on its side: a row for each setting, with its help beside it."""

    def place(self, index: Index) -> tuple[int, Column | str]:
        return 0, self.sheet.columns[index.row()]

    def cell_of(self, position: int, header: str) -> QModelIndex:
        headers = [column.header for column in self.sheet.columns]
        return self.index(headers.index(header) if header in headers else 1, 0)

    def rowCount(self, parent: Index = _TOP) -> int:
        return 0 if parent.isValid() else len(self.sheet.columns)

    def columnCount(self, parent: Index = _TOP) -> int:
        return 0 if parent.isValid() else 2

    def flags(self, index: Index) -> Qt.ItemFlag:
        is_fixed = index.column() or self.sheet.columns[index.row()].field == "format"
        return Qt.ItemFlag.NoItemFlags if is_fixed else super().flags(index)

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        if role != Role.DisplayRole:
            return None
        is_side = orientation == Qt.Orientation.Vertical
        return self.sheet.columns[section].header if is_side else ("Value", "Meaning")[section]

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if index.column() == 0:
            return super().data(index, role)
        if role == Role.ForegroundRole:
            return QColor(theme.current().faint)
        return (
            self.sheet.columns[index.row()].help
            if role in (Role.DisplayRole, Role.ToolTipRole)
            else None
        )
