"""Choose hand-outs, see them, and print or save them."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QPageRanges
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QComboBox, QDialog, QLineEdit, QSpinBox, QWidget

from wrenchtime.core import wording
from wrenchtime.core.plan.dates import short_day
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.progress import Progress
from wrenchtime.core.reports.hand_out_choice import HandOut, HandOutChoice
from wrenchtime.core.reports.hand_outs import usual_sheets
from wrenchtime.core.reports.paper import Paper, page_numbers
from wrenchtime.core.reports.report_files import write_report
from wrenchtime.core.reports.selection import Selection
from wrenchtime.core.views.job_columns import JobColumns
from wrenchtime.gui.document import Document
from wrenchtime.gui.file_commands import FileCommands
from wrenchtime.gui.hand_outs import printers
from wrenchtime.gui.hand_outs.choice_panel import ChoicePanel
from wrenchtime.gui.hand_outs.page_preview import PagePreview
from wrenchtime.gui.hand_outs.printed_pages import PrintedPages
from wrenchtime.gui.help_viewer import give_help
from wrenchtime.gui.preferences import remember_list, remembered_list
from wrenchtime.gui.widgets import Item, button, having, label, open_at, panel, row, stack
from wrenchtime.gui.worker import Worker

_SHEETS_KEY = "hand-outs"
_NO_PRINTER = "No printer is installed. Save as PDF instead."
_MOST_ROWS_AT_ONCE = 800
"""Up to here pages are laid out in a blink, so a tick shows its effect in the same frame."""
_SIZE, _LEFT_WIDTH = (1240, 640), 350


class HandOutDialog(QDialog):
    """It closes once its pages are out, and stays as it is if they could not be."""

    def __init__(
        self,
        parent: QWidget,
        document: Document,
        filing: FileCommands,
        columns: JobColumns,
        choice: HandOutChoice,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Print hand-outs")
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        give_help(self, "hand-outs")
        self._document, self._filing, self._columns = document, filing, columns
        self._remembers_sheets = choice.sheets is None
        if choice.sheets is None:
            last = tuple(sheet for sheet in HandOut if sheet in remembered_list(_SHEETS_KEY))
            choice = replace(choice, sheets=last or usual_sheets(Selection(columns, choice)))
        self._pages: PrintedPages | None = None
        self.ticks, self.preview = ChoicePanel(columns, choice), PagePreview()
        self.worker, self.typesetter = Worker(self), Worker(self)
        self._build(printers.installed())
        self.paper.setCurrentText(choice.paper)
        self._take_printers_paper()
        self._connect()
        self._lay_out()

    def _build(self, names: list[str]) -> None:
        self.printer = having(QComboBox(), accessibleName="Printer", minimumContentsLength=18)
        self.printer.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.printer.addItems(names)
        self.paper = having(QComboBox(), accessibleName="Paper")
        self.paper.addItems(list(Paper))
        self.copies = having(QSpinBox(minimum=1, maximum=99), accessibleName="Copies")
        self.ranges = having(QLineEdit(placeholderText="All, or 2-3,5"), accessibleName="Pages")
        self.count, self.complaint = label(role="heading"), label(role="error", wrap=True)
        self.print_button = button("&Print", self._print, "primary" * bool(names))
        self.system_button = button("More…", self._ask_system, tip="The system's print dialog")
        self.pdf_button = button(
            "Save as P&DF", lambda: self._save(".pdf"), "primary" * (not names)
        )
        self.excel_button = button("Save as &Excel", lambda: self._save(".xlsx"))
        (self.print_button if names else self.pdf_button).setDefault(True)
        printing: Item = label(_NO_PRINTER, wrap=True)
        if names:
            printing = row(label("Printer"), self.printer, self.system_button, grow=self.printer)
        settings = row(label("Pages"), self.ranges, label("Copies"), self.copies, self.paper)
        self._choices = panel(stack(self.ticks, printing, settings, grow=self.ticks))
        self._choices.setFixedWidth(max(_LEFT_WIDTH, self._choices.minimumSizeHint().width()))
        self.copies.setEnabled(bool(names))
        buttons = self.print_button, self.pdf_button, self.excel_button
        foot = row(
            self.count, self.complaint, *buttons, button("Cancel", self.reject), grow=self.complaint
        )
        right = stack(self.preview, foot, grow=self.preview)
        self.setLayout(row(self._choices, right, margin=10, grow=right))
        open_at(self, *_SIZE)

    def _connect(self) -> None:
        self.ticks.changed.connect(self._lay_out)
        self.paper.currentIndexChanged.connect(self._lay_out)
        self.printer.currentIndexChanged.connect(self._take_printers_paper)
        self.ranges.textChanged.connect(self._show_pages)
        self.typesetter.finished.connect(self._take_pages)
        self.typesetter.refused.connect(self._take_no_pages)
        self.worker.reported.connect(lambda _, text: self.count.setText(text))
        self.worker.busy_changed.connect(self._enable)
        self.worker.finished.connect(self._finish)
        self.worker.refused.connect(self._complain)

    def _take_printers_paper(self) -> None:
        if self.printer.count() and (paper := printers.usual_paper(self.printer.currentText())):
            self.paper.setCurrentText(paper)

    def _lay_out(self) -> None:
        choice = replace(self.ticks.choice(), paper=Paper(self.paper.currentText()))
        selection = Selection(self._columns, choice)
        self.typesetter.abandon()
        if sum(map(len, selection.stints.values())) > _MOST_ROWS_AT_ONCE:
            self._take_no_pages("Laying out the pages…")
            self.count.clear()
            self.typesetter.start(partial(PrintedPages, selection))
            return
        try:
            self._take_pages(PrintedPages(selection, Progress()))
        except PlanError as error:
            self._take_no_pages(error)

    def _take_pages(self, pages: PrintedPages) -> None:
        self._pages = pages
        self._show_pages()

    def _take_no_pages(self, why: PlanError | str) -> None:
        self._pages = None
        self.preview.say(str(why))
        self._show_pages()

    def _show_pages(self) -> None:
        self.complaint.clear()
        count = "No pages"
        if self._pages:
            total = len(self._pages.pages)
            count = wording.counted(total, "page")
            try:
                numbers = page_numbers(self.ranges.text(), total)
            except PlanError as error:
                self.preview.say(str(error))
            else:
                self.preview.show_pages(self._pages, numbers)
                count = f"{len(numbers):,} of " * (len(numbers) < total) + count
        self.count.setText(count)
        self._enable()

    def _enable(self) -> None:
        is_idle = not self.worker.is_busy
        has_pages = is_idle and bool(self.preview.numbers)
        self._choices.setEnabled(is_idle)
        for each in (self.print_button, self.system_button):
            each.setEnabled(has_pages and bool(self.printer.count()))
        self.pdf_button.setEnabled(has_pages)
        self.excel_button.setEnabled(is_idle and self._pages is not None)

    def _complain(self, error: PlanError) -> None:
        self._show_pages()
        self.complaint.setText(str(error))

    def _prepared(self, pages: PrintedPages) -> QPrinter:
        return printers.prepared(self.printer.currentText(), pages, self.copies.value())

    def _print(self) -> None:
        if self._pages:
            self._send(self._prepared(self._pages), self._pages, self.preview.numbers)

    def _ask_system(self) -> None:
        if not (pages := self._pages):
            return
        printer, ranges = self._prepared(pages), QPageRanges()
        if len(self.preview.numbers) < len(pages.pages):
            for number in self.preview.numbers:
                ranges.addPage(number)
            printer.setPrintRange(QPrinter.PrintRange.PageRange)
            printer.setPageRanges(ranges)
        dialog = QPrintDialog(printer, self)
        dialog.setMinMax(1, len(pages.pages))
        is_accepted = dialog.exec()
        dialog.deleteLater()
        if is_accepted:
            try:
                numbers = page_numbers(printers.asked_ranges(printer), len(pages.pages))
            except PlanError as error:
                self._complain(error)
            else:
                self._send(printer, pages, numbers)

    def _send(self, printer: QPrinter, pages: PrintedPages, numbers: list[int]) -> None:
        name = printer.printerName() or printer.outputFileName()
        said = f"Sent {wording.counted(len(numbers), 'page')} to {name}"

        def work(progress: Progress) -> Callable[[], None]:
            printers.send(printer, pages, numbers, progress)
            return lambda: self._document.said.emit(said)

        self.worker.start(work)

    def _save(self, suffix: str) -> None:
        if not (pages := self._pages):
            return
        name, numbers = (
            _file_name(self._document.name, pages.selection) + suffix,
            self.preview.numbers,
        )
        own_path = self._document.path

        def work(path: Path, progress: Progress) -> Callable[[], None]:
            warning = write_report(
                pages.selection, path, own_path, lambda _: pages.pdf(numbers, progress)
            )
            return lambda: self._filing.tell_saved(path, warning)

        if path := self._filing.choose_to_write("Save hand-outs", name, f"Hand-outs (*{suffix})"):
            self.count.setText("Saving…")
            self.worker.start(lambda progress: work(path, progress))

    def _finish(self, tell: Callable[[], None]) -> None:
        if self._remembers_sheets:
            remember_list(_SHEETS_KEY, list(self.ticks.choice().sheets or ()))
        self.accept()
        tell()

    def done(self, result: int) -> None:
        self.worker.shut_down()
        self.typesetter.shut_down()
        super().done(result)


def _file_name(plan: str, selection: Selection) -> str:
    """One crew's or one day's is named for them, so that the next does not replace it."""
    days = [short_day(selection.date_of(day)) for day in selection.days]
    about = [each[0] for each in (selection.crews, days) if len(each) == 1]
    return re.sub(r'[<>:"/\\|?*\x00-\x1f]', "-", " ".join([plan, *(about or ["hand-outs"])]))
