"""Excel's names for columns, cells and areas. Rows count from 1, as in Excel; columns from 0."""

import re
from functools import cache
from typing import NamedTuple

LAST_ROW, LAST_COLUMN = 1_048_576, 16_383
_ADDRESS = re.compile(r"\$?([A-Z]*)\$?(\d*)")


@cache
def letters(column: int) -> str:
    """Column 0 is A."""
    before, last = divmod(column, 26)
    return (letters(before - 1) if before else "") + chr(65 + last)


@cache
def column_at(name: str) -> int:
    return (26 * (column_at(name[:-1]) + 1) if len(name) > 1 else 0) + ord(name[-1]) - 65


def split_address(address: str) -> tuple[int, int]:
    """B3 is row 3, column 1."""
    match = _ADDRESS.fullmatch(address)
    if not (match and match[1] and match[2]):
        raise ValueError(f"{address} is not a cell")
    return int(match[2]), column_at(match[1])


class Area(NamedTuple):
    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def between(cls, rows: tuple[int, int], columns: tuple[int, int]) -> "Area":
        """Excel takes the corners in any order."""
        return cls(min(rows), min(columns), max(rows), max(columns))

    def __str__(self) -> str:
        first, last = f"{letters(self.left)}{self.top}", f"{letters(self.right)}{self.bottom}"
        return first if first == last else f"{first}:{last}"

    @property
    def rows(self) -> range:
        return range(self.top, self.bottom + 1)

    @property
    def columns(self) -> range:
        return range(self.left, self.right + 1)

    def holds(self, row: int, column: int) -> bool:
        return self.top <= row <= self.bottom and self.left <= column <= self.right


def area_of(text: str) -> Area:
    """Of B3, B3:C9, B:C or 3:9. Raises ValueError."""
    ends = [_ADDRESS.fullmatch(end) for end in text.upper().split(":")]
    if not (ends[0] and ends[-1] and ends[0][0]):
        raise ValueError(f"{text} is not an area")
    (left, top), (right, bottom) = ends[0].groups(), ends[-1].groups()
    columns = column_at(left) if left else 0, column_at(right) if right else LAST_COLUMN
    return Area.between((int(top or 1), int(bottom or LAST_ROW)), columns)
