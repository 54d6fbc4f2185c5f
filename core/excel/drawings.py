"""Pictures, charts, buttons and notes keep their size, and go with the cell at their top left."""

import re

from wrenchtime.core import wording
from wrenchtime.core.excel.cell_shifts import CellShift, RowShift, cell_after
from wrenchtime.core.excel.package import Element, Package, local_name

_SHAPE = re.compile(rb"<(\w+:)shape\b.*?</\1shape>", re.DOTALL)
_NOTES_CELL = re.compile(rb"(<\w+:Row>)\s*(\d+)(\s*</\w+:Row>\s*<\w+:Column>)\s*(\d+)")
_CORNERS = re.compile(rb"(<\w+:Anchor>)([\d\s,]+)")
_TALLEST_ROW_PICTURE = 1_270_000
"""100 points. A picture with only one corner on a cell is a row's own if it is no taller."""


def follow(package: Package, title: str, shift: CellShift) -> list[str]:
    """Gives what was lost: a picture that lay within a deleted row goes with it."""
    home, gone = package.sheets()[title], []
    for root in map(package.edit, [home, *package.related(home, "drawing")]):
        for corner in list(root.iter("{*}from")):
            anchor = corner.getparent()
            row, column = (int(corner.findtext(f"{{*}}{name}")) for name in ("row", "col"))
            if cell_after(shift, row + 1, column) is None and _is_one_rows_picture(anchor, row):
                anchor.getparent().remove(anchor)
                gone.append(str(row + 1))
            elif anchor.get("editAs") != "absolute":
                _move(anchor, *_distance(shift, row + 1, column))
    for part in package.related(home, "vmlDrawing"):
        package.parts[part] = _SHAPE.sub(lambda m: _moved_shape(m[0], shift), package.parts[part])
    rows = wording.listed(gone, 6)
    return [f"the picture in the deleted row {rows} of {title}"] if gone else []


def _distance(shift: CellShift, row: int, column: int) -> tuple[int, int]:
    if (new := cell_after(shift, row, column)) is None:
        assert isinstance(shift, RowShift)
        new = shift.at_or_after(row), column
    return new[0] - row, new[1] - column


def _is_one_rows_picture(anchor: Element, row: int) -> bool:
    if anchor.find("{*}pic") is None:
        return False
    if (size := anchor.find("{*}ext")) is not None:
        return int(size.get("cy", 0)) <= _TALLEST_ROW_PICTURE
    return int(anchor.findtext("{*}to/{*}row", default=row)) <= row + 1


def _move(anchor: Element, rows: int, columns: int) -> None:
    for corner in (each for each in anchor if local_name(each) in ("from", "to")):
        for name, distance in (("row", rows), ("col", columns)):
            place = corner.find(f"{{*}}{name}")
            place.text = str(max(0, int(place.text) + distance))


def _moved_shape(shape: bytes, shift: CellShift) -> bytes:
    corners, note = _CORNERS.search(shape), _NOTES_CELL.search(shape)
    numbers = [int(each) for each in re.findall(rb"\d+", corners[2])] if corners else []
    if note:
        row, column = int(note[2]) + 1, int(note[4])
        if (new := cell_after(shift, row, column)) is None:
            return b""
        shape = _NOTES_CELL.sub(rb"\g<1>%d\g<3>%d" % (new[0] - 1, new[1]), shape)
    elif len(numbers) == 8:
        row, column = numbers[2] + 1, numbers[0]
    if len(numbers) != 8:
        return shape
    rows, columns = _distance(shift, row, column)
    # Column, offset, row and offset, of each of two corners.
    moved = (max(0, n + by) for n, by in zip(numbers, (columns, 0, rows, 0) * 2, strict=True))
    return _CORNERS.sub(rb"\g<1>" + ", ".join(map(str, moved)).encode(), shape)
