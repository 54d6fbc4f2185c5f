"""What a study should say when its evidence is thin, or the calendar stands in its way."""

import math
from collections.abc import Iterable

from wrenchtime.core import wording
from wrenchtime.core.methods.life.maximum_likelihood import FEW_FAILURES, Sample
from wrenchtime.core.methods.replacement.routine_terms import Terms, cells_of
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.problems import PlanError


def caution(name: str, sample: Sample) -> list[str]:
    count = len(sample.failures)
    few = f"{name} has only {wording.counted(count, 'failure')}, so its life is a rough guess."
    return [few] * (count < FEW_FAILURES)


def fixed_date_notes(every: Iterable[Terms]) -> list[str]:
    names = [terms.name for terms in every if terms.has_fixed_dates]
    note = (
        f"Not re-timed or regrouped, since the calendar sets their dates: {wording.listed(names)}."
    )
    return [note] * bool(names)


def free_of_the_calendar(every: list[Terms]) -> tuple[list[Terms], list[str]]:
    """The routines that may be regrouped, and what to say of the others."""
    free = [terms for terms in every if not terms.has_fixed_dates]
    if not free:
        raise PlanError("The calendar sets the dates of every routine, so none can be regrouped.")
    return free, fixed_date_notes(every)


def repeat_notes(plan: Plan, applied: Plan) -> list[str]:
    """What becomes of each Repeat that is shorter than the interval advised."""
    cleared, held = [], []
    for old, new in zip(plan.routines, applied.routines, strict=True):
        cells = cells_of(applied, new)
        if old.repeat and not new.repeat:
            cleared.append(old.name)
        elif cells.repeat_hours and new.every_hours != old.every_hours:
            every = cells.usage.own(new.every_hours or math.inf)
            held += [old.name] * (every > cells.repeat_hours * (1 + 1e-6))
    notes = {
        "Apply clears Repeat, which would come before the new interval": cleared,
        "Repeat stays beside the meter and still comes first, so clear it to gain": held,
    }
    return [f"{note}: {wording.listed(names)}." for note, names in notes.items() if names]
