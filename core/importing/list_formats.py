"""Tells a list's format from its content, whatever the file is called, and reads it as grids."""

import csv
import email
import email.policy
import re
from collections.abc import Mapping
from io import StringIO
from itertools import pairwise
from typing import Any, NamedTuple

from wrenchtime.core.excel.grids import OLD_EXCEL, ZIP, Grid, check_rows, read_grids
from wrenchtime.core.garbage_collection import without_collecting_garbage
from wrenchtime.core.importing.header_words import header_row
from wrenchtime.core.importing.markup_formats import grids_in_markup
from wrenchtime.core.importing.text_encodings import decode, marked_encoding
from wrenchtime.core.plan.cells import Cell
from wrenchtime.core.plan.problems import PlanError

_SEPARATORS = "\t;,|"
_STATED_SEPARATOR = re.compile(r'"?sep=(.)')
_SAMPLE = 50_000
# SAP writes & as <(>&<)>, and a field's width can cut that off anywhere.
_SAP_ESCAPE = re.compile(r"<\(><\)>|<\(>(.+?)(?:<\)>|(?:<\)?)?\Z)|<\(>?\Z", re.DOTALL)


class TextForm(NamedTuple):
    """How a text list is written."""

    separator: str
    encoding: str
    has_mark: bool
    """Whether it begins with a byte-order mark."""
    line_end: str = "\r\n"
    break_in_cell: str = "\n"
    states_separator: bool = False


class ListFile(NamedTuple):
    name: str
    grids: list[Grid]
    guessed_encoding: str | None = None
    decimal_comma: bool | None = None
    """What the format itself implies."""
    text_form: TextForm | None = None
    workbook: bytes = b""
    """The file itself, if it is a spreadsheet."""
    escaped: Mapping[tuple[str, int, int], str] = {}
    """The cells that had SAP's escapes, as they were: by sheet, row number and column."""


@without_collecting_garbage()
def read_list(content: bytes, name: str, encoding: str | None = None) -> ListFile:
    if content.startswith((ZIP, OLD_EXCEL)):
        grids = read_grids(content, name, lambda _: True)
        return _without_sap_escapes(ListFile(name, grids, workbook=content))
    if content.lstrip()[:13].lower() == b"mime-version:":
        content = _page_in_web_archive(content)
    text, encoding, guessed = decode(content, encoding)
    text = text.rstrip("\x00\x1a")
    if len(re.findall("[\x00-\x08]", text[:_SAMPLE])) > 5 or text.startswith("%PDF"):
        raise PlanError(f"{name} is not a spreadsheet or a text list.")
    text = text.replace("\x00", "")
    opening = text.lstrip()[:_SAMPLE]
    # Any amount of styles may come before the first table.
    is_markup = opening.startswith("<") and re.search(r"(?i)<(?:\w+:)?table\b", text)
    if is_markup:
        found = ListFile(name, grids_in_markup(text), guessed)
    elif len(re.findall(r"^\s*\|.*\|\s*$", opening, re.MULTILINE)) > 1:
        form = _text_form(content, text, encoding, "\t")
        found = ListFile(name, [Grid(name, _ruled(text))], guessed, text_form=form)
    else:
        rows, separator = _separated(text, name)
        form = _text_form(content, text, encoding, separator)
        comma = False if separator == "," else None
        found = ListFile(name, [Grid(name, rows)], guessed, comma, form)
    for grid in found.grids:
        check_rows(name, len(grid.rows))
    return _without_sap_escapes(found) if is_markup or "<(" in text else found


def _text_form(content: bytes, text: str, encoding: str, separator: str) -> TextForm:
    # A second kind of line break is the one inside cells, as in what Excel writes.
    breaks = list(dict.fromkeys(re.findall(r"\r\n|\n|\r", text))) or ["\r\n"]
    marked, is_stated = marked_encoding(content), bool(_STATED_SEPARATOR.match(text))
    return TextForm(separator, marked or encoding, bool(marked), breaks[0], breaks[-1], is_stated)


def _without_sap_escapes(found: ListFile) -> ListFile:
    """Cell by cell, since a ruled list's widths count the escapes."""
    escaped = {}
    for grid in found.grids:
        for number, row in enumerate(grid.rows, 1):
            for cell in row:
                if type(cell) is str and "<(" in cell:
                    place = row.index(cell)
                    escaped[grid.name, number, place] = cell
                    row[place] = _SAP_ESCAPE.sub(r"\1", cell.rstrip()).rstrip() or None
    return found._replace(escaped=escaped)


def _page_in_web_archive(content: bytes) -> bytes:
    parts = email.message_from_bytes(content, policy=email.policy.default).walk()
    pages: list[Any] = [
        p.get_payload(decode=True) for p in parts if p.get_content_type() == "text/html"
    ]
    return bytes(max(pages, key=len, default=content))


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
        lines, mark = StringIO(part, newline=None), re.escape(separator)
        # A quote that opens a cell after a space, and not one that closes or is in a text.
        spaced_quote = rf'{mark} "[^"\r\n{mark}]'
        reader = csv.reader(
            lines,
            delimiter=separator,
            quoting=quoting,
            skipinitialspace=bool(re.search(spaced_quote, part)),
            strict=part is text,
        )
        return [[cell or None for cell in row] for row in reader]

    def fit(separator: str) -> tuple[int, int]:
        rows = split(text[:_SAMPLE] + "\n", separator)
        return header_row(rows)[1], sum(len(row) > 1 for row in rows)

    stated = _STATED_SEPARATOR.match(text)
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
