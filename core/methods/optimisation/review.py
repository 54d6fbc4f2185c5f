"""The whole review: history into lives, lives into intervals, and intervals into packages."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from wrenchtime.core.methods.grouping.setup_trees import trees_of
from wrenchtime.core.methods.optimisation.cadences import (
    Cadence,
    Pricer,
    as_today,
    changes_between,
    goes_by_its_limit,
    with_cadences,
)
from wrenchtime.core.methods.optimisation.steps import why_held
from wrenchtime.core.methods.optimisation.tree_review import TreeReview
from wrenchtime.core.methods.replacement.routine_terms import Terms, terms_of, with_routines
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.problems import PlanError, Problem
from wrenchtime.core.progress import Progress

_MOST_PASSES = 6


@dataclass(frozen=True)
class Review:
    plan: Plan
    """With each fitted life brought up to date."""
    today: dict[Terms, Cadence]
    changes: dict[Terms, Cadence]
    unreviewed: dict[Terms, Problem]
    """Those that lack something, each with its cell."""
    pricer: Pricer


def with_fits(plan: Plan, routines: Iterable[Terms]) -> Plan:
    return with_routines(plan, (t.routine.changed(**t.fitted_cells) for t in routines if t.lives))


def priceable(
    every: Sequence[Terms], pricer: Pricer, progress: Progress | None = None
) -> tuple[dict[Terms, Cadence], dict[Terms, Problem]]:
    """Today's cadence for each routine that can be priced, and what each of the others lacks."""
    today, lacking, progress = {}, {}, progress or Progress()
    for terms in every:
        progress.check(terms.index / len(every), "Fitting lives")
        try:
            terms.require_meter()
            pricer.own(terms, Cadence.today(terms), is_alone=True)
            today[terms] = Cadence.today(terms)
        except PlanError as error:
            lacking[terms] = error.problems[0]
    return today, lacking


def _settled(
    routines: Iterable[Terms], pricer: Pricer, kept: frozenset[str], progress: Progress
) -> dict[Terms, Cadence]:
    trees, cadences = trees_of(routines), dict[Terms, Cadence]()
    for number, tree in enumerate(trees):
        progress.check(number / len(trees), "Weighing intervals")
        cadences |= TreeReview(tree, pricer, kept).settle()
    return cadences


def review(plan: Plan, kept: frozenset[str], progress: Progress) -> Review:
    pricer, every = Pricer(), terms_of(plan, needs_meters=False)
    today, unreviewed = priceable(every, pricer, progress.part(0, 0.2, "Fitting lives"))
    plan = with_fits(plan, today)
    proposed = _settled(today, pricer, kept, progress.part(0.2, 0.7, "Weighing intervals"))
    at_limit = (t for t in today if goes_by_its_limit(t) and t.name not in kept and not why_held(t))
    rewritten = {terms: today[terms] for terms in at_limit}
    changed = changes_between(today, proposed)
    # A second run must find nothing, so the trees that changed are reviewed as they would be saved.
    for _ in range(_MOST_PASSES):
        trees = [tree for tree in trees_of(today) if not changed.keys().isdisjoint(tree.routines)]
        if not trees:
            break
        saved = with_cadences(plan, rewritten | changes_between(today, proposed))
        again = [terms.retimed_in(saved) for tree in trees for terms in tree.routines]
        more = _settled(again, Pricer(), kept, progress.part(0.7, 1, "Checking"))
        changed = {
            every[t.index]: each for t, each in changes_between(as_today(again), more).items()
        }
        proposed |= changed
    return Review(plan, today, rewritten | changes_between(today, proposed), unreviewed, pricer)
