"""Who is there to work: each crew's heads step by step, and its people by name."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from wrenchtime.core.plan.calendars import Counts, Shift
from wrenchtime.core.plan.graphs import joined
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.records import CrewKind

Costs = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class CrewSupply:
    """One crew up to End."""

    name: str
    kind: CrewKind
    shifts: list[Shift]
    """Its rows, and the people whose own trade it is."""
    lent: list[Shift] = field(default_factory=list)
    """The people of other trades who have this one too."""

    @cached_property
    def present(self) -> Counts:
        return self._heads(self.shifts)

    @cached_property
    def able(self) -> Counts:
        """Those present who have the skill. Added up over crews, it would count some twice."""
        return self.present + self._heads(self.lent) if self.lent else self.present

    @cached_property
    def regular(self) -> Counts:
        """Those present at no extra cost."""
        return self._heads([shift for shift in self.shifts if not shift.row.extra_cost])

    @cached_property
    def surcharges(self) -> list[tuple[float, Counts]]:
        """Each rise in the hourly extra cost, with the number present at that cost or more."""
        rates = sorted({0.0, *(shift.row.extra_cost for shift in self.shifts)})
        return [
            (rate - cheaper, self._heads([s for s in self.shifts if s.row.extra_cost >= rate]))
            for cheaper, rate in pairwise(rates)
        ]

    @cached_property
    def unnamed(self) -> "CrewSupply | None":
        """Its rows in Crews alone, if they hold anybody."""
        rows = [shift for shift in self.shifts if not shift.person and shift.row.size]
        return replace(self, shifts=rows, lent=[]) if rows else None

    def extra_per_hour(self, busy: Counts) -> Costs:
        """The extra cost per hour in each step. People who are not there cost nothing."""
        free = np.maximum(self.present - busy, 0)
        cost = np.zeros(len(free))
        for rise, heads in self.surcharges:
            cost += rise * np.maximum(heads - free, 0)
        return cost

    def on_overtime(self, busy: Counts) -> Counts:
        """How many of the busy are at an extra cost, if the cheapest go first."""
        dear: Counts = np.minimum(busy, self.present) - np.minimum(busy, self.regular)
        return dear

    def _heads(self, shifts: list[Shift]) -> Counts:
        return sum((shift.heads for shift in shifts), np.zeros_like(self.shifts[0].heads))


def next_change(heads: Counts) -> Counts:
    """For each step, the next at which another number is present, or else End."""
    changes = np.append(np.flatnonzero(np.diff(heads)) + 1, len(heads))
    return changes[changes.searchsorted(np.arange(len(heads)), "right")].astype(np.int32)


@dataclass(frozen=True, eq=False)
class Hand:
    """A row of People as the scheduler sees it."""

    index: int
    name: str
    skills: tuple[int, ...]
    """Crews, own trade first."""
    extra_cost: float
    heads: Counts
    """1 in each step that they are present."""

    @cached_property
    def present_steps(self) -> int:
        return int(self.heads.sum())

    @cached_property
    def goes_home(self) -> Counts:
        """For each step, where their stay ends. That is the step itself if they are away."""
        return np.where(self.heads, next_change(self.heads), np.arange(len(self.heads)))


def hands_of(plan: Plan, crews: Sequence[CrewSupply]) -> list[Hand]:
    index = {crew.name: place for place, crew in enumerate(crews)}
    shifts = {shift.person: shift for crew in crews for shift in crew.shifts}
    return [
        Hand(
            place,
            person.name,
            tuple(index[skill] for skill in person.skills),
            shifts[person.name].row.extra_cost,
            shifts[person.name].heads,
        )
        for place, person in enumerate(plan.people)
    ]


@dataclass(frozen=True, eq=False)
class Pool:
    """Crews that share people, with those people. Each pool is staffed apart from the others."""

    crews: tuple[int, ...]
    people: list[Hand]

    @cached_property
    def with_skill(self) -> dict[int, list[Hand]]:
        return {crew: [hand for hand in self.people if crew in hand.skills] for crew in self.crews}

    def stays_over(self, calendars: Iterable[Counts]) -> bool:
        """Whether someone is still there when work in these steps has paused and goes on."""
        for steps in calendars:
            steps = steps[steps < len(self.people[0].heads)]
            pauses = np.flatnonzero(np.diff(steps) > 1)
            last, again = steps[pauses], steps[pauses + 1]
            if any((hand.goes_home[last] > again).any() for hand in self.people):
                return True
        return False


def pools_of(people: Sequence[Hand]) -> list[Pool]:
    return [
        Pool(tuple(sorted(crews)), [hand for hand in people if hand.skills[0] in crews])
        for crews in joined(hand.skills for hand in people)
    ]
