"""Export and Print."""

from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from wrenchtime.core.progress import Progress
from wrenchtime.core.reports.hand_out_choice import HandOutChoice
from wrenchtime.core.reports.report_contents import outcome_to_report
from wrenchtime.core.reports.report_files import write_report
from wrenchtime.gui.document import Document
from wrenchtime.gui.file_commands import FileCommands
from wrenchtime.gui.printed_pages import LAYOUT, paint_pages, pdf_report
from wrenchtime.gui.worker import Worker

REPORTS = {".xlsx": "an Excel report", ".pdf": "a PDF", ".csv": "dates as CSV"}


class ReportCommands(QObject):
    def __init__(self, window: QWidget, document: Document, filing: FileCommands) -> None:
        super().__init__(window)
        self._window, self._document, self._filing = window, document, filing
        self.worker = Worker(self)
        self.worker.finished.connect(lambda saved: filing.tell_saved(*saved))

    def export(self, suffix: str) -> None:
        document = self._document
        path = self._filing.choose_to_write(
            "Export", f"{document.name} report{suffix}", f"Report (*{suffix})"
        )
        if path:
            plan, own_path = document.plan, document.path

            def work(_: Progress) -> tuple[Path, str]:
                warning = write_report(plan, path, own_path, pdf_report)[1]
                return path, warning

            self.worker.start(work)

    def print_schedule(self, choice: HandOutChoice | None = None) -> None:
        from PySide6.QtPrintSupport import QPrinter, QPrintPreviewDialog

        outcome = None
        with self._filing.attempt():
            outcome = outcome_to_report(self._document.plan)
        if outcome:
            printer = QPrinter(QPrinter.PrinterMode.HighResolution)
            printer.setPageLayout(LAYOUT)
            preview = QPrintPreviewDialog(printer, self._window)
            preview.paintRequested.connect(lambda device: paint_pages(device, outcome))
            preview.resize(1000, 680)
            preview.exec()
            preview.deleteLater()
