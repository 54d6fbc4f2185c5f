"""Hand-outs as pages, for the preview, a printer or a PDF."""

from collections.abc import Callable, Sequence
from itertools import accumulate

from PySide6.QtCore import QBuffer, QMarginsF, QRectF
from PySide6.QtGui import QPagedPaintDevice, QPageLayout, QPageSize, QPainter, QPdfWriter

from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.progress import CancelledError, Progress
from wrenchtime.core.reports.hand_out_tables import TICK_BOX
from wrenchtime.core.reports.hand_outs import hand_outs
from wrenchtime.core.reports.pagination import (
    HEADINGS_HEIGHT,
    LINE,
    PADDING,
    TITLE_HEIGHT,
    TITLE_SIZE,
    TYPE_SIZE,
    PageRow,
    TablePage,
    head_lines,
    table_pages,
)
from wrenchtime.core.reports.paper import FOOTER, LEADING, MARGIN, Paper, page_numbers
from wrenchtime.core.reports.report_contents import title_of
from wrenchtime.core.reports.selection import Selection
from wrenchtime.core.reports.week_pages import GAP, Look, WeekPage
from wrenchtime.gui.hand_outs.page_canvas import (
    FAINT,
    FINENESS,
    INK,
    RULE,
    WASH,
    FontWidths,
    PageCanvas,
)
from wrenchtime.gui.hand_outs.printed_bars import PrintedBars

PAGE_SIZES = {Paper.A4: QPageSize.PageSizeId.A4, Paper.LETTER: QPageSize.PageSizeId.Letter}
_TICK_BOX = 10


class PrintedPages:
    """Laid out at once, and drawn only when asked for. Pages are numbered from 1."""

    def __init__(self, selection: Selection, progress: Progress) -> None:
        self.selection, self.paper = selection, selection.choice.paper
        self.title = title_of(selection.outcome)
        self.pages: list[TablePage | WeekPage] = []
        width_of = FontWidths().__getitem__
        for part in hand_outs(selection):
            progress.check(0, "")
            if isinstance(part, WeekPage):
                self.pages.append(part)
            else:
                self.pages += table_pages(part, self.paper, width_of)

    def draw(self, painter: QPainter, number: int, sheet: QRectF) -> None:
        """As large as it goes on the sheet, which includes the margins."""
        (width, height), page = self.paper.size, self.pages[number - 1]
        scale = min(sheet.width() / width, sheet.height() / height)
        painter.save()
        painter.translate(sheet.left() + MARGIN * scale, sheet.top() + MARGIN * scale)
        painter.scale(scale / FINENESS, scale / FINENESS)
        canvas = PageCanvas(painter)
        if isinstance(page, WeekPage):
            self._week(canvas, page, self._head(canvas, page.title, page.summary, page.notice))
        else:
            top = self._head(canvas, page.title, page.section.summary, page.table.notice)
            if page.rows:
                self._table(canvas, page, top)
        canvas.set_type(7.5, colour=FAINT)
        top = self.paper.height + FOOTER - 7.5 * LEADING
        canvas.text(0, top, self.paper.width - 100, self.title)
        canvas.text(0, top, self.paper.width, f"Page {number} of {len(self.pages)}", right=True)
        painter.restore()

    def _head(self, canvas: PageCanvas, title: str, summary: str, notice: str) -> float:
        """Gives where it ends."""
        canvas.set_type(TITLE_SIZE, bold=True)
        canvas.text(0, 0, self.paper.width, title)
        top = float(TITLE_HEIGHT)
        for text in (summary, notice):
            canvas.set_type(TYPE_SIZE, bold=text is notice)
            for line in head_lines(text, self.paper):
                canvas.text(0, top, self.paper.width, line)
                top += LINE
        return top + PADDING

    def _table(self, canvas: PageCanvas, page: TablePage, top: float) -> None:
        lefts, width = [0, *accumulate(page.widths)], self.paper.width
        tops = list(accumulate((row.height for row in page.rows), initial=top + HEADINGS_HEIGHT))
        canvas.box(QRectF(0, top, width, HEADINGS_HEIGHT), fill=WASH)
        canvas.set_type(TYPE_SIZE, bold=True)
        for place, lines in enumerate(page.headings):
            left, room = lefts[place] + PADDING, page.widths[place] - 2 * PADDING
            for n, line in enumerate(lines):
                y = top + (HEADINGS_HEIGHT - len(lines) * LINE) / 2 + n * LINE
                canvas.text(left, y, room, line, right=page.table.headings[place].is_figure)
        bars = None
        if page.section.days:
            area = QRectF(lefts[-2], tops[0], page.widths[-1], tops[-1] - tops[0])
            bars = PrintedBars(canvas, self.selection.outcome, page.section.days, area)
            bars.draw_scale()
        for row, y in zip(page.rows, tops, strict=False):
            if not row.is_joined or row is page.rows[0]:
                canvas.line((0, y), (width, y), RULE)
            _cells(canvas, page, row, lefts, y)
            if bars and row.row.task:
                bars.draw_bar(row.row.task, y + row.height / 2)
        for left in lefts[1:-1]:
            canvas.line((left, top), (left, tops[-1]), RULE)
        canvas.set_type(TYPE_SIZE, bold=True)
        for row, y in zip(page.rows, tops, strict=False):
            if row.is_subheading:
                canvas.box(QRectF(0, y, width, row.height), fill=WASH, edge=RULE)
                canvas.text(PADDING, y + PADDING / 2, width - 2 * PADDING, row.row.under)
        canvas.box(QRectF(0, top, width, tops[-1] - top), edge=RULE)

    def _week(self, canvas: PageCanvas, page: WeekPage, top: float) -> None:
        width, most = self.paper.width / len(page.columns), max(map(len, page.columns))
        pitch = min(page.pitch, (self.paper.height - top) / most)  # A long notice takes some room.
        lead = (pitch - page.size * LEADING) / 2
        for place, lines in enumerate(page.columns):
            left = place * width
            for n, (look, entry, clock) in enumerate(lines):
                y, is_head = top + n * pitch, look in (Look.DAY, Look.LOAD)
                if is_head:
                    canvas.box(QRectF(left, y, width, pitch), fill=WASH)
                if look in (Look.DAY, Look.JOB):
                    canvas.line((left, y), (left + width, y), RULE if is_head else WASH)
                canvas.set_type(page.size, bold=True)
                canvas.text(left + GAP / 2, y + lead, page.clock_width - 2, clock.text)
                canvas.set_type(page.size, bold=look is Look.DAY)
                indent = 0 if is_head else page.clock_width
                canvas.text(left + GAP / 2 + indent, y + lead, width - GAP - indent, entry.text)
            canvas.box(QRectF(left, top, width, most * pitch), edge=RULE)

    def print_on(
        self,
        device: QPagedPaintDevice,
        numbers: Sequence[int],
        progress: Progress,
        give_up: Callable[[], object] = lambda: None,
    ) -> None:
        """`give_up` is called on a stop, before the pages drawn so far would be sent."""
        painter = QPainter()
        if not painter.begin(device):
            raise PlanError("The printer did not take the pages. Is it connected?")
        try:
            for place, number in enumerate(numbers):
                progress.check(place / len(numbers), f"Page {place + 1} of {len(numbers)}")
                if place:
                    device.newPage()
                self.draw(painter, number, QRectF(0, 0, device.width(), device.height()))
        except CancelledError:
            give_up()
            raise
        finally:
            painter.end()

    def pdf(self, numbers: Sequence[int], progress: Progress) -> bytes:
        buffer = QBuffer()
        buffer.open(QBuffer.OpenModeFlag.WriteOnly)
        writer, size = QPdfWriter(buffer), QPageSize(PAGE_SIZES[self.paper])
        writer.setPageLayout(QPageLayout(size, QPageLayout.Orientation.Landscape, QMarginsF()))
        writer.setTitle(self.title)
        writer.setCreator("Wrenchtime")
        self.print_on(writer, numbers, progress)
        return bytes(buffer.data().data())


def pdf_report(selection: Selection, ranges: str = "") -> bytes:
    pages = PrintedPages(selection, Progress())
    return pages.pdf(page_numbers(ranges, len(pages.pages)), Progress())


def _cells(
    canvas: PageCanvas, page: TablePage, row: PageRow, lefts: list[float], top: float
) -> None:
    for place, (entry, lines, plain) in enumerate(row.cells):
        left, room = lefts[place] + PADDING, page.widths[place] - 2 * PADDING
        if entry == TICK_BOX:
            corner = left + (room - _TICK_BOX) / 2, top + (row.height - _TICK_BOX) / 2
            canvas.box(QRectF(*corner, _TICK_BOX, _TICK_BOX), edge=INK)
            continue
        y = top + ((row.height - len(lines) * LINE) if page.table.is_written_on else PADDING) / 2
        for n, line in enumerate(lines):
            canvas.set_type(TYPE_SIZE, colour=INK if n < plain else FAINT)
            canvas.text(left, y + n * LINE, room, line, right=page.table.headings[place].is_figure)
