"""The printers that are installed, and sending pages to one."""

from PySide6.QtCore import QMarginsF
from PySide6.QtGui import QPageLayout, QPageSize
from PySide6.QtPrintSupport import QPrinter, QPrinterInfo

from wrenchtime.core.progress import Progress
from wrenchtime.core.reports.paper import Paper
from wrenchtime.gui.hand_outs.printed_pages import PAGE_SIZES, PrintedPages


def installed() -> list[str]:
    """The default one first."""
    default = QPrinterInfo.defaultPrinterName()
    return sorted(QPrinterInfo.availablePrinterNames(), key=lambda name: name != default)


def usual_paper(name: str) -> Paper | None:
    size = QPrinterInfo.printerInfo(name).defaultPageSize().id()
    return next((paper for paper, known in PAGE_SIZES.items() if known == size), None)


def connect(name: str) -> QPrinter:
    return QPrinter(QPrinterInfo.printerInfo(name), QPrinter.PrinterMode.HighResolution)


def prepared(name: str, pages: PrintedPages, copies: int) -> QPrinter:
    printer = connect(name)
    printer.setDocName(pages.title)
    printer.setPageSize(QPageSize(PAGE_SIZES[pages.paper]))
    printer.setPageOrientation(QPageLayout.Orientation.Landscape)
    printer.setCopyCount(copies)
    printer.setCollateCopies(True)
    return printer


def asked_ranges(printer: QPrinter) -> str:
    """What the system's dialog was told. Blank is all."""
    is_range = printer.printRange() == QPrinter.PrintRange.PageRange
    return printer.pageRanges().toString() if is_range else ""


def send(printer: QPrinter, pages: PrintedPages, numbers: list[int], progress: Progress) -> None:
    # The pages bring their own margins.
    printer.setFullPage(True)
    printer.setPageMargins(QMarginsF())
    printer.setPageOrientation(QPageLayout.Orientation.Landscape)
    if printer.pageOrder() == QPrinter.PageOrder.LastPageFirst:
        numbers = numbers[::-1]
    if not printer.supportsMultipleCopies():
        numbers = numbers * printer.copyCount()
    pages.print_on(printer, numbers, progress, printer.abort)
