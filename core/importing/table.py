"""Finds the table in a file, and guesses what each of its columns means."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from wrenchtime.core.excel.grids import Grid, cell_at
from wrenchtime.core.excel.headers import distinct, squashed
from wrenchtime.core.importing.formats import ListFile
from wrenchtime.core.importing.vocabulary import ROLES, list_spellings
from wrenchtime.core.plan.cells import Cell, as_text, is_blank, plain
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.quantities import UNIT_HOURS


@dataclass(frozen=True)
class Choices:
    """The planner's answers. Whatever is left out is worked out from the file."""

    sheet: str | None = None
    header_row: int | None = None
    roles: Mapping[str, str] = field(default_factory=dict)
    """By header. An empty role keeps the column as the planner's own."""
    day_first: bool | None = None
    decimal_comma: bool | None = None
    default_hours: float | None = None
    unit_hours: float | None = None
    """Of durations that name no unit."""
    is_history: bool = False
    """Keep the rows that are complete, as Done."""
    encoding: str | None = None
    crew_sizes: Mapping[str, int] = field(default_factory=dict)


@dataclass
class Table:
    sheet: str
    header_row: int
    headers: list[str]
    width: int
    """How many cells the header row has. Text rows may have more."""
    rows: dict[int, list[Cell]]
    """The rows under the header that are not blank, by their number in the file."""
    columns: dict[str, int]
    """By role."""
    unit_hours: dict[str, float]
    notes: list[str]

    def cell(self, row: int, role: str) -> Cell:
        return cell_at(self.rows[row], self.columns.get(role))

    def text(self, row: int, role: str) -> str:
        return as_text(self.cell(row, role))

    def cells(self, role: str) -> list[Cell]:
        return [self.cell(row, role) for row in self.rows] if role in self.columns else []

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


def find_table(file: ListFile, choices: Choices) -> Table:
    grid, spellings = _pick_grid(file, choices.sheet), list_spellings()
    header, known = spellings.header_row(grid.rows)
    if choices.header_row is not None:
        if not 0 < choices.header_row <= len(grid.rows):
            raise PlanError(f"{file.name} has no row {choices.header_row}.")
        header = choices.header_row - 1
    elif known < 2:
        widths = [sum(not is_blank(cell) for cell in row) for row in grid.rows[:50]]
        header = widths.index(max(widths))
    grid.spread_merged_below(header)
    cells = _header_cells(grid, header)
    headers = distinct([c if not is_blank(c) else f"Column {n}" for n, c in enumerate(cells, 1)])
    matches = spellings.match(cells)
    table = Table(
        sheet=grid.name,
        header_row=header + 1,
        headers=headers,
        width=len(grid.rows[header]),
        rows={
            number: row
            for number, row in enumerate(grid.rows[header + 1 :], header + 2)
            if not all(map(is_blank, row))
        },
        columns={role: match.position for role, match in matches.items()},
        unit_hours={},
        notes=[
            f'The header "{headers[match.position]}" was read as {ROLES[role]}.'
            for role, match in matches.items()
            if match.is_guess and headers[match.position] not in choices.roles
        ],
    )
    _correct_by_content(table)
    _apply_choices(table, choices)
    _restore_whole_ids(table)
    for role, position in table.columns.items():
        words = plain(as_text(cells[position])).split() or [""]
        if words[-1] in UNIT_HOURS and (len(words) > 1 or len(words[0]) > 2):
            table.unit_hours[role] = UNIT_HOURS[words[-1]]
    if choices.unit_hours:
        table.unit_hours["duration_hours"] = choices.unit_hours
    return table


def _pick_grid(file: ListFile, sheet: str | None) -> Grid:
    filled = [g for g in file.grids if any(not is_blank(cell) for row in g.rows for cell in row)]
    if not filled:
        raise PlanError(f"{file.name} is empty.")
    if sheet is None:
        known = list_spellings().header_row
        return max(
            filled,
            key=lambda g: (known(g.rows)[1] > 1 and not g.is_hidden, known(g.rows)[1], len(g.rows)),
        )
    for grid in filled:
        if squashed(grid.name) == squashed(sheet):
            return grid
    raise PlanError(
        f"{file.name} has no sheet {sheet}; it has {', '.join(g.name for g in filled)}."
    )


def _header_cells(grid: Grid, header: int) -> list[Cell]:
    """The header row, with what a second header row above or below it adds."""
    width = max(map(len, grid.rows[header:]))
    cells = [cell_at(grid.rows[header], position) for position in range(width)]
    for (top, left), (bottom, _) in grid.merged:
        if top < header <= bottom and left < width:
            cells[left] = cell_at(grid.rows[top], left)
    if "task_code" in cells and header + 1 < len(grid.rows):  # P6: names for people come second.
        below = [cell_at(grid.rows[header + 1], position) for position in range(width)]
        if len(list_spellings().match(below, guess=False)) > 1:
            return [as_text(cell).removeprefix("(*)") or None for cell in below]
    return cells


def _correct_by_content(table: Table) -> None:
    """Some headers mean two things, and only the cells tell which."""
    columns = table.columns

    def mostly(role: str, pattern: str) -> bool:
        texts = [text for cell in table.cells(role)[:300] if (text := as_text(cell))]
        return sum(bool(re.fullmatch(pattern, text)) for text in texts) * 2 >= len(texts)

    number = r"[\d.,]+"
    # "Activity", "Work", "Nombre" and "Summary" head a description as often as not.
    for role, pattern in (
        ("operation", r"\w{0,3}\d+"),
        ("people", rf"\w{{0,4}}-?{number}.{{0,10}}"),
        ("work", r"[\d.,:]+.{0,12}"),
        ("summary", r"\w{1,9}"),
    ):
        if not mostly(role, pattern):
            columns.setdefault("description", columns[role])
            del columns[role]
    if "name" in columns and "description" not in columns and mostly("name", r"\D+ \D+"):
        columns["description"] = columns.pop("name")
    if "name" not in columns and "people" in columns and mostly("people", r"\d{3,}|\D.*\d"):
        columns["name"] = columns.pop("people")
    units = {plain(as_text(cell)) for cell in table.cells("unit")} - {""}
    if "unit" in columns and 2 * len(units & UNIT_HOURS.keys()) <= len(units):
        columns.setdefault("asset", columns["unit"])
        del columns["unit"]
    if "unit" in columns:  # SAP heads each unit column "Un.", just right of its amount.
        title = table.header("unit")
        for role, unit in (("duration_hours", "duration_unit"), ("work", "work_unit")):
            beside = columns.get(role, len(table.headers)) + 1
            if table.headers[beside : beside + 1] in ([title], [f"{title} (2)"]):
                columns.setdefault(unit, beside)
        if columns["unit"] in (columns.get("duration_unit"), columns.get("work_unit")):
            del columns["unit"]
    # SAP heads the location's text "Description" too. The order's own stands right of the order.
    if "description" in columns and "name" in columns:
        beside = columns["name"] + 1
        if beside < len(table.headers) and table.headers[beside].startswith(
            f"{table.header('description')} ("
        ):
            columns["description"] = beside


def _restore_whole_ids(table: Table) -> None:
    """A column of ids that went through a number format: 1001.0 is 1001."""
    for role in table.columns.keys() & {"name", "operation", "asset", "after"}:
        texts = {row: text for row in table.rows if (text := table.text(row, role))}
        if all(re.fullmatch(r"\d+\.0", text) for text in texts.values()):
            for row, text in texts.items():
                table.rows[row][table.columns[role]] = text.removesuffix(".0")


def _apply_choices(table: Table, choices: Choices) -> None:
    positions = {squashed(header): position for position, header in enumerate(table.headers)}
    for header, role in choices.roles.items():
        position = (
            table.headers.index(header)
            if header in table.headers
            else positions.get(squashed(header))
        )
        if position is None:
            raise PlanError(f'There is no column "{header}"; there are {", ".join(table.headers)}.')
        table.columns = {r: p for r, p in table.columns.items() if p != position}
        if role:
            table.columns[role] = position
