"""Opens a workbook as a plan. What cannot be understood is kept, and marked."""

import os
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from wrenchtime.core.excel.grids import OLD_EXCEL, ZIP, Grid, cell_at, read_file, read_grids
from wrenchtime.core.excel.headers import Spellings, squashed
from wrenchtime.core.excel.layout import Layout, Rows, Survey
from wrenchtime.core.excel.source import Source
from wrenchtime.core.garbage_collection import without_collecting_garbage
from wrenchtime.core.plan.cells import Cell, CellError, Reading, as_text, is_blank, plain
from wrenchtime.core.plan.columns import BadCell, Column, Record, Sheet
from wrenchtime.core.plan.dates import day_first_in
from wrenchtime.core.plan.plan import (
    CREWS,
    JOBS,
    NAMED_SHEETS,
    PEOPLE,
    SETTINGS,
    SHEETS,
    Plan,
    spellings_of,
)
from wrenchtime.core.plan.problems import PlanError, Problem
from wrenchtime.core.plan.quantities import UNIT_HOURS, decimal_comma_in
from wrenchtime.core.plan.records import FORMAT, Settings
from wrenchtime.core.plan.spans import Time
from wrenchtime.core.plan.value_kinds import Hours, Moment, Number

_SHEET_TITLED = {squashed(sheet.name): sheet for sheet in SHEETS}
_SETTINGS_HEADERS = Spellings({"setting": ["Setting"], "value": ["Value"]}, timed=())


class NotAPlanError(PlanError):
    """The file may be a list of jobs, but it is no Wrenchtime workbook."""


@cache
def spellings_for(sheet: Sheet) -> Spellings:
    timed = {c.field: c.kind.time for c in sheet.columns if isinstance(c.kind, Hours)}
    metered = [name for name in timed if timed[name] == Time.RUNNING]
    # A column such as Assigned To was the planner's own before Assigned came, and stays so.
    later = [c.field for c in sheet.columns if c.since > 1]
    headers = {c.field: (c.header, *c.spellings) for c in sheet.columns}
    return Spellings(headers, [*timed], metered, later)


def read_plan(path: str | os.PathLike[str]) -> Plan:
    """Open a workbook. Bad cells do not stop this: `find_problems` lists them.

    Raises PlanError if the file is no workbook, is over a limit, or is of a newer format.
    """
    return plan_from(read_file(Path(path)), Path(path).name)


@without_collecting_garbage()
def plan_from(content: bytes, name: str) -> Plan:
    if not content.startswith((ZIP, OLD_EXCEL)):
        raise NotAPlanError(f"{name} is not a workbook. If it is a list of jobs, import it.")
    found = read_grids(content, name, lambda title: squashed(title) in _SHEET_TITLED)
    # Of "Jobs" and "jobs ", the exact name wins.
    found.sort(key=lambda grid: grid.name == _SHEET_TITLED[squashed(grid.name)].name)
    grids = {_SHEET_TITLED[squashed(grid.name)]: grid for grid in found if not _is_own(grid)}
    if not grids:
        raise NotAPlanError(f"{name} has no Jobs sheet. If it is a list of jobs, import it.")
    reader = _Reader(_source(content, name))
    plan = Plan(source=reader.source)
    if PEOPLE not in grids and any(squashed(grid.name) == squashed(PEOPLE.name) for grid in found):
        message = "is passed over, since it has no columns headed Person and Skills"
        reader.source.notes.append(Problem(message, PEOPLE.name, is_warning=True))
    if SETTINGS in grids:
        plan = replace(plan, settings=reader.settings(grids.pop(SETTINGS)))
    if plan.settings.format > FORMAT:
        raise PlanError(
            f"{name} is in Format {plan.settings.format}, and this Wrenchtime reads up to "
            f"Format {FORMAT}. Install a newer Wrenchtime."
        )
    rows = {sheet: reader.lay_out(sheet, grid) for sheet, grid in grids.items()}
    reader.learn_conventions(rows, whole_days=plan.settings.whole_days)
    for sheet in rows:
        plan = plan.with_records(sheet, reader.records(sheet, rows[sheet]))
    return plan


def _is_own(grid: Grid) -> bool:
    """Whether a sheet has the name of one of the plan's, but is the planner's from before that."""
    sheet = _SHEET_TITLED[squashed(grid.name)]
    if not sheet.told_by or all(is_blank(cell) for row in grid.rows for cell in row):
        return False
    spellings = spellings_for(sheet)
    headers = grid.rows[spellings.header_row(grid.rows)[0]]
    return not spellings.match(headers).keys() >= {*sheet.told_by}


def _source(content: bytes, name: str) -> Source:
    if content.startswith(ZIP) and b"_rels/.rels" in content and b"workbook.bin" not in content:
        signed = ["its digital signature"] if b"_xmlsignatures/" in content else []
        return Source(content, losses=signed)
    return Source(
        losses=[f"the formatting, formulas and other sheets of {name}, which is not xlsx"]
    )


class _Reader:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.reading = Reading()

    def _note(self, sheet: Sheet, row: int | None, value: Cell, message: str) -> None:
        self.source.notes.append(Problem(message, sheet.name, row, "", as_text(value), True))

    def settings(self, grid: Grid) -> Settings:
        header, count = _SETTINGS_HEADERS.header_row(grid.rows)
        found = _SETTINGS_HEADERS.match(grid.rows[header]) if count == 2 else {}
        places = {name: match.position for name, match in found.items()} or {
            "setting": 0,
            "value": 1,
        }
        header = header if found else -1
        layout = Layout(grid.name, header + 1, places, band=frozenset(places.values()))
        layout.last_row = len(grid.rows)
        labels = [cell_at(row, places["setting"]) for row in grid.rows]
        values = [cell_at(row, places["value"]) for row in grid.rows]
        reading = Reading(day_first_in(values), decimal_comma_in(values))
        settings = Settings()
        for name, match in spellings_for(SETTINGS).match(labels).items():
            column, row = SETTINGS.column(name), match.position + 1
            settings = settings.typed(column, values[match.position], reading)
            self.source.setting_rows[name] = row
            if match.is_guess:
                self._note(SETTINGS, row, labels[row - 1], f"was read as {column.header}")
        for row, label in enumerate(labels[header + 1 :], header + 2):
            is_set = not is_blank(label) and not is_blank(values[row - 1])
            if is_set and row not in self.source.setting_rows.values():
                self._note(SETTINGS, row, label, "is no setting, or repeats one; it is passed over")
        layout.records[0] = settings
        self.source.layouts[SETTINGS.name] = layout
        self.source.has_formulas |= bool(grid.formulas)
        return settings

    def lay_out(self, sheet: Sheet, grid: Grid) -> Rows:
        """Find the sheet's columns, and give the rows that hold records."""
        survey = Survey(sheet, grid, spellings_for(sheet))
        if not survey.known:
            if any(not is_blank(cell) for row in grid.rows for cell in row):
                raise _no_header(sheet, grid)
            self.source.layouts[sheet.name] = Layout(grid.name)
            return {}
        self.source.layouts[sheet.name], rows = survey.lay_out()
        self.source.has_formulas |= bool(grid.formulas)
        for note in survey.notes:
            self._note(sheet, *note)
        return rows

    def _cells(self, sheet: Sheet, rows: Rows, column: Column) -> list[Cell]:
        position = self.source.layouts[sheet.name].columns.get(column.field)
        return [cell_at(row, position) for row in rows.values()]

    def learn_conventions(self, rows: dict[Sheet, Rows], *, whole_days: bool) -> None:
        """Collect the ids, and how the workbook as a whole writes dates and decimals as text."""

        def texts(kind: type) -> list[Cell]:
            columns = [(s, c) for s in rows for c in s.columns if isinstance(c.kind, kind)]
            return [x for s, c in columns for x in self._cells(s, rows[s], c) if isinstance(x, str)]

        names = {
            sheet.name: spellings_of(
                list(map(as_text, self._cells(sheet, rows[sheet], sheet.columns[0])))
            )
            for sheet in NAMED_SHEETS
            if sheet in rows
        }
        if PEOPLE in rows:
            skills, crews = PEOPLE.column("skills"), names.setdefault(CREWS.name, {})
            for cell in self._cells(PEOPLE, rows[PEOPLE], skills):
                for skill in skills.kind.parse(cell, Reading(names=names)):
                    crews.update(spellings_of([skill]) | crews)
        self.reading = Reading(
            day_first_in(texts(Moment)),
            decimal_comma_in(texts(Number)),
            1,
            names,
            whole_days=whole_days,
        )

    def records(self, sheet: Sheet, rows: Rows) -> list[Record]:
        layout = self.source.layouts[sheet.name]
        fields: list[dict[str, Any]] = [{"bad": {}} for _ in rows]
        for name in layout.columns:
            column = sheet.column(name)
            cells = self._cells(sheet, rows, column)
            unit = layout.units.get(name, "")
            reading = column_reading(column, cells, self.reading, UNIT_HOURS.get(plain(unit), 1))
            reading = replace(reading, unit=unit)
            parsed: dict[tuple[type, Cell], Any] = {}
            for values, cell in zip(fields, cells, strict=True):
                if cell is None:
                    continue
                try:
                    key = (type(cell), cell)
                    if key not in parsed:
                        parsed[key] = column.parse(cell, reading)
                    values[name] = parsed[key]
                except CellError as error:
                    values["bad"][name] = BadCell(cell, str(error))
        for (number, row), values in zip(rows.items(), fields, strict=True):
            own = (
                (header, cell_at(row, position)) for header, position in layout.own_columns.items()
            )
            extra = {header: cell for header, cell in own if cell is not None}
            layout.records[number] = sheet.record(extra=extra, row=number, **values)
        return list(layout.records.values())


def column_reading(
    column: Column, cells: list[Cell], around: Reading, unit_hours: float
) -> Reading:
    """How to read a column: by what its own cells show, or else as the file around it does."""
    day_first = day_first_in(cells) if isinstance(column.kind, Moment) else None
    comma = decimal_comma_in(cells) if isinstance(column.kind, Number) else None
    return Reading(
        around.day_first if day_first is None else day_first,
        around.decimal_comma if comma is None else comma,
        unit_hours,
        around.names,
        whole_days=around.whole_days,
    )


def _no_header(sheet: Sheet, grid: Grid) -> PlanError:
    expected = ", ".join(column.header for column in sheet.columns[:3])
    problem = Problem(f"has no header row; expected {expected} and so on", grid.name)
    return (NotAPlanError if sheet is JOBS else PlanError)([problem])
