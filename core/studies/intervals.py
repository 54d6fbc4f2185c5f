"""Intervals: each routine's best interval and window, priced with its own set-ups."""

import math
from typing import Any

import numpy as np

from wrenchtime.core import wording
from wrenchtime.core.methods.replacement.best_interval import Advice
from wrenchtime.core.methods.replacement.routine_terms import (
    Terms,
    for_each,
    terms_of,
    with_routines,
)
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.routine_records import Policy
from wrenchtime.core.progress import Progress
from wrenchtime.core.studies.common.cautions import caution, fixed_date_notes, repeat_notes
from wrenchtime.core.studies.common.study import (
    Chart,
    Finding,
    Mark,
    NoQuestion,
    Picture,
    Proposal,
    Series,
    Study,
    Table,
)


def _remark(advice: Advice) -> str:
    curve = advice.terms.curve
    if advice.terms.has_fixed_dates:
        return "The calendar sets its dates, so Apply leaves it."
    if advice.interval is None:
        wears = curve.life.shape > 1 or curve.life.family == "Lognormal"
        return "" if advice.window else "Doing it early does not pay." if wears else "No wear-out."
    if advice.interval >= advice.terms.limit:
        return (
            "Held by its limit."
            if advice.terms.routine.policy
            else "Held by Every: set a Policy to go beyond."
        )
    if curve.policy == Policy.MODIFIED_BLOCK:
        age = curve.skipped.youngest_replaced(advice.interval, advice.each, curve.failure_cost)
        return f"Leave a part younger than {advice.terms.shown(age)}."
    return ""


def _picture(advice: Advice) -> list[Picture]:
    terms, today = advice.terms, advice.terms.routine.every_hours
    centre = advice.interval or terms.life.mean
    intervals = np.linspace(
        0.2 * min(centre, today or math.inf), max(2.5 * centre, 1.15 * (today or 0)), 300
    )
    costs = advice.yearly(1) * terms.curve.rate(intervals, advice.each)
    costs[costs > max(3 * advice.yearly(advice.rate), 1.2 * advice.yearly(advice.today or 0))] = (
        np.nan
    )
    series = [Series("At a fixed interval", intervals, costs)]
    if advice.window:
        series.append(
            Series(
                "In the best window",
                advice.window[:2],
                [advice.yearly(advice.window.cost_per_hour)] * 2,
            )
        )
    if advice.interval is None:
        series.append(
            Series("Run to failure", intervals[[0, -1]], [advice.yearly(advice.rate)] * 2, "dashed")
        )
    places = {
        "Today": today,
        "Best": advice.interval,
        "Limit": terms.limit if terms.limit < intervals[-1] else None,
    }
    marks = [Mark(f"{name} {terms.shown(x)}", x) for name, x in places.items() if x]
    title = f"{terms.name} {terms.routine.description}: {terms.life}"
    return [
        Chart(
            title,
            f"Interval ({terms.cells.unit or 'h'}); shaded is within 2% of the best",
            "Cost a year",
            series,
            marks,
            advice.near_best,
        )
    ]


def _as_data(advice: Advice) -> dict[str, Any]:
    return {
        "routine": advice.terms.name,
        "interval": advice.interval,
        "cost_per_hour": advice.rate,
        "window": advice.window and advice.window._asdict(),
        "run_to_failure": advice.interval is None and not advice.window,
        "within_2_percent": advice.near_best,
        "today_cost_per_hour": advice.today,
        "yearly_saving": advice.saving,
    }


def _as_row(advice: Advice) -> list[str]:
    routine, shown = advice.terms.routine, advice.terms.shown
    return [
        routine.name,
        routine.description,
        advice.terms.curve.policy,
        shown(routine.every_hours),
        shown(advice.interval) if advice.interval else "run to failure",
        " to ".join(map(shown, advice.near_best or ())),
        " to ".join(map(shown, advice.window[:2] if advice.window else ())),
        "" if advice.saving is None else wording.money(advice.saving),
        _remark(advice),
    ]


def _is_priced(terms: Terms) -> bool:
    routine = terms.routine
    return bool(routine.policy or (routine.failure_cost and (terms.has_typed_life or terms.sample)))


def _intervals(plan: Plan, _: NoQuestion, progress: Progress) -> Finding:
    priced = list(filter(_is_priced, terms_of(plan)))
    if not priced:
        raise PlanError(
            "No routine has a Policy yet. Give one a Policy such as Age, a Failure cost, and a "
            "life or rows in Lifetimes."
        )

    def advise(terms: Terms) -> Advice:
        progress.check(terms.index / len(plan.routines), "Pricing intervals")
        return Advice.on(terms)

    advice = for_each(priced, advise)
    ranked = sorted(advice, key=lambda each: -(each.saving or 0))
    windowed = [each for each in ranked if each.window]
    window_rows = [
        [
            a.terms.name,
            *map(a.terms.shown, a.window[:2]),
            wording.money(a.yearly(a.rate - a.window.cost_per_hour)),
            a.terms.production.rule,
        ]
        for a in windowed
        if a.window and a.terms.production
    ]
    notes = [
        note
        for t in priced
        if t.sample and not t.has_typed_life
        for note in caution(t.name, t.sample)
    ]
    if unknown := [t.name for t in priced if t.routine.interruption_cost and not t.production]:
        notes.append(
            "For a window, give Mean run and Mean idle, or the asset a timetable: "
            f"{wording.listed(unknown)}."
        )
    if held := [
        a.terms.name
        for a in advice
        if (a.interval or 0) >= a.terms.limit and a.terms.routine.policy
    ]:
        notes.append(f"Held by Limit (h), though longer would be cheaper: {wording.listed(held)}.")
    free = [each for each in advice if not each.terms.has_fixed_dates]
    applied = with_routines(plan, (each.applied() for each in free))
    notes += fixed_date_notes(priced) + repeat_notes(plan, applied)
    saving = sum(each.saving or 0 for each in free)
    headline = (
        f"Better intervals save {wording.money(saving)} {plan.settings.currency}".rstrip()
        + " a year."
    )
    headers = (
        "Routine",
        "Description",
        "Policy",
        "Today",
        "Best",
        "Within 2%",
        "Window",
        "Saving a year",
        "Note",
    )
    return Finding(
        headline
        if any(each.today is not None for each in advice)
        else "These are the cheapest intervals. Fill in Every to see the saving.",
        {"routines": [_as_data(each) for each in advice], "yearly_saving": saving},
        [
            Table(
                "By saving",
                headers,
                [_as_row(each) for each in ranked],
                lambda row: _picture(ranked[row]),
            ),
            Table(
                "Windows",
                ("Routine", "Opens", "Closes", "Saves a year on a fixed age", "When in the window"),
                window_rows,
                lambda row: _picture(windowed[row]),
            ),
        ],
        notes=notes,
        proposals=[Proposal("intervals", applied)],
    )


INTERVALS = Study(
    "Weighs each routine's cost against the failures that it prevents. It reads Policy, Cost, "
    "Failure cost and the life.",
    _intervals,
    NoQuestion,
    "Apply",
    is_instant=True,
)
