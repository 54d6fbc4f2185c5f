"""What a schedule holds besides its jobs' starts: names, and the work on set-ups."""

from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

from wrenchtime.core.plan.setup_records import Way

UNNAMED = -1


class Spell(NamedTuple):
    """One person on one job in one trade: every step that the job works from start to end."""

    person: int
    """Their place in People, or UNNAMED for one head of a row in Crews."""
    crew: int
    start: int
    end: int


class WorkAt(NamedTuple):
    setup: int
    way: Way
    start: int


Names = Mapping[str, Sequence[Spell]]
"""By job. It holds nothing UNNAMED, just as the workbook does not."""


class Details(NamedTuple):
    """These are followed wherever they still keep the rules, and found afresh where not."""

    names: Names = MappingProxyType({})
    setup_work: Sequence[WorkAt] = ()


NO_DETAILS = Details()


class Schedule(NamedTuple):
    starts: Sequence[int]
    details: Details = NO_DETAILS
