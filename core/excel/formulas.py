"""Formulas as tokens, so that their references can be moved and all else stays to the letter.

openpyxl's tokenizer takes `B2:INDEX(` for a function's name, and drops spaces and line breaks.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

from wrenchtime.core.excel.addresses import LAST_COLUMN, LAST_ROW, Area, column_at, letters

_CELL = r"\$?[A-Za-z]{1,3}\$?\d+"
_QUOTED = r"'(?:[^']|'')+'"
_TOKEN = re.compile(
    rf"""
      "(?:[^"]|"")*"
    | (?P<sheet> {_QUOTED}! | \[\d+\][\w.]*! | (?!{_CELL}:)[\w.]+:[\w.]+! | [\w.]+! | \#REF! )?
      (?: (?P<first> {_CELL} ) (?: :(?P=sheet)? (?P<last> {_CELL} ) )?
        | (?P<lines> \$?[A-Za-z]{{1,3}} : \$?[A-Za-z]{{1,3}} | \$?\d+ : \$?\d+ )
      ) (?![\w.(\[!])
    | {_QUOTED}!
    | \d+\.?\d*(?:[Ee][+-]?\d+)?(?![\w.])
    | (?P<word> [\w.\\?]+ )? (?P<brackets> \[ (?: '. | [^\[\]'] | \[ (?:'.|[^\[\]'])* \] )* \] )
    | (?P<name> [\w.\\?]+ ) (?P<call> \( )?
    | .
    """,
    re.VERBOSE | re.DOTALL,
)
_CORNER = re.compile(r"(?:(\$?)([A-Za-z]+))?(?:(\$?)(\d+))?")


class Corner(NamedTuple):
    """One end of a reference. It lacks a row in A:B, and a column in 3:9."""

    row: int | None
    column: int | None
    is_row_fixed: bool
    is_column_fixed: bool

    def __str__(self) -> str:
        column = "" if self.column is None else "$" * self.is_column_fixed + letters(self.column)
        return column + ("" if self.row is None else f"{'$' * self.is_row_fixed}{self.row}")

    @property
    def is_on_the_sheet(self) -> bool:
        return (
            1 <= (1 if self.row is None else self.row) <= LAST_ROW
            and 0 <= (self.column or 0) <= LAST_COLUMN
        )


@dataclass(frozen=True)
class CellReference:
    prefix: str
    """Its sheet as written, with the !. Empty for the formula's own sheet."""
    first: Corner
    last: Corner | None = None

    def __str__(self) -> str:
        return f"{self.prefix}{self.first}{f':{self.last}' if self.last else ''}"

    @property
    def sheet(self) -> str:
        """In lower case. One in another workbook, or over several sheets, is no sheet's name."""
        name = self.prefix[:-1]
        return (name[1:-1].replace("''", "'") if name.startswith("'") else name).casefold()

    @property
    def area(self) -> Area:
        first, last = self.first, self.last or self.first
        columns = first.column or 0, LAST_COLUMN if last.column is None else last.column
        return Area.between((first.row or 1, last.row or LAST_ROW), columns)

    def over(self, area: Area) -> "CellReference":
        """The same kind of reference, to another area."""

        def moved(corner: Corner, row: int, column: int) -> Corner:
            return corner._replace(
                row=None if corner.row is None else row,
                column=None if corner.column is None else column,
            )

        last = self.last and moved(self.last, area.bottom, area.right)
        return CellReference(self.prefix, moved(self.first, area.top, area.left), last)

    def filled(self, rows: int, columns: int = 0) -> "CellReference | None":
        """As in a copy of its formula this far away. None if that is off the sheet."""

        def moved(corner: Corner) -> Corner:
            row, column, is_row_fixed, is_column_fixed = corner
            return corner._replace(
                row=row if row is None or is_row_fixed else row + rows,
                column=column if column is None or is_column_fixed else column + columns,
            )

        first, last = moved(self.first), self.last and moved(self.last)
        is_on = first.is_on_the_sheet and (last or first).is_on_the_sheet
        return replace(self, first=first, last=last) if is_on else None


class Token(NamedTuple):
    text: str
    reference: CellReference | None = None
    name: str = ""
    """Of a function, a defined name or a table, in upper case."""
    is_call: bool = False
    brackets: str = ""
    """What follows a table's name, as in [[#This Row],[Hours]]."""


def _corner(text: str) -> Corner:
    match = _CORNER.fullmatch(text)
    assert match
    column = column_at(match[2].upper()) if match[2] else None
    return Corner(int(match[4]) if match[4] else None, column, bool(match[3]), bool(match[1]))


def _reference(match: re.Match[str]) -> CellReference | None:
    """None for a name such as ZZZ9, which only looks like a cell."""
    ends = match["lines"].split(":") if match["lines"] else (match["first"], match["last"])
    corners = [_corner(end) for end in ends if end]
    is_on = all(corner.is_on_the_sheet for corner in corners)
    return CellReference(match["sheet"] or "", *corners) if is_on else None


@lru_cache(maxsize=4096)
def tokens(formula: str) -> tuple[Token, ...]:
    """Their texts, joined, are the formula."""
    return tuple(
        Token(match[0], _reference(match))
        if match["first"] or match["lines"]
        else Token(
            match[0],
            name=(match["name"] or match["word"] or "").upper(),
            is_call=bool(match["call"]),
            brackets=match["brackets"] or "",
        )
        for match in _TOKEN.finditer(formula)
    )


def references(formula: str) -> Iterator[CellReference]:
    return (token.reference for token in tokens(formula) if token.reference)


def rewritten(formula: str, move: Callable[[CellReference], CellReference | None]) -> str:
    """With each reference moved. One that has nowhere to go becomes #REF!."""
    parts = []
    for token in tokens(formula):
        old = token.reference
        new = old and move(old)
        parts.append(token.text if new == old or not old else str(new or f"{old.prefix}#REF!"))
    return "".join(parts)


def filled(formula: str, rows: int, columns: int = 0) -> str:
    """As it reads when filled this far down and across."""
    return (
        rewritten(formula, lambda each: each.filled(rows, columns)) if rows or columns else formula
    )
