"""Hand-outs as a workbook that prints as the PDF does."""

from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from itertools import groupby
from typing import Any

from wrenchtime.core.reports.hand_out_choice import TITLES, HandOut
from wrenchtime.core.reports.hand_out_tables import TICK_BOX, Entry, Table
from wrenchtime.core.reports.hand_outs import hand_outs
from wrenchtime.core.reports.pagination import (
    HEADINGS_HEIGHT,
    LINE,
    TITLE_HEIGHT,
    TITLE_SIZE,
    TYPE_SIZE,
    TablePage,
    head_lines,
    table_pages,
)
from wrenchtime.core.reports.paper import FONT
from wrenchtime.core.reports.printed_workbook import BLUE, GREY, ORANGE, PrintedWorkbook
from wrenchtime.core.reports.report_contents import title_of
from wrenchtime.core.reports.selection import Selection
from wrenchtime.core.reports.text_widths import estimated_width
from wrenchtime.core.reports.week_pages import Look, WeekPage
from wrenchtime.core.scheduling.model.step_model import Task
from wrenchtime.core.scheduling.outcome import Outcome

_MOST_PAGES_A_SHEET = 1000  # Excel takes 1,026 page breaks.
_PIXELS_A_POINT = 7 / 5.56  # A digit of Arial 10, on the screen and on paper.
_MOST_BAR_CELLS = 84
_SPARE = 24  # Excel rounds rows to whole pixels, and must not spill one onto a page of its own.
_THIN, _HAIR = 1, 7
_TEXT: dict[str, Any] = {"font_name": FONT, "font_size": TYPE_SIZE, "valign": "vcenter"}
_WASH: dict[str, Any] = {"bg_color": "#E9ECF0", "border_color": GREY}
_HEADING = _TEXT | _WASH | {"bold": True, "border": _THIN}


def excel_hand_outs(selection: Selection) -> bytes:
    parts, title = hand_outs(selection), title_of(selection.outcome)
    book = PrintedWorkbook(title, selection.choice.paper, font_name=FONT, font_size=10)
    for part in parts:
        if isinstance(part, WeekPage):
            _add_week(book, part)
            continue
        # Each stretch of a Gantt chart has its own days at the head, and so its own sheet.
        for _, alike in groupby(table_pages(part, book.paper, _roomy_width, _SPARE), _days_of):
            pages = list(alike)
            for first in range(0, len(pages), _MOST_PAGES_A_SHEET):
                _add_table(book, selection.outcome, pages[first : first + _MOST_PAGES_A_SHEET])
        if part.sheet is HandOut.STOPS and part.sections[0].rows:
            _add_plain_table(book, "Stops to filter", part)
    return book.content()


def _add_plain_table(book: PrintedWorkbook, name: str, table: Table) -> None:
    """With no pages and every row whole, so that production can sort and filter it."""
    sheet, rows = book.sheet(name), [row.at_top or row.cells for row in table.sections[0].rows]
    for place, heading in enumerate(table.headings):
        texts = heading.text, *(cells[place].text for cells in rows)
        _set_width(sheet, place, min(max(map(_roomy_width, texts)) + 20, 260))
        book.write(sheet, 0, place, Entry(heading.text), **_HEADING)
        for number, cells in enumerate(rows, 1):
            book.write(sheet, number, place, cells[place]._replace(note=""), **_TEXT)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(rows), len(table.headings) - 1)


def _days_of(page: TablePage) -> Sequence[date]:
    return page.section.days


def _set_width(sheet: Any, place: int, points: float) -> None:
    sheet.set_column_pixels(place, place, round(points * _PIXELS_A_POINT))


def _roomy_width(text: str) -> float:
    """Excel breaks the lines itself, and would hide one that its row has no height for."""
    return estimated_width(text) * 1.06


def _add_head(
    book: PrintedWorkbook, sheet: Any, row: int, last: int, texts: tuple[str, str, str]
) -> int:
    """A page's title, summary and notice, across to the last column. Gives the row after."""
    title, summary, notice = texts
    sheet.set_row(row, TITLE_HEIGHT)
    book.write(sheet, row, 0, Entry(title), **_TEXT | {"font_size": TITLE_SIZE, "bold": True})
    for text in filter(None, (summary, notice)):
        row, look = row + 1, _TEXT | {"text_wrap": True, "bold": text is notice}
        sheet.set_row(row, len(head_lines(text, book.paper)) * LINE + 1)
        sheet.merge_range(row, 0, row, last, "", book.style(**look))
        book.write(sheet, row, 0, Entry(text), **look)
    return row + 1


class _BarCells:
    """The narrow columns that take the place of a Gantt chart's blank one."""

    def __init__(self, book: PrintedWorkbook, sheet: Any, page: TablePage) -> None:
        self.book, self.sheet, self.days = book, sheet, page.section.days
        self.a_day = next(n for n in (48, 24, 12, 8, 6, 4) if n * len(self.days) <= _MOST_BAR_CELLS)
        self.first, self.count = len(page.widths) - 1, self.a_day * len(self.days)
        for place in range(self.count):
            _set_width(sheet, self.first + place, page.widths[-1] / self.count)
        look = _HEADING | {"shrink": True}
        for place, day in enumerate(self.days):
            left = self.first + place * self.a_day
            sheet.merge_range(0, left, 0, left + self.a_day - 1, "", book.style(**look))
            book.write(sheet, 0, left, Entry(value=day, number_format="ddd d"), **look)

    def fill(self, row: int, outcome: Outcome, task: Task) -> None:
        start, moment = outcome.occupancy.span(task)[0], outcome.model.horizon.moment
        midnight, size = datetime.combine(self.days[0], time()), timedelta(days=1) / self.a_day
        worked: set[int] = set()
        for step in task.worked(start).tolist() or [start]:
            since, until = moment(step) - midnight, moment(step + bool(task.length)) - midnight
            worked.update(range(since // size, max(-(-until // size), since // size + 1)))
        bar = {"bg_color": ORANGE if outcome.is_late(task) else BLUE}
        for place in range(self.count):
            edges = {"left": _THIN * (place % self.a_day == 0), "bottom": _THIN}
            style = self.book.style(**edges, **bar if place in worked else {}, border_color=GREY)
            self.sheet.write_blank(row, self.first + place, None, style)


def _add_table(book: PrintedWorkbook, outcome: Outcome, pages: list[TablePage]) -> None:
    table, widths = pages[0].table, pages[0].widths
    sheet, row, breaks = book.sheet(TITLES[table.sheet]), 1, []
    sheet.hide_gridlines(2)
    sheet.set_row(0, HEADINGS_HEIGHT)
    sheet.freeze_panes(1, 0)
    sheet.repeat_rows(0)
    bars = _BarCells(book, sheet, pages[0]) if pages[0].section.days else None
    headings = table.headings[: bars.first] if bars else table.headings
    aligns = ["center" if heading.is_figure else "left" for heading in headings]
    for place, heading in enumerate(headings):
        _set_width(sheet, place, widths[place])
        look = _HEADING | {"text_wrap": True, "align": aligns[place]}
        book.write(sheet, 0, place, Entry(heading.text), **look)
    for page in pages:
        texts = page.title, page.section.summary + " Orange is late." * bool(bars), table.notice
        row = _add_head(book, sheet, row, len(headings) + (bars.count if bars else 0) - 1, texts)
        for line in page.rows:
            sheet.set_row(row, line.height)
            if line.is_subheading:
                sheet.merge_range(row, 0, row, len(headings) - 1, "", book.style(**_HEADING))
                book.write(sheet, row, 0, Entry(line.row.under), **_HEADING)
            for place, (entry, _, _) in enumerate(line.cells[: len(headings)]):
                look = _TEXT | {"text_wrap": True, "align": aligns[place], "border_color": GREY}
                look |= {"left": _THIN, "right": _THIN, "bottom": _THIN * (line is page.rows[-1])}
                look["top"] = _THIN * (not line.is_joined or line is page.rows[0])
                if entry == TICK_BOX:
                    look |= {"font_name": "Segoe UI Symbol", "font_size": 12, "align": "center"}
                book.write(sheet, row, place, entry, **look)
            if bars and line.row.task:
                bars.fill(row, outcome, line.row.task)
            row += 1
        breaks.append(row)
    sheet.set_h_pagebreaks(breaks[:-1])


def _add_week(book: PrintedWorkbook, page: WeekPage) -> None:
    """On a sheet of its own, since each week has its own columns."""
    sheet, count = book.sheet(page.tab), len(page.columns)
    sheet.hide_gridlines(2)
    sheet.fit_to_pages(1, 1)
    top = _add_head(book, sheet, 0, 2 * count - 1, (page.title, page.summary, page.notice))
    for row in range(max(map(len, page.columns))):
        sheet.set_row(top + row, page.pitch)
    widths = page.clock_width + 2, book.paper.width / count - page.clock_width - 2
    # Shrinking keeps a line whole where Excel's letters are a little wider than was reckoned.
    text = _TEXT | {"font_size": page.size, "shrink": True, "border_color": GREY}
    for left, lines in zip(range(0, 2 * count, 2), page.columns, strict=True):
        for place, width in enumerate(widths, left):
            _set_width(sheet, place, width)
        for row, (look, entry, clock) in enumerate(lines, top):
            if look in (Look.DAY, Look.LOAD):
                across = text | _WASH | {"left": _THIN, "bold": look is Look.DAY}
                sheet.merge_range(row, left, row, left + 1, "", book.style(**across))
                book.write(sheet, row, left, entry, **across)
            else:
                ruled = text | {"top": _HAIR * (look is Look.JOB)}
                book.write(sheet, row, left, clock, **ruled, left=_THIN, bold=True)
                book.write(sheet, row, left + 1, entry, **ruled)
