"""Keeps the Excel table or the filter that holds the records around all of them."""

import re
from collections.abc import Sequence

from wrenchtime.core.excel.addresses import Area, area_of
from wrenchtime.core.excel.cell_shifts import ColumnShift
from wrenchtime.core.excel.formulas import CellReference, rewritten
from wrenchtime.core.excel.package import Element, Package, child
from wrenchtime.core.excel.worksheet import Worksheet, escaped

LONGEST_HEADER = 255


def unused_header(header: str, taken: Sequence[str]) -> str:
    """A table's headers must differ, whatever their case."""
    name, count, used = header[:LONGEST_HEADER], 1, {each.casefold() for each in taken}
    while name.casefold() in used:
        count += 1
        name = f"{header[: LONGEST_HEADER - 10]} ({count})"
    return name


def _tables(package: Package, title: str) -> list[Element]:
    return [package.edit(part) for part in package.related(package.sheets()[title], "table")]


def _add_columns(table: Element, position: int, names: Sequence[str]) -> None:
    columns = table.find("{*}tableColumns")
    first_id = max(int(column.get("id")) for column in columns) + 1
    for n, name in enumerate(names):
        name = escaped(name).replace("\n", "_x000a_").replace("\t", "_x0009_")
        columns.insert(position + n, child(columns, "tableColumn", id=first_id + n, name=name))
    columns.set("count", str(len(columns)))


def _set_area(table: Element, area: Area) -> None:
    table.set("ref", str(area))
    totals = int(table.get("totalsRowCount", 0))
    for each in table.iterfind("{*}autoFilter"):
        each.set("ref", str(area._replace(bottom=area.bottom - totals)))


def widen(package: Package, title: str, header_row: int, at: int, headers: Sequence[str]) -> None:
    """Take new columns into the table or filter left of them, or a sort would leave them behind."""

    def widened(area: Area) -> Area:
        is_beside = (area.top, area.right) == (header_row, at - 1)
        return area._replace(right=area.right + len(headers)) if is_beside else area

    for table in _tables(package, title):
        if widened(area := area_of(table.get("ref"))) != area:
            _add_columns(table, len(area.columns), headers)
            _set_area(table, widened(area))
    for each in package.edit(package.sheets()[title]).iterfind("{*}autoFilter"):
        each.set("ref", str(widened(area_of(each.get("ref")))))

    def in_name(reference: CellReference) -> CellReference:
        is_ours = reference.sheet == title.casefold()
        return reference.over(widened(reference.area)) if is_ours else reference

    for name in package.edit(package.workbook).iter("{*}definedName"):
        if re.search("_FilterDatabase|Print_Area", name.get("name")) and name.text:
            name.text = rewritten(name.text, in_name)


def fill_gaps(package: Package, title: str, worksheet: Worksheet, shift: ColumnShift) -> None:
    """Columns that went in through the middle of another table need headers there."""
    for table in _tables(package, title):
        area, names = (
            area_of(table.get("ref")),
            [c.get("name") for c in table.find("{*}tableColumns")],
        )
        if len(area.columns) > len(names):
            for place in range(shift.at, shift.at + shift.count):
                names.append(unused_header("Column", names))
                _add_columns(table, place - area.left, names[-1:])
                if table.get("headerRowCount") != "0":
                    worksheet.write(area.top, place, names[-1])


def reach_down(package: Package, title: str, name: str, last_row: int) -> None:
    """Stretch a table over records that were typed under it."""
    for table in (each for each in _tables(package, title) if each.get("displayName") == name):
        area = area_of(table.get("ref"))
        bottom = max(area.bottom, last_row + int(table.get("totalsRowCount", 0)))
        _set_area(table, area._replace(bottom=bottom))
        table.attrib.pop("insertRow", None)
