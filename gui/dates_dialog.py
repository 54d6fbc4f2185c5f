"""File, Send dates back."""

from pathlib import Path

from PySide6.QtWidgets import QDialog, QRadioButton, QWidget

from wrenchtime.core.importing.dates_back import dates_account
from wrenchtime.core.importing.dates_back.dated_files import Saved, suggested_name, write_dates
from wrenchtime.core.importing.dates_back.dated_list import DatedList, dated_list
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.gui.document import Document
from wrenchtime.gui.file_commands import FileCommands
from wrenchtime.gui.help_viewer import give_help
from wrenchtime.gui.widgets import button, having, label, panel, row, stack
from wrenchtime.gui.worker import Worker

_KINDS = ("Excel workbook (*.xlsx)", "CSV (*.csv)", "Text (*.txt *.tsv)")
_WIDTH, _MOST_LINES = 600, 8


class DatesDialog(QDialog):
    def __init__(self, parent: QWidget, document: Document, filing: FileCommands) -> None:
        super().__init__(parent)
        self._plan_path, self._filing = document.path, filing
        self._dated: DatedList | None = None
        self.headline = label("Filling in the dates…", "headline", wrap=True)
        self.columns, self.notes = label(wrap=True), label(wrap=True)
        self.complaint = having(label(role="error", wrap=True), visible=False)
        self.every, self.changed = having(QRadioButton(), checked=True), QRadioButton()
        self.saver = having(button("&Save…", self._save, "primary"), enabled=False, default=True)
        self._closer = button("Cancel", self.reject)
        choices = stack(row(self.every, None), row(self.changed, None))
        parts = stack(label("Columns to fill", "heading"), self.columns, self.notes, choices)
        parts.setSpacing(10)
        self._parts = having(panel(parts), visible=False)
        buttons = row(None, self.saver, self._closer)
        self.setLayout(stack(self.headline, self._parts, self.complaint, None, buttons, margin=12))
        self.setWindowTitle("Send dates back")
        give_help(self, "importing#dates-back-to-the-source")
        self._fit()
        self.worker, self.writer = Worker(self), Worker(self)
        self.worker.finished.connect(self._show_list)
        self.writer.finished.connect(lambda result: self._on_saved(*result))
        self.writer.busy_changed.connect(self._on_writing)
        for worker in (self.worker, self.writer):
            worker.refused.connect(self._complain)
            self.finished.connect(worker.shut_down)
        plan = document.plan
        self.worker.start(lambda _: dated_list(plan))

    def reject(self) -> None:
        if not self.writer.is_busy:  # The file would be written all the same.
            super().reject()

    def _fit(self) -> None:
        if layout := self.layout():
            layout.activate()
        self.resize(_WIDTH, self.heightForWidth(_WIDTH))

    def _show_list(self, dated: DatedList) -> None:
        self._dated = dated
        self.headline.setText(dates_account.headline(dated))
        self.columns.setText("\n".join(dates_account.column_lines(dated)))
        self.notes.setText("\n".join(f"• {note}" for note in dates_account.notes(dated)))
        self.notes.setVisible(bool(self.notes.text()))
        self.every.setText(f"&All rows ({len(dated.rows):,})")
        self.changed.setText(f"&Changed rows only ({len(dated.changed):,})")
        self.changed.setEnabled(bool(dated.changed))
        self.saver.setEnabled(True)
        self._parts.show()
        self.every.setFocus()
        self._fit()

    def _complain(self, error: PlanError) -> None:
        if not self._dated:
            self.headline.setText("The dates cannot go back yet.")
        self.complaint.setText("\n".join(str(error).splitlines()[:_MOST_LINES]))
        self.complaint.show()
        self._fit()

    def _on_writing(self, is_busy: bool) -> None:
        for widget in (self._parts, self.saver, self._closer):
            widget.setEnabled(not is_busy)

    def _save(self) -> None:
        assert self._dated
        dated, name = self._dated, suggested_name(self._dated.copy)
        kinds = sorted(_KINDS, key=lambda kind: Path(name).suffix not in kind)
        if path := self._filing.choose_to_write("Send dates back", name, ";;".join(kinds)):
            only, own = self.changed.isChecked(), self._plan_path
            self.complaint.hide()
            self.writer.start(lambda _: (path, write_dates(dated, path, own, changed_only=only)))

    def _on_saved(self, path: Path, saved: Saved) -> None:
        self._filing.tell_saved(path, saved.replaced)
        if not saved.caution:
            self.accept()
            return
        self.headline.setText(f"Saved {path.name}.")
        self._complain(PlanError(saved.caution))
        self._closer.setText("Close")


def send_dates_back(window: QWidget, document: Document, filing: FileCommands) -> None:
    dialog = DatesDialog(window, document, filing)
    dialog.exec()
    dialog.deleteLater()
