"""What a sheet holds besides its values: its formulas and its Excel tables."""

import re
from collections.abc import Iterator
from html import unescape
from typing import NamedTuple

from wrenchtime.core.excel.addresses import Area, area_of, split_address
from wrenchtime.core.excel.formulas import filled
from wrenchtime.core.excel.package import Package

_CELL = re.compile(rb"<(?:\w+:)?c\s([^>]*[^/])>(.*?)</(?:\w+:)?c>", re.DOTALL)
_FORMULA = re.compile(rb"<(?:\w+:)?f(\s[^>]*?)?(?:/>|>([^<]*))")
_VALUE = re.compile(rb"<(?:\w+:)?(?:v|t)(?:\s[^>]*)?>([^<]+)")
_ATTRIBUTE = re.compile(rb"""(\w+)=["']([^"']*)""")


class Formula(NamedTuple):
    written: str
    offset: tuple[int, int] = (0, 0)
    """In rows and columns, from the cell that it was filled from."""
    spill: Area | None = None
    """The cells that an array formula fills."""
    awaits_excel: bool = False
    """Whether it is marked to be worked out again."""

    @property
    def text(self) -> str:
        return filled(self.written, *self.offset)


class RawCell(NamedTuple):
    row: int
    column: int
    kind: bytes
    style: bytes
    value: bytes | None
    formula: Formula | None


class ExcelTable(NamedTuple):
    name: str
    area: Area
    has_totals: bool
    headers: list[str]

    @property
    def last_data_row(self) -> int:
        return self.area.bottom - self.has_totals


def has_formulas(xml: bytes) -> bool:
    return b"</f>" in xml or b":f>" in xml


def raw_cells(xml: bytes, *, with_plain: bool = False) -> Iterator[RawCell]:
    """The cells with formulas or errors, or all. Scanning is much quicker than parsing."""
    shared: dict[bytes, tuple[str, int, int]] = {}
    for match in _CELL.finditer(xml):
        found = _FORMULA.search(match[2])
        if not (found or with_plain or b't="e"' in match[1]):
            continue
        attributes, value = dict(_ATTRIBUTE.findall(match[1])), _VALUE.search(match[2])
        if b"r" not in attributes:
            continue
        (row, column), formula = split_address(attributes[b"r"].decode()), None
        if found:
            about, text = (
                dict(_ATTRIBUTE.findall(found[1] or b"")),
                unescape((found[2] or b"").decode()),
            )
            origin = text, row, column
            if about.get(b"t") == b"shared":
                key = about.get(b"si", b"")
                origin = shared.setdefault(key, origin) if text else shared.get(key, origin)
            is_array = about.get(b"t") == b"array" and b"ref" in about
            formula = Formula(
                origin[0],
                (row - origin[1], column - origin[2]),
                area_of(about[b"ref"].decode()) if is_array else None,
                about.get(b"ca") in (b"1", b"true"),
            )
        kind, style = attributes.get(b"t", b"n"), attributes.get(b"s", b"")
        yield RawCell(row, column, kind, style, value[1] if value else None, formula)


def tables_on(package: Package, sheet_part: str) -> list[ExcelTable]:
    roots = map(package.read, package.related(sheet_part, "table"))
    return [
        ExcelTable(
            root.get("displayName", ""),
            area_of(root.get("ref")),
            root.get("totalsRowCount", "0") != "0",
            [column.get("name") for column in root.iterfind("{*}tableColumns/{*}tableColumn")],
        )
        for root in roots
    ]
