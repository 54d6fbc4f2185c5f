"""Intervals: each routine's best interval and window, priced with its own set-ups."""

import math
from dataclasses import replace
from typing import Any

from wrenchtime.core import wording
from wrenchtime.core.methods.grouping.setup_trees import Tree
from wrenchtime.core.methods.optimisation.cadences import Cadence, Pricer, shared_setups
from wrenchtime.core.methods.optimisation.review import priceable, with_fits
from wrenchtime.core.methods.optimisation.steps import longest_supported, why_held
from wrenchtime.core.methods.optimisation.tree_review import TreeReview
from wrenchtime.core.methods.optimisation.weighing import weigh
from wrenchtime.core.methods.replacement.best_interval import Advice
from wrenchtime.core.methods.replacement.cost_curves import per_year
from wrenchtime.core.methods.replacement.routine_terms import Terms, for_each, terms_of
from wrenchtime.core.methods.replacement.work_history import with_lives_from_history
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.routine_records import Policy
from wrenchtime.core.progress import Progress
from wrenchtime.core.studies.common.cadence_changes import Change, with_exact_offer
from wrenchtime.core.studies.common.cautions import held_notes, life_notes
from wrenchtime.core.studies.common.life_pictures import cost_chart
from wrenchtime.core.studies.common.study import Finding, NoQuestion, Picture, Series, Study, Table
from wrenchtime.core.studies.common.yearly_costs import in_currency


def _tried(advice: Advice, pricer: Pricer) -> Cadence:
    """A fitted life does not bear an exact interval, so it gets the review's."""
    terms, window, today = advice.terms, advice.window, Cadence.today(advice.terms)
    if terms.belief:
        return TreeReview(Tree([terms]), pricer).settle()[terms]
    if window:
        return today._replace(every=window.closes, window=window.closes - window.opens)
    return today.at(advice.interval or math.inf)


def _remark(advice: Advice, change: Change) -> str:
    terms, every = advice.terms, change.after[advice.terms].every
    if terms.curve.policy == Policy.MODIFIED_BLOCK and every < math.inf:
        age = terms.curve.youngest_replaced(every, advice.each)
        return f"{change.why(terms)} Leave a part younger than {terms.shown(age)}.".strip()
    return change.why(terms)


def _picture(advice: Advice) -> list[Picture]:
    terms = advice.terms
    today = {"Today": terms.routine.every_hours} if terms.routine.every_hours else {}
    places = today | {"Best": advice.interval or math.inf}
    chart = cost_chart(terms, places, terms.setups, band=advice.near_best)
    series = list(chart.series)
    if advice.window:
        cost = per_year(terms.pace * advice.window.cost_per_hour)
        series.append(Series("In the best window", advice.window[:2], [cost, cost]))
    title = f"{terms.name} {terms.routine.description}: {terms.life.described(terms.cells.unit)}"
    return [replace(chart, title=title, series=series)]


def _saving(terms: Terms, change: Change) -> float | None:
    return change.saving_on(terms) if terms.routine.every_hours else None


def _as_data(advice: Advice, change: Change, rates: dict[Terms, Any]) -> dict[str, Any]:
    terms, every = advice.terms, change.after[advice.terms].every
    return {
        "routine": terms.name,
        "interval": advice.interval,
        "cost_per_hour": advice.rate,
        "window": advice.window and advice.window._asdict(),
        "run_to_failure": advice.interval is None and not advice.window,
        "within_2_percent": advice.near_best,
        "today_cost_per_hour": terms.routine.every_hours
        and float(rates[terms].mean()) / terms.pace,
        "proposed": every if every < math.inf else None,
        "yearly_saving": _saving(terms, change),
    }


def _as_row(advice: Advice, change: Change) -> list[str]:
    terms, saving = advice.terms, _saving(advice.terms, change)
    return [
        terms.name,
        terms.routine.description,
        terms.curve.policy,
        terms.shown(terms.routine.every_hours),
        terms.shown(advice.interval) if advice.interval else "run to failure",
        " to ".join(map(terms.shown, advice.near_best or ())),
        " to ".join(map(terms.shown, advice.window[:2] if advice.window else ())),
        terms.cells.spoken(change.after[terms].every) * (terms in change.taken),
        wording.money(saving) if saving else "",
        _remark(advice, change),
    ]


def _windows_table(ranked: list[Advice]) -> Table:
    windowed = [each for each in ranked if each.window]
    rows = [
        [
            a.terms.name,
            *map(a.terms.shown, a.window[:2]),
            wording.money(per_year(a.terms.pace * (a.rate - a.window.cost_per_hour))),
            a.terms.production.rule,
        ]
        for a in windowed
        if a.window and a.terms.production
    ]
    headers = ("Routine", "Opens", "Closes", "Saves a year on a fixed age", "When in the window")
    return Table("Windows", headers, rows, lambda row: _picture(windowed[row]))


def _notes(advice: list[Advice], sharing: dict[Terms, float]) -> list[str]:
    priced = [each.terms for each in advice]
    notes = {
        "Left to Optimise, since they share set-ups in a package": [
            t for t in priced if t in sharing
        ],
        "For a window, give Mean run and Mean idle, or the asset a timetable": [
            t for t in priced if t.routine.interruption_cost and not t.production
        ],
        "Held by Limit (h), though longer would be cheaper": [
            a.terms for a in advice if (a.interval or 0) >= a.terms.limit and a.terms.routine.policy
        ],
    }
    listed = (
        f"{note}: {wording.listed([t.name for t in each])}." for note, each in notes.items() if each
    )
    return [*life_notes(priced), *listed]


def _priced_routines(plan: Plan) -> tuple[list[Terms], list[Terms]]:
    every = terms_of(plan)
    priced = [terms for terms in every if terms.is_priced]
    if not priced:
        for_each((terms for terms in every if terms.awaits_a_life), lambda terms: terms.life)
        raise PlanError(
            "No routine has a Policy yet. Give one a Policy such as Age, a Failure cost, and a "
            "life or rows in Lifetimes."
        )
    if all(terms.belief and not terms.belief.failures for terms in priced):
        raise priced[0].refuse(
            "name", "has no failure in Lifetimes, so no life can be fitted to it"
        )
    return every, priced


def _intervals(plan: Plan, _: NoQuestion, progress: Progress) -> Finding:
    every, priced = _priced_routines(plan := with_lives_from_history(plan).plan)

    def advise(terms: Terms) -> Advice:
        progress.check(terms.index / len(plan.routines), "Pricing intervals")
        return Advice.on(terms, longest_supported(terms))

    advice, pricer = for_each(priced, advise), Pricer()
    today = priceable(every, pricer)[0]
    sharing = shared_setups(today)
    free = [a for a in advice if a.terms not in sharing and not why_held(a.terms)]
    tried = {a.terms: _tried(a, pricer) for a in free}
    weighed = weigh((Tree([terms]) for terms in tried), tried, pricer)
    change = Change(with_fits(plan, priced), today, weighed.taken, pricer)
    proposals, notes = with_exact_offer(change, weighed, "intervals")
    ranked = sorted(advice, key=lambda each: -(_saving(each.terms, change) or 0))
    saving, rates = sum(_saving(terms, change) or 0 for terms in priced), pricer.rates(today)
    headline = f"Better intervals save {in_currency(plan, saving)} a year."
    if not any(terms.routine.every_hours for terms in priced):
        headline = "These are the cheapest intervals. Fill in Every to see the saving."
    elif not saving:
        headline = "None of today's intervals is worth changing."
    headers = ("Routine", "Description", "Policy", "Today", "Best", "Within 2%", "Window")
    table = Table(
        "By saving",
        (*headers, "Apply sets", "Saving a year", "Note"),
        [_as_row(each, change) for each in ranked],
        lambda row: _picture(ranked[row]),
    )
    return Finding(
        headline,
        {"routines": [_as_data(each, change, rates) for each in advice], "yearly_saving": saving},
        [table, _windows_table(ranked)],
        notes=[
            *notes,
            *_notes(advice, sharing),
            *held_notes(t for t in every if t.is_priced or t.awaits_a_life),
        ],
        proposals=proposals,
    )


INTERVALS = Study(
    "Weighs each routine's cost against the failures that it prevents. It reads Policy, Cost, "
    "Failure cost and the life.",
    _intervals,
    NoQuestion,
    "Apply",
    is_instant=True,
)
