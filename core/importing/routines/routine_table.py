"""Finds the table in a list of routines, and tells such a list from one of jobs."""

from dataclasses import replace
from itertools import zip_longest

from wrenchtime.core.excel.grids import Grid
from wrenchtime.core.garbage_collection import without_collecting_garbage
from wrenchtime.core.importing.choices import Choices
from wrenchtime.core.importing.header_words import claims_of, ideas_in, roles_named
from wrenchtime.core.importing.list_formats import ListFile
from wrenchtime.core.importing.list_table import ListTable, find_header, header_cells, table_under
from wrenchtime.core.importing.routines.marks import grid_in, is_tick_header
from wrenchtime.core.importing.routines.routine_columns import routine_meanings
from wrenchtime.core.importing.vocabulary import Subject
from wrenchtime.core.plan.cells import Cell, as_text, is_blank

_ROWS_TO_TELL = 300


@without_collecting_garbage()
def find_routine_table(file: ListFile, choices: Choices) -> ListTable:
    grid, header = find_header(file, choices, Subject.ROUTINES)
    # The same file may be read as jobs next, under another header.
    grid = replace(grid, rows=[list(row) for row in grid.rows])
    cells = header_cells(grid, header)
    if _is_lower_header(grid, header + 1):
        header += 1
    if _is_lower_header(grid, header):
        pairs = zip_longest(header_cells(grid, header - 1), grid.rows[header])
        cells = [upper if is_blank(lower) else lower for upper, lower in pairs]
    grid.spread_merged_below(header)
    table = table_under(grid, header, cells, choices, routine_meanings)
    table.width = max(table.width, *(place + 1 for place, cell in enumerate(cells) if cell), 0)
    return table


def _is_lower_header(grid: Grid, index: int) -> bool:
    """Daily and Weekly under Frequency, or the weeks under their months."""
    if not 0 < index < len(grid.rows) or not roles_named(grid.rows[index - 1], Subject.ROUTINES):
        return False
    texts = list(map(as_text, grid.rows[index]))
    year = grid_in(texts)
    marked = (
        set(year.slots) if year else {p for p, text in enumerate(texts) if is_tick_header(text)}
    )
    pairs = list(enumerate(zip_longest(grid.rows[index - 1], texts)))
    is_spanned = any(is_blank(upper) for place, (upper, _) in pairs if place in marked)
    has_gaps = any(_names_a_role(upper) and not text for _, (upper, text) in pairs)
    return len({texts[place] for place in marked}) > 1 and is_spanned and has_gaps


def _names_a_role(cell: Cell) -> bool:
    return bool(claims_of(as_text(cell), Subject.ROUTINES).keys() - {"frequency", "ticks"})


def table_of_routines_in(file: ListFile, jobs: ListTable) -> ListTable | None:
    """The top of the list as routines, if it says how often and is not of work orders."""
    if "name" in jobs.columns and ideas_in(jobs.header("name")) & {"order", "notification"}:
        return None
    grid = next(grid for grid in file.grids if grid.name == jobs.sheet)
    top = file._replace(grids=[replace(grid, rows=grid.rows[:_ROWS_TO_TELL])])
    table = find_routine_table(top, Choices())
    roles = {"frequency", "meter_frequency"} & (table.columns.keys() - table.guessed)
    is_ticked = any(
        role == "ticks" and is_tick_header(table.headers[place]) and table.profiles[place].filled
        for place, role in table.shared.items()
    )
    # A project's bar chart has a calendar too, but also each row's own dates.
    is_dated = not jobs.columns.keys().isdisjoint(("listed_start", "listed_end"))
    is_calendar = "calendar" in table.shared.values() and not is_dated
    is_said = any(table.profile(role).fill > 0.3 for role in roles)
    return table if is_said or is_ticked or is_calendar else None
