"""What a study should say when its evidence is thin, or the calendar stands in its way."""

from collections import defaultdict
from collections.abc import Iterable

from wrenchtime.core import wording
from wrenchtime.core.methods.optimisation.steps import Held, why_held, why_no_longer
from wrenchtime.core.methods.replacement.routine_terms import Terms, for_each
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.routine_records import CostHolds, Family

# Twice the gain in log-likelihood that two fitted figures give by chance one time in a hundred.
_AGAINST_A_TYPED_LIFE = 9.21
_SINCE = {
    Held.CALENDAR: "the calendar sets their dates",
    Held.NO_LIFE: "their Failure words pick out no Done job on their asset",
    Held.NO_COST: "they have no Cost, and no Duration, Needs and Rate/h to work one out from",
}


def _listed(notes: dict[str, list[Terms]]) -> list[str]:
    return [
        f"{note}: {wording.listed([t.name for t in each])}." for note, each in notes.items() if each
    ]


def _is_contradicted(terms: Terms) -> bool:
    sample = terms.sample
    if not (terms.has_typed_life and sample and len(sample.failures) > 2):
        return False
    best = sample.fit(Family.WEIBULL).log_likelihood
    return 2 * (best - sample.log_likelihood(terms.life)) > _AGAINST_A_TYPED_LIFE


def life_notes(every: Iterable[Terms]) -> list[str]:
    priced = [terms for terms in every if terms.is_priced]
    return _listed(
        {
            "Lifetimes are against the typed life; clear Scale and Mean life to use them": list(
                filter(_is_contradicted, priced)
            ),
            "Not made longer, since past jobs lack some of their turns or ages": list(
                filter(why_no_longer, priced)
            ),
            "On fewer than five failures, an interval takes one step at a time": [
                t for t in priced if t.has_thin_data
            ],
        }
    )


def cost_notes(every: Iterable[Terms]) -> list[str]:
    left_out, unpaid = [], []
    for terms in every:
        parts, routine = (
            [terms.planned, *([terms.failure] if terms.is_priced else [])],
            terms.routine,
        )
        left_out += [terms] * any(each.downtime_left_out for each in parts)
        wants_labour = not routine.cost or terms.prices.holds(routine) == CostHolds.PARTS
        unpaid += [terms] * bool(wants_labour and not terms.planned.labour and not why_held(terms))
    return _listed(
        {
            "Downtime is not added, since Cost holds is Everything or blank": left_out,
            "Labour counts as free, for want of Needs, Duration or the crew's Rate/h": unpaid,
        }
    )


def held_notes(every: Iterable[Terms]) -> list[str]:
    held = defaultdict(list)
    for terms in filter(why_held, every):
        held[Held(why_held(terms))].append(terms)
    return _listed(
        {f"Not re-timed or regrouped, since {_SINCE[why]}": each for why, each in held.items()}
    )


def free_to_regroup(every: list[Terms]) -> tuple[list[Terms], list[str]]:
    """The routines that may be regrouped, and what to say of the others."""
    for_each(every, lambda terms: terms.limit)
    free = [terms for terms in every if not why_held(terms)]
    if not free:
        raise PlanError(" ".join(["No routine can be regrouped.", *held_notes(every)]))
    return free, held_notes(every)


def repeat_notes(plan: Plan, applied: Plan) -> list[str]:
    """What becomes of each Repeat that is shorter than the interval advised."""
    pairs = zip(plan.routines, applied.routines, strict=True)
    cleared = [old.name for old, new in pairs if old.repeat and not new.repeat]
    note = (
        f"Apply clears Repeat, which would come before the new interval: {wording.listed(cleared)}."
    )
    return [note] * bool(cleared)
