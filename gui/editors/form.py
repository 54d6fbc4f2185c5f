"""A form for some columns of one record: a study's question, or a job's progress."""

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QDialog, QGridLayout, QWidget

from wrenchtime.core.plan.columns import Column, Record
from wrenchtime.core.plan.value_kinds import Text, YesNo
from wrenchtime.gui.document import Document
from wrenchtime.gui.editors.pickers import Field
from wrenchtime.gui.widgets import button, label, row, stack, tooltip


class Form(QWidget):
    edited = Signal()
    submitted = Signal()

    def __init__(
        self, document: Document, record: Record, columns: Sequence[Column], across: int
    ) -> None:
        super().__init__()
        self._document, self._record, self._columns = document, record, columns
        self.fields: dict[str, Field | QCheckBox] = {}
        self._filled: dict[str, str] = {}
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        for place, column in enumerate(columns):
            line, cell = divmod(place, across)
            field: Field | QCheckBox
            if isinstance(column.kind, YesNo):
                field = QCheckBox(column.header)
                field.toggled.connect(self.edited)
                grid.addWidget(field, line, 2 * cell, 1, 2)
            else:
                field = Field(document, column)
                letters = 24 if isinstance(column.kind, Text) else min(column.kind.width, 20)
                field.setMinimumWidth(
                    self.fontMetrics().horizontalAdvance("0") * (letters - 3) + 40
                )
                field.textEdited.connect(self.edited)
                field.picked.connect(self.edited)
                field.returnPressed.connect(self.submitted)
                grid.addWidget(label(column.header), line, 2 * cell)
                grid.addWidget(field, line, 2 * cell + 1)
            field.setToolTip(tooltip(column.help))
            field.setAccessibleName(column.header)
            self.fields[column.field] = field
        self.fill(record)

    def fill(self, record: Record) -> None:
        self._record = record
        for column in self._columns:
            field = self.fields[column.field]
            if isinstance(field, QCheckBox):
                field.setChecked(bool(getattr(record, column.field)))
            else:
                field.setText(record.text(column, self._document.notation))
                self._filled[column.field] = field.text()

    def record(self) -> Record:
        """The record as typed. Cells that cannot be read are in its `bad`."""
        record = self._record
        for column in self._columns:
            field = self.fields[column.field]
            cell = field.isChecked() if isinstance(field, QCheckBox) else field.text()
            if cell != self._filled.get(column.field):  # Untouched, it keeps every digit.
                record = record.typed(column, cell, self._document.reading)
        return record

    def faults(self) -> list[str]:
        headers = {column.field: column.header for column in self._columns}
        return [
            f"{headers[name]} {why}." for name, why in self.record().faults() if name in headers
        ]


def ask_for(
    parent: QWidget, document: Document, title: str, record: Record, fields: Sequence[str] = ()
) -> Record | None:
    """Let the planner fill in a record, or these fields of it. None if they cancel."""
    columns = {column.field: column for column in record.columns()}
    dialog, complaint = QDialog(parent), label(role="error", wrap=True)
    form = Form(document, record, [columns[name] for name in fields or columns], across=1)

    def accept() -> None:
        complaint.setText("\n".join(form.faults()))
        if not form.faults():
            dialog.accept()

    form.submitted.connect(accept)
    buttons = row(None, button("OK", accept, "primary"), button("Cancel", dialog.reject))
    dialog.setWindowTitle(title)
    dialog.setLayout(stack(form, complaint, buttons, margin=12))
    dialog.setMinimumWidth(360)
    answer = form.record() if dialog.exec() else None
    dialog.deleteLater()
    return answer
