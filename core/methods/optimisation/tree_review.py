"""The review of one set-up tree: each move that surely pays, until none does."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import count

import numpy as np

from wrenchtime.core.methods.grouping.setup_trees import Tree
from wrenchtime.core.methods.life.distributions import Values
from wrenchtime.core.methods.optimisation.cadences import (
    Cadence,
    Cadences,
    Pricer,
    as_today,
    changes_between,
    shared_setups,
)
from wrenchtime.core.methods.optimisation.nested_visits import OUTSIDE, NestedVisits, is_multiple
from wrenchtime.core.methods.optimisation.options import Candidate, Options
from wrenchtime.core.methods.optimisation.steps import sure_gain, why_held
from wrenchtime.core.methods.replacement.routine_terms import Terms

_MOST_ROUNDS, _MOST_PACKAGES, _MOST_LIMITS_TO_SHARE, _MOST_INTERVALS = 30, 8, 12, 600
_TIE = 1e-7  # Of a routine's cost, so that it joins a package only for a reason.
_ROUNDING = 1e-4


class TreeReview:
    def __init__(self, tree: Tree, pricer: Pricer, kept: frozenset[str] = frozenset()) -> None:
        self._tree, self._pricer = tree, pricer
        self._free = {
            terms: Candidate(terms)
            for terms in tree.routines
            if terms.name not in kept and not why_held(terms)
        }
        self.cadences = as_today(tree.routines)

    def settle(self) -> dict[Terms, Cadence]:
        for _ in range(_MOST_ROUNDS):
            if not self._improve():
                break
        return self.cadences

    def is_settled(self) -> bool:
        """Whether a review would leave it as it is. A lone routine's gain shows soonest."""
        return not (any(self._lone_moves()) or self._improve())

    def _improve(self) -> bool:
        """One round. The moves only suggest: each is taken on its true price."""
        before = self.cadences
        can_share = len(self._tree.routines) > 1 and self._tree.setup_cost.any() and self._free
        moves: list[Callable[[], Cadences]] = [self._regrouped, self._one_by_one] * bool(can_share)
        moves.append(lambda: dict(self._lone_moves()))
        for move in moves:
            changes = changes_between(self.cadences, move())
            if changes and sure_gain(self._pricer, self.cadences, self.cadences | changes) > 0:
                self.cadences = self.cadences | changes
        return self.cadences is not before

    def _best_alone(self, terms: Terms, rates: Values, package: str) -> tuple[float, Cadence]:
        candidate = self._free[terms]
        costs = candidate.alone.costs(self.cadences[terms], rates)
        return float(costs.min()), candidate.alone.cadence(
            int(costs.argmin()), candidate.today, package
        )

    def _lone_moves(self) -> Iterator[tuple[Terms, Cadence]]:
        shares = shared_setups(self.cadences)
        for terms in (terms for terms in self._free if terms not in shares):
            rates = self._pricer.own(terms, now := self.cadences[terms], is_alone=True)
            cost, best = self._best_alone(terms, rates, now.package)
            if cost < -_ROUNDING * rates.mean():
                yield terms, best

    @cached_property
    def _sharing(self) -> dict[Terms, Options]:
        limits: dict[float, Counter[float]] = defaultdict(Counter)
        for terms in (terms for terms in self._tree.routines if terms.limit < math.inf):
            limits[terms.pace][_rounded(terms.limit)] += 1
        commonest = {
            pace: sorted(each, key=lambda x: (-each[x], x))[:_MOST_LIMITS_TO_SHARE]
            for pace, each in limits.items()
        }
        return {
            terms: each.sharing(each.intervals_to_share(commonest.get(terms.pace, [])))
            for terms, each in self._free.items()
        }

    @cached_property
    def _columns(self) -> tuple[Values, dict[Terms, list[int]]]:
        """The calendar intervals that most could take, and where each one's options lie."""
        own = {t: [_rounded(x) for x in each.every / t.pace] for t, each in self._sharing.items()}
        users = Counter(x for intervals in own.values() for x in set(intervals))
        intervals = sorted(sorted(users, key=lambda x: (-users[x], x))[:_MOST_INTERVALS])
        places = {x: place for place, x in enumerate(intervals)}
        return np.array(intervals), {t: [places.get(x, OUTSIDE) for x in own[t]] for t in own}

    def _regrouped(self) -> dict[Terms, Cadence]:
        """Afresh: the package that saves most, then the best among the rest, and so on."""
        tree, rates, (intervals, places) = (
            self._tree,
            self._pricer.rates(self.cadences),
            self._columns,
        )
        if not len(intervals):
            return {}
        # The last column takes the options that found no place.
        costs, alone = np.full((len(tree.routines), len(intervals) + 1), np.inf), {}
        for row, terms in enumerate(tree.routines):
            if terms in self._free:
                outside, alone[terms] = self._best_alone(terms, rates[terms], "")
                inside = self._sharing[terms].costs(self.cadences[terms], rates[terms])
                np.minimum.at(
                    costs[row], places[terms], inside - outside + _TIE * rates[terms].mean()
                )
        visits, packages = NestedVisits(tree, intervals), []
        for _ in range(_MOST_PACKAGES):
            chosen = visits.cheapest(costs[:, :-1])
            rows = np.flatnonzero(chosen != OUTSIDE).tolist()
            if not rows:
                break
            costs[rows] = np.inf
            packages.append(
                {tree.routines[r]: places[tree.routines[r]].index(chosen[r]) for r in rows}
            )
        return self._named([each for each in packages if len(each) > 1], alone)

    def _named(
        self, packages: list[dict[Terms, int]], alone: dict[Terms, Cadence]
    ) -> dict[Terms, Cadence]:
        """A package keeps the name that most of it had, and a lone routine one that is its own."""
        had = Counter(each.package for each in self.cadences.values())
        taken, cadences = {""}, {}
        for package in sorted(packages, key=len, reverse=True):
            old = Counter(self.cadences[terms].package for terms in package).most_common()
            name = next((n for n, _ in old if n not in taken), None) or self._new_name(
                {*taken, *had}
            )
            taken.add(name)
            for terms, place in package.items():
                cadences[terms] = self._sharing[terms].cadence(place, self._free[terms].today, name)
        for terms in alone.keys() - cadences.keys():
            name = self.cadences[terms].package
            cadences[terms] = alone[terms]._replace(
                package=name * (had[name] == 1 and name not in taken)
            )
        return cadences

    def _new_name(self, taken: set[str]) -> str:
        taken = taken | {routine.package for routine in self._tree.routines[0].plan.routines}
        names = (f"{self._tree.name} {number}" for number in count(1))
        return next(name for name in names if name not in taken)

    def _one_by_one(self) -> dict[Terms, Cadence]:
        """A routine alone, or one that rides on others' visits, takes its best interval or ride."""
        tree, cadences, shares = self._tree, dict(self.cadences), shared_setups(self.cadences)
        visits: dict[int, Counter[tuple[str, float]]] = defaultdict(Counter)

        def book(terms: Terms, chain: list[int], change: int) -> None:
            for node in chain:
                visits[node][
                    cadences[terms].package, _rounded(cadences[terms].every / terms.pace)
                ] += change

        members = list(zip(tree.routines, tree.chains, strict=True))
        for terms, chain in members:
            book(terms, chain, terms in shares)
        for terms, chain in (each for each in members if each[0] in self._free):
            now, was_sharing, options = cadences[terms], terms in shares, self._sharing[terms]
            book(terms, chain, -was_sharing)
            hosts = list(+visits[chain[0]])
            rides = any(
                p == now.package and is_multiple(now.every / terms.pace, x)
                for p, x in hosts
                if was_sharing
            )
            is_sharing = was_sharing
            if rides or not was_sharing:
                rates = self._pricer.own(terms, now, is_alone=not was_sharing)
                least, best = self._best_alone(terms, rates, now.package * (not was_sharing))
                costs, is_hosted = options.costs(now, rates) + _TIE * rates.mean(), False
                for package, interval in hosts if len(costs) else ():
                    hosted = np.where(
                        is_multiple(options.every / terms.pace, interval), costs, np.inf
                    )
                    if hosted.min() < least:
                        least, is_hosted = float(hosted.min()), True
                        best = options.cadence(
                            int(hosted.argmin()), self._free[terms].today, package
                        )
                if least < -_ROUNDING * rates.mean():
                    cadences[terms], is_sharing = best, is_hosted
            book(terms, chain, is_sharing)
        return cadences


def _rounded(hours: float) -> float:
    return float(f"{hours:.7g}")
