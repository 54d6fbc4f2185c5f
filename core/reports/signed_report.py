"""Advice as a workbook for a manager to read and sign."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from wrenchtime.core import wording
from wrenchtime.core.plan.plan import NAMED_SHEETS
from wrenchtime.core.reports.hand_out_tables import Entry
from wrenchtime.core.reports.paper import Paper
from wrenchtime.core.reports.printed_workbook import HEADER, PrintedWorkbook

_TEXT_HEADERS = {"Description", "Why", *(sheet.columns[0].header for sheet in NAMED_SHEETS)}
_NUMBER = re.compile(r"[+−]?\d[\d,]*(\.\d+)?")
_TO_SIGN_ON: dict[str, Any] = {"bottom": 1, "font_size": 8, "font_color": "gray"}
_WIDEST, _PAGE_WIDTH = 48, 185


class Section(NamedTuple):
    title: str
    headers: Sequence[str]
    rows: Sequence[Sequence[str]]


def _entry(text: str) -> Entry:
    """A figure goes in as a number, so that it can be summed."""
    if not _NUMBER.fullmatch(text):
        return Entry(text)
    code = "#,##0" + ".00" * ("." in text)
    return Entry(
        "",
        float(text.replace(",", "").replace("−", "-")),
        f"+{code};-{code};0" if text[0] == "+" else code,
    )


def _write_rows(book: PrintedWorkbook, sheet: Any, first: int, section: Section) -> None:
    for place, header in enumerate(section.headers):
        cells = [row[place] for row in section.rows]
        is_text = header in _TEXT_HEADERS or not place
        is_figure = not is_text and wording.are_figures(cells)
        look = {
            "align": "right" if is_figure else "left",
            "valign": "top",
            "text_wrap": True,
            "indent": 1,
        }
        book.write(sheet, first, place, Entry(header), **look | HEADER)
        for row, text in enumerate(cells, first + 1):
            book.write(
                sheet, row, place, Entry(text) if is_text else _entry(text), **look, bottom=4
            )


def _front_page(
    book: PrintedWorkbook, title: str, lines: Sequence[str], sections: list[Section]
) -> None:
    sheet, columns = book.sheet("Summary"), 8
    sheet.hide_gridlines(2)
    sheet.fit_to_pages(1, 1)
    sheet.set_column(0, 0, 42)
    sheet.set_column(1, columns - 1, 19)
    looks = [{"bold": True, "font_size": 16}, {"bold": True, "font_size": 12}, *[{}] * len(lines)]
    for row, (text, look) in enumerate(zip([title, *lines], looks, strict=False)):
        sheet.merge_range(row, 0, row, columns - 1, "")
        book.write(sheet, row, 0, Entry(text), **look, text_wrap=True, valign="top")
        size = look.get("font_size", 11)
        sheet.set_row(row, (size + 5) * (1 + len(text) * size // (11 * _PAGE_WIDTH)))
    row = len(lines) + 2
    for section in sections:
        book.write(sheet, row, 0, Entry(section.title), bold=True)
        _write_rows(book, sheet, row + 1, section)
        for line, cells in enumerate(section.rows, row + 2):
            sheet.set_row(line, 15 * (1 + max(len(cells[0]) // 42, max(map(len, cells[1:])) // 21)))
        row += len(section.rows) + 3
    for role in ("Prepared by", "Approved by"):
        sheet.set_row(row, 32)
        for place, text in enumerate((role, "Name", "", "Signature", "", "", "Date", "")):
            book.write(sheet, row, place, Entry(text), **_TO_SIGN_ON if place else {"bold": True})
        row += 1


def signed_report(
    title: str, lines: Sequence[str], sections: Sequence[Section], paper: Paper
) -> bytes:
    """The first line is the finding. The sections with no Routine column go on the front page."""
    book, filled = PrintedWorkbook(title, paper), [section for section in sections if section.rows]
    lists = [section for section in filled if "Routine" in section.headers]
    _front_page(book, title, lines, [section for section in filled if section not in lists])
    for section in lists:
        widths = {
            header: min(_WIDEST, 4.0 + max(len(header), *(len(row[place]) for row in section.rows)))
            for place, header in enumerate(section.headers)
        }
        sheet = book.listing(section.title, widths, header_row=1)
        book.write(sheet, 0, 0, Entry(section.title), bold=True, font_size=16)
        _write_rows(book, sheet, 1, section)
        for row, cells in enumerate(section.rows, 2):  # Excel does not fit a row on opening.
            sheet.set_row(row, 15 * (1 + max(map(len, cells)) // (_WIDEST - 3)))
        sheet.autofilter(1, 0, len(section.rows) + 1, len(widths) - 1)
    return book.content()
