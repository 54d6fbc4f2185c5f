"""Where everything stood in a workbook when it was opened."""

from dataclasses import dataclass, field

from wrenchtime.core.plan.columns import Record
from wrenchtime.core.plan.problems import Problem


@dataclass
class Layout:
    """One of the plan's sheets. Rows count from 1, as in Excel; columns from 0."""

    title: str
    header_row: int = 1
    width: int = 0
    columns: dict[str, int] = field(default_factory=dict)
    """By field."""
    own_columns: dict[str, int] = field(default_factory=dict)
    """The planner's own, by header."""
    unit_hours: dict[str, float] = field(default_factory=dict)
    """For fields whose header names another unit than hours."""
    records: dict[int, Record] = field(default_factory=dict)
    """As read, by row."""
    last_row: int = 1
    has_footer: bool = False
    """Whether something, such as a row of totals, stands under the last record."""


@dataclass(eq=False)
class Source:
    content: bytes | None = None
    """The file itself, if it is of a kind that can be saved into."""
    layouts: dict[str, Layout] = field(default_factory=dict)
    setting_rows: dict[str, int] = field(default_factory=dict)
    notes: list[Problem] = field(default_factory=list)
    losses: list[str] = field(default_factory=list)
    """What any save will lose."""

    def warnings_for(self, plan: object) -> list[Problem]:
        return self.notes
