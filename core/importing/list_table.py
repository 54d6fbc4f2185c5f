"""Finds the table in a file, with what each of its columns means."""

import math
import re
from collections.abc import Callable, Mapping, Set
from dataclasses import dataclass, field
from itertools import zip_longest

from wrenchtime.core.excel.grids import Grid, cell_at
from wrenchtime.core.excel.headers import distinct, is_totals_row, squashed
from wrenchtime.core.garbage_collection import without_collecting_garbage
from wrenchtime.core.importing.choices import Choices
from wrenchtime.core.importing.column_profiles import LIST_UNITS, Profile
from wrenchtime.core.importing.column_roles import Meanings, meanings_of
from wrenchtime.core.importing.header_words import header_row, roles_named
from wrenchtime.core.importing.list_formats import ListFile
from wrenchtime.core.importing.vocabulary import SHARED_ROLES, Subject, blanks
from wrenchtime.core.plan.cells import Cell, as_text, is_blank, plain
from wrenchtime.core.plan.problems import PlanError

TOO_WIDE = "has more cells than the header, so they may be shifted"
_SHORT_LIST = 200
_IDS = ("name", "number", "second_id", "operation", "asset", "location", "after")


@dataclass
class ListTable:
    sheet: str
    header_row: int
    headers: list[str]
    width: int
    """How many cells the header row has. Text rows may have more."""
    rows: dict[int, list[Cell]]
    """The rows under the header that are not blank, by their number in the file."""
    profiles: list[Profile]
    columns: dict[str, int]
    """By role."""
    guessed: set[str]
    """The roles that a planner should check."""
    heading: list[list[Cell]]
    """The header's rows as the file has them. P6 has two, and so has a list with a row of units."""
    subject: Subject = Subject.JOBS
    shared: dict[int, str] = field(default_factory=dict)
    """By place, the columns whose role others have too."""
    _texts: dict[str, dict[int, str]] = field(default_factory=dict, init=False)

    def cell(self, row: int, role: str) -> Cell:
        return cell_at(self.rows[row], self.columns.get(role))

    def text(self, row: int, role: str) -> str:
        return (self._texts.get(role) or self.texts(role))[row] if role in self.columns else ""

    def texts(self, role: str) -> dict[int, str]:
        """By row. Empty if no column has the role."""
        if role not in self._texts:
            self._texts[role] = dict(zip(self.rows, self._column_as_text(role), strict=False))
        return self._texts[role]

    def _column_as_text(self, role: str) -> list[str]:
        cells = self.cells(role)
        nothing = frozenset() if role == "description" else blanks()
        known = {cell: "" if (t := as_text(cell)).lower() in nothing else t for cell in set(cells)}
        texts = [known[cell] for cell in cells]
        # A column of ids that went through a number format: 1001.0 is 1001.
        if role in _IDS and all(re.fullmatch(r"(\d+\.0)?", text) for text in texts):
            return [text.removesuffix(".0") for text in texts]
        return texts

    def cells(self, role: str) -> list[Cell]:
        place = self.columns.get(role)
        return (
            []
            if place is None
            else [row[place] if place < len(row) else None for row in self.rows.values()]
        )

    def is_too_wide(self, row: int) -> bool:
        return not all(map(is_blank, self.rows[row][self.width :]))

    @property
    def is_p6(self) -> bool:
        return "name" in self.columns and squashed(self.header("name")) == "activityid"

    @property
    def is_project_plan(self) -> bool:
        """Whether it comes from MS Project or P6, and not from a maintenance system."""
        return self.is_p6 or not self.columns.keys().isdisjoint(
            ("resources", "outline_level", "summary", "after")
        )

    def header(self, role: str) -> str:
        return self.headers[self.columns[role]]

    def profile(self, role: str) -> Profile:
        return self.profiles[self.columns[role]]

    @property
    def unread(self) -> list[int]:
        """The columns that hold something, and mean nothing to the schedule."""
        read = {*self.columns.values(), *self.shared}
        return [p for p, profile in enumerate(self.profiles) if p not in read and profile.filled]


@without_collecting_garbage()
def find_table(file: ListFile, choices: Choices) -> ListTable:
    grid, header = find_header(file, choices, Subject.JOBS)
    grid.spread_merged_below(header)
    return table_under(grid, header, header_cells(grid, header), choices, meanings_of)


def find_header(file: ListFile, choices: Choices, subject: Subject) -> tuple[Grid, int]:
    """The sheet that holds the list, and the index of its header."""
    grid = _pick_grid(file, choices.sheet, subject)
    header, known = header_row(grid.rows, subject)
    if choices.header_row is not None:
        if not 0 < choices.header_row <= len(grid.rows):
            raise PlanError(f"{file.name} has no row {choices.header_row}.")
        header = choices.header_row - 1
    elif known < 2:
        widths = [sum(not is_blank(cell) for cell in row) for row in grid.rows[:50]]
        # Home-made lists of routines often have a note or two beyond their last header.
        least = max(widths) * (0.7 if subject == Subject.ROUTINES else 1)
        header = next(index for index, width in enumerate(widths) if width >= least)
    return grid, header


def table_under(
    grid: Grid,
    header: int,
    cells: list[Cell],
    choices: Choices,
    judge: Callable[[list[Profile], Mapping[int, str], Set[str]], Meanings],
) -> ListTable:
    heading = _p6_heading(grid, header) or [cells]
    rows = {
        number: row
        for number, row in enumerate(grid.rows[header + 1 :], header + 2)
        if not all(map(is_blank, row))
    }
    if rows and _holds_units(below := rows[first := min(rows)]):
        cells = [
            f"{as_text(c)} ({as_text(u).strip('()[]')})" if _is_unit(u) else c
            for c, u in zip_longest(cells, below)
        ]
        heading.append(rows.pop(first))
    headers = distinct([c if not is_blank(c) else f"Column {n}" for n, c in enumerate(cells, 1)])
    columns = list(zip_longest(cells, *_telling_rows(list(rows.values()), len(cells))))
    profiles = [Profile(as_text(column[0]), column[1:]) for column in columns]
    meanings = judge(profiles, _chosen_roles(headers, choices), choices.unused_roles)
    width = len(grid.rows[header])
    roles, guessed = meanings.columns, meanings.guessed
    table = ListTable(
        grid.name, header + 1, headers, width, rows, profiles, roles, guessed, heading
    )
    table.subject, table.shared = meanings.subject, meanings.shared
    return table


def _p6_heading(grid: Grid, header: int) -> list[list[Cell]]:
    """P6 loads a sheet by its row of field names, and expects the names for people under it."""
    pairs = (grid.rows[top : top + 2] for top in (header, max(header - 1, 0)))
    return next((p for p in pairs if "task_code" in p[0] and roles_named(p[-1]) > 1), [])


def _is_unit(cell: Cell) -> bool:
    return isinstance(cell, str) and plain(cell) in LIST_UNITS


def _holds_units(row: list[Cell]) -> bool:
    """Whether this is a second line of the header, such as "h" under Duration."""
    texts = [text for cell in row if (text := as_text(cell))]
    is_bracketed = all(re.fullmatch(r"[(\[].*[)\]]|-", text) for text in texts)
    is_short = all(len(text) <= 10 and not re.search(r"\d", text) for text in texts)
    return is_bracketed or (is_short and any(map(_is_unit, row)) and is_blank(row[0]))


def _telling_rows(rows: list[list[Cell]], width: int) -> list[list[Cell]]:
    """The rows to judge the columns by. In a short list one title or total would mislead."""
    if len(rows) > _SHORT_LIST or width < 3:
        return rows
    filled = [row for row in rows if sum(not is_blank(cell) for cell in row) > 1]
    return [row for row in filled if not is_totals_row(row)] or rows


def _likeness_to_a_list(grid: Grid, subject: Subject) -> float:
    """Its header counts most. Of two sheets that are much alike, the longer is the list."""
    named = header_row(grid.rows, subject)[1]
    rows = sum(any(cell is not None for cell in row) for row in grid.rows)
    return (named > 1 and not grid.is_hidden) * 100 + named + math.log2(1 + rows)


def other_lists(file: ListFile, table: ListTable) -> list[str]:
    """The sheets that were not read, and look like such lists too."""
    least = max(3, header_row([table.headers], table.subject)[1] // 2)
    others = (grid for grid in file.grids if grid.name != table.sheet and not grid.is_hidden)
    return [grid.name for grid in others if header_row(grid.rows, table.subject)[1] >= least]


def _pick_grid(file: ListFile, sheet: str | None, subject: Subject) -> Grid:
    filled = [g for g in file.grids if any(not is_blank(cell) for row in g.rows for cell in row)]
    if not filled:
        raise PlanError(f"{file.name} is empty.")
    if sheet is None:
        is_alone = len(filled) == 1
        return filled[0] if is_alone else max(filled, key=lambda g: _likeness_to_a_list(g, subject))
    for grid in filled:
        if squashed(grid.name) == squashed(sheet):
            return grid
    raise PlanError(
        f"{file.name} has no sheet {sheet}; it has {', '.join(g.name for g in filled)}."
    )


def header_cells(grid: Grid, header: int) -> list[Cell]:
    """The header row, with what a second header row above or below it adds."""
    width = max(map(len, grid.rows[header:]))
    cells = [cell_at(grid.rows[header], position) for position in range(width)]
    for (top, left), (bottom, _) in grid.merged:
        if top < header <= bottom and left < width:
            cells[left] = cell_at(grid.rows[top], left)
    if "task_code" in cells and header + 1 < len(grid.rows):  # P6: names for people come second.
        below = [cell_at(grid.rows[header + 1], position) for position in range(width)]
        if roles_named(below) > 1:
            return [as_text(cell).removeprefix("(*)") or None for cell in below]
    return cells


def _chosen_roles(headers: list[str], choices: Choices) -> dict[int, str]:
    places = {squashed(header): place for place, header in enumerate(headers)}
    chosen: dict[int, str] = {}
    for header, role in choices.roles.items():
        place = headers.index(header) if header in headers else places.get(squashed(header))
        if place is None:
            raise PlanError(f'There is no column "{header}"; there are {", ".join(headers)}.')
        is_single = role and role not in SHARED_ROLES
        chosen = {p: r for p, r in chosen.items() if not (is_single and r == role)} | {place: role}
    return chosen
