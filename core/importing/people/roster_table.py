"""Finds the table in a roster, and tells a roster from a list of jobs."""

from dataclasses import replace
from itertools import zip_longest

from wrenchtime.core.excel.grids import Grid, cell_at
from wrenchtime.core.excel.headers import ROWS_SEARCHED
from wrenchtime.core.importing.choices import Choices
from wrenchtime.core.importing.header_words import claims_of, ideas_in
from wrenchtime.core.importing.list_formats import ListFile
from wrenchtime.core.importing.list_table import ListTable, find_header, header_cells, table_under
from wrenchtime.core.importing.people.roster_columns import NAMING_ROLES, is_mark, roster_meanings
from wrenchtime.core.importing.vocabulary import Subject
from wrenchtime.core.plan.cells import Cell, as_text, is_blank

_ROWS_TO_TELL = 300
_SIGNS_OF_WORK = ("duration_hours", "work", "priority", "asset", "due", "after", "operation")


def find_roster_table(file: ListFile, choices: Choices) -> ListTable:
    grid, header = find_header(file, choices, Subject.PEOPLE)
    # The same file may be read as jobs next, under another header.
    grid = replace(grid, rows=[list(row) for row in grid.rows])
    if choices.header_row is None:
        header = _first_header(grid)
        header += _is_lower_header(grid, header + 1)
    cells = header_cells(grid, header)
    if _is_lower_header(grid, header):
        pairs = zip_longest(header_cells(grid, header - 1), grid.rows[header])
        cells = [upper if is_blank(lower) else lower for upper, lower in pairs]
    grid.spread_merged_below(header)
    table = table_under(grid, header, cells, choices, roster_meanings)
    table.width = max(table.width, *(place + 1 for place, cell in enumerate(cells) if cell), 0)
    return table


def _naming_places(row: list[Cell]) -> list[int]:
    claims = (claims_of(as_text(cell), Subject.PEOPLE) for cell in row)
    return [
        place
        for place, each in enumerate(claims)
        if any(not each[role].has_unknown_word for role in NAMING_ROLES & each.keys())
    ]


def _first_header(grid: Grid) -> int:
    """Not the row with the most known words: Technician, Day shift and Active are such words."""
    rows = grid.rows[:ROWS_SEARCHED] if any(map(any, grid.rows[:ROWS_SEARCHED])) else grid.rows
    widths = [sum(not is_blank(cell) for cell in row) for row in rows]
    # A matrix may leave the corner above its names empty.
    widths = [n + (n > 1 and is_blank(row[0])) for n, row in zip(widths, rows, strict=True)]
    wide = [index for index, width in enumerate(widths) if width >= 0.7 * max(widths)]
    near = (i for i, width in enumerate(widths[: wide[0] + 3]) if 2 * width > max(widths))
    return next((index for index in near if _naming_places(rows[index])), wide[0])


def _is_lower_header(grid: Grid, index: int) -> bool:
    """Welding and Rigging under Skills, with nothing under Name."""
    if not 0 < index < len(grid.rows):
        return False
    upper, lower = grid.rows[index - 1 : index + 1]
    names = _naming_places(upper)
    words = [place for place, cell in enumerate(lower) if not (is_blank(cell) or is_mark(cell))]
    is_spanned = any(is_blank(cell_at(upper, place)) for place in words)
    is_nameless = all(is_blank(cell_at(lower, place)) for place in names)
    return bool(names) and len(words) > 1 and is_spanned and is_nameless


def roster_table_in(file: ListFile, jobs: ListTable) -> ListTable | None:
    """The top of the list as a roster, if it has people and their trades, and no sign of work."""
    if any(role in jobs.columns and role not in jobs.guessed for role in _SIGNS_OF_WORK):
        return None
    if any(ideas_in(header) & {"order", "task", "notification"} for header in jobs.headers):
        return None
    grid = next(grid for grid in file.grids if grid.name == jobs.sheet)
    top = file._replace(grids=[replace(grid, rows=grid.rows[:_ROWS_TO_TELL])])
    table = find_roster_table(top, Choices())
    sure = table.columns.keys() - table.guessed
    is_described = "description" in jobs.columns and jobs.columns["description"] in table.unread
    is_described = is_described and "description" not in jobs.guessed
    has_names = bool(sure & {"name", "last_name"})
    return table if has_names and ("skills" in sure or table.shared) and not is_described else None
