"""Reads one row of a list as a job."""

import math
import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Callable
from datetime import datetime, time
from typing import Any

from wrenchtime.core.excel.grids import cell_at
from wrenchtime.core.excel.headers import distinct
from wrenchtime.core.excel.reading import column_reading, spellings_for
from wrenchtime.core.importing.table import Choices, Table
from wrenchtime.core.importing.vocabulary import status_meant, type_meant
from wrenchtime.core.plan.cells import (
    AmbiguousCellError,
    Cell,
    CellError,
    Reading,
    as_text,
    is_blank,
    loose,
    plain,
)
from wrenchtime.core.plan.columns import Column
from wrenchtime.core.plan.dates import day_first_in, has_time_of_day, parse_clock
from wrenchtime.core.plan.kinds import Moment, Number, YesNo
from wrenchtime.core.plan.lists import MOST_PEOPLE, Need
from wrenchtime.core.plan.plan import JOBS
from wrenchtime.core.plan.problems import PlanError, Problem
from wrenchtime.core.plan.quantities import ELAPSED, UNIT_HOURS, decimal_comma_in
from wrenchtime.core.plan.records import Job, JobType, Status

DEFAULT_CREW = "Maintenance"
END_OF_DAY = time(23, 59)

_COLUMNS = {column.field: column for column in JOBS.columns}
_COLUMNS["work"] = _COLUMNS["duration_hours"]
_COLUMNS["people"] = Column("People", Number(most=MOST_PEOPLE), "", None, False, ())
_READ_APART = ("name", "description", "type", "duration_hours", "needs", "after", "status")
# The plan holds only a summary of these, so their cells are kept as well.
_ALSO_KEPT = ("type", "status", "user_status", "outline_number", "percent_complete")
_RESOURCE = re.compile(r"\s*([^,;\[]+?)\s*(?:\[([^\]]*)\])?\s*(?:[,;]|$)")


class QuestionError(PlanError):
    """The import cannot go on until the planner sets one of the choices."""

    def __init__(self, choice: str, problem: Problem) -> None:
        super().__init__([problem])
        self.choice = choice


class RowError(Exception):
    """A row cannot become a job."""


def as_id(text: str) -> str:
    return " ".join(text.replace(";", ",").split())


class RowReader:
    def __init__(self, table: Table, choices: Choices, decimal_comma: bool | None) -> None:
        self.table, self.choices = table, choices
        self.warnings: list[Problem] = []
        self.tally: Counter[str] = Counter()
        self.unknown_statuses: set[str] = set()
        cells = {role: table.cells(role) for role in table.columns if role in _COLUMNS}

        def shown_by(
            kind: type, find: Callable[[Any], bool | None], *chosen: bool | None
        ) -> bool | None:
            alike = (
                cell
                for role in cells
                if isinstance(_COLUMNS[role].kind, kind)
                for cell in cells[role]
            )
            return next((each for each in (find(alike), *chosen) if each is not None), None)

        around = Reading(
            shown_by(Moment, day_first_in, choices.day_first),
            shown_by(Number, decimal_comma_in, choices.decimal_comma, decimal_comma),
        )
        self._readings = {
            role: column_reading(_COLUMNS[role], cells[role], around, table.unit_hours.get(role, 1))
            for role in cells
        }
        self._plain_roles = [r for r in cells if _COLUMNS[r].field == r and r not in _READ_APART]
        self._kept = self._kept_columns()
        shares = table.cells("percent_complete")
        self._has_fractions = all(cell <= 1 for cell in shares if isinstance(cell, int | float))
        self._crews = {loose(as_text(cell)) for cell in table.cells("crew")}
        self.notes: list[str] = []
        self._learn_project_conventions()

    def _learn_project_conventions(self) -> None:
        table = self.table
        ranks = [text for cell in table.cells("priority") if (text := as_text(cell))]
        self._ranks_fall = (
            bool(ranks)
            and all(r.isdecimal() and int(r) <= 1000 for r in ranks)
            and table.is_project_plan
            and max(map(int, ranks)) >= 100
        )
        if self._ranks_fall:
            self.notes.append(
                "Priorities were read as MS Project's: 1000 became 1, and 500 became 3."
            )
        is_bare = any(
            re.fullmatch(r"[\d.,]+", as_text(cell)) for cell in table.cells("duration_hours")
        )
        if table.is_p6 and is_bare and "duration_hours" not in table.unit_hours:
            problem = Problem(
                "P6 gives durations in days or in hours, and this table does not say which",
                table.sheet,
            )
            raise QuestionError("unit_hours", problem)

    def _kept_columns(self) -> dict[int, str]:
        """The columns that go into the plan as they are, under headers that are not the plan's."""
        table = self.table
        used = {position for role, position in table.columns.items() if role not in _ALSO_KEPT}
        if "operation_text" in table.columns:
            used.discard(table.columns.get("description", -1))
        kept = {p: header for p, header in enumerate(table.headers) if p not in used}
        names = [f"{h} in list" if spellings_for(JOBS).match([h]) else h for h in kept.values()]
        return dict(zip(kept, distinct(names), strict=True))

    def problem(self, row: int, role: str, message: str) -> Problem:
        table = self.table
        return Problem(message, table.sheet, row, table.header(role), table.text(row, role), True)

    def _value(self, row: int, role: str, unit_hours: float | None = None) -> Any:
        """A cell's value. Raises RowError if it is bad, QuestionError if it has two readings."""
        if role not in self.table.columns:
            return None
        reading, column = self._readings[role], _COLUMNS[role]
        if unit_hours:
            reading = Reading(reading.day_first, reading.decimal_comma, unit_hours)
        try:
            return column.parse(self.table.cell(row, role), reading)
        except AmbiguousCellError as error:
            choice = "day_first" if isinstance(column.kind, Moment) else "decimal_comma"
            raise QuestionError(
                choice, self.problem(row, role, str(error).partition(";")[0])
            ) from None
        except CellError as error:
            raise RowError(
                f'{self.table.header(role)} "{self.table.text(row, role)}" {error}'
            ) from None

    def is_yes(self, row: int, role: str) -> bool | None:
        try:
            return YesNo().parse(self.table.cell(row, role), Reading())
        except CellError:
            return None

    def status(self, row: int) -> Status:
        """A user status is the plant's own code: it can hold a job back, but not close it."""
        stated, own = self.table.text(row, "status"), self.table.text(row, "user_status")
        status = status_meant(stated) if stated else None
        if stated and status is None:
            self.unknown_statuses.add(stated)
        if self._share_done(row) >= 1 or self.is_yes(row, "done"):
            return Status.DONE
        if status in (None, Status.READY) and own and status_meant(own) == Status.WAITING:
            return Status.WAITING
        if status in (None, Status.READY) and self._share_done(row):
            return Status.IN_PROGRESS
        return status or (Status.DONE if self.choices.is_history else Status.READY)

    def _share_done(self, row: int) -> float:
        cell = self.table.cell(row, "percent_complete")
        match = re.fullmatch(r"(\d+(?:[.,]\d+)?)\s*%?", as_text(cell))
        is_fraction = self._has_fractions and not isinstance(cell, str)
        return float(match[1].replace(",", ".")) / (1 if is_fraction else 100) if match else 0

    def job(self, row: int, name: str, status: Status) -> Job:
        table = self.table
        hours, needs = self._effort(row, is_closed=status in (Status.DONE, Status.CANCELLED))
        extra: dict[str, Cell] = {
            header: cell.strip() if isinstance(cell, str) else cell
            for position, header in self._kept.items()
            if not is_blank(cell := cell_at(table.rows[row], position))
        }
        values = {}
        for role in self._plain_roles:
            try:
                values[role] = self._with_time(row, role, self._value(row, role))
            except RowError as error:
                why = str(error).rpartition('" ')[2]
                self.warnings.append(self.problem(row, role, f"{why}; it was left blank"))
                extra[f"{table.header(role)} in list"] = table.text(row, role)
        for role in ("asset", "setup", "timetable", "routine"):
            values[role] = as_id(values.get(role, ""))
        if values.get("actual_start") and values.get("actual_end"):
            values["actual_end"] = max(values["actual_start"], values["actual_end"])
        if self._ranks_fall and values.get("priority") is not None:
            values["priority"] = 5 - bisect_right((200, 400, 600, 900), values["priority"])
        is_whole = not plain(
            table.header("duration_hours") if "duration_hours" in table.columns else ""
        ).startswith("remain")
        if 0 < self._share_done(row) < 1 and is_whole:
            values.setdefault("remaining_hours", round(hours * (1 - self._share_done(row)), 4))
        description = table.text(row, "operation_text") or table.text(row, "description")
        return Job(
            name=name,
            description=description[:32_767],
            type=self._type(row),
            duration_hours=hours,
            needs=needs,
            status=status,
            extra=extra,
            **values,
        )

    def _type(self, row: int) -> JobType | None:
        if (preventive := self.is_yes(row, "preventive")) is not None:
            return JobType.PREVENTIVE if preventive else JobType.CORRECTIVE
        return type_meant(self.table.text(row, "type"))

    def _with_time(self, row: int, role: str, value: Any) -> Any:
        if not isinstance(value, datetime) or value.time() != time():
            return value
        clock = self.table.cell(row, f"{role}_time")
        try:
            if isinstance(clock, str) and re.fullmatch(r"\d{6}", clock):
                clock = f"{clock[:2]}:{clock[2:4]}"
            value = value if is_blank(clock) else datetime.combine(value, parse_clock(clock))
        except CellError as error:
            self.warnings.append(self.problem(row, f"{role}_time", f"{error}; it was passed over"))
        is_whole_day = value.time() == time() and not has_time_of_day(self.table.cell(row, role))
        # A list made from the plan's own columns means by a date what the plan does.
        is_foreign = (
            self.table.header(role) != _COLUMNS[role].header or "needs" not in self.table.columns
        )
        if role in ("due", "deadline") and is_whole_day and is_foreign:
            self.tally["whole days"] += 1
            return datetime.combine(value, END_OF_DAY)
        return value

    def _hours(self, row: int, role: str, unit_role: str) -> float | None:
        unit_role = unit_role if unit_role in self.table.columns else "unit"
        unit = plain(self.table.text(row, unit_role))
        if unit and unit not in UNIT_HOURS and not is_blank(self.table.cell(row, role)):
            raise RowError(f'{self.table.header(unit_role)} "{unit}" is no unit of time')
        hours: float | None = self._value(row, role, UNIT_HOURS.get(unit))
        return hours

    def _crews_in(self, text: str) -> list[str]:
        """MECH/ELEC is two crews if the list also has one of them alone; E/I is one."""
        parts = re.split(r"[,/&+]", text)
        is_list = (
            any(loose(part) in self._crews for part in parts)
            and min(len(p.strip()) for p in parts) > 1
        )
        return [
            as_id(crew)
            for crew in re.split(r"[;,/&+]" if is_list else r";|\s\+\s", text)
            if crew.strip()
        ]

    def _effort(self, row: int, *, is_closed: bool) -> tuple[float, tuple[Need, ...]]:
        """Duration and Needs. Work = duration × people gives whichever is missing."""
        duration = self._hours(row, "duration_hours", "duration_unit")
        work = self._hours(row, "work", "work_unit")
        needs = self._value(row, "needs") or _resources(self.table.text(row, "resources"))
        crews = self._crews_in(self.table.text(row, "crew"))
        people = math.ceil(self._value(row, "people") or 0)
        if not people and duration and work:
            people = min(
                max(1, math.ceil(work / duration / max(len(crews), 1) - 0.05)), MOST_PEOPLE
            )
        if not needs:
            needs = tuple(Need(crew, people or 1) for crew in dict.fromkeys(crews))
        elif len(needs) == 1 and needs[0].people == 1:
            needs = (Need(needs[0].crew, people or 1),)
        if not duration and work is not None and (work or duration is None):
            duration = work / (sum(need.people for need in needs) or people or 1)
        if duration is None and is_closed:
            return 0.0, ()
        if duration is None:
            if self.choices.default_hours is None:
                raise RowError("has no duration")
            self.tally["default durations"] += 1
            duration = self.choices.default_hours
        if duration == 0:
            return 0.0, ()
        if not needs and ELAPSED.search(self.table.text(row, "duration_hours")):
            return duration, ()
        if not needs:
            self.tally["no crew"] += 1
        return duration, needs or (Need(DEFAULT_CREW, people or 1),)


def _resources(text: str) -> tuple[Need, ...]:
    """MS Project's Fitter[200%],Crane. An amount in any other unit is material."""
    people: Counter[str] = Counter()
    for name, amount in _RESOURCE.findall(text):
        share = re.fullmatch(r"(\d{1,6}(?:[.,]\d+)?)\s*(%?)", amount or "1")
        if share:
            count = float(share[1].replace(",", ".")) / (100 if share[2] else 1)
            people[as_id(name)] += min(math.ceil(count), MOST_PEOPLE)
    return tuple(Need(*need) for need in people.items() if need[1])
