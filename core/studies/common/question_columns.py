"""Columns that several studies ask."""

from typing import Any

from wrenchtime.core.plan.columns import column
from wrenchtime.core.plan.value_kinds import Moment, Number


def seconds_column(default: float, help: str = "How long to search.") -> Any:
    return column("Search time (s)", Number(most=3600), help, default)


def now_column() -> Any:
    return column(
        "Now", Moment(), "Blank is the clock's time or, outside the horizon, Now in Settings."
    )
