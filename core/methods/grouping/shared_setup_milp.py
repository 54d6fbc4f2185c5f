"""The MILP behind packages and cycles: each routine picks an option, and set-ups are shared."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np
import pulp
from numpy.typing import NDArray

from wrenchtime.core.methods.grouping.setup_trees import Tree
from wrenchtime.core.methods.life.distributions import Values
from wrenchtime.core.milp import Variable, is_on, minimise
from wrenchtime.core.progress import Progress


def cheapest_choices(
    tree: Tree,
    costs: Values,
    occasions: Mapping[frozenset[int], float],
    known: NDArray[np.intp],
    seconds: float,
    progress: Progress,
) -> tuple[NDArray[np.intp], float]:
    """Each routine's option, and a bound on the cost per hour.

    `costs[routine, option]` is infinite where that is not allowed. An occasion is a set of
    options that fall together, with how often it comes; a set-up is paid on each occasion on
    which a routine under it runs.
    """
    # Costs per hour can be tiny, and a solver's tolerances are absolute.
    unit = (
        float(costs.min(axis=1).sum() + tree.setup_cost.sum() * max(occasions.values())) / 1e5 or 1
    )
    problem, objective = pulp.LpProblem("sharing"), []
    is_up: dict[tuple[int, int], Variable] = {}
    sets, frequencies = list(occasions), list(occasions.values())
    holding = defaultdict(list)
    for number, options in enumerate(sets):
        for option in options:
            holding[option].append(number)

    def up(node: int, number: int) -> Variable:
        if (node, number) not in is_up:
            is_up[node, number] = problem.add_variable(f"up_{node}_{number}", 0, 1)
            objective.append(
                (is_up[node, number], tree.setup_cost[node] * frequencies[number] / unit)
            )
            if node:
                problem.addConstraint(up(tree.parent[node], number) >= is_up[node, number])
        return is_up[node, number]

    picks = []
    for member, node in enumerate(tree.node.tolist()):
        progress.check(0.5, "Building the exact model")
        allowed = np.flatnonzero(costs[member] < np.inf).tolist()
        picks.append({o: problem.add_variable(f"pick_{member}_{o}", cat="Binary") for o in allowed})
        objective += [(pick, costs[member, option] / unit) for option, pick in picks[-1].items()]
        problem += pulp.lpSum(picks[-1].values()) == 1
        for number in {number for option in allowed for number in holding[option]}:
            problem += up(node, number) >= pulp.lpSum(
                picks[-1].get(option, 0) for option in sets[number]
            )
    problem.setObjective(pulp.LpAffineExpression(objective))
    start = {
        pick.name: float(o == k)
        for each, k in zip(picks, known, strict=True)
        for o, pick in each.items()
    }
    solved = minimise(problem, seconds, progress, start)
    progress.check(0.9, "Solving the exact model")
    chosen = (
        [next(o for o, pick in each.items() if is_on(pick)) for each in picks]
        if solved.has_answer
        else known
    )
    return np.array(chosen), solved.bound * unit
