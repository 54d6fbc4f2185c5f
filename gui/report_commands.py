"""Export and Print."""

from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from wrenchtime.core.progress import Progress
from wrenchtime.core.reports.hand_out_choice import HandOutChoice
from wrenchtime.core.reports.report_contents import columns_to_report
from wrenchtime.core.reports.report_files import write_project, write_report
from wrenchtime.core.reports.selection import Selection
from wrenchtime.gui.document import Document
from wrenchtime.gui.file_commands import FileCommands
from wrenchtime.gui.hand_outs.printed_pages import pdf_report
from wrenchtime.gui.worker import Worker

REPORTS = {
    ".xlsx": "an Excel report",
    ".pdf": "a PDF",
    ".csv": "dates as CSV",
    ".xml": "MS Project XML",
}


class ReportCommands(QObject):
    def __init__(self, window: QWidget, document: Document, filing: FileCommands) -> None:
        super().__init__(window)
        self._window, self._document, self._filing = window, document, filing
        self.worker = Worker(self)
        self.worker.finished.connect(self._tell)

    def _tell(self, saved: tuple[Path, str, list[str]]) -> None:
        path, warning, notes = saved
        self._filing.tell_saved(path, warning)
        if notes:
            self._document.said.emit(" ".join((f"Saved {path.name}.", *notes)))

    def export(self, suffix: str) -> None:
        document = self._document
        path = self._filing.choose_to_write(
            "Export", f"{document.name} report{suffix}", f"Report (*{suffix})"
        )
        if path:
            plan, own_path = document.plan, document.path

            def work(_: Progress) -> tuple[Path, str, list[str]]:
                everything = Selection(columns_to_report(plan), HandOutChoice())
                if path.suffix.lower() == ".xml":
                    return path, *write_project(everything, path, own_path)
                return path, write_report(everything, path, own_path, pdf_report), []

            self.worker.start(work)

    def print_schedule(self, choice: HandOutChoice | None = None) -> None:
        """Opens the hand-outs' dialog. A choice with no sheets takes those printed last."""
        from wrenchtime.gui.hand_outs.hand_out_dialog import HandOutDialog

        dialog = None
        with self._filing.attempt():
            columns = columns_to_report(self._document.plan)
            dialog = HandOutDialog(
                self._window, self._document, self._filing, columns, choice or HandOutChoice()
            )
        if dialog:
            dialog.exec()
            dialog.deleteLater()
