"""Holds a single study's answer to the review's price, so that no study undoes another."""

from collections.abc import Iterable
from typing import NamedTuple

from wrenchtime.core.methods.grouping.setup_trees import Tree
from wrenchtime.core.methods.optimisation.cadences import (
    Cadence,
    Cadences,
    Pricer,
    as_today,
    goes_by_its_limit,
)
from wrenchtime.core.methods.optimisation.steps import sure_gain
from wrenchtime.core.methods.optimisation.tree_review import TreeReview
from wrenchtime.core.methods.replacement.routine_terms import Terms


class Weighed(NamedTuple):
    taken: dict[Terms, Cadence]
    exact: dict[Terms, Cadence]
    """With the gains that the review would not trouble a planner for."""


def weigh(trees: Iterable[Tree], tried: Cadences, pricer: Pricer) -> Weighed:
    """Each tree takes its part of the answer only if that surely costs less than today."""
    weighed = Weighed({}, {})
    for tree in trees:
        today = as_today(tree.routines)
        own = {terms: tried[terms] for terms in tree.routines if terms in tried}
        share = sure_gain(pricer, today, today | own, 0) / (pricer.total(today) or 1) if own else 0
        unwritten = {terms: today[terms] for terms in own if goes_by_its_limit(terms)}
        is_worth = share > 1e-6 and (unwritten or not TreeReview(tree, pricer).is_settled())
        weighed.exact.update(own if share > 1e-6 else unwritten)
        weighed.taken.update(own if is_worth else unwritten)
    return weighed
