"""Changes cells and rows in one sheet's XML, leaving the rest of it as it is."""

import re
from datetime import date, datetime, time, timedelta

from lxml import etree

from wrenchtime.core.excel.addresses import column_at, letters
from wrenchtime.core.excel.package import Element, Package, child
from wrenchtime.core.excel.shifting import RowShift, unshare_formulas
from wrenchtime.core.excel.styles import Styles
from wrenchtime.core.plan.cells import Cell

# XML cannot hold most control characters. Excel writes them as _x000B_, and escapes lookalikes.
_NEEDS_ESCAPE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_SPACE = "{http://www.w3.org/XML/1998/namespace}space"
_DAY = timedelta(days=1)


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
        self.replaced_formulas: list[str] = []
        self._column_styles: dict[int, int] = {}
        number = 0
        for row in self._data:
            number = int(row.get("r", number + 1))
            row.set("r", str(number))
            self._rows[number] = row
        for columns in self.root.iterfind("{*}cols/{*}col"):
            span = range(int(columns.get("min")) - 1, min(int(columns.get("max")), 256))
            self._column_styles |= dict.fromkeys(span, int(columns.get("style", 0)))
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

    def write(self, row: int, column: int, value: Cell, style: int | None = None) -> None:
        """Set a cell, in its present style if it has one. Any formula in it goes."""
        cells = self._cells_in(row)
        cell = cells.get(column)
        if cell is not None:
            style = int(cell.get("s", 0))
            if cell.find("{*}f") is not None:
                self.replaced_formulas.append(cell.get("r"))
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
            text.text = _NEEDS_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", value)
            if value != value.strip() or "\n" in value:
                text.set(_SPACE, "preserve")
        elif value is not None:
            if isinstance(value, bool):
                cell.set("t", "b")
            etree.SubElement(cell, self._tags["v"]).text = repr(self._number(value))

    def formula(self, row: int, column: int) -> str | None:
        cell = self._cells_in(row).get(column)
        return None if cell is None else cell.findtext("{*}f")

    def fill_formula(
        self, source_row: int, row: int, column: int, value: Cell, style: int | None
    ) -> None:
        """Copy a formula down. It is given the value, if one is known, until Excel works it out."""
        from openpyxl.formula.translate import Translator

        source, target = (f"{letters(column)}{each}" for each in (source_row, row))
        text = Translator(f"={self.formula(source_row, column)}", source).translate_formula(target)
        self.write(row, column, 0 if value is None or isinstance(value, str) else value, style)
        cell = self._cells_in(row)[column]
        cell.insert(0, formula := child(cell, "f"))
        formula.text = text[1:]
        if value is None or isinstance(value, str):
            cell.set("t", "str")
            cell[1].text = value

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
        moved = {}
        for number, row in list(self._rows.items()):
            new = shift.row(number)
            if new is None:
                self._data.remove(row)
                continue
            moved[new] = row
            if new != number:
                row.set("r", str(new))
                for column, cell in self._cells_in(number).items():
                    cell.set("r", f"{letters(column)}{new}")
        self._rows, self._cells = moved, {}

    def finish(self) -> None:
        """Put rows and cells in the order that Excel insists on, and state the used range."""
        width = 1
        for number, cells in self._cells.items():
            self._rows[number].attrib.pop("spans", None)
            width = max(width, max(cells, default=0) + 1)
            if list(cells) != sorted(cells):
                self._rows[number][:] = [cells[column] for column in sorted(cells)]
        if list(self._rows) != sorted(self._rows):
            self._data[:] = [self._rows[number] for number in sorted(self._rows)]
        for dimension in self.root.iterfind("{*}dimension"):
            before = re.findall("[A-Z]+", dimension.get("ref", "A1"))
            width = max([width, *(column_at(name) + 1 for name in before)])
            dimension.set("ref", f"A1:{letters(width - 1)}{max(self._rows, default=1)}")
