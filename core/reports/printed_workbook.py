"""A new workbook whose sheets are ready to print, and whose cells hold what they are given."""

import re
from datetime import date, time, timedelta
from io import BytesIO
from typing import Any

import xlsxwriter

from wrenchtime.core import wording
from wrenchtime.core.excel.styles import HEADER_FILL
from wrenchtime.core.reports.hand_out_tables import HOURS, Entry
from wrenchtime.core.reports.paper import FOOTER, MARGIN, Paper

BLUE, ORANGE, GREY = "#3D7FBF", "#E8962E", "#8A94A0"
HEADER: dict[str, Any] = {"bold": True, "font_color": "white", "bg_color": f"#{HEADER_FILL}"}
_MOST_CLOCK_FORMATS = 150  # Excel takes about 200 number formats in a workbook.
_PAPER_CODES = {Paper.A4: 9, Paper.LETTER: 1}
_NOT_IN_A_TAB = re.compile(r"[\[\]:*?/\\'\x00-\x1f]")


class PrintedWorkbook:
    def __init__(self, title: str, paper: Paper, **font: Any) -> None:
        """`font` is the default one, whose digits are the unit of a column's width."""
        self.paper, self._title = paper, title
        self._buffer = BytesIO()
        self.book = xlsxwriter.Workbook(
            self._buffer, {"in_memory": True, "default_format_properties": font}
        )
        self._styles: dict[tuple[tuple[str, Any], ...], Any] = {}
        self._clocks: set[str] = set()
        self._tabs: set[str] = set()

    def content(self) -> bytes:
        self.book.close()
        return self._buffer.getvalue()

    def style(self, **look: Any) -> Any:
        key = tuple(look.items())
        if key not in self._styles:
            self._styles[key] = self.book.add_format(look)
        return self._styles[key]

    def sheet(self, name: str) -> Any:
        name = tab = _NOT_IN_A_TAB.sub(" ", name).strip()
        number = 1
        while tab.casefold() in self._tabs:
            number += 1
            tab = f"{name[:26]} {number}"
        self._tabs.add(tab.casefold())
        sheet = self.book.add_worksheet(tab)
        sheet.set_landscape()
        sheet.set_paper(_PAPER_CODES[self.paper])
        sheet.fit_to_pages(1, 0)
        sheet.set_margins(*[MARGIN / 72] * 3, bottom=(MARGIN + FOOTER) / 72)
        title = self._title[:100].replace("&", "&&")
        sheet.set_footer(f"&L&8 {title}&C&8&A&R&8Page &P of &N", {"margin": MARGIN / 72})
        return sheet

    def listing(self, name: str, widths: dict[str, float], header_row: int = 0) -> Any:
        """A sheet with these headers, which stay in view and head every page."""
        sheet = self.sheet(name)
        for place, (header, width) in enumerate(widths.items()):
            sheet.set_column(place, place, width)
            sheet.write_string(header_row, place, header, self.style(**HEADER))
        sheet.freeze_panes(header_row + 1, 0)
        sheet.repeat_rows(0, header_row)
        return sheet

    def write(self, sheet: Any, row: int, place: int, entry: Entry, **look: Any) -> None:
        """By type, and never by what a text looks like."""
        value, code = entry.value, entry.number_format
        if isinstance(value, date | time | timedelta):
            style = self.style(**{"align": "left", "num_format": code} | look)
            sheet.write_datetime(row, place, value, style)
        elif value is not None:
            code = self._hours_format(value) if code == HOURS else code
            sheet.write_number(row, place, value, self.style(num_format=code or "General", **look))
        elif text := "\n".join(filter(None, (entry.text, entry.note))):
            sheet.write_string(row, place, text, self.style(**look))
        elif look:
            sheet.write_blank(row, place, None, self.style(**look))

    def _hours_format(self, hours: float) -> str:
        """0:10 on show, over a number of hours that still adds up with the 1.5 beside it."""
        if not (clock := wording.recurring_hours(hours)):
            return "General" if abs(round(hours, 2) - hours) < 1e-9 else "0.00"
        if clock not in self._clocks and len(self._clocks) >= _MOST_CLOCK_FORMATS:
            return "0.00"
        self._clocks.add(clock)
        # Excel's own h:mm counts days. The bounds let a number typed over this one show.
        return f'[<{hours - 0.001:.3f}]General;[>{hours + 0.001:.3f}]General;"{clock}"'
