"""A routine's life: as typed, or fitted to its rows in Lifetimes."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from wrenchtime.core.methods.life.belief import Belief
from wrenchtime.core.methods.life.distributions import Life
from wrenchtime.core.methods.life.life_cells import chosen_kind, holds_a_fit, life_columns
from wrenchtime.core.methods.life.maximum_likelihood import Sample
from wrenchtime.core.methods.replacement.own_hours import Usage
from wrenchtime.core.methods.replacement.routine_row import RoutineRow
from wrenchtime.core.plan.plan import LIFETIMES, Plan
from wrenchtime.core.plan.problems import PlanError, problem_at
from wrenchtime.core.plan.routine_records import (
    FITTED_FIGURES,
    Family,
)

_WIDEST_SPREAD = 100


@dataclass(frozen=True, eq=False)
class RoutineLife(RoutineRow):
    lives: Sequence[int]
    """Its rows in Lifetimes."""

    @cached_property
    def sample(self) -> Sample | None:
        return _sample(self.plan, self.lives, self.typed.asset) if self.lives else None

    @cached_property
    def has_typed_life(self) -> bool:
        routine = self.routine
        has_figures = bool(routine.scale_hours or routine.mean_life_hours)
        has_a_source = self.lives or (routine.life_from and routine.failure_words)
        return has_figures and not (has_a_source and holds_a_fit(routine))

    @property
    def awaits_a_life(self) -> bool:
        """It is to come from past jobs, and none has been found yet."""
        return bool(self.routine.failure_words) and not (self.has_typed_life or self.lives)

    @cached_property
    def is_priced(self) -> bool:
        """Whether its failures are weighed. If not, it is simply done by its limit."""
        routine = self.routine
        return not self.awaits_a_life and bool(
            routine.policy or (routine.failure_cost and (self.has_typed_life or self.lives))
        )

    @cached_property
    def belief(self) -> Belief | None:
        """From its rows in Lifetimes as they are now, unless its life was typed."""
        if self.has_typed_life or self.sample is None:
            return None
        return Belief(self.sample, chosen_kind(self.routine))

    @property
    def has_thin_data(self) -> bool:
        return bool(self.is_priced and self.belief and self.belief.is_thin)

    @property
    def evidence_count(self) -> int:
        """It grows with each new life, and when the open one ends in a failure."""
        return len(self.lives) + (self.belief.failures if self.belief else 0)

    @property
    def has_taken_its_step(self) -> bool:
        return self.has_thin_data and self.routine.evidence_at_step == self.evidence_count

    @property
    def fitted_cells(self) -> dict[str, Any]:
        """What brings its row up to date with Lifetimes."""
        if not (self.is_priced and self.belief):
            return {"life_from": None} if self.has_typed_life else {}
        if not self.belief.failures:  # There is no life to show, and an old one would mislead.
            return dict.fromkeys(FITTED_FIGURES) | {
                "life_from": None,
                "life": chosen_kind(self.routine),
            }
        is_chosen = chosen_kind(self.routine) == self.belief.family
        return life_columns(self.belief.life, is_kind_chosen=is_chosen)

    @cached_property
    def life(self) -> Life:
        """As typed, or else fitted to its rows in Lifetimes."""
        routine = self.routine
        if self.belief:
            return self.belief.life
        if self.awaits_a_life:
            raise self.refuse(
                "failure_words", "picks out no Done job on its asset, so it has no life"
            )
        if not self.has_typed_life:
            raise self.refuse(
                "scale_hours", "must be filled in, or Mean life, or its lives in Lifetimes"
            )
        family, mean = (
            self.needed("life", "to say what kind of life this is"),
            routine.mean_life_hours,
        )
        shape = 1.0 if family == Family.EXPONENTIAL else routine.shape
        if shape and Life(family, shape, 1).is_spread_beyond(_WIDEST_SPREAD):
            hint = ": a Lognormal's Shape is the SD of its logarithm" * (family == Family.LOGNORMAL)
            raise self.refuse("shape", f"makes the life's SD over 100 times its mean{hint}")
        if shape and routine.scale_hours:
            return Life(family, shape, routine.scale_hours)
        if shape and mean:
            return Life.from_shape_and_mean(family, shape, mean)
        if not mean:
            raise self.refuse("shape", "must be filled in, to go with Scale")
        sd = self.needed("life_sd_hours", "to go with Mean life")
        if not 1e-3 <= sd / mean <= _WIDEST_SPREAD:
            raise self.refuse(
                "life_sd_hours", "must be between a thousandth of Mean life and 100 times it"
            )
        return Life.from_mean_and_sd(family, mean, sd)


def lives_of(plan: Plan) -> dict[str, list[int]]:
    rows = defaultdict(list)
    for index, row in enumerate(plan.lifetimes):
        rows[row.routine].append(index)
    return rows


def _sample(plan: Plan, lives: Sequence[int], asset: str) -> Sample:
    usage, rows = Usage.of(plan, asset), [plan.lifetimes[index] for index in lives]
    for index, row in zip(lives, rows, strict=True):
        if why := usage.fault(row.age_hours, asset):
            raise PlanError([problem_at(plan, LIFETIMES, index, "age_hours", why)])
    return Sample([usage.own(row.age_hours or 0) for row in rows], [row.failed for row in rows])


def samples_of(plan: Plan) -> dict[str, Sample]:
    """In each routine's own hours."""
    assets = {routine.name: routine.asset for routine in plan.routines}
    return {n: _sample(plan, lives, assets.get(n, "")) for n, lives in lives_of(plan).items()}
