"""Changes cells and rows in one sheet's XML, leaving the rest of it as it is."""

import re
from collections.abc import Iterator
from copy import deepcopy
from datetime import date, datetime, time, timedelta

from lxml import etree

from wrenchtime.core.excel.addresses import Area, column_at, letters, split_address
from wrenchtime.core.excel.cell_shifts import ColumnShift, RowShift, cell_after
from wrenchtime.core.excel.formulas import filled
from wrenchtime.core.excel.package import Element, Package, child
from wrenchtime.core.excel.styles import Styles
from wrenchtime.core.plan.cells import Cell
from wrenchtime.core.plan.value_kinds import LONGEST_TEXT

# XML cannot hold most control characters. Excel writes them as _x000B_, and escapes lookalikes.
_NEEDS_ESCAPE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_SPACE = "{http://www.w3.org/XML/1998/namespace}space"
_DAY = timedelta(days=1)


def escaped(text: str) -> str:
    return _NEEDS_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)


def within_a_cell(text: str) -> str:
    """Excel counts in UTF-16, where an emoji is two."""
    if len(text) <= LONGEST_TEXT // 2:
        return text
    return text.encode("utf-16-le", "surrogatepass")[: 2 * LONGEST_TEXT].decode(
        "utf-16-le", "ignore"
    )


def unshare_formulas(sheet: Element) -> None:
    """Spell out formulas that were filled down, so that each can change or go on its own."""
    shared = [f for f in sheet.iter("{*}f") if f.get("t") == "shared"]
    first = {
        f.get("si"): (f.text, *split_address(f.getparent().get("r"))) for f in shared if f.text
    }
    for formula in (each for each in shared if each.get("si") in first):
        text, top, left = first[formula.get("si")]
        row, column = split_address(formula.getparent().get("r"))
        formula.text = filled(text, row - top, column - left)
        for name in ("t", "si", "ref"):
            formula.attrib.pop(name, None)


class Worksheet:
    def __init__(self, package: Package, part: str, styles: Styles) -> None:
        self.root = package.edit(part)
        self._styles = styles
        self._epoch = datetime(1904, 1, 1) if package.counts_from_1904 else datetime(1899, 12, 30)
        self._data = self.root.find("{*}sheetData")
        namespace = self.root.tag[: self.root.tag.find("}") + 1]
        self._tags = {name: namespace + name for name in ("c", "v", "is", "t")}
        self._rows: dict[int, Element] = {}
        self._cells: dict[int, dict[int, Element]] = {}
        self._width = 1
        self.replaced_formulas: list[str] = []
        self.replaced_pictures: list[str] = []
        self._column_styles: dict[int, int] = {}
        number = 0
        for row in self._data:
            number = int(row.get("r", number + 1))
            row.set("r", str(number))
            self._rows[number] = row
        for columns in self.root.iterfind("{*}cols/{*}col"):
            span = range(int(columns.get("min")) - 1, min(int(columns.get("max")), 256))
            self._column_styles |= dict.fromkeys(span, int(columns.get("style", 0)))
        for number in {int(f.getparent().getparent().get("r")) for f in self._data.iter("{*}f")}:
            self._cells_in(number)  # Some programs leave a cell's address out.
        unshare_formulas(self.root)

    def _cells_in(self, number: int) -> dict[int, Element]:
        if number not in self._cells:
            if number not in self._rows:
                self._rows[number] = child(self._data, "row", r=number)
            cells, column = {}, -1
            for cell in self._rows[number].iterchildren(self._tags["c"]):
                address = cell.get("r")
                column = column_at(address.rstrip("0123456789")) if address else column + 1
                cell.set("r", f"{letters(column)}{number}")
                cells[column] = cell
            self._cells[number] = cells
        return self._cells[number]

    def styles_of(self, row: int) -> dict[int, int]:
        return {column: int(cell.get("s", 0)) for column, cell in self._cells_in(row).items()}

    def cell(self, row: int, column: int) -> Element | None:
        return self._cells_in(row).get(column) if row in self._rows else None

    def number_format(self, row: int, column: int, style: int | None) -> str:
        """That of the cell if there is one, or else of the style that a new one would get."""
        cell = self.cell(row, column)
        style = self._column_styles.get(column, 0) if style is None else style
        return self._styles.number_format(style if cell is None else int(cell.get("s", 0)))

    def filled_columns(self, row: int) -> list[int]:
        cells = self._cells_in(row).items() if row in self._rows else ()
        return [column for column, cell in cells if len(cell)]

    def rows_from(self, first: int) -> list[int]:
        return sorted(number for number in self._rows if number >= first)

    def formulas(self) -> Iterator[tuple[int, int, Element]]:
        for formula in list(self._data.iter("{*}f")):
            yield *split_address(formula.getparent().get("r")), formula

    def put(self, row: int, column: int, original: Element) -> Element:
        """Put a copy of a cell here."""
        cells, copy = self._cells_in(row), deepcopy(original)
        copy.set("r", f"{letters(column)}{row}")
        if column in cells:
            self._rows[row].replace(cells[column], copy)
        else:
            self._rows[row].append(copy)
        cells[column] = copy
        return copy

    def write(self, row: int, column: int, value: Cell, style: int | None = None) -> None:
        """Set a cell, in its present style if it has one. Any formula in it goes."""
        cells = self._cells_in(row)
        cell = cells.get(column)
        if cell is not None:
            style = int(cell.get("s", 0))
            if cell.find("{*}f") is not None:
                self.replaced_formulas.append(cell.get("r"))
            elif "vm" in cell.attrib:
                self.replaced_pictures.append(cell.get("r"))
            cell.clear()
        elif value is None and style in (None, self._column_styles.get(column, 0)):
            return
        else:
            cell = cells[column] = etree.SubElement(self._rows[row], self._tags["c"])
        if style is None:
            style = self._column_styles.get(column, 0)
        cell.set("r", f"{letters(column)}{row}")
        if style := self._styles.suited_to(value, style):
            cell.set("s", str(style))
        if isinstance(value, str):
            cell.set("t", "inlineStr")
            text = etree.SubElement(etree.SubElement(cell, self._tags["is"]), self._tags["t"])
            text.text = escaped(value)
            if value != value.strip() or "\n" in value:
                text.set(_SPACE, "preserve")
        elif value is not None:
            if isinstance(value, bool):
                cell.set("t", "b")
            etree.SubElement(cell, self._tags["v"]).text = repr(self._number(value))

    def formula(self, row: int, column: int) -> Element | None:
        cell = self.cell(row, column)
        return None if cell is None else cell.find("{*}f")

    def write_formula(self, row: int, column: int, like: Element, text: str, value: Cell) -> None:
        """A formula of the kind in the cell `like`, with its value until Excel works it out."""
        is_text = value is None or isinstance(value, str)
        self.write(row, column, 0 if is_text else value, int(like.get("s", 0)))
        cell = self._cells_in(row)[column]
        if is_text:
            cell.attrib.update({"t": "str", "s": like.get("s", "0")})
            cell[0].text = escaped(value) if isinstance(value, str) else None
        self.attach(row, column, like, text, Area(row, column, row, column))

    def attach(self, row: int, column: int, like: Element, text: str, spill: Area) -> None:
        """Give a cell the kind of formula that is in `like`, and leave its value as it is."""
        cell = self.cell(row, column)
        if cell is None or not len(cell):
            self.write_formula(row, column, like, text, None)
            cell = self._cells_in(row)[column]
            cell.remove(cell[0])
        cell.insert(0, formula := deepcopy(like.find("{*}f")))
        formula.text = text
        if formula.get("t") == "array":
            formula.set("ref", str(spill))
        if "cm" in like.attrib:  # What makes an array formula spill.
            cell.set("cm", like.get("cm"))

    def _number(self, value: float | date | time | timedelta) -> float:
        if isinstance(value, datetime):
            return (value - self._epoch) / _DAY
        if isinstance(value, date):
            return (value - self._epoch.date()).days
        if isinstance(value, time):
            return (datetime.combine(date.min, value) - datetime.min) / _DAY
        if isinstance(value, timedelta):
            return value / _DAY
        return int(value) if value % 1 == 0 and abs(value) < 1e15 else float(value)

    def move_rows(self, shift: RowShift) -> None:
        # Beside something else, the records' cells move and their rows stay.
        numbers = [n for n in self._rows if shift.before.start <= n <= shift.beside_until]
        places = [(n, c) for n in numbers for c in self._cells_in(n) if c in shift.band]
        lifted = [(cell_after(shift, *place), self._lift(*place)) for place in places]
        self._put_in_order()
        moved = {}
        for number, row in list(self._rows.items()):
            new = self._row_after(shift, number)
            if new is None:
                self._data.remove(row)
                continue
            moved[new] = row
            if new != number:
                for column, cell in self._cells_in(number).items():
                    cell.set("r", f"{letters(column)}{new}")
                row.set("r", str(new))
        self._rows, self._cells = moved, {}
        self._place(lifted)

    @staticmethod
    def _row_after(shift: RowShift, number: int) -> int | None:
        if shift.beside_until:
            return shift.at_or_after(number, in_band=False)
        return shift.moved.get(number) if shift.is_gone(number) else shift.at_or_after(number)

    def _lift(self, row: int, column: int) -> Element:
        cell = self._cells_in(row).pop(column)
        self._rows[row].remove(cell)
        return cell

    def _place(self, cells: list[tuple[tuple[int, int] | None, Element]]) -> None:
        for place, cell in cells:
            if place:
                cell.set("r", f"{letters(place[1])}{place[0]}")
                self._cells_in(place[0])[place[1]] = cell
                self._rows[place[0]].append(cell)

    def move_columns(self, shift: ColumnShift) -> None:
        places = [(n, c) for n in list(self._rows) for c in self._cells_in(n) if c >= shift.at]
        self._place([((n, shift.column(c)), self._lift(n, c)) for n, c in places])
        self._column_styles = {shift.column(c): style for c, style in self._column_styles.items()}
        for columns in self.root.iterfind("{*}cols/{*}col"):
            for key in ("min", "max"):
                columns.set(key, str(shift.column(int(columns.get(key)) - 1) + 1))

    def _put_in_order(self) -> None:
        for number, cells in self._cells.items():
            self._rows[number].attrib.pop("spans", None)
            self._width = max(self._width, max(cells, default=0) + 1)
            if list(cells) != sorted(cells):
                self._rows[number][:] = [cells[column] for column in sorted(cells)]

    def finish(self) -> None:
        """Put rows and cells in the order that Excel insists on, and state the used range."""
        self._put_in_order()
        if list(self._rows) != sorted(self._rows):
            self._data[:] = [self._rows[number] for number in sorted(self._rows)]
        for dimension in self.root.iterfind("{*}dimension"):
            before = re.findall("[A-Z]+", dimension.get("ref", "A1"))
            width = max([self._width, *(column_at(name) + 1 for name in before)])
            dimension.set("ref", f"A1:{letters(width - 1)}{max(self._rows, default=1)}")
