"""How an xlsx list shows the numbers and dates in each column."""

import re
from datetime import datetime, time
from typing import NamedTuple

from wrenchtime.core.excel.addresses import letters
from wrenchtime.core.excel.grids import cell_at, open_package
from wrenchtime.core.importing.list_table import ListTable


class NumberFormat(NamedTuple):
    holds: str
    """The name of the type of cell that it is for."""
    code: str | int
    """A number is one of Excel's own formats, which follow the reader's region."""


def formats_in(workbook: bytes, table: ListTable) -> list[NumberFormat | None]:
    """For each column, the format of one cell: to look at all of them would take seconds."""
    package = open_package(workbook)
    if not package:
        return [None] * len(table.headers)
    xml, styles = package.parts[package.sheets()[table.sheet]], package.read(package.styles())
    written = {
        int(each.get("numFmtId")): each.get("formatCode", "")
        for each in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    ids = [int(style.get("numFmtId", 0)) for style in styles.iterfind("{*}cellXfs/{*}xf")]

    def format_of(place: int) -> NumberFormat | None:
        row = _telling_row(table, place)
        at = xml.find(f' r="{letters(place)}{row}"'.encode()) if row else -1
        if not row or at < 0:
            return None
        style = re.search(rb' s="(\d+)"', xml[xml.rfind(b"<", 0, at) : xml.find(b">", at)])
        if not style or int(style[1]) >= len(ids):
            return None
        number = ids[int(style[1])]
        return NumberFormat(type(table.rows[row][place]).__name__, written.get(number, number))

    return [format_of(place) for place in range(len(table.headers))]


def _telling_row(table: ListTable, place: int) -> int | None:
    """A row whose cell there is no text. Of dates, one with a time of day tells most."""
    cells = [cell for cell in table.profiles[place].counts if not isinstance(cell, str)]
    if not cells:
        return None
    cell = next((c for c in cells if isinstance(c, datetime) and c.time() != time()), cells[0])
    return next(number for number, row in table.rows.items() if cell_at(row, place) == cell)
