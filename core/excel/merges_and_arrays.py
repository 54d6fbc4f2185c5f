"""What stretches over several records, merged cells and array formulas, through an edit."""

from collections.abc import Iterator
from copy import deepcopy
from itertools import groupby
from typing import NamedTuple

from wrenchtime.core.excel.addresses import Area, area_of
from wrenchtime.core.excel.cell_shifts import RowShift, cell_after, shifted
from wrenchtime.core.excel.dependents import remove
from wrenchtime.core.excel.package import Element, child
from wrenchtime.core.excel.worksheet import Worksheet

_BEFORE_MERGES = (
    "sheetData sheetCalcPr sheetProtection protectedRanges scenarios autoFilter sortState "
    "dataConsolidate customSheetViews"
)


def _is_disturbed(area: Area, shift: RowShift) -> bool:
    has_gone = any(shift.is_gone(row) for row in area.rows)
    return has_gone or any(area.top <= row < area.bottom for row in shift.inserted_after)


class Merges:
    """A merged cell holds for each of its records. It is split where they no longer agree."""

    def __init__(self, worksheet: Worksheet, shift: RowShift, edited: set[tuple[int, int]]) -> None:
        """`edited` holds the cells that will be written, where they stand before the shift."""
        self._worksheet, self._shift, self._edited = worksheet, shift, edited
        self._split: list[Area] = []
        for merge in list(worksheet.root.iterfind("{*}mergeCells/{*}mergeCell")):
            area = area_of(merge.get("ref"))
            if area.top not in shift.before or area.left not in shift.band:
                continue
            hidden = [(row, column) for row in area.rows for column in area.columns][1:]
            is_tall = area.top < area.bottom
            is_edited = any(cell in edited for cell in hidden) or (is_tall and area[:2] in edited)
            if is_edited or (is_tall and _is_disturbed(area, shift)):
                remove(merge)
                self._split.append(area)
                if (first := worksheet.cell(area.top, area.left)) is not None:
                    for row in area.rows[1:]:
                        worksheet.put(row, area.left, first)

    def join_again(self) -> None:
        """After the shift, merge the rows that are still together and were not edited."""
        for area in self._split:
            untouched = (
                r for r in area.rows if all((r, c) not in self._edited for c in area.columns)
            )
            moved = (cell_after(self._shift, row, area.left) for row in untouched)
            rows = sorted(each[0] for each in moved if each)
            for _, run in groupby(enumerate(rows), lambda pair: pair[1] - pair[0]):
                together = [row for _, row in run]
                self._merge(area._replace(top=together[0], bottom=together[-1]))

    def _merge(self, area: Area) -> None:
        root = self._worksheet.root
        if area[:2] == area[2:]:
            return
        for row in area.rows[1:]:
            if (cell := self._worksheet.cell(row, area.left)) is not None:
                del cell[:]
                cell.attrib.pop("t", None)
        if (merges := root.find("{*}mergeCells")) is None:
            before = list(root.iterchildren(*(f"{{*}}{name}" for name in _BEFORE_MERGES.split())))
            before[-1].addnext(merges := child(root, "mergeCells"))
        child(merges, "mergeCell", ref=area)
        merges.set("count", str(len(merges)))


class Array(NamedTuple):
    area: Area
    """After the shift."""
    cell: Element
    text: str


def lift_arrays(worksheet: Worksheet, shift: RowShift, title: str) -> Iterator[Array]:
    """Take off each formula that fills several of the records' cells, and leave its values.

    Its first row may be about to go.
    """
    for row, column, formula in worksheet.formulas():
        area = area_of(formula.get("ref")) if formula.get("t") == "array" else None
        if not area or area[:2] == area[2:] or column not in shift.band:
            continue
        if area.top > shift.before[-1] or area.bottom < shift.before[0]:
            continue
        own_row = row if area.top == area.bottom else None
        text = shifted(formula.text, shift, title, is_home=True, own_row=own_row)
        cell = formula.getparent()
        if new := shift.area(area, grows=own_row is None):
            yield Array(new, deepcopy(cell), text)
        cell.remove(formula)
        cell.attrib.pop("cm", None)
