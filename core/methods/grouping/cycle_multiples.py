"""A cycle for one tree: a base interval, and the multiple of it at which each routine runs."""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wrenchtime.core.methods.grouping.setup_trees import Tree, share_visited
from wrenchtime.core.methods.life.distributions import Ages, Values
from wrenchtime.core.methods.replacement.cost_curves import lowest
from wrenchtime.core.progress import Progress

Multiples = NDArray[np.intp]
_MOST_OCCASION_VARIABLES = 15_000
_MOST_ROUTINES_TO_NUDGE = 40
_SLACK = 1 + 1e-12


def _is_smooth(number: int) -> bool:
    return pow(2 * 3 * 5 * 13, 20, number) == 0


# Every small multiple, and beyond those the ones with many divisors, which share well.
_MULTIPLES = np.array([k for k in range(1, 20_001) if k <= 60 or _is_smooth(k)])


class Cycle(NamedTuple):
    rate: float
    base: float
    multiples: Multiples


def occasions_of(
    multiples: Iterable[int], most: float = math.inf
) -> dict[frozenset[int], float] | None:
    """Each set of multiples that can fall due together, with its share of the base intervals.

    None if there are more than `most` such sets.
    """
    multiples, firsts = list(multiples), {1}
    for multiple in multiples:
        firsts |= {math.lcm(first, multiple) for first in firsts}
        if len(firsts) > most:
            return None
    shares: dict[int, float] = {}
    for first in sorted(firsts, reverse=True):  # Its multiples, less those where more falls due.
        shares[first] = 1 / first - sum(
            share for later, share in shares.items() if later % first == 0
        )
    return {
        frozenset(k for k in multiples if first % k == 0): share for first, share in shares.items()
    }


class CycleSearch:
    """All times are calendar hours."""

    def __init__(
        self, tree: Tree, spans: Sequence[tuple[float, float]], points: int, progress: Progress
    ) -> None:
        """`spans` gives each routine's best interval with no set-up paid, and its longest."""
        self.tree, self.progress = tree, progress
        self.ideal, self.longest = np.array(spans).T
        self.grid = np.geomspace(self.ideal.min() / 16, self.longest.max(), points)
        self._table = np.array([terms.calendar_rate(self.grid) for terms in tree.routines])
        self._rows = np.arange(len(spans))[:, None]

    def _rates(self, intervals: Ages) -> Values:
        """[routine, …] at these intervals, from the table. Infinite beyond a routine's longest."""
        place = np.interp(np.log(intervals), np.log(self.grid), np.arange(len(self.grid)))
        left = np.minimum(place.astype(int), len(self.grid) - 2)
        below, above = self._table[self._rows, left], self._table[self._rows, left + 1]
        rates = (below + (above - below) * (place - left)) * np.maximum(1, self.grid[0] / intervals)
        return np.where(intervals <= self.longest[:, None] * _SLACK, rates, np.inf)

    @cached_property
    def relaxed(self) -> tuple[float, float]:
        """A lower bound, and the top set-up's interval in it.

        Intervals need not be multiples here: each is only no shorter than the one above it.
        """
        tree, grid = self.tree, np.union1d(self.grid, self.longest)
        own = np.outer(tree.setup_cost, 1 / grid)
        for terms, node, longest, ideal in zip(
            tree.routines, tree.node, self.longest, self.ideal, strict=True
        ):
            # Up to its ideal interval a routine is not held back at all.
            held = slice(grid.searchsorted(ideal), grid.searchsorted(longest, "right"))
            own[node, : held.start] += terms.calendar_rate(ideal)
            own[node, held] += np.minimum.accumulate(terms.calendar_rate(grid[held])[::-1])[::-1]
            own[node, held.stop :] = np.inf
        for node in range(len(own) - 1, 0, -1):
            own[tree.parent[node]] += np.minimum.accumulate(own[node, ::-1])[::-1]
        # Where the top set-up is free, any short interval does as well: take the longest.
        return float(own[0].min()), float(grid[own[0] <= own[0].min() * _SLACK][-1])

    def priced(self, base: float, multiples: Multiples) -> Cycle:
        """From the routines' own curves, not from the table."""
        return Cycle(float(self._exact_rate(multiples)(base)), base, multiples)

    def _exact_rate(self, multiples: Multiples) -> Callable[[Ages], Ages]:
        setups, pairs = (
            self.tree.setups_per_base(multiples.tolist()),
            list(zip(self.tree.routines, multiples, strict=True)),
        )
        return lambda bases: (
            setups / bases + sum(terms.calendar_rate(k * bases) for terms, k in pairs)
        )

    def _quick_rate(self, multiples: Multiples) -> Callable[[Ages], Ages]:
        setups = self.tree.setups_per_base(multiples.tolist())
        return lambda bases: setups / bases + self._rates(multiples[:, None] * bases).sum(axis=0)

    def with_best_base(self, base: float, multiples: Multiples, *, exact: bool = False) -> Cycle:
        high = min(float((self.longest / multiples).min()), 2 * base)
        rate = (self._exact_rate if exact else self._quick_rate)(multiples)
        best, least = lowest(
            rate,
            min(base, high) / 2,
            high,
            points=33,
            looks=(5 if len(multiples) < 50 else 3) if exact else 2,
        )
        return Cycle(least, best, multiples)

    def _options(self, base: float) -> tuple[Multiples, Values]:
        options = _MULTIPLES[base * _MULTIPLES <= self.longest.max() * _SLACK]
        return options, self._rates(options[None, :] * base)

    def structured(self, base: float) -> Multiples:
        """The best multiples if each set-up comes at a fixed multiple of the one above it."""
        tree, (options, rates) = self.tree, self._options(base)
        divides = options[None, :] % options[:, None] == 0
        rows, columns = np.nonzero(divides)
        firsts = rows.searchsorted(np.arange(len(options)))
        own = np.outer(tree.setup_cost, 1 / (options * base))
        np.add.at(own, tree.node, np.minimum.reduceat(rates[:, columns], firsts, axis=1))
        for node in range(len(own) - 1, 0, -1):
            own[tree.parent[node]] += np.minimum.reduceat(own[node, columns], firsts)
        chosen: list[int] = []
        for node, parent in enumerate(tree.parent):
            chosen.append(
                int(np.where(divides[chosen[parent] if node else 0], own[node], np.inf).argmin())
            )
        multiples: Multiples = options[
            np.where(divides[np.array(chosen)[tree.node]], rates, np.inf).argmin(axis=1)
        ]
        return multiples

    def _worthwhile(self, base: float) -> tuple[Multiples, Values]:
        """The options, less those that cost more than the routine would with set-ups of its own."""
        options, rates = self._options(base)
        alone = (rates + np.outer(self.tree.chain_cost, 1 / (options * base))).min(axis=1)
        rates[rates > alone[:, None] * _SLACK] = np.inf
        is_used = np.isfinite(rates).any(axis=0)
        return options[is_used], rates[:, is_used]

    def finite_set(self, base: float, seconds: float) -> Multiples | None:
        """The best multiples for this base, by the exact model. None if that is too large."""
        from wrenchtime.core.methods.grouping.shared_setup_milp import cheapest_choices

        options, rates = self._worthwhile(base)
        size = len(self.tree.parent) + len(self.tree.routines)
        occasions = occasions_of(options.tolist(), min(3000, _MOST_OCCASION_VARIABLES / size))
        if occasions is None:
            return None
        places = {multiple: place for place, multiple in enumerate(options.tolist())}
        by_place = {
            frozenset(places[k] for k in due): share / base for due, share in occasions.items()
        }
        known = np.array(
            [
                places.get(k, int(row.argmin()))
                for k, row in zip(self.structured(base).tolist(), rates, strict=True)
            ]
        )
        multiples: Multiples = options[
            cheapest_choices(self.tree, rates, by_place, known, seconds, self.progress)[0]
        ]
        return multiples

    def nudged(self, base: float, multiples: Multiples) -> Multiples:
        """Change one multiple at a time while that pays, counting every coincidence."""
        tree, multiples = self.tree, multiples.copy()
        if len(multiples) > _MOST_ROUTINES_TO_NUDGE:
            return multiples
        options, rates = self._worthwhile(base)
        for _ in range(4):
            before = multiples.copy()
            for member, chain in enumerate(tree.chains):
                others = {
                    n: {
                        int(k)
                        for m, k in enumerate(multiples)
                        if m != member and n in tree.chains[m]
                    }
                    for n in chain
                }
                places = np.argsort(rates[member])[: min(8, int(np.isfinite(rates[member]).sum()))]
                own = dict(zip(options[places].tolist(), rates[member, places], strict=True))
                own.setdefault(
                    int(multiples[member]),
                    self._rates(multiples[member] * np.array([[base]]))[member, 0],
                )
                costs = {
                    k: rate
                    + sum(tree.setup_cost[n] * share_visited(others[n] | {k}) for n in chain) / base
                    for k, rate in own.items()
                }
                multiples[member] = min(costs, key=costs.__getitem__)
            if (before == multiples).all():
                break
        return multiples

    def alternate(
        self, base: float, multiples_for: Callable[[float], Multiples | None]
    ) -> Cycle | None:
        """Choose multiples for the base and a base for the multiples, until neither helps."""
        best = None
        while (multiples := multiples_for(base)) is not None:
            self.progress.check(0.5, "Choosing intervals")
            cycle = self.with_best_base(base, multiples)
            if best and cycle.rate >= best.rate * (1 - 1e-9):
                break
            best, base = cycle, cycle.base
        return best

    def best_of(self, bases: Iterable[float], *, is_base_free: bool) -> Cycle:
        """Structured multiples for each base; the most promising few are then nudged."""

        def tried(base: float, multiples: Multiples) -> Cycle:
            self.progress.check(0.5, "Choosing intervals")
            if is_base_free:
                return self.with_best_base(base, multiples)
            return Cycle(float(self._quick_rate(multiples)(np.array([base]))[0]), base, multiples)

        cycles = sorted(
            (tried(base, self.structured(base)) for base in bases), key=lambda cycle: cycle.rate
        )
        distinct = list(
            {round(cycle.rate / cycles[0].rate, 6): cycle for cycle in cycles}.values()
        )[:4]
        # Half the base allows intervals such as 2 and 3, neither of which is the base itself.
        distinct += [
            Cycle(c.rate, c.base / 2, 2 * c.multiples) for c in distinct[: 2 * is_base_free]
        ]
        nudged = [tried(cycle.base, self.nudged(cycle.base, cycle.multiples)) for cycle in distinct]
        return min([cycles[0], *nudged], key=lambda cycle: round(cycle.rate / cycles[0].rate, 9))

    def promising_bases(self, count: int) -> list[float]:
        """Around the relaxed interval; and whole parts of the limits, where costs jump."""
        top, shortest = self.relaxed[1], float(self.longest.min())
        high = min(1.3 * top, shortest)
        limits = np.unique(self.longest)[: count // 3]
        parts = limits / np.ceil(limits / high / _SLACK)
        return sorted(
            {*np.geomspace(high / 2.6, high, count).tolist(), *parts.tolist(), min(top, shortest)}
        )
