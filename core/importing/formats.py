"""Tells a list's format from its content, whatever the file is called, and reads it as grids."""

import csv
import email
import email.policy
import re
from io import StringIO
from itertools import pairwise
from typing import Any, NamedTuple

from lxml import etree, html

from wrenchtime.core.bulk import without_collecting_garbage
from wrenchtime.core.excel.grids import OLD_EXCEL, ZIP, Grid, check_rows, read_grids
from wrenchtime.core.importing.decoding import decode
from wrenchtime.core.importing.header_words import header_row
from wrenchtime.core.plan.cells import Cell
from wrenchtime.core.plan.problems import PlanError

_SEPARATORS = "\t;,|"
_SAMPLE = 50_000
_WIDEST = 16_384
_OFFICE = "{urn:schemas-microsoft-com:office:spreadsheet}"


class ListFile(NamedTuple):
    name: str
    grids: list[Grid]
    guessed_encoding: str | None = None
    decimal_comma: bool | None = None
    """What the format itself implies."""


@without_collecting_garbage()
def read_list(content: bytes, name: str, encoding: str | None = None) -> ListFile:
    if content.startswith((ZIP, OLD_EXCEL)):
        return ListFile(name, read_grids(content, name, lambda _: True))
    if content.lstrip()[:13].lower() == b"mime-version:":
        content = _page_in_web_archive(content)
    text, guessed = decode(content, encoding)
    text = text.rstrip("\x00\x1a")
    if len(re.findall("[\x00-\x08]", text[:_SAMPLE])) > 5 or text.startswith("%PDF"):
        raise PlanError(f"{name} is not a spreadsheet or a text list.")
    text = text.replace("\x00", "")
    opening = text.lstrip()[:_SAMPLE].lower()
    if opening.startswith("<") and "<table" in opening:
        read = _excel_xml if "office:spreadsheet" in opening and "<worksheet" in opening else _html
        found = ListFile(name, read(text), guessed)
    elif len(re.findall(r"^\s*\|.*\|\s*$", opening, re.MULTILINE)) > 1:
        found = ListFile(name, [Grid(name, _ruled(text))], guessed)
    else:
        rows, separator = _separated(text, name)
        found = ListFile(name, [Grid(name, rows)], guessed, False if separator == "," else None)
    for grid in found.grids:
        check_rows(name, len(grid.rows))
    return found


def _page_in_web_archive(content: bytes) -> bytes:
    parts = email.message_from_bytes(content, policy=email.policy.default).walk()
    pages: list[Any] = [
        p.get_payload(decode=True) for p in parts if p.get_content_type() == "text/html"
    ]
    return bytes(max(pages, key=len, default=content))


def _span(cell: Any, attribute: str, default: int) -> int:
    value = cell.get(attribute, "")
    return min(int(value), _WIDEST) if value.isdecimal() else default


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
    grids = []
    for sheet in root.iter(f"{_OFFICE}Worksheet"):
        rows: list[list[Cell]] = []
        for line in sheet.iter(f"{_OFFICE}Row"):
            row: list[Cell] = []
            for cell in line.iter(f"{_OFFICE}Cell"):
                row += [None] * (_span(cell, f"{_OFFICE}Index", 0) - 1 - len(row))
                data = cell.find(f"{_OFFICE}Data")
                value = "" if data is None else "".join(data.itertext())
                is_number = (
                    re.fullmatch(r"-?\d+\.\d+", value) and data.get(f"{_OFFICE}Type") == "Number"
                )
                row.append(
                    float(value) if is_number else value.removesuffix("T00:00:00.000") or None
                )
                row += [None] * _span(cell, f"{_OFFICE}MergeAcross", 0)
            rows.append(row)
        grids.append(Grid(sheet.get(f"{_OFFICE}Name", "Sheet"), rows))
    return grids


def _ruled(text: str) -> list[list[Cell]]:
    """SAP's unconverted list. Its columns have fixed widths, so a | inside a text is no border."""
    lines = [line.strip() for line in re.split(r"\r\n|\r|\n", text)]
    split: list[list[str]] = [
        line.strip("|").split("|") if line.count("|") else [line] for line in lines
    ]
    header = lines[header_row(split)[0]]
    borders = [position for position, sign in enumerate(header) if sign == "|"]
    rows: list[list[Cell]] = []
    for line in lines:
        if re.fullmatch(r"[-|+=:\s]*", line):
            cells = []
        elif all(line[border : border + 1] == "|" for border in borders):
            cells = [line[a + 1 : b] for a, b in pairwise(borders)]
        else:
            cells = line.removeprefix("|").removesuffix("|").split("|")
        rows.append([cell.strip() or None for cell in cells])
    return rows


def _separated(text: str, name: str) -> tuple[list[list[Cell]], str]:
    def split(part: str, separator: str, quoting: Any = csv.QUOTE_MINIMAL) -> list[list[Cell]]:
        lines = StringIO(part, newline=None)
        reader = csv.reader(
            lines,
            delimiter=separator,
            quoting=quoting,
            skipinitialspace=f'{separator} "' in part,
            strict=part is text,
        )
        return [[cell or None for cell in row] for row in reader]

    def fit(separator: str) -> tuple[int, int]:
        rows = split(text[:_SAMPLE] + "\n", separator)
        return header_row(rows)[1], sum(len(row) > 1 for row in rows)

    stated = re.match(r'"?sep=(.)', text)
    separator = stated[1] if stated else max(_SEPARATORS, key=fit)
    try:
        return split(text, separator), separator
    except csv.Error:
        pass
    # A stray quote, as in "2" valve, must not swallow the rows after it: take each line alone.
    rows: list[list[Cell]] = []
    for line in StringIO(text, newline=None):
        is_balanced = line.count('"') % 2 == 0
        try:
            rows += split(line, separator, csv.QUOTE_MINIMAL if is_balanced else csv.QUOTE_NONE)
        except csv.Error:
            raise PlanError(
                f"{name}, row {len(rows) + 1}: a cell is too long to be read."
            ) from None
    return rows, separator
