"""Writes a dated list as a workbook, or as text like its source."""

import csv
import re
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta
from io import BytesIO, StringIO
from pathlib import Path
from typing import Any, NamedTuple

from wrenchtime.core import wording
from wrenchtime.core.excel.styles import CLOCK, DAY, ELAPSED, MOMENT, TEXT
from wrenchtime.core.excel.versions import replace_keeping
from wrenchtime.core.importing.dates_back.dated_list import DatedList
from wrenchtime.core.importing.list_copies import ListCopy
from wrenchtime.core.importing.list_formats import TextForm
from wrenchtime.core.plan.cells import Cell, Notation, as_text, written
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.value_kinds import LONGEST_TEXT

TEXT_SUFFIXES = (".csv", ".txt", ".tsv")
_LIKE_A_FORMULA = re.compile(r"[=@]|[+-](?![\d.,\s-]*$)")
_LIKE_A_VALUE = re.compile(r"[=@+-].{0,200}|[\d.,:/-]+")
_ROWS_MEASURED, _WIDEST = 200, 50


class Saved(NamedTuple):
    rows: int
    replaced: str
    """A warning, if the file that it took the place of was a plan."""
    caution: str
    """About cells that look like formulas."""


def suggested_name(copy: ListCopy) -> str:
    """Of the kind that the list was, whatever it was called: SAP calls its text lists .xls."""
    source = Path(copy.name)
    if not copy.text_form:
        suffix = ".xlsx"
    elif source.suffix.lower() in TEXT_SUFFIXES:
        suffix = source.suffix.lower()
    else:
        suffix = ".txt" if copy.text_form.separator == "\t" else ".csv"
    return f"{source.stem.removesuffix(' dates')} dates{suffix}"


def write_dates(
    dated: DatedList, path: Path, plan_path: Path | None, *, changed_only: bool
) -> Saved:
    """All or nothing, and any file that it replaces is kept. Raises PlanError."""
    suffix = path.suffix.lower()
    if suffix not in (".xlsx", *TEXT_SUFFIXES):
        raise PlanError(f"{path.name}: the name must end in .xlsx, .csv, .txt or .tsv.")
    if plan_path and path.exists() and plan_path.exists() and path.samefile(plan_path):
        raise PlanError(f"{path.name} is the plan itself. Give the list another name.")
    lines = list(dated.lines(changed_only=changed_only))
    if suffix == ".xlsx":
        content, caution = _workbook(dated, lines), ""
    else:
        content, caution = _text(dated.copy, lines, suffix)
    return Saved(len(lines) - len(dated.copy.heading), replace_keeping(path, content), caution)


def _timed_columns(lines: list[list[Cell]]) -> set[int]:
    return {
        place
        for line in lines
        for place, cell in enumerate(line)
        if isinstance(cell, datetime) and cell.time() != time()
    }


def _text(copy: ListCopy, lines: list[list[Cell]], suffix: str) -> tuple[bytes, str]:
    separator = "\t" if suffix != ".csv" else ";" if copy.decimal_comma else ","
    form = copy.text_form or TextForm(separator, "utf-8", has_mark=True)
    notation, timed, like_formulas = Notation(copy.decimal_comma), _timed_columns(lines), 0

    def text_of(place: int, cell: Cell) -> str:
        nonlocal like_formulas
        if isinstance(cell, datetime) and place not in timed:
            return cell.date().isoformat()
        if not isinstance(cell, str):
            return str(cell).upper() if isinstance(cell, bool) else written(cell, notation)
        cell = cell.replace("\n", form.break_in_cell)  # An import makes them all alike.
        if not _LIKE_A_FORMULA.match(cell):
            return cell
        like_formulas += 1
        # What came as text goes back to the letter. What was safe in a workbook must stay safe.
        return cell if copy.text_form else f"'{cell}"

    page = StringIO()
    page.write("\ufeff" * form.has_mark)
    page.write(f"sep={form.separator}{form.line_end}" * form.states_separator)
    writer = csv.writer(page, delimiter=form.separator, lineterminator=form.line_end)
    writer.writerows([text_of(*each) for each in enumerate(line)] for line in lines)
    cells = wording.counted(like_formulas, "cell")
    warning = (
        f"Excel would take {cells} for formulas, as in the list itself. For Excel, save as .xlsx."
        if copy.text_form
        else f"An apostrophe was put before {cells} that Excel would take for formulas."
    )
    return _encoded(page.getvalue(), form.encoding), warning * bool(like_formulas)


def _encoded(text: str, encoding: str) -> bytes:
    # A letter that was already damaged in the list has no code in an old encoding.
    is_unicode = encoding.lower().startswith("utf")
    try:
        return (text if is_unicode else text.replace("\ufffd", "?")).encode(encoding)
    except UnicodeEncodeError as error:
        letter = error.object[error.start]
        raise PlanError(
            f'The list\'s encoding, {encoding}, has no "{letter}". Save it as .xlsx instead.'
        ) from None


def _workbook(dated: DatedList, lines: list[list[Cell]]) -> bytes:
    import xlsxwriter

    buffer = BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True, "nan_inf_to_errors": True}) as book:
        _Sheet(book, dated, _timed_columns(lines)).write(lines)
    return buffer.getvalue()


class _Sheet:
    def __init__(self, book: Any, dated: DatedList, timed: set[int]) -> None:
        self._book, self._timed, self._heading = book, timed, len(dated.copy.heading)
        title = re.sub(r"[\[\]:*?/\\]", " ", dated.copy.sheet)[:31].strip("' ")
        self._sheet = book.add_worksheet(title or None)
        self._listed = [*dated.copy.number_formats, *(c.number_format for c in dated.added)]
        self._formats: dict[str | int | None, Any] = {None: None}

    def write(self, lines: list[list[Cell]]) -> None:
        bold = self._book.add_format({"bold": True})
        for row, line in enumerate(lines):
            for place, cell in enumerate(line):
                is_header = row < self._heading and isinstance(cell, str)
                self._write_cell(row, place, cell, bold if is_header else self._format(place, cell))
        for place, cells in enumerate(zip(*lines[:_ROWS_MEASURED], strict=True)):
            self._sheet.set_column(place, place, _width_for(cells))
        self._sheet.freeze_panes(self._heading, 0)

    def _format(self, place: int, cell: Cell) -> Any:
        code: str | int | None = None
        if isinstance(cell, str):  # So that it is still text after an edit in Excel.
            code = TEXT if _LIKE_A_VALUE.fullmatch(cell) else None
        elif (listed := self._listed[place]) and listed.holds == type(cell).__name__:
            code = listed.code
        elif isinstance(cell, date):
            code = MOMENT if place in self._timed else DAY
        elif isinstance(cell, time | timedelta):
            code = CLOCK if isinstance(cell, time) else ELAPSED
        if code not in self._formats:
            self._formats[code] = self._book.add_format({"num_format": code})
        return self._formats[code]

    def _write_cell(self, row: int, place: int, cell: Cell, style: Any) -> None:
        """By type, and never by what a text looks like."""
        sheet = self._sheet
        if isinstance(cell, str):
            if len(cell) > LONGEST_TEXT:
                raise PlanError(
                    f"Row {row + 1} has a cell of over {LONGEST_TEXT:,} characters, which Excel "
                    "cannot hold. Save it as .csv instead."
                )
            if cell.startswith("<r>") and cell.endswith("</r>"):  # XlsxWriter takes that for XML.
                sheet.write_rich_string(row, place, cell[0], cell[1], cell[2:])
            else:
                sheet.write_string(row, place, cell, style)
        elif isinstance(cell, bool):
            sheet.write_boolean(row, place, cell)
        elif isinstance(cell, int | float):
            sheet.write_number(row, place, cell, style)
        elif cell is not None:
            sheet.write_datetime(row, place, cell, style)


def _width_for(cells: Iterable[Cell]) -> int:
    """A date that does not fit shows as ####, and its format may be longer than ours."""
    return min(_WIDEST, max(len(as_text(c)) + (5 if isinstance(c, date) else 2) for c in cells))
