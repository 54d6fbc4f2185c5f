"""Chooses a tree's cycle: the cheapest, for a given base, or in whole weeks or months."""

from enum import StrEnum

import numpy as np

from wrenchtime.core import wording
from wrenchtime.core.methods.grouping.cycle_multiples import Cycle, CycleSearch
from wrenchtime.core.methods.replacement.routine_terms import (
    Terms,
)
from wrenchtime.core.plan.problems import PlanError


class CycleMethod(StrEnum):
    BEST = "best"
    FINITE = "finite-set"
    STRUCTURED = "structured-set"


def interval_span(terms: Terms, longest: float) -> tuple[float, float] | None:
    """In calendar hours, its best interval on shared set-ups and the longest worth trying.

    None if it is best run to failure.
    """
    if not terms.is_priced:
        return terms.longest / terms.pace, terms.longest / terms.pace
    ideal, _ = terms.curve.best(terms.own_cost, longest)
    if ideal is None:
        return None
    alone, _ = terms.curve.best(terms.own_cost + terms.setups, longest)
    # A routine that costs nothing by itself would otherwise ask for an endless table.
    ideal = max(ideal, (alone or ideal) / 50)
    return ideal / terms.pace, min(longest, 3 * (alone or terms.curve.longest)) / terms.pace


def cheapest_cycle(
    search: CycleSearch, method: CycleMethod, fixed_base: float | None, seconds: float, bases: int
) -> Cycle:
    tree, start = search.tree, min(search.relaxed[1], float(search.longest.min()))
    if fixed_base:
        return _for_base(search, method, fixed_base)
    if method == CycleMethod.STRUCTURED:
        found = search.alternate(start, search.structured)
    elif method == CycleMethod.FINITE:
        found = search.alternate(start, lambda base: search.finite_set(base, 30))
    elif len(tree.routines) == 1:
        found = Cycle(0, start, np.ones(1, np.intp))
    else:
        found = search.best_of(search.promising_bases(bases), is_base_free=True)
        if seconds > 0 and found.rate > search.relaxed[0] * (1 + 1e-6):
            exact = search.alternate(found.base, lambda base: search.finite_set(base, seconds))
            found = exact if exact and exact.rate < found.rate else found
    if found is None:
        raise PlanError(
            f"{tree.name} has too many different intervals for the finite-set method. Choose best."
        )
    common = int(np.gcd.reduce(found.multiples))
    return search.with_best_base(found.base * common, found.multiples // common, exact=True)


def _for_base(search: CycleSearch, method: CycleMethod, base: float) -> Cycle:
    for terms in search.tree.routines:
        if terms.longest / terms.pace < base * (1 - 1e-12):
            typed = (f for f in ("limit_hours", "every_hours", "repeat") if getattr(terms.typed, f))
            field = next(typed)
            raise terms.refuse(field, f"is shorter than the base interval, {wording.hours(base)}")
    exact = None if method == CycleMethod.STRUCTURED else search.finite_set(base, 30)
    return search.priced(
        base, search.nudged(base, search.structured(base)) if exact is None else exact
    )


def cycle_on_calendar(search: CycleSearch, unit: float) -> Cycle | None:
    """The best cycle whose intervals are whole units; None if a limit is shorter than one."""
    if search.longest.min() < unit:
        return None
    # Every multiple of a longer base is one of the unit too, but only the first 60 are all tried.
    top = min(search.relaxed[1], float(search.longest.min())) // unit
    found = search.best_of({unit, max(1, top) * unit}, is_base_free=False)
    common = int(np.gcd.reduce(found.multiples))
    return search.priced(found.base * common, found.multiples // common)
