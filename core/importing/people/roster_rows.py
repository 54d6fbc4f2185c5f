"""Reads a roster's rows into people, and accounts for every row."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from datetime import datetime

from wrenchtime.core import wording
from wrenchtime.core.excel.headers import squashed
from wrenchtime.core.importing.choices import Choices
from wrenchtime.core.importing.importer import Skipped
from wrenchtime.core.importing.kept_columns import KeptColumns
from wrenchtime.core.importing.list_cells import CellReader, as_id
from wrenchtime.core.importing.list_formats import ListFile
from wrenchtime.core.importing.list_table import TOO_WIDE, ListTable
from wrenchtime.core.importing.people.roster_columns import NAMING_ROLES
from wrenchtime.core.importing.people.roster_values import (
    CONTRACTOR,
    YES,
    RosterValues,
    crews_in,
    places_of,
    text_at,
)
from wrenchtime.core.importing.people.roster_words import is_nobody, level_in, tick_in
from wrenchtime.core.importing.person_names import PERSONNEL_NUMBER, name_key, number_key
from wrenchtime.core.importing.routines.routine_statuses import INACTIVE
from wrenchtime.core.importing.value_maps import BLANK
from wrenchtime.core.plan.cells import Cell, Unreadable, as_text
from wrenchtime.core.plan.horizon import horizon_of
from wrenchtime.core.plan.plan import PEOPLE, Plan
from wrenchtime.core.plan.problems import PlanError, Problem

IS_INACTIVE, HAS_LEFT, NAMES_NOBODY = "is inactive", "has left", "names nobody"
_LONGEST_NAME = 200
# People holds all that these say. The other columns are kept beside it.
_USED_UP = (*NAMING_ROLES, "skills", "wage", "extra_cost", "is_own_trade", "level")


@dataclass
class ListedPerson:
    name: str
    """Empty where the roster has only a number."""
    number: str
    rows: list[int]
    """The row of their own trade comes first."""
    skills: tuple[str, ...] = ()
    timetable: str | None = None
    rate: float | None = None
    extra_cost: float | None = None
    is_contractor: bool | None = None
    leaves: datetime | None = None
    extra: dict[str, Cell] = field(default_factory=dict)

    @property
    def title(self) -> str:
        return self.name or self.number


@dataclass
class Roster:
    """Every row under its header is a person's, or is skipped."""

    file: ListFile
    table: ListTable
    reader: CellReader
    values: RosterValues
    people: list[ListedPerson] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)

    @property
    def warnings(self) -> list[Problem]:
        return sorted(self.reader.warnings, key=lambda problem: problem.row or 0)

    @property
    def gives_skills(self) -> bool:
        return "skills" in self.table.columns or bool(self.table.shared)


def roster_in(file: ListFile, table: ListTable, choices: Choices, plan: Plan) -> Roster:
    """Raises QuestionError where only the planner can tell, and PlanError if it names nobody."""
    if table.rows and NAMING_ROLES.isdisjoint(table.columns):
        raise PlanError(
            f"{file.name}: no column in row {table.header_row} is known as a person's name or "
            f"number. Its headers are: {wording.listed(table.headers, 12)}."
        )
    passed_over = {row: why for row in table.rows if (why := _why_no_person(table, row))}
    data = replace(table, rows={n: row for n, row in table.rows.items() if n not in passed_over})
    reader = CellReader(data, choices, file.decimal_comma)
    roster = Roster(file, table, reader, RosterValues(data, choices, plan, data.rows))
    roster.skipped = [Skipped(row, "", why) for row, why in passed_over.items()]
    _RowReader(roster, horizon_of(plan).start).read()
    roster.skipped.sort()
    if not data.rows:
        raise no_people(roster)
    return roster


def no_people(roster: Roster) -> PlanError:
    sheet = roster.table.sheet
    why = [Problem(f"skipped: {each.why}", sheet, each.row) for each in roster.skipped[:20]]
    return PlanError([Problem("The roster has no people.", sheet), *why])


def _name_in(table: ListTable, row: int) -> str:
    """Name is the last name beside Vorname, and Nombre the first beside Apellidos."""
    whole, first, last = (table.text(row, role) for role in ("name", "first_name", "last_name"))
    if whole and first and last:
        return as_id(whole)
    words = set(name_key(whole).split())
    first, last = ("" if words > set(name_key(part).split()) else part for part in (first, last))
    return as_id(f"{first} {whole} {last}")


def _why_no_person(table: ListTable, row: int) -> str:
    roles = sorted(NAMING_ROLES & table.columns.keys())
    name, filled = _name_in(table, row), [c for c in table.rows[row] if as_text(c)]
    if all(squashed(table.text(row, role)) == squashed(table.header(role)) for role in roles):
        return "repeats the header" if name or table.text(row, "number") else NAMES_NOBODY
    for role in roles:
        if isinstance(table.cell(row, role), Unreadable):
            return f'has an Excel error, or a formula with no value, under "{table.header(role)}"'
    if not name_key(name) and not table.text(row, "number"):
        return NAMES_NOBODY if len(filled) > 1 else "is a title or a note"
    if is_nobody(name):
        return "is a vacancy, or a row of totals"
    if len(name) > _LONGEST_NAME:
        return "is a title or a note"
    is_long = len(as_text(filled[0]).split()) > 4 or not name
    if len(filled) == 1 and is_long and len(table.columns) + len(table.shared) > 1:
        return "is a title or a note"
    return TOO_WIDE if table.is_too_wide(row) else ""


class _RowReader:
    def __init__(self, roster: Roster, start: datetime) -> None:
        self._roster, self._start = roster, start
        self._reader, self._table, self._values = roster.reader, roster.reader.table, roster.values
        table = self._table
        used = {table.columns[role] for role in _USED_UP if role in table.columns}
        used |= set(places_of(table, "more_skills"))
        places = [place for place in range(len(table.headers)) if place not in used]
        self._kept = KeptColumns(table, places, PEOPLE)
        self._trade_places = [table.columns["skills"]] if "skills" in table.columns else []
        self._trade_places += places_of(table, "more_skills")
        self._leaves: dict[int, datetime | None] = {}

    def read(self) -> None:
        for (name, number), rows in self._rows_by_person().items():
            active: list[int] = []
            for row in rows:
                if why := self._why_skipped(row, active):
                    self._roster.skipped.append(Skipped(row, name or number, why))
                else:
                    active.append(row)
            if active:
                self._roster.people.append(self._person(name, number, active))

    def _rows_by_person(self) -> dict[tuple[str, str], list[int]]:
        """A number tells people apart. Where a row lacks one of the two, the other must do."""
        table = self._table
        said = {r: (_name_in(table, r), as_id(table.text(r, "number"))) for r in table.rows}
        keys = {row: (name_key(name), number_key(number)) for row, (name, number) in said.items()}
        fuller = defaultdict(set)
        for key in filter(all, keys.values()):
            fuller[key[0], ""].add(key)
            fuller["", key[1]].add(key)
        spelt = {keys[row]: said[row] for row in reversed(said)}
        people, first_with = defaultdict(list), dict[str, int]()
        for row, key in keys.items():
            key = min(fuller[key]) if len(fuller[key]) == 1 else key
            people[spelt[key]].append(row)
            if all(key) and keys[first := first_with.setdefault(key[1], row)][0] not in (
                "",
                key[0],
            ):
                message = f"is also on row {first}, under another name; they were kept as two"
                self._reader.warnings.append(self._reader.problem(row, "number", message))
        return people

    def _why_skipped(self, row: int, earlier: list[int]) -> str:
        table = self._table
        for other in earlier:
            if table.rows[other] == table.rows[row]:
                return f"repeats row {other}"
        if "status" in table.columns:
            status = self._values.meaning("status", table.text(row, "status") or BLANK)
            if status == INACTIVE:
                return IS_INACTIVE
        if tick_in(table.text(row, "inactive")):
            return IS_INACTIVE
        is_never = "9999" in table.text(row, "leaves")  # As SAP writes it.
        leaves = self._leaves[row] = None if is_never else self._reader.moment(row, "leaves")
        return HAS_LEFT if leaves and leaves.date() < self._start.date() else ""

    def _person(self, name: str, number: str, rows: list[int]) -> ListedPerson:
        table, values = self._table, self._values
        rows.sort(key=lambda r: (not tick_in(table.text(r, "is_own_trade")), -self._level(r)))
        skills = tuple(dict.fromkeys(skill for row in rows for skill in self._skills(row)))
        if not skills and (self._roster.gives_skills or values.is_answered("skill", BLANK)):
            skills = self._crews([BLANK])
        person = ListedPerson(name, number, rows, skills)
        shift = self._one_text(rows, "timetable")
        if shift or values.is_answered("timetable", BLANK):
            person.timetable = values.meaning("timetable", shift or BLANK)
        person.rate, person.extra_cost = (self._amount(rows, r) for r in ("wage", "extra_cost"))
        person.is_contractor = self._is_contractor(rows)
        ends = [self._leaves[row] for row in rows]
        person.leaves = max(filter(None, ends)) if all(ends) else None
        person.extra = {PERSONNEL_NUMBER: number} if number else {}
        for row in rows:
            cells = self._kept.cells(row) | self._reader.unreadable.get(row, {})
            person.extra |= {h: cell for h, cell in cells.items() if h not in person.extra}
        return person

    def _level(self, row: int) -> float:
        return level_in(self._table.text(row, "level")) or 0

    def _one_text(self, rows: list[int], role: str) -> str:
        filled = [(row, text) for row in rows if (text := self._table.text(row, role))]
        for row, text in filled[1:]:
            if text.casefold() != filled[0][1].casefold():
                message = f"differs from row {filled[0][0]} of the same person; it was passed over"
                self._reader.warnings.append(self._reader.problem(row, role, message))
        return filled[0][1] if filled else ""

    def _amount(self, rows: list[int], role: str) -> float | None:
        """That of their own trade, where each trade has one."""
        row = next((row for row in rows if self._table.text(row, role)), None)
        return None if row is None else self._reader.value(row, role)

    def _is_contractor(self, rows: list[int]) -> bool | None:
        if text := self._one_text(rows, "employment"):
            meaning = self._values.meaning("employment", text)
            return None if meaning is None else meaning == CONTRACTOR
        if self._table.columns.keys().isdisjoint(("employment", "vendor")):
            return None
        return bool(self._table.text(rows[0], "vendor"))

    def _skills(self, row: int) -> tuple[str, ...]:
        """The named ones, and then the marked ones from the highest level down."""
        table, values = self._table, self._values
        level = table.text(row, "level")
        if level and values.meaning("mark", level) != YES:
            return ()
        named = [s for p in self._trade_places for s in values.skills_in(self._trades(row, p))]
        marks = {p: text for p in places_of(table, "marks") if (text := text_at(table, row, p))}
        able = [place for place, mark in marks.items() if values.meaning("mark", mark) == YES]
        able.sort(key=lambda place: -(level_in(marks[place]) or 0))
        return self._crews([*named, *(as_id(table.headers[place]) for place in able)])

    def _trades(self, row: int, place: int) -> str:
        table, text = self._table, text_at(self._table, row, place)
        if text and isinstance(table.rows[row][place], Unreadable):
            message = "is an Excel error, or a formula with no value; it was passed over"
            problem = Problem(message, table.sheet, row, table.headers[place], text, True)
            self._reader.warnings.append(problem)
            return ""
        return text

    def _crews(self, skills: list[str]) -> tuple[str, ...]:
        return tuple(crew for s in skills for crew in crews_in(self._values.meaning("skill", s)))
