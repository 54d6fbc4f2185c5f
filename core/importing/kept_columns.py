"""The columns of a list that go into the plan as they are, as the planner's own."""

from wrenchtime.core.excel.headers import distinct
from wrenchtime.core.excel.plan_reader import spellings_for
from wrenchtime.core.importing.list_table import ListTable
from wrenchtime.core.plan.cells import Cell, is_blank
from wrenchtime.core.plan.columns import Sheet


def kept_header(header: str, sheet: Sheet) -> str:
    """A header that would be taken for one of the sheet's own gets "in list" after it."""
    return f"{header} in list" if spellings_for(sheet).match([header]) else header


class KeptColumns:
    def __init__(self, table: ListTable, places: list[int], sheet: Sheet) -> None:
        self._table = table
        names = distinct([kept_header(table.headers[place], sheet) for place in places])
        self._columns = list(zip(names, map(self._trimmed, places), strict=True))

    def _trimmed(self, position: int) -> dict[int, Cell]:
        """A column's cells by row. Texts repeat, so each is looked at once."""
        cells = [
            row[position] if position < len(row) else None for row in self._table.rows.values()
        ]
        texts: dict[Cell, Cell] = {
            cell: None if is_blank(cell) else cell.strip()
            for cell in set(cells)
            if isinstance(cell, str)
        }
        return {row: texts.get(c, c) for row, c in zip(self._table.rows, cells, strict=True)}

    def cells(self, row: int) -> dict[str, Cell]:
        return {name: cell for name, cells in self._columns if (cell := cells[row]) is not None}
