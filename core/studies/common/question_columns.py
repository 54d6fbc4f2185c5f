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
    help = "How many times to simulate the schedule. More take longer, and give a steadier answer."
    return column("Simulated runs", kind, help, default)


def spread_column(default: float) -> Any:
    help = "How much a job with no Duration SD varies, as a percentage of its duration."
    return column("Spread if blank (%)", Number(most=300), help, default)


def seed_column() -> Any:
    help = "The same number repeats the answer exactly. Try another to see how much is chance."
    return column("Random number set", Number(whole=True), help, 0)
