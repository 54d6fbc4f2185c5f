"""Ways to put routines with fixed limits into packages.

A package runs at the highest frequency among its routines and pays each set-up once. Every
method gives, for each routine, the place in `frequencies` at which it is to be run.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wrenchtime.core.methods.grouping.setup_trees import Tree
from wrenchtime.core.progress import Progress

Places = NDArray[np.intp]
MOST_FREQUENCIES_FOR_SUBSETS = 14


class Clustering(NamedTuple):
    places: Places
    rate: float
    bound: float
    method: str

    @property
    def is_proven(self) -> bool:
        return self.rate <= self.bound * (1 + 1e-9)


class Clusterer:
    def __init__(self, tree: Tree) -> None:
        self.tree = tree
        self.costs = np.array([terms.own_cost for terms in tree.routines], float)
        limits, self.needed = np.unique(
            [t.longest / t.pace for t in tree.routines], return_inverse=True
        )
        self.intervals, self.frequencies = limits, 1 / limits
        """The most frequent first. A routine may run at its own place or any before it."""

    def rate(self, places: Places) -> float:
        opened = {
            (node, place)
            for chain, place in zip(self.tree.chains, places.tolist(), strict=True)
            for node in chain
        }
        setups = sum(self.tree.setup_cost[node] * self.frequencies[place] for node, place in opened)
        return float(self.costs @ self.frequencies[places] + setups)

    def _result(self, places: Places, method: str, bound: float | None = None) -> Clustering:
        rate = self.rate(places)
        return Clustering(places, rate, rate if bound is None else min(bound, rate), method)

    @property
    def has_common_setups(self) -> bool:
        return len(set(self.tree.node.tolist())) == 1

    def _merge_neighbours(self, members: Sequence[int], places: Places, top: int = 0) -> None:
        """The best packages of neighbouring frequencies, counting set-ups from `top` down."""
        groups: dict[int, list[int]] = defaultdict(list)
        for member in members:
            groups[int(places[member])].append(member)
        order = sorted(groups)
        frequencies, least, cuts = self.frequencies[order], np.zeros(len(order) + 1), []
        since, last_needed = np.zeros(len(order)), dict[int, int]()
        for last, place in enumerate(order):  # since[j] is what one run of groups j..last costs.
            since[: last + 1] += self.costs[groups[place]].sum()
            for node in {
                n for member in groups[place] for n in self.tree.chains[member] if n >= top
            }:
                since[last_needed.get(node, -1) + 1 : last + 1] += self.tree.setup_cost[node]
                last_needed[node] = last
            totals = least[: last + 1] + frequencies[: last + 1] * since[: last + 1]
            cuts.append(int(totals.argmin()))
            least[last + 1] = totals[cuts[-1]]
        last = len(order) - 1
        while last >= 0:
            places[
                [member for place in order[cuts[last] : last + 1] for member in groups[place]]
            ] = order[cuts[last]]
            last = cuts[last] - 1

    def top_down(self) -> Clustering:
        """Exact when all the routines have the same set-ups."""
        places = self.needed.copy()
        self._merge_neighbours(range(len(places)), places)
        if self.has_common_setups:
            return self._result(places, "dynamic program")
        return self._result(places, "top-down", self.lower_bound())

    def bottom_up(self) -> Clustering:
        places = self.needed.copy()
        under = defaultdict(list)
        for member, chain in enumerate(self.tree.chains):
            for node in chain:
                under[node].append(member)
        for node in sorted(under, reverse=True):
            self._merge_neighbours(under[node], places, top=node)
        return self._result(places, "bottom-up", self.lower_bound())

    def by_subsets(self) -> Clustering:
        """The dynamic program whose state is the set of frequencies at which a set-up is up."""
        tree, count = self.tree, len(self.frequencies)
        sets = np.arange(1 << count)
        has = (sets[:, None] >> np.arange(count) & 1).astype(bool)
        nearest = np.maximum.accumulate(np.where(has, np.arange(count), -1), axis=1)
        rates = np.where(nearest >= 0, self.frequencies[nearest], np.inf)
        own = np.outer(tree.setup_cost, has @ self.frequencies)
        for member, node in enumerate(tree.node):
            rate = rates[:, self.needed[member]]
            own[node] += np.where(
                rate < np.inf, self.costs[member] * np.minimum(rate, 1e300), np.inf
            )
        for node in range(len(own) - 1, 0, -1):
            best_subset = own[node].copy()
            for bit in range(count):
                pairs = best_subset.reshape(-1, 2, 1 << bit)
                np.minimum(pairs[:, 1], pairs[:, 0], out=pairs[:, 1])
            own[tree.parent[node]] += best_subset
        chosen: list[int] = []
        for node, parent in enumerate(tree.parent):
            allowed = sets[(sets & ~chosen[parent]) == 0] if node else sets
            chosen.append(int(allowed[own[node, allowed].argmin()]))
        return self._result(nearest[np.array(chosen)[tree.node], self.needed], "dynamic program")

    def lower_bound(self) -> float:
        """Dual ascent: each routine in turn pays the least that any frequency still asks of it."""
        unpaid, total = np.outer(self.tree.setup_cost, self.frequencies), 0.0
        for member in np.argsort(self.needed, kind="stable"):
            allowed, chain = slice(self.needed[member] + 1), self.tree.chains[member]
            own = self.costs[member] * self.frequencies[allowed]
            total += (charge := float((own + unpaid[chain, allowed].sum(axis=0)).min()))
            surplus = np.maximum(charge - own, 0)
            for node in chain:
                paid = np.minimum(surplus, unpaid[node, allowed])
                unpaid[node, allowed] -= paid
                surplus -= paid
        return total

    def worthwhile_places(self) -> NDArray[np.bool_]:
        """[routine, place]: allowed, and no dearer than running it alone at its limit."""
        alone = (self.costs + self.tree.chain_cost) * self.frequencies[self.needed]
        is_allowed = np.arange(len(self.frequencies)) <= self.needed[:, None]
        worthwhile: NDArray[np.bool_] = is_allowed & (
            np.outer(self.costs, self.frequencies) <= alone[:, None] * (1 + 1e-12)
        )
        return worthwhile

    def by_milp(self, known: Clustering, seconds: float, progress: Progress) -> Clustering:
        from wrenchtime.core.methods.grouping.shared_setup_milp import cheapest_choices

        costs = np.where(self.worthwhile_places(), np.outer(self.costs, self.frequencies), np.inf)
        occasions = {frozenset({place}): float(each) for place, each in enumerate(self.frequencies)}
        places, bound = cheapest_choices(
            self.tree, costs, occasions, known.places, seconds, progress
        )
        best = min(places, known.places, key=self.rate)
        return self._result(
            best, "MILP" if best is places else known.method, max(bound, known.bound)
        )
