"""The rows in which the board's saved views are kept."""

from dataclasses import dataclass

from wrenchtime.core.plan.columns import Record, column
from wrenchtime.core.plan.value_kinds import Kind


# fmt: off
@dataclass(frozen=True)
class ViewSetting(Record):
    name: str = column("View", Kind(), "Rows with the same name make one view.", "")
    setting: str = column(
        "Setting", Kind(),
        "Layout, Colour, Closed time, Group by, Show, Sort by, Only or Words.", "")
    header: str = column("Column", Kind(), "The column of jobs that it is about, if any.", "")
    value: str = column("Value", Kind(), "Such as a width, or a value to let through.", "")
# fmt: on
