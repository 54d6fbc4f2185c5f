"""How often each routine is done and with what, and the one way in which that is priced."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from wrenchtime.core.methods.grouping.setup_trees import Tree, common_base, share_visited
from wrenchtime.core.methods.life.distributions import Values
from wrenchtime.core.methods.replacement.own_hours import is_near
from wrenchtime.core.methods.replacement.routine_terms import Terms, with_routines
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.routine_records import Routine


class Cadence(NamedTuple):
    every: float
    """In the routine's own hours. Without end, it is run to failure."""
    window: float | None
    package: str

    @classmethod
    def today(cls, terms: Terms) -> "Cadence":
        routine = terms.routine
        every = min(routine.every_hours or math.inf, terms.limit)
        return cls(every, routine.window_hours, routine.package).at(every)

    def at(self, every: float) -> "Cadence":
        window = self.window and min(self.window, every)
        return Cadence(every, window if every < math.inf else None, self.package)

    def has_times_of(self, other: "Cadence") -> bool:
        return is_near(self.every, other.every) and is_near(self.window or 0, other.window or 0)


Cadences = Mapping[Terms, Cadence]


def as_today(routines: Iterable[Terms]) -> dict[Terms, Cadence]:
    return {terms: Cadence.today(terms) for terms in routines}


def changes_between(old: Cadences, new: Cadences) -> dict[Terms, Cadence]:
    return {
        terms: cadence
        for terms, cadence in new.items()
        if not cadence.has_times_of(old[terms]) or cadence.package != old[terms].package
    }


def goes_by_its_limit(terms: Terms) -> bool:
    """Its Every is blank or too long, so writing the interval down is a change in itself."""
    return terms.limit * (1 + 1e-6) < (terms.routine.every_hours or math.inf)


def shared_setups(cadences: Cadences) -> dict[Terms, float]:
    """For those that share a package on one tree, their part of its set-ups per calendar hour.

    A set-up's cost is split among the routines under it by how often each needs it.
    """
    packages: dict[tuple[str, str], dict[Terms, float]] = defaultdict(dict)
    for terms, (every, _, package) in cadences.items():
        if package and terms.chain and every < math.inf:
            packages[package, next(reversed(terms.chain))][terms] = every / terms.pace
    shares: dict[Terms, float] = defaultdict(float)
    for intervals in (each for each in packages.values() if len(each) > 1):
        tree, (base, multiples) = Tree(list(intervals)), common_base(intervals)
        under = defaultdict(list)
        for terms, chain in zip(tree.routines, tree.chains, strict=True):
            for node in chain:
                under[node].append(terms)
        for node, users in under.items():
            visits = share_visited({multiples[terms] for terms in users}) / base
            each = tree.setup_cost[node] * visits / sum(1 / multiples[terms] for terms in users)
            for terms in users:
                shares[terms] += each / multiples[terms]
    return dict(shares)


class Pricer:
    """It remembers each routine's own cost, which is the slow part."""

    def __init__(self) -> None:
        self._known: dict[tuple[Terms, float, float, bool], Values] = {}

    def own(self, terms: Terms, cadence: Cadence, *, is_alone: bool) -> Values:
        """For each draw of its life, per calendar hour. Alone, it pays all its set-ups."""
        key = terms, cadence.every, cadence.window or 0, is_alone and bool(terms.setups)
        if key not in self._known:
            rates = terms.rates(np.array([cadence.every]), terms.setups * is_alone, key[2])
            self._known[key] = rates[:, 0]
        return self._known[key]

    def rates(self, cadences: Cadences) -> dict[Terms, Values]:
        shares = shared_setups(cadences)
        return {
            terms: self.own(terms, cadence, is_alone=terms not in shares) + shares.get(terms, 0)
            for terms, cadence in cadences.items()
        }

    def total(self, cadences: Cadences) -> float:
        return float(sum(rates.mean() for rates in self.rates(cadences).values()))


def _row(terms: Terms, cadence: Cadence) -> Routine:
    routine = terms.routine
    if not is_near(cadence.every, routine.every_hours or math.inf):
        cells: dict[str, Any] = {"policy": terms.curve.policy} if terms.is_priced else {}
        is_step = not math.isclose(cadence.every, Cadence.today(terms).every, rel_tol=0.1)
        cells |= (
            {"evidence_at_step": terms.evidence_count} if terms.has_thin_data and is_step else {}
        )
        if cadence.every == math.inf:
            routine = routine.changed(**cells | terms.cells.repeat_at(None))
        else:
            routine = terms.with_interval(cadence.every, **cells)
    window = cadence.window
    if window and window != terms.routine.window_hours:
        window = float(f"{window:.7g}")
    window = window and min(window, routine.every_hours or math.inf)
    return routine.changed(package=cadence.package, window_hours=window, **terms.fitted_cells)


def with_cadences(plan: Plan, cadences: Cadences) -> Plan:
    return with_routines(plan, (_row(terms, cadence) for terms, cadence in cadences.items()))
