"""Something wrong with a plan, and the cell where it is."""

from collections.abc import Iterable
from dataclasses import dataclass

from wrenchtime.core.plan.cells import Notation
from wrenchtime.core.plan.columns import Sheet
from wrenchtime.core.plan.plan import SETTINGS, Plan

_LONGEST_VALUE = 80


@dataclass(frozen=True)
class Problem:
    message: str
    sheet: str = ""
    row: int | None = None
    column: str = ""
    value: str = ""
    is_warning: bool = False
    index: int | None = None
    """The record's position in the plan."""
    job: str = ""
    """Set when the problem is where this job is scheduled, and not the cell's text."""

    def __str__(self) -> str:
        place = [
            self.sheet,
            self.row and f"row {self.row}",
            self.column and f"column {self.column}",
        ]
        where = ", ".join(part for part in place if part)
        return f"{where}: {self.sentence}" if where else self.sentence

    @property
    def sentence(self) -> str:
        value = self.value
        if len(value) > _LONGEST_VALUE:
            value = value[:_LONGEST_VALUE] + "…"
        return f'"{value}" {self.message}' if value and not self.job else self.message


class PlanError(ValueError):
    """Bad input. It carries every problem found, not only the first."""

    def __init__(self, problems: Iterable[Problem] | str) -> None:
        self.problems = (Problem(problems),) if isinstance(problems, str) else tuple(problems)
        super().__init__("\n".join(map(str, self.problems)))


def problem_at(
    plan: Plan, sheet: Sheet, index: int, field: str, message: str, *, is_warning: bool = False
) -> Problem:
    """A problem with one cell. The message follows the cell's value in a sentence."""
    record, column = plan.records(sheet)[index], sheet.column(field)
    row = record.row or index + 2
    if sheet is SETTINGS:
        rows = plan.source.setting_rows if plan.source else {}
        row = rows.get(field, sheet.columns.index(column) + 2)
    value = record.text(column, Notation(whole_days=plan.settings.whole_days))
    return Problem(message, sheet.name, row, column.header, value, is_warning, index)
