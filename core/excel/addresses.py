"""Excel's names for columns and cells."""

import re
from functools import cache

LAST_ROW = 1_048_576
_ADDRESS = re.compile(r"\$?([A-Z]+)\$?(\d+)")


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
    if not match:
        raise ValueError(f"{address} is not a cell")
    return int(match[2]), column_at(match[1])
