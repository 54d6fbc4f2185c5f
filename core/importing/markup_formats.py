"""Lists that are saved as markup: HTML tables, and Excel 2003's SpreadsheetML."""

import re
from contextlib import suppress
from datetime import datetime, timedelta
from typing import Any

from lxml import etree, html

from wrenchtime.core.excel.grids import Grid, check_rows
from wrenchtime.core.plan.cells import Cell, Unreadable

_WIDEST = 16_384
_OFFICE = "{urn:schemas-microsoft-com:office:spreadsheet}"
_DAY = timedelta(days=1)
_DAY_ZERO, _DAY_ZERO_1904 = datetime(1899, 12, 31), datetime(1904, 1, 1)
_MARCH_1900 = datetime(1900, 3, 1)


def grids_in_markup(text: str) -> list[Grid]:
    is_excel = _OFFICE[1:-1] in text and re.search(r"<(?:\w+:)?Worksheet[\s>]", text)
    return _excel_xml(text) if is_excel else _html(text)


def _span(cell: Any, attribute: str, default: int, most: int = _WIDEST) -> int:
    value = cell.get(attribute, "")
    return min(int(value), most) if value.isdecimal() else default


def _html(text: str) -> list[Grid]:
    page: Any = html.fromstring(text.encode(), parser=html.HTMLParser(encoding="utf-8"))
    for line_break in page.iter("br"):
        line_break.tail = " " + (line_break.tail or "")
    # One grid for all: long lists come as a table for each page.
    rows: list[list[Cell]] = []
    hanging: dict[int, tuple[int, Cell]] = {}
    for line in page.xpath("//tr[not(.//table)]"):
        row: list[Cell] = []
        for cell in [*line.xpath("td|th"), None]:
            while len(row) in hanging and hanging[len(row)][0] > len(rows):
                row.append(hanging[len(row)][1])
            if cell is not None:
                value = " ".join(cell.text_content().split()) or None
                hanging[len(row)] = len(rows) + _span(cell, "rowspan", 1), value
                row += [value] + [None] * (_span(cell, "colspan", 1) - 1)
        rows.append(row)
    return [Grid("Table", rows)]


def _excel_xml(text: str) -> list[Grid]:
    parser = etree.XMLParser(encoding="utf-8", resolve_entities=False, recover=True)
    root: Any = etree.fromstring(text.lstrip().encode(), parser)
    if root is None:
        return []
    is_1904 = root.find("{*}ExcelWorkbook/{*}Date1904") is not None
    zero, dated = _DAY_ZERO_1904 if is_1904 else _DAY_ZERO, _dated_styles(root)
    grids = []
    for sheet in root.iter(f"{_OFFICE}Worksheet"):
        grid, number = Grid(sheet.get(f"{_OFFICE}Name", "Sheet"), []), 0
        for line in sheet.iter(f"{_OFFICE}Row"):
            number = max(number + 1, _span(line, f"{_OFFICE}Index", 0, most=2**31))
            row: list[Cell] = []
            for cell in line.iter(f"{_OFFICE}Cell"):
                row += [None] * (_span(cell, f"{_OFFICE}Index", 0) - 1 - len(row))
                across, down = (_span(cell, f"{_OFFICE}Merge{w}", 0) for w in ("Across", "Down"))
                if across or down:
                    last = (number - 1 + down, len(row) + across)
                    grid.merged.append(((number - 1, len(row)), last))
                is_dated = cell.get(f"{_OFFICE}StyleID") in dated
                row += [_xml_value(cell.find(f"{_OFFICE}Data"), zero, is_dated)] + [None] * across
            if any(each is not None for each in row):  # A row far below may have only a style.
                check_rows(grid.name, number)
                grid.rows += [*([] for _ in range(number - 1 - len(grid.rows))), row]
            number += _span(line, f"{_OFFICE}Span", 0, most=2**31)
        for (top, left), (bottom, _) in grid.merged:  # The cells under a merge are not written.
            for row in grid.rows[top + 1 : bottom + 1]:
                row += [None] * (left + 1 - len(row))
        grids.append(grid)
    return grids


def _dated_styles(root: Any) -> set[str]:
    """The styles that show a number as a date or a time."""
    dated = set()
    for shown in root.iterfind(f"{_OFFICE}Styles/{_OFFICE}Style/{_OFFICE}NumberFormat"):
        code = re.sub(
            r'"[^"]*"|[\\_*].|\[(?!h+\]|m+\])[^]]*\]', "", shown.get(f"{_OFFICE}Format", "")
        )
        if re.search(r"(?i) (?:date|time)$|[hm]\]?:[ms]|yy|d\W+m|m\W+d", code):
            dated.add(shown.getparent().get(f"{_OFFICE}ID", ""))
    return dated


def _xml_value(data: Any, zero: datetime, is_dated: bool) -> Cell:
    text = "" if data is None else "".join(data.itertext())
    if not text:
        return None
    kind = data.get(f"{_OFFICE}Type")
    with suppress(ValueError, OverflowError):  # What is not as its type says stays text.
        if kind == "DateTime":
            return _moment_or_time(datetime.fromisoformat(text.strip()).replace(tzinfo=None), zero)
        if kind == "Number" and is_dated and (days := float(text)) >= 0:
            # Excel counts a 29 February 1900, which never was.
            return _moment_or_time(zero + _DAY * (days - (zero == _DAY_ZERO and days > 60)), zero)
        # A whole number stays text, so that a long id keeps every digit.
        if kind == "Number" and re.search(r"\d[.eE]|\.\d", text):
            return float(text)
    if kind == "Boolean":
        return {"1": True, "true": True, "0": False, "false": False}.get(text.lower(), text)
    return Unreadable(text) if kind == "Error" else text.removesuffix("T00:00:00.000")


def _moment_or_time(moment: datetime, zero: datetime) -> Cell:
    """A time is written as a moment on Excel's day zero, and 26:30 as one on the day after."""
    moment = (moment + timedelta(seconds=0.5)).replace(microsecond=0)
    elapsed = moment - zero + _DAY * (zero < _MARCH_1900 <= moment)
    if not -_DAY <= elapsed <= 366 * _DAY:
        return moment
    # Some writers take the day before for day zero.
    return moment.time() if elapsed < _DAY else elapsed
