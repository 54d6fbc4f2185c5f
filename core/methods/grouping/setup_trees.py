"""Routines on their set-up trees, and what they cost when they share set-ups."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache

import numpy as np

from wrenchtime.core.methods.replacement.routine_terms import Terms


class Tree:
    """The routines under one top set-up. Node 0 is the top, and a parent comes before its children.

    A routine with no set-up is a tree of its own, on a node that costs nothing.
    """

    def __init__(self, routines: Sequence[Terms]) -> None:
        self.routines = routines
        paths = [tuple(reversed(terms.chain)) or ("",) for terms in routines]
        self.paths = sorted({path[:depth] for path in paths for depth in range(1, len(path) + 1)})
        nodes = {path: node for node, path in enumerate(self.paths)}
        prices = {name: cost for terms in routines for name, cost in terms.chain.items()}
        self.parent = [nodes.get(path[:-1], -1) for path in self.paths]
        self.setup_cost = np.array([prices.get(path[-1], 0) for path in self.paths], float)
        self.chains = [[nodes[path[:depth]] for depth in range(len(path), 0, -1)] for path in paths]
        """For each routine, its nodes from its own up to the top."""
        self.node = np.array([chain[0] for chain in self.chains])
        self.chain_cost = np.array([self.setup_cost[chain].sum() for chain in self.chains])

    @property
    def name(self) -> str:
        return self.paths[0][0] or self.routines[0].name

    def setups_per_base(self, multiples: Sequence[int]) -> float:
        """The mean set-up cost of one base interval, when routines that coincide share."""
        under: dict[int, set[int]] = defaultdict(set)
        for chain, multiple in zip(self.chains, multiples, strict=True):
            for node in chain:
                under[node].add(int(multiple))
        return float(
            sum(self.setup_cost[node] * share_visited(each) for node, each in under.items())
        )


def trees_of(routines: Iterable[Terms]) -> list[Tree]:
    groups: dict[object, list[Terms]] = defaultdict(list)
    for terms in routines:
        groups[next(reversed(terms.chain), terms.index)].append(terms)
    return [Tree(group) for group in groups.values()]


def share_visited(multiples: Iterable[int]) -> float:
    """The share of all whole numbers that at least one of these divides."""
    needed: list[int] = []
    for multiple in sorted(multiples):
        if all(multiple % smaller for smaller in needed):
            needed.append(multiple)
    return _share_visited(tuple(needed))


@lru_cache(maxsize=200_000)
def _share_visited(multiples: tuple[int, ...]) -> float:
    share = 0.0
    for place, multiple in enumerate(
        multiples
    ):  # Each adds the numbers that none before it divides.
        share += (
            1 - share_visited({m // math.gcd(m, multiple) for m in multiples[:place]})
        ) / multiple
    return share


def common_base(intervals: dict[Terms, float]) -> tuple[float, dict[Terms, int]]:
    """The interval of which all these are, near enough, whole multiples, and those multiples."""
    shortest = min(intervals.values())
    parts = math.lcm(
        *{Fraction(x / shortest).limit_denominator(12).denominator for x in intervals.values()}
    )
    return shortest / parts, {terms: round(x / shortest * parts) for terms, x in intervals.items()}
