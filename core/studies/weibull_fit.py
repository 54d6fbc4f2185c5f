"""Weibull fit: what each part's lifetimes say, and how sure that is."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from wrenchtime.core import wording
from wrenchtime.core.methods.life.distributions import Ages
from wrenchtime.core.methods.life.maximum_likelihood import Fit
from wrenchtime.core.methods.replacement.own_hours import OwnHours
from wrenchtime.core.methods.replacement.routine_terms import (
    cells_of,
    life_columns,
    samples_of,
    with_routines,
)
from wrenchtime.core.plan.plan import LIFETIMES, Plan
from wrenchtime.core.plan.problems import PlanError, problem_at
from wrenchtime.core.plan.routine_records import Policy, Routine
from wrenchtime.core.progress import Progress
from wrenchtime.core.studies.common.cautions import caution
from wrenchtime.core.studies.common.study import (
    Chart,
    Finding,
    NoQuestion,
    Picture,
    Proposal,
    Series,
    Study,
    Table,
)


def _weibull_paper(shares: Ages) -> Ages:
    return np.log(-np.log1p(-np.asarray(shares)))


def _probability_plot(name: str, fit: Fit, unit: str) -> list[Picture]:
    ages, ranks = fit.sample.plotting_positions()
    shares = -np.expm1(-np.geomspace(ranks[0] / 2, -math.log1p(-min(2 * ranks[-1], 0.99)), 60))
    heights, (low, high) = _weibull_paper(shares), fit.band(shares)
    line = np.log10(fit.life.age_by_which(shares))
    bounds = np.clip(np.log10(np.concatenate((low, [np.nan], high))), line[0] - 1, line[-1] + 1)
    powers = range(math.floor(line[0]) - 1, math.ceil(line[-1]) + 2)
    firsts = (1, 2, 5) if len(powers) < 8 else (1,)
    percents = (0.01, 0.1, 1, 5, 10, 25, 50, 75, 90, 99)
    series = [
        Series("Failures", np.log10(ages), _weibull_paper(ranks), "points"),
        Series(str(fit.life), line, heights),
        Series("95% bounds", bounds, np.concatenate((heights, [np.nan], heights)), "dashed"),
    ]
    x_ticks = [
        (power + math.log10(first), f"{first * 10.0**power:,.10g}")
        for power in powers
        for first in firsts
    ]
    y_ticks = [(float(_weibull_paper(percent / 100)), f"{percent:g}%") for percent in percents]
    return [
        Chart(
            f"{name}: probability plot",
            f"Age ({unit or 'h'})",
            "Share failed",
            series,
            x_ticks=x_ticks,
            y_ticks=y_ticks,
        )
    ]


def _as_data(fit: Fit) -> dict[str, Any]:
    life, (shape, scale) = fit.life, fit.bounds()
    return {
        "life": life.family,
        "shape": life.shape,
        "scale": life.scale,
        "shape_bounds": shape,
        "scale_bounds": scale,
        "log_likelihood": fit.log_likelihood,
        "aic": fit.aic,
    }


def _as_row(cells: OwnHours, fit: Fit, best: Fit, is_used: bool) -> list[str]:
    life, (shape, scale) = fit.life, fit.bounds()
    return [
        cells.typed.name,
        f"{life.family}{' (used)' * is_used}",
        f"{life.shape:.3g}" * (fit.parameters > 1),
        f"{shape[0]:.3g} to {shape[1]:.3g}" * (fit.parameters > 1),
        cells.shown(life.scale),
        " to ".join(cells.shown(min(each, 1e12)) for each in scale),
        f"{fit.aic - best.aic:.1f}",
        f"{len(fit.sample.failures)} of {len(fit.sample.ages)}",
        "yes" if fit.sample.shows_wear_out else "not shown",
    ]


def _fit(plan: Plan, _: NoQuestion, progress: Progress) -> Finding:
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
    for number, (name, sample) in enumerate(samples.items()):
        progress.check(number / len(samples), "Fitting")
        if len(sample.failures):
            routine = routines.get(name, Routine(name, policy=Policy.AGE))
            ranking, used = (
                sample.ranking(),
                sample.chosen(None if routine.scale_hours else routine.life),
            )
            cells = cells_of(plan, routine)
            for fit in sorted(ranking, key=lambda fit: fit is not used):
                shown.append((name, fit, cells.unit))
                rows.append(_as_row(cells, fit, ranking[0], fit is used))
            notes += caution(name, sample)
            changed.append(cells.routine.changed(**life_columns(used.life)))
            data.append(
                {
                    "routine": name,
                    "failures": len(sample.failures),
                    "wear_out": sample.shows_wear_out,
                    "used": _as_data(used),
                    "fits": list(map(_as_data, ranking)),
                }
            )
    wearing = sum(bool(each["wear_out"]) for each in data)
    if wearing < len(data):
        notes.append(
            "Where wear-out is not shown, a life without it is used: renewing early would not help."
        )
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
        [Table("Fits, best first", headers, rows, lambda row: _probability_plot(*shown[row]))],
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
