"""A spreadsheet file's sheets as grids of cells, within the size limits."""

import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from io import BytesIO
from pathlib import Path

from lxml import etree
from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum

from wrenchtime.core.excel.addresses import letters
from wrenchtime.core.excel.package import MOST_UNPACKED_BYTES, Package, check_size
from wrenchtime.core.excel.sheet_parts import (
    ExcelTable,
    Formula,
    has_formulas,
    raw_cells,
    tables_on,
)
from wrenchtime.core.excel.styles import number_formats, shows_time
from wrenchtime.core.plan.cells import Cell, Unreadable
from wrenchtime.core.plan.problems import PlanError

MOST_ROWS = 100_000
_HEADER_ROWS = 1
_MOST_CELLS = 60_000_000
ZIP, OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"

_FAR_COLUMN = re.compile(rb'c r="[A-Z]{3}\d+"[^>/]*>')
_ODS_DURATION = re.compile(r"PT(\d{2,7})H(\d\d)M(\d\d(?:\.\d+)?)S")


@dataclass
class Grid:
    name: str
    rows: list[list[Cell]]
    """From A1. Blank cells are None."""
    merged: list[tuple[tuple[int, int], tuple[int, int]]] = field(default_factory=list)
    is_hidden: bool = False
    formulas: dict[tuple[int, int], Formula] = field(default_factory=dict)
    """By row and column."""
    tables: list[ExcelTable] = field(default_factory=list)

    def spread_merged_below(self, header: int) -> None:
        """A cell merged down over several rows holds for each of them."""
        for (top, left), (bottom, _) in self.merged:
            for row in self.rows[top + 1 : bottom + 1] if top > header else ():
                row += [None] * (left + 1 - len(row))
                row[left] = cell_at(self.rows[top], left)


def read_file(path: Path) -> bytes:
    try:
        if path.stat().st_size > MOST_UNPACKED_BYTES:
            raise PlanError(f"{path.name} is over the limit of 500 MB.")
        return path.read_bytes()
    except OSError as error:
        raise PlanError(f"Cannot read {path}: {error.strerror or error}.") from None


def check_rows(name: str, count: int) -> None:
    if count > MOST_ROWS + _HEADER_ROWS:
        raise PlanError(f"{name} has {count:,} rows, over the limit of {MOST_ROWS:,} rows a sheet.")


def open_package(content: bytes) -> Package | None:
    """The parts of an xlsx or xlsm file; None for the other kinds of spreadsheet."""
    if not content.startswith(ZIP):
        return None
    with zipfile.ZipFile(BytesIO(content)) as archive:
        check_size(archive)
        if "_rels/.rels" not in archive.namelist() or "xl/workbook.bin" in archive.namelist():
            return None
    return Package(content)


def read_grids(content: bytes, name: str, wanted: Callable[[str], bool]) -> list[Grid]:
    """The wanted sheets of an xlsx, xlsm, xlsb, xls or ods file."""
    try:
        return list(_grids(content, wanted))
    except PlanError:
        raise
    except PasswordError:
        raise PlanError(f"{name} has a password. Save a copy without it in Excel.") from None
    except (
        CalamineError,
        zipfile.BadZipFile,
        zlib.error,
        etree.XMLSyntaxError,
        LookupError,
        ValueError,
        EOFError,
        RuntimeError,
    ):
        if "EncryptedPackage".encode("utf-16-le") in content:
            raise PlanError(f"{name} has a password. Save a copy without it in Excel.") from None
        raise PlanError(f"{name} is not a workbook, or is damaged.") from None


def _grids(content: bytes, wanted: Callable[[str], bool]) -> Iterator[Grid]:
    package = open_package(content)
    parts = package.sheets() if package else {}
    workbook = CalamineWorkbook.from_filelike(BytesIO(content))
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet or not wanted(about.name):
            continue
        xml = package.parts[parts[about.name]] if package else b""
        _check_extent(about.name, xml)
        sheet = workbook.get_sheet_by_name(about.name)
        check_rows(about.name, sheet.total_height)
        try:
            rows = [[_tidy(cell) for cell in row] for row in sheet.to_python(skip_empty_area=False)]
        except OverflowError:
            where = _far_time(xml, package) if package else ""
            raise PlanError(f"{about.name}{where} holds a time too large to be one.") from None
        if not package:
            rows = [[_long_duration(cell) for cell in row] for row in rows]
        is_hidden = "Hidden" in str(about.visible)
        grid = Grid(about.name, rows, sheet.merged_cell_ranges or [], is_hidden)
        if package:
            grid.tables = tables_on(package, parts[about.name])
            _restore_what_excel_shows(grid, xml, package)
        yield grid


def _tidy(cell: Cell) -> Cell:
    if type(cell) is date:
        return datetime.combine(cell, time())
    return None if cell == "" else cell


def _long_duration(cell: Cell) -> Cell:
    """calamine leaves an ods duration of a day or more as it is written."""
    match = _ODS_DURATION.fullmatch(cell) if isinstance(cell, str) else None
    if not match:
        return cell
    return timedelta(hours=int(match[1]), minutes=int(match[2]), seconds=float(match[3]))


def _far_time(xml: bytes, package: Package) -> str:
    formats = number_formats(package.read(package.styles()))
    timed = {str(n).encode() for n, code in enumerate(formats) if shows_time(code)}
    for row, column, kind, style, value, _ in raw_cells(xml, with_plain=True):
        if value and kind == b"n" and style in timed and abs(float(value)) > timedelta.max.days:
            return f" {letters(column)}{row}"
    return ""


def _check_extent(name: str, xml: bytes) -> None:
    """Refuse a huge sheet before it is read: a stray far cell would fill the memory."""
    last_value = max(xml.rfind(ending) for ending in (b"</v>", b"</is>", b":v>", b":is>"))
    row = re.match(rb'row [^>]*?\br="(\d+)"', xml[xml.rfind(b"row ", 0, last_value) :][:400])
    rows = int(row[1]) if row else 0
    check_rows(name, rows)
    if rows * 16_384 > _MOST_CELLS and (far := _FAR_COLUMN.search(xml)):
        address = far[0].split(b'"')[1].decode()
        raise PlanError(f"{name} is too wide for its length: clear the far cell {address}.")


def _restore_what_excel_shows(grid: Grid, xml: bytes, package: Package) -> None:
    """Errors and formulas with no value would read as blank, and 000310 as 310."""
    formats = number_formats(package.read(package.styles()))
    padded = {
        str(n).encode(): len(code) for n, code in enumerate(formats) if re.fullmatch("00+", code)
    }
    if not (padded or b't="e"' in xml or has_formulas(xml)):
        return
    for row, column, kind, style, value, formula in raw_cells(xml, with_plain=bool(padded)):
        if formula:
            grid.formulas[row, column] = formula
        if kind == b"e":
            shown: str = Unreadable(value.decode() if value else "#N/A")
        elif formula and not value and kind != b"str":
            shown = Unreadable(f"={formula.text}")
        elif value and kind == b"n" and style in padded and value.isdigit():
            shown = value.decode().zfill(padded[style])
        else:
            continue
        if row <= MOST_ROWS + _HEADER_ROWS:
            grid.rows += [[] for _ in range(row - len(grid.rows))]
            grid.rows[row - 1] += [None] * (column + 1 - len(grid.rows[row - 1]))
            grid.rows[row - 1][column] = shown


def cell_at(row: list[Cell], column: int | None) -> Cell:
    return row[column] if column is not None and column < len(row) else None
