"""The import wizard: a preview with its guesses, then the account of every row."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import (
    QAbstractItemView,
    QComboBox,
    QDialog,
    QDoubleSpinBox,
    QFormLayout,
    QScrollArea,
    QSpinBox,
    QStackedWidget,
    QTableWidget,
    QTableWidgetItem,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from wrenchtime.core.excel.grids import cell_at, read_file
from wrenchtime.core.importing import memory
from wrenchtime.core.importing.account import account, headline
from wrenchtime.core.importing.formats import ListFile, read_list
from wrenchtime.core.importing.importer import Backlog, read_backlog
from wrenchtime.core.importing.merging import Merge, as_new_plan, into_plan
from wrenchtime.core.importing.rows import QuestionError
from wrenchtime.core.importing.table import Choices, Table, find_table
from wrenchtime.core.importing.vocabulary import ROLES
from wrenchtime.core.plan.cells import as_text
from wrenchtime.core.plan.lists import MOST_PEOPLE
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.records import Status
from wrenchtime.core.progress import Progress
from wrenchtime.gui import theme
from wrenchtime.gui.widgets import button, having, label, panel, row, stack, tooltip
from wrenchtime.gui.worker import Worker

_PREVIEW_ROWS, _LISTED_LINES = 60, 500
_ANSWERS: dict[str, dict[str, Any]] = {
    "day_first": {"As the file shows": None, "Day first": True, "Month first": False},
    "decimal_comma": {"As the file shows": None, "1,5": True, "1.5": False},
    "unit_hours": {"As the file shows": None, "Minutes": 1 / 60, "Hours": 1.0, "Days of 8 h": 8.0},
    "is_history": {"A backlog": False, "Past work": True},
    "encoding": {"As the file shows": None}
    | {
        name: name
        for name in ("utf-8", "cp1252", "cp1250", "cp1251", "cp850", "cp874", "gbk", "shift_jis")
    },
}
_ASKING = {
    "day_first": "Choose under Dates.",
    "decimal_comma": "Choose under Decimals.",
    "unit_hours": "Choose under Durations.",
    "default_hours": "Set a default duration, or say which column holds them.",
}
_GONE = {"keep them": None, "mark them done": Status.DONE, "cancel them": Status.CANCELLED}


class ImportWizard(QDialog):
    def __init__(self, parent: QWidget, path: Path, open_plan: Plan | None) -> None:
        super().__init__(parent)
        self._path, self._open_plan = path, open_plan
        self.choices = Choices()
        self._file: ListFile | None = None
        self.backlog: Backlog | None = None
        self.merge: Merge | None = None
        self.worker = Worker(self)
        self.worker.finished.connect(self._show_reading)
        self.worker.refused.connect(self._complain)
        self.finished.connect(self.worker.shut_down)
        self.verdict, self.complaint = (
            label("Reading…", "heading", wrap=True),
            label(role="error", wrap=True),
        )
        self.pages = QStackedWidget()
        self.pages.addWidget(self._columns_page())
        self.pages.addWidget(self._result_page())
        self.back = button("Back", partial(self._turn_to, 0))
        self.next = button("Next", self._advance, "primary")
        buttons = row(
            self.verdict, self.back, self.next, button("Cancel", self.reject), grow=self.verdict
        )
        self.setLayout(stack(self.pages, self.complaint, buttons, margin=12, grow=self.pages))
        self.setWindowTitle(f"Import {path.name}")
        self.resize(1100, 620)
        self._turn_to(0)
        self._read(recall=True)

    @property
    def is_update(self) -> bool:
        return self.target.currentIndex() == 1

    @property
    def headline(self) -> str:
        return headline(self.backlog) if self.backlog else ""

    def _columns_page(self) -> QWidget:
        self.sheet, self.header_row = (
            QComboBox(),
            having(QSpinBox(), minimum=1, maximum=9999, keyboardTracking=False),
        )
        self.sheet.textActivated.connect(
            lambda name: self._choose(sheet=name, header_row=None, roles={})
        )
        self.header_row.valueChanged.connect(
            lambda number: self._choose(header_row=number, roles={})
        )
        self.answers = {name: QComboBox() for name in _ANSWERS}
        for name, box in self.answers.items():
            box.addItems(list(_ANSWERS[name]))
            box.textActivated.connect(
                lambda text, name=name: self._choose(**{name: _ANSWERS[name][text]})
            )
        self.default_hours = having(
            QDoubleSpinBox(),
            suffix=" h",
            specialValueText="None",
            maximum=9999,
            keyboardTracking=False,
        )
        self.default_hours.valueChanged.connect(
            lambda hours: self._choose(default_hours=hours or None)
        )
        self.preview = having(
            QTableWidget(),
            editTriggers=QAbstractItemView.EditTrigger.NoEditTriggers,
            wordWrap=False,
        )
        self.preview.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        titles = (
            "Sheet",
            "Header row",
            "Dates",
            "Decimals",
            "Durations",
            "The list is",
            "Encoding",
            "Default duration",
        )
        controls = (self.sheet, self.header_row, *self.answers.values(), self.default_hours)
        options = [
            stack(label(title, "faint"), each) for title, each in zip(titles, controls, strict=True)
        ]
        heading = label(
            "Check what each column means. Your choices are remembered for the next list like this."
        )
        return panel(stack(heading, row(*options, None), self.preview))

    def _result_page(self) -> QWidget:
        self.target, self.gone = QComboBox(), QComboBox()
        self.target.addItems(
            ["Make a new plan", *(["Update the open plan, by id"] if self._open_plan else [])]
        )
        self.gone.addItems([f"Jobs gone from the list: {what}" for what in _GONE])
        for box in (self.target, self.gone):
            box.activated.connect(self._merge)
        self.report = having(QTreeWidget(), headerHidden=True, wordWrap=True)
        self._crews = having(QScrollArea(), widgetResizable=True, minimumWidth=250)
        self.crew_sizes: dict[str, QSpinBox] = {}
        crews = stack(label("How many are in each new crew?", "heading"), self._crews)
        return panel(
            stack(row(self.target, self.gone, None), row(self.report, crews, grow=self.report))
        )

    def _choose(self, **answers: Any) -> None:
        if "encoding" in answers:
            self._file, answers["roles"] = None, {}
        self.choices = replace(self.choices, **answers)
        self._read()

    def _read(self, *, recall: bool = False) -> None:
        path, known, chosen = self._path, self._file, self.choices

        def work(_: Progress) -> tuple[ListFile, Choices, Table, Backlog | PlanError]:
            file = known or read_list(read_file(path), path.name, chosen.encoding)
            choices = memory.recall(find_table(file, chosen), chosen) if recall else chosen
            try:
                backlog = read_backlog(file, choices)
            except PlanError as error:
                return file, choices, find_table(file, choices), error
            return file, choices, backlog.table, backlog

        self.next.setEnabled(False)
        self.worker.start(work)

    def _complain(self, error: PlanError) -> None:
        asking = f". {_ASKING[error.choice]}" if isinstance(error, QuestionError) else ""
        self.complaint.setText("\n".join(map(str, error.problems[:4])) + asking)
        self.verdict.clear()

    def _show_reading(self, reading: tuple[ListFile, Choices, Table, Backlog | PlanError]) -> None:
        self._file, self.choices, table, result = reading
        self.backlog = None if isinstance(result, PlanError) else result
        self.next.setEnabled(self.backlog is not None)
        self.verdict.setText(self.headline)
        self.complaint.clear()
        if isinstance(result, PlanError):
            self._complain(result)
        self.sheet.clear()
        self.sheet.addItems([grid.name for grid in self._file.grids])
        self.sheet.setCurrentText(table.sheet)
        for name, box in self.answers.items():
            box.setCurrentIndex(list(_ANSWERS[name].values()).index(getattr(self.choices, name)))
        for spin in (self.header_row, self.default_hours):
            spin.blockSignals(True)
        self.header_row.setValue(table.header_row)
        self.default_hours.setValue(self.choices.default_hours or 0)
        for spin in (self.header_row, self.default_hours):
            spin.blockSignals(False)
        self._fill_preview(table)

    def _fill_preview(self, table: Table) -> None:
        preview, numbers = self.preview, list(table.rows)[:_PREVIEW_ROWS]
        skipped = {each.row: each.why for each in self.backlog.skipped} if self.backlog else {}
        roles = {position: role for role, position in table.columns.items()}
        preview.setRowCount(len(numbers) + 1)
        preview.setColumnCount(len(table.headers))
        preview.setHorizontalHeaderLabels(table.headers)
        preview.setVerticalHeaderLabels(["Means", *map(str, numbers)])
        for position, header in enumerate(table.headers):
            box = having(QComboBox(), maxVisibleItems=24, focusPolicy=Qt.FocusPolicy.StrongFocus)
            box.addItem("(keep as it is)", "")
            for role, title in sorted(ROLES.items(), key=lambda item: item[1]):
                box.addItem(title, role)
            box.setCurrentIndex(box.findData(roles.get(position, "")))
            box.activated.connect(
                lambda _, box=box, header=header: self._map(header, box.currentData())
            )
            preview.setCellWidget(0, position, box)
            preview.setColumnWidth(
                position, max(150, self.fontMetrics().horizontalAdvance(header) + 24)
            )
            for line, number in enumerate(numbers, 1):
                item = QTableWidgetItem(as_text(cell_at(table.rows[number], position)))
                if number in skipped:
                    item.setBackground(QColor(theme.current().warning_wash))
                    item.setToolTip(tooltip(f"Skipped: {skipped[number]}"))
                preview.setItem(line, position, item)

    def _map(self, header: str, role: str) -> None:
        others = {
            h: r for h, r in self.choices.roles.items() if h != header and not (role and r == role)
        }
        self._choose(roles=others | {header: role})

    def _turn_to(self, page: int) -> None:
        self.pages.setCurrentIndex(page)
        self.back.setVisible(page == 1)
        self.next.setText(("Next", "Import")[page])
        self.next.setEnabled(self.backlog is not None)

    def _advance(self) -> None:
        if not self.backlog:
            return
        if self.pages.currentIndex() == 0:
            known = self._open_plan.job_named if self._open_plan else {}
            self.target.setCurrentIndex(int(any(job.name in known for job in self.backlog.jobs)))
            self._turn_to(1)
            self._merge()
            return
        self._merge()
        if self.merge:
            with suppress(PlanError):  # Not being remembered is no reason to lose the import.
                memory.remember(self.backlog.table, self.choices)
            self.accept()

    def _merge(self) -> None:
        assert self.backlog
        self.choices = replace(
            self.choices, crew_sizes={n: box.value() for n, box in self.crew_sizes.items()}
        )
        self.gone.setVisible(self.is_update)
        self.report.clear()
        self.complaint.clear()
        try:
            if self.is_update and self._open_plan:
                gone = list(_GONE.values())[self.gone.currentIndex()]
                self.merge = into_plan(self._open_plan, self.backlog, self.choices, gone)
            else:
                self.merge = as_new_plan(self.backlog, self.choices)
        except PlanError as error:
            self.merge = None
            self._complain(error)
            return
        for heading, lines in account(self.backlog, self.merge, is_update=self.is_update).items():
            section = QTreeWidgetItem(self.report, [f"{heading} ({len(lines):,})"])
            for line in lines[:_LISTED_LINES]:
                QTreeWidgetItem(section, [line]).setToolTip(0, tooltip(line))
            section.setExpanded(len(lines) <= 20)
        form, self.crew_sizes = QFormLayout(), {}
        for crew in self.merge.new_crews:
            self.crew_sizes[crew.name] = having(
                QSpinBox(), maximum=MOST_PEOPLE, value=crew.size or 0
            )
            form.addRow(label(crew.name), self.crew_sizes[crew.name])
        self._crews.setWidget(
            panel(form) if self.crew_sizes else label("  The list brings no new crew.", "faint")
        )
