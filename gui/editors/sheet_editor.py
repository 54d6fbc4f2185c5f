"""A sheet's table, with its search box and its commands for rows."""

from dataclasses import dataclass, replace

from PySide6.QtCore import QModelIndex, QTimer, Signal
from PySide6.QtWidgets import QHeaderView, QLineEdit, QWidget

from wrenchtime.core import wording
from wrenchtime.core.plan import edits
from wrenchtime.core.plan.assumed_costs import BUILT_IN_PRIORITIES
from wrenchtime.core.plan.columns import Column, Record, Sheet, column
from wrenchtime.core.plan.leavers import what_goes_with
from wrenchtime.core.plan.plan import JOBS, NAMED_SHEETS, PEOPLE, PRIORITIES, SETTINGS, SETUPS, Plan
from wrenchtime.core.plan.repeat_preview import preview
from wrenchtime.core.plan.repeat_words import Repeats
from wrenchtime.core.plan.routine_records import Routine
from wrenchtime.core.plan.value_kinds import Name
from wrenchtime.gui.document import Document
from wrenchtime.gui.editors.column_menu import ColumnControls
from wrenchtime.gui.editors.form import ask_for
from wrenchtime.gui.editors.sheet_model import SettingsModel, SheetModel
from wrenchtime.gui.editors.sheet_view import SheetView
from wrenchtime.gui.widgets import action, ask, button, label, menu_button, row, stack

_AFTER_DELETING = {
    JOBS: "Those links will be removed.",
    SETUPS: "They will move up to the set-up above.",
}


@dataclass(frozen=True)
class Naming(Record):
    name: str = column("Name", Name(), "Whatever refers to it follows.", "", required=True)


def ask_for_name(
    parent: QWidget, document: Document, sheet: Sheet, title: str, name: str
) -> str | None:
    """A name that the sheet does not have yet."""
    answer = ask_for(parent, document, title, Naming(name))
    if isinstance(answer, Naming) and answer.name in document.plan.ids(sheet):
        document.said.emit(f"There is already a {sheet.noun} called {answer.name}.")
        return None
    return answer.name if isinstance(answer, Naming) else None


def _effects_of_deleting(plan: Plan, sheet: Sheet, positions: set[int]) -> str:
    if sheet is PEOPLE:
        return "\n".join(what_goes_with(plan, positions))
    lines = [
        f"{other.name} ({len(rows):,}): {wording.listed(rows, 5)}"
        for other, rows in edits.referrers(plan, sheet, positions).items()
    ]
    after = _AFTER_DELETING.get(sheet, "They keep the name, and are marked if they need it.")
    return "\n".join(["These refer to it:", *lines, "", after]) if lines else ""


def delete_rows(parent: QWidget, document: Document, sheet: Sheet, positions: list[int]) -> None:
    """Delete, but first say what refers to the rows."""
    if detail := _effects_of_deleting(document.plan, sheet, set(positions)):
        names = dict.fromkeys(sheet.label(document.plan.records(sheet)[p]) for p in positions)
        if not ask(parent, f"Delete {wording.listed(list(names))}?", detail, "Delete"):
            return
    if positions:
        document.apply("Delete rows", edits.without_rows(document.plan, sheet, set(positions)))


class SheetEditor(QWidget):
    wanted = Signal()
    """The cursor is about to go to a cell, so a page that hides the table should show it."""

    def __init__(self, document: Document, sheet: Sheet) -> None:
        super().__init__()
        self.document, self.sheet = document, sheet
        self.model = (SettingsModel if sheet is SETTINGS else SheetModel)(document, sheet)
        self.view = SheetView(self.model)
        self.search = QLineEdit(placeholderText="Search", clearButtonEnabled=True)
        self._count, self._hint = label(role="faint"), label(role="faint", wrap=True)
        self.toolbar = row(label(sheet.name, "headline"), self._count, None)
        self.parts = stack(self.toolbar, self.view, self._hint, grow=self.view)
        self.setLayout(self.parts)
        if sheet is not SETTINGS:
            self._add_row_commands()
        self.view.selectionModel().currentChanged.connect(self._show_hint)
        self.view.typing.connect(self._show_typing)
        self.view.itemDelegate().closeEditor.connect(self._show_hint)
        self.model.refiltered.connect(self._show_hint)
        document.assessed.connect(self._show_hint)
        self._show_hint()

    def _add_row_commands(self) -> None:
        view = self.view
        self.columns = ColumnControls(view)
        action(view, "Insert row", self.insert_row, "Ctrl++", "Ins", local=True)
        action(view, "Duplicate rows", self.duplicate_rows, "Ctrl+Shift+D", local=True)
        action(view, "Delete rows", self.delete_rows, "Ctrl+-", local=True)
        if self.sheet in NAMED_SHEETS:
            action(view, f"Rename {self.sheet.noun} everywhere…", self.rename, local=True)
        shown = menu_button("Columns", self.columns.fill_with_columns)
        self._sort_button = button(
            "Sort and filter", self._open_column_menu, tip="By the current column"
        )
        self.search.setMaximumWidth(190)
        for control in (
            button("Add", self.add_row),
            button("Duplicate", self.duplicate_rows),
            button("Delete", self.delete_rows),
            self._sort_button,
            shown,
            self.search,
        ):
            self.toolbar.addWidget(control)
        # Searching thousands of rows takes a moment, so it waits for a pause in the typing.
        pause = QTimer(self, singleShot=True, interval=150)
        pause.timeout.connect(self._apply_search)
        self.search.textChanged.connect(lambda: pause.start())
        self.document.opened.connect(self.search.clear)

    def _apply_search(self) -> None:
        if self.model.search != self.search.text():
            self.model.search = self.search.text()
            self.model.refilter()

    def _open_column_menu(self) -> None:
        below = self._sort_button.mapToGlobal(self._sort_button.rect().bottomLeft())
        self.columns.open_menu(max(0, self.view.currentIndex().column()), below)

    def _show_hint(self) -> None:
        model, cell = self.model, self.view.currentIndex()
        total, shown = len(model.records), len(model.shown)
        if self.sheet is not SETTINGS:
            self._count.setText(f"{shown:,} of {total:,}" if shown < total else f"{total:,}")
        editor = self.view.indexWidget(cell)
        self._show_typing(editor.text() if isinstance(editor, QLineEdit) else None)

    def _show_typing(self, typed: str | None) -> None:
        cell = self.view.currentIndex()
        self._hint.setText(self._next_dates(cell, typed) or self._hint_for(cell))

    def _next_dates(self, cell: QModelIndex, typed: str | None) -> str:
        if not cell.isValid():
            return ""
        position, declared = self.model.place(cell)
        if not (isinstance(declared, Column) and isinstance(declared.kind, Repeats)):
            return ""
        records = self.model.records
        routine = records[position] if position < len(records) else Routine()
        told = preview(
            self.document.plan, routine, routine.text(declared) if typed is None else typed
        )
        return told and f"{declared.header}: {told}"

    def _hint_for(self, cell: QModelIndex) -> str:
        if not self.model.records:
            return f"{self.sheet.help} Type in the first row, or paste rows from Excel."
        if not cell.isValid():
            return self.sheet.help
        declared = self.model.place(cell)[1]
        if not isinstance(declared, Column):
            return f"{declared}: your own column, kept as it is."
        return f"{declared.header}: {self.model.complaint_at(cell) or declared.help}"

    def go_to(self, position: int, header: str) -> None:
        self.wanted.emit()
        self.view.select_positions([position], header)

    def add_row(self) -> None:
        self.go_to(len(self.model.records), self.sheet.columns[0].header)
        self.view.edit(self.view.currentIndex())

    def insert_row(self) -> None:
        position = min(self.view.selected_positions(), default=len(self.model.records))
        blank = self.sheet.record()
        for declared, cell in self.model.blank_row.items():
            blank = blank.typed(declared, cell, self.document.reading)
        self.document.apply(
            "Insert row", edits.with_rows(self.document.plan, self.sheet, position, [blank])
        )
        self.go_to(position, self.sheet.columns[0].header)

    def duplicate_rows(self) -> None:
        self.view.setFocus()
        if positions := self.view.selected_positions():
            self.document.apply(
                "Duplicate rows", edits.duplicated(self.document.plan, self.sheet, positions)
            )
            copies = [positions[-1] + 1 + place for place in range(len(positions))]
            self.model.reveal(copies)
            self.view.select_positions(copies)

    def delete_rows(self) -> None:
        self.view.setFocus()  # Left on the button, each space typed would delete another row.
        delete_rows(self, self.document, self.sheet, self.view.selected_positions())

    def rename(self) -> None:
        for position in self.view.selected_positions()[:1]:
            old = self.model.records[position].name
            if new := ask_for_name(self, self.document, self.sheet, f"Rename {old}", old):
                self.document.apply(
                    "Rename", edits.renamed(self.document.plan, self.sheet, old, new)
                )


def settings_page(document: Document) -> SheetEditor:
    editor = SheetEditor(document, SETTINGS)
    editor.view.setColumnWidth(0, 260)
    editor.view.setWordWrap(True)
    editor.view.horizontalHeader().setStretchLastSection(True)
    editor.view.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
    editor.view.verticalHeader().setDefaultSectionSize(2 * editor.fontMetrics().height() + 8)
    return editor


def priorities_page(document: Document) -> SheetEditor:
    def add_built_in() -> None:
        plan = document.plan
        ranks = {row.rank for row in plan.priorities}
        missing = tuple(row for row in BUILT_IN_PRIORITIES if row.rank not in ranks)
        document.apply("Add built-in costs", replace(plan, priorities=plan.priorities + missing))

    editor = SheetEditor(document, PRIORITIES)
    tip = "A priority with no row here uses these. Add them to see and change them."
    editor.toolbar.insertWidget(3, button("Add the built-in costs", add_built_in, tip=tip))
    return editor
