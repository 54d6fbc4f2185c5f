"""The id of each row of a list, and the planner's answers about single jobs and orders."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from wrenchtime.core.importing.list_cells import as_id
from wrenchtime.core.importing.list_table import ListTable
from wrenchtime.core.plan.cells import loose


class RowId(NamedTuple):
    row: int
    name: str
    order: str
    """Empty if the row names none."""
    is_operation: bool


def ids_in(table: ListTable) -> Iterator[RowId]:
    order = ""
    for position, row in enumerate(table.rows, 1):
        steps = [as_id(t) for role in ("operation", "suboperation") if (t := table.text(row, role))]
        # Some lists give the order on its first operation only.
        order = as_id(table.text(row, "name")) or (order if steps else "")
        name = "-".join([order, *steps]) if order else _stand_in_id(table, row, position)
        yield RowId(row, name, order, bool(order and steps))


def _stand_in_id(table: ListTable, row: int, position: int) -> str:
    if second := as_id(table.text(row, "second_id")):
        return "/".join(filter(None, (second, as_id(table.text(row, "call")))))
    return f"Row {row}" if "name" in table.columns else str(position)


def id_key(name: str) -> str:
    """An id whatever its case, and with or without the zeros that Excel drops."""
    return re.sub(r"(?<!\d)0+(?=\d)", "", loose(name))


class Marks:
    """Yes or no, by job or by order."""

    def __init__(self, answers: Mapping[str, bool]) -> None:
        self._answers = {id_key(name): answer for name, answer in answers.items()}

    def on(self, *names: str) -> bool | None:
        """The answer for the first of these that has one."""
        keys = map(id_key, names) if self._answers else ()
        return next((self._answers[key] for key in keys if key in self._answers), None)
