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


def plays_column(default: int) -> Any:
    kind = Number(least=100, most=1_000_000, whole=True)
    return column("Plays", kind, "More are surer.", default)


def spread_column(default: float) -> Any:
    return column("Spread if blank (%)", Number(most=300), "For jobs with no Duration SD.", default)


def seed_column() -> Any:
    return column("Seed", Number(whole=True), "The same seed deals the same luck.", 0)
