"""The cheapest package on a tree in which each set-up comes at a multiple of the one above it."""

import numpy as np
from numpy.typing import NDArray

from wrenchtime.core.methods.grouping.setup_trees import Tree
from wrenchtime.core.methods.life.distributions import Ages, Values

OUTSIDE = -1


def is_multiple(longer: Ages, shorter: Ages) -> Ages:
    times = longer / shorter
    return (np.rint(times) >= 1) & (np.abs(times - np.rint(times)) <= 1e-6 * times)


class NestedVisits:
    """A dynamic program from the leaves up, in which any routine may stay outside."""

    def __init__(self, tree: Tree, intervals: Values) -> None:
        self._tree, self._intervals = tree, intervals
        self._divides = is_multiple(intervals[None, :], intervals[:, None])
        rows, self._multiples = np.nonzero(self._divides)
        self._firsts = rows.searchsorted(np.arange(len(intervals)))

    def _least_at_multiples(self, costs: Values) -> Values:
        """For a visit at each interval, the least cost of coming along, or 0 for staying out."""
        least = np.minimum.reduceat(costs[..., self._multiples], self._firsts, axis=-1)
        return np.asarray(np.minimum(least, 0))

    def cheapest(self, costs: Values) -> NDArray[np.intp]:
        """Each routine's place among the intervals, or OUTSIDE.

        `costs[routine, interval]` is without set-ups, and less what the routine costs outside.
        """
        tree = self._tree
        own = np.outer(tree.setup_cost, 1 / self._intervals)
        np.add.at(own, tree.node, self._least_at_multiples(costs))
        for node in range(len(own) - 1, 0, -1):
            own[tree.parent[node]] += self._least_at_multiples(own[node])

        def best(costs: Values, above: int | None) -> int:
            if above == OUTSIDE:
                return OUTSIDE
            costs = costs if above is None else np.where(self._divides[above], costs, np.inf)
            return int(costs.argmin()) if costs.min() < 0 else OUTSIDE

        visits: list[int] = []
        for node, parent in enumerate(tree.parent):
            visits.append(best(own[node], visits[parent] if node else None))
        return np.array(
            [best(row, visits[node]) for row, node in zip(costs, tree.node, strict=True)]
        )
