"""Weibull fit: what each part's lifetimes say, and how sure that is."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from wrenchtime.core import wording
from wrenchtime.core.methods.life.belief import Belief
from wrenchtime.core.methods.life.distributions import Life
from wrenchtime.core.methods.life.life_cells import chosen_kind, holds_a_fit, life_columns
from wrenchtime.core.methods.life.maximum_likelihood import FEW_FAILURES, Fit
from wrenchtime.core.methods.replacement.own_hours import OwnHours
from wrenchtime.core.methods.replacement.routine_life import samples_of
from wrenchtime.core.methods.replacement.routine_terms import (
    cells_of,
    with_routines,
)
from wrenchtime.core.methods.replacement.work_history import with_lives_from_history
from wrenchtime.core.plan.plan import LIFETIMES, Plan
from wrenchtime.core.plan.problems import PlanError, problem_at
from wrenchtime.core.plan.routine_records import Policy, Routine
from wrenchtime.core.progress import Progress
from wrenchtime.core.studies.common.life_pictures import (
    likely_band,
    probability_plot,
    shares_to_plot,
)
from wrenchtime.core.studies.common.study import (
    Finding,
    NoQuestion,
    Picture,
    Proposal,
    Study,
    Table,
)


class _Line(NamedTuple):
    """A row of the table: a fit, or the life used in place of one that the data cannot bear out."""

    cells: OwnHours
    belief: Belief
    fit: Fit | None

    @property
    def life(self) -> Life:
        return self.fit.life if self.fit else self.belief.life

    def bounds(self) -> tuple[tuple[float, float], tuple[float, float]]:
        if self.fit:
            return self.fit.bounds()
        low, high = np.quantile(self.belief.draws(233).scale, (0.025, 0.975)).tolist()
        return self.belief.shape_range(0.95), (low, high)

    def fitted(self) -> Fit:
        sample = self.belief.sample
        return self.fit or Fit(self.life, sample.log_likelihood(self.life), sample)

    def plot(self) -> list[Picture]:
        sample = self.belief.sample
        band = self.fit.band(shares_to_plot(sample)) if self.fit else likely_band(self.belief)
        return [probability_plot(self.cells.typed.name, self.life, sample, band, self.cells.unit)]

    def as_data(self) -> dict[str, Any]:
        fit, (shape, scale) = self.fitted(), self.bounds()
        return {
            "life": fit.life.family,
            "shape": fit.life.shape,
            "scale": fit.life.scale,
            "shape_bounds": shape,
            "scale_bounds": scale,
            "log_likelihood": fit.log_likelihood,
            "aic": fit.aic,
        }

    def as_row(self, best: Fit) -> list[str]:
        fit, (shape, scale), sample = self.fitted(), self.bounds(), self.belief.sample
        use = " (used, tempered)" if not self.fit else " (used)" * (self.fit is self.belief.fit)
        return [
            self.cells.typed.name,
            f"{fit.life.family}{use}",
            f"{fit.life.shape:.3g}" * (fit.parameters > 1),
            f"{shape[0]:.3g} to {shape[1]:.3g}" * (fit.parameters > 1),
            self.cells.shown(fit.life.scale),
            " to ".join(self.cells.shown(min(each, 1e12)) for each in scale),
            f"{fit.aic - best.aic:.1f}" * bool(self.fit),
            f"{len(sample.failures)} of {len(sample.ages)}",
            "yes"
            if sample.shows_wear_out
            else "too few to say"
            if self.belief.is_thin
            else "not shown",
        ]


def _fit(plan: Plan, _: NoQuestion, progress: Progress) -> Finding:
    plan = with_lives_from_history(plan).plan if plan.routines else plan
    samples, routines = samples_of(plan), {routine.name: routine for routine in plan.routines}
    if not samples:
        raise PlanError(
            "Lifetimes is empty. Paste in the ages that a part reached, with Failed as yes or no."
        )
    why = "has no failure among its lives, so no life can be fitted to it"
    first_rows = {life.routine: index for index, life in reversed(list(enumerate(plan.lifetimes)))}
    refusals = [
        problem_at(plan, LIFETIMES, first_rows[n], "routine", why)
        for n, s in samples.items()
        if not len(s.failures)
    ]
    if len(refusals) == len(samples):
        raise PlanError(refusals)
    notes, shown, rows, data, changed = list(map(str, refusals)), [], [], [], []
    typed: list[str] = []
    for number, (name, sample) in enumerate(samples.items()):
        progress.check(number / len(samples), "Fitting")
        if len(sample.failures):
            routine = routines.get(name, Routine(name, policy=Policy.AGE))
            cells, ranking = cells_of(plan, routine), sample.ranking()
            belief = Belief(sample, kind := chosen_kind(routine))
            used, fits = (
                _Line(cells, belief, belief.fit),
                [_Line(cells, belief, fit) for fit in ranking],
            )
            # Where the likeliest fit is not to be trusted, its rivals would only mislead.
            lines = [used, *(line for line in fits if belief.fit and line.fit is not belief.fit)]
            shown += lines
            rows += [line.as_row(ranking[0]) for line in lines]
            if (count := belief.failures) < FEW_FAILURES:
                notes.append(
                    f"{name} has only {wording.counted(count, 'failure')}, so its life is a "
                    "rough guess."
                )
            if cells.routine.scale_hours or cells.routine.mean_life_hours:
                typed += [name] * (not holds_a_fit(cells.routine))
            changed.append(
                cells.routine.changed(
                    **life_columns(belief.life, is_kind_chosen=kind == belief.family)
                )
            )
            data.append(
                {
                    "routine": name,
                    "failures": len(sample.failures),
                    "wear_out": sample.shows_wear_out,
                    "used": used.as_data(),
                    "fits": [line.as_data() for line in fits],
                }
            )
    wearing = sum(bool(each["wear_out"]) for each in data)
    if wearing < len(data):
        notes.append(
            "Wear-out that is not shown is not ruled out. Advice allows for every life that fits."
        )
    if typed:
        notes.insert(0, f"Apply replaces the life that was typed for {wording.listed(typed)}.")
    new = [routine for routine in changed if routine.name not in routines]
    if new:
        notes.append(
            f"Not in Routines yet, so Apply adds: {wording.listed([r.name for r in new])}."
        )
    applied = with_routines(plan, changed)
    headers = (
        "Routine",
        "Life",
        "Shape",
        "95% bounds",
        "Scale",
        "95% bounds",
        "Misfit (under 2 is a tie)",
        "Failed",
        "Wears out",
    )
    return Finding(
        f"Wear-out shows in {wearing:,} of {wording.counted(len(data), 'part')}.",
        {"routines": data},
        [Table("Fits, best first", headers, rows, lambda row: shown[row].plot())],
        notes=notes,
        proposals=[Proposal("fits", replace(applied, routines=(*applied.routines, *new)))],
    )


FIT = Study(
    "Fits a life to each routine's rows in Lifetimes, and says whether the part wears out.",
    _fit,
    NoQuestion,
    "Apply",
    True,
)
