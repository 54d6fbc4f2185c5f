"""An XER file's tables: %T names one, %F its fields, and each %R is a row."""

from collections import Counter
from dataclasses import dataclass, field

from wrenchtime.core.excel.grids import MOST_ROWS
from wrenchtime.core.importing.projects.file_fields import Fields, refusal
from wrenchtime.core.importing.projects.project_network import MOST_LINKS
from wrenchtime.core.plan.problems import PlanError

_MOST_LINES, _MOST_FIELDS = 3_000_000, 1000
_MOST_ROWS_OF = {"TASK": MOST_ROWS, "TASKPRED": MOST_LINKS, "TASKRSRC": MOST_LINKS}
_KEYS = {
    "PROJECT": ("proj_id",),
    "SCHEDOPTIONS": (),
    "CALENDAR": ("clndr_id",),
    "PROJWBS": ("wbs_id",),
    "RSRC": ("rsrc_id",),
    "RSRCRATE": ("rsrc_id",),
    "ROLES": ("role_id",),
    "ACTVTYPE": ("actv_code_type_id",),
    "ACTVCODE": ("actv_code_id",),
    "UDFTYPE": ("udf_type_id",),
    "TASK": ("task_id",),
    "TASKPRED": ("task_id", "pred_task_id"),
    "TASKRSRC": ("task_id",),
    "TASKACTV": ("task_id", "actv_code_id"),
    "UDFVALUE": ("udf_type_id", "fk_id"),
}
"""The tables that are read, and the fields that each cannot do without."""


class XerRow(Fields):
    __slots__ = ("cells", "file", "line", "places")

    def __init__(self, file: str, line: int, places: dict[str, int], cells: list[str]) -> None:
        self.file, self.line, self.places, self.cells = file, line, places, cells

    def text(self, name: str) -> str:
        place = self.places.get(name, _MOST_FIELDS)
        return self.cells[place].strip().replace('""', '"') if place < len(self.cells) else ""

    def refuse(self, name: str, message: str) -> PlanError:
        return refusal(self.file, self.line, f"in {name} {message}.", self.text(name))


@dataclass
class XerTables:
    rows: dict[str, list[XerRow]] = field(default_factory=lambda: {name: [] for name in _KEYS})
    passed_over: Counter[str] = field(default_factory=Counter)
    """The number of rows in each table that is not read."""
    is_whole: bool = False
    """Whether it has its closing %E."""

    def by(self, table: str, key: str) -> dict[str, XerRow]:
        return {row.text(key): row for row in self.rows[table]}


def tables_in(text: str, file: str) -> XerTables:
    line_end = "\n" if "\n" in text else "\r"
    if text.count(line_end) > _MOST_LINES:
        raise refusal(
            file, _MOST_LINES + 1, f"The file is over the limit of {_MOST_LINES:,} lines."
        )
    found, table, row = XerTables(), "", None
    places: dict[str, int] = {}
    for number, line in enumerate(text.split(line_end), 1):
        mark, _, rest = line.partition("\t")
        if (mark := mark.strip()) == "%R" and table and table not in _KEYS:
            found.passed_over[table] += 1
        elif mark == "%R":
            if not places:
                raise refusal(file, number, "This row comes before its table's %T and %F lines.")
            row = XerRow(file, number, places, rest.split("\t", len(places)))
            found.rows[table].append(row)
            if len(found.rows[table]) > (most := _MOST_ROWS_OF.get(table, _MOST_LINES)):
                raise refusal(file, number, f"{table} is over the limit of {most:,} rows.")
        elif mark == "%T":
            table, places, row, found.is_whole = rest.strip().upper(), {}, None, False
        elif mark == "%F" and table in _KEYS:
            places = _places(rest, table, file, number)
        elif mark == "%E":
            found.is_whole, row = True, None
        elif row and line.strip():
            _go_on(row, line, number)
        if row and len(row.cells) > len(places) and row.cells.pop().strip():
            raise refusal(file, number, f"This row has more fields than {table}'s %F line names.")
    return found


def _places(line: str, table: str, file: str, number: int) -> dict[str, int]:
    names = line.lower().rstrip().split("\t", _MOST_FIELDS)
    places = {name.strip(): place for place, name in enumerate(names)}
    if len(names) > _MOST_FIELDS or len(places) < len(names):
        raise refusal(file, number, f"{table} names a field twice, or has over {_MOST_FIELDS:,}.")
    if lacking := [key for key in _KEYS[table] if key not in places]:
        raise refusal(file, number, f"{table} has no field {lacking[0]}.")
    return places


def _go_on(row: XerRow, line: str, number: int) -> None:
    """A line break inside a text carries its row over to the next line."""
    if number - row.line > _MOST_FIELDS or (line.startswith("%") and line[2:3] == "\t"):
        raise refusal(row.file, number, "This line does not begin with %T, %F, %R or %E.")
    first, *others = line.split("\t", len(row.places) - len(row.cells) + 1)
    row.cells[-1:] = [f"{row.cells[-1].rstrip()} {first}", *others]
