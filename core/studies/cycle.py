"""Cycle: a base interval for each set-up tree, and each routine's multiple of it."""

import math
import time
from dataclasses import dataclass, replace

import numpy as np

from wrenchtime.core import wording
from wrenchtime.core.methods.grouping.cycle_choice import (
    CycleMethod,
    cheapest_cycle,
    cycle_on_calendar,
    interval_span,
)
from wrenchtime.core.methods.grouping.cycle_multiples import Cycle, CycleSearch
from wrenchtime.core.methods.grouping.setup_trees import Tree, trees_of
from wrenchtime.core.methods.optimisation.cadences import Cadence, Pricer, with_cadences
from wrenchtime.core.methods.optimisation.review import priceable
from wrenchtime.core.methods.optimisation.steps import longest_supported
from wrenchtime.core.methods.optimisation.weighing import Weighed, weigh
from wrenchtime.core.methods.replacement.cost_curves import YEAR_HOURS, per_year
from wrenchtime.core.methods.replacement.routine_terms import (
    Terms,
    for_each,
    terms_of,
)
from wrenchtime.core.methods.replacement.work_history import with_lives_from_history
from wrenchtime.core.plan.columns import Record, column
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.spans import Time
from wrenchtime.core.plan.value_kinds import Choice, Hours
from wrenchtime.core.progress import Progress
from wrenchtime.core.studies.common.cadence_changes import Change, with_exact_offer
from wrenchtime.core.studies.common.cautions import free_to_regroup, repeat_notes
from wrenchtime.core.studies.common.study import (
    Block,
    Finding,
    Picture,
    Proposal,
    Strip,
    Study,
    Table,
)
from wrenchtime.core.studies.common.yearly_costs import against_today, gap_in_words

CHEAPEST = "Cheapest"
_UNITS = {"Whole weeks": 168, "Whole months": YEAR_HOURS / 12}
_EXACT_SECONDS = 2
_CALENDAR_ROWS, _CALENDAR_BASES = 14, 26


@dataclass(frozen=True)
class CycleQuestion(Record):
    method: CycleMethod = column(
        "Method", Choice(CycleMethod), "best tries both, from many bases.", CycleMethod.BEST
    )
    base: float | None = column(
        "Base interval (h)",
        Hours(Time.CALENDAR, most=1e12, above_zero=True),
        "In calendar hours. Blank chooses one.",
    )


def _calendar(tree: Tree, cycle: Cycle) -> list[Picture]:
    order = np.argsort(cycle.multiples, kind="stable")
    shown = order[np.unique(np.linspace(0, len(order) - 1, _CALENDAR_ROWS).astype(int))].tolist()
    count = min(
        max(math.lcm(*cycle.multiples[shown].tolist()), 4),
        max(_CALENDAR_BASES, int(cycle.multiples.max())),
        400,
    )
    weeks = cycle.base / 168
    blocks = [
        Block(
            row,
            (visit - 0.3) * weeks,
            (visit + 0.3) * weeks,
            tree.routines[member].routine.setup or "No set-up",
        )
        for row, member in enumerate(shown)
        for visit in range(0, count + 1, int(cycle.multiples[member]))
    ]
    title = f"{tree.name}: a visit every {weeks:.3g} calendar weeks"
    return [
        Strip(title, "Calendar weeks", [tree.routines[member].name for member in shown], blocks)
    ]


def _cadences(cycles: dict[Tree, Cycle]) -> dict[Terms, Cadence]:
    cadences = {}
    for tree, cycle in cycles.items():
        for terms, k in zip(tree.routines, cycle.multiples, strict=True):
            cadence = Cadence.today(terms).at(int(k) * cycle.base * terms.pace)
            is_shared = len(tree.routines) > 1
            cadences[terms] = (
                cadence._replace(package=f"{tree.name} cycle") if is_shared else cadence
            )
    return cadences


def _with_proposals(
    found: Finding,
    change: Change,
    weighed: Weighed,
    plans: dict[str, dict[Tree, Cycle]],
    every: list[Terms],
) -> Finding:
    """The headline is what Apply delivers, which may be less than the whole cycle."""
    plan, (proposals, notes) = change.plan, with_exact_offer(change, weighed, CHEAPEST)
    for name in list(plans)[1:]:
        proposals.append(Proposal(name, with_cadences(plan, _cadences(plans[name]))))
        notes += [f"{name}: {note}" for note in repeat_notes(plan, proposals[-1].plan)]
    old, new = (
        sum(float(rates[terms].mean()) for terms in every)
        for rates in map(change.pricer.rates, (change.today, change.after))
    )
    if is_unknown := any(not terms.routine.every_hours for terms in change.taken):
        notes.append("Some routines have no Every (h), so there is no cost for today to compare.")
    subject = (
        "In a cycle these routines cost"
        if change.taken
        else "Nothing is worth re-timing. These routines cost"
    )
    today, saving = (None, None) if is_unknown else (old, change.saving)
    return replace(
        found,
        headline=against_today(
            plan, subject, new if saving is None else old - saving / YEAR_HOURS, today
        ),
        data=found.data | {"today_cost_per_hour": today, "yearly_saving": saving},
        notes=[*found.notes, *notes],
        proposals=proposals,
    )


def _cycle(plan: Plan, question: CycleQuestion, progress: Progress) -> Finding:
    plan = with_lives_from_history(plan).plan
    every, left_alone = free_to_regroup(whole := terms_of(plan))
    if thin := [terms.name for terms in every if terms.has_thin_data]:
        left_alone.append(
            f"Left to Optimise, with too few failures to go on: {wording.listed(thin)}."
        )
        every = [terms for terms in every if not terms.has_thin_data]

    def span(terms: Terms) -> tuple[float, float] | None:
        progress.check(0.2 * terms.index / len(plan.routines), "Reading the cost curves")
        found, base = interval_span(terms, longest_supported(terms)), question.base or 0
        return found and (
            min(found[0], base or math.inf),
            max(found[1], min(base, terms.longest / terms.pace)),
        )

    spans = {terms: each for terms, each in zip(every, for_each(every, span), strict=True) if each}
    failing = [terms for terms in every if terms not in spans]
    unplanned = sum(terms.pace * terms.curve.rate_if_never_done() for terms in failing)
    trees, is_large = trees_of(spans), len(every) > 200
    plans: dict[str, dict[Tree, Cycle]] = {
        name: {} for name in (CHEAPEST, *([] if question.base else _UNITS))
    }
    bound, exact_seconds, off_calendar = (
        unplanned,
        0.0 if is_large else _EXACT_SECONDS,
        dict.fromkeys(plans, 0),
    )
    for number, tree in enumerate(trees):
        part = progress.part(
            0.2 + 0.8 * number / len(trees),
            0.2 + 0.8 * (number + 1) / len(trees),
            "Choosing intervals",
        )
        part.check(0, "")
        search = CycleSearch(
            tree, [spans[terms] for terms in tree.routines], 500 if is_large else 8000, part
        )
        began = time.perf_counter()
        best = plans[CHEAPEST][tree] = cheapest_cycle(
            search, question.method, question.base, exact_seconds, 6 if is_large else 40
        )
        exact_seconds -= time.perf_counter() - began
        for name in list(plans)[1:]:
            friendly = cycle_on_calendar(search, _UNITS[name])
            plans[name][tree] = friendly or best
            off_calendar[name] += friendly is None
            if (
                question.method == CycleMethod.BEST
                and friendly
                and friendly.rate < plans[CHEAPEST][tree].rate
            ):
                plans[CHEAPEST][tree] = friendly
        bound += min(search.relaxed[0], *(cycles[tree].rate for cycles in plans.values()))
    rates = {
        name: unplanned + sum(cycle.rate for cycle in cycles.values())
        for name, cycles in plans.items()
    }
    today, _ = priceable(whole, pricer := Pricer())
    tried = _cadences(plans[CHEAPEST])
    # A base that was asked for is applied whatever it costs.
    weighed = Weighed(tried, tried) if question.base else weigh(trees_of(today), tried, pricer)
    found = _finding(plans, rates, bound, failing, off_calendar, weighed)
    found = _with_proposals(
        found, Change(plan, today, weighed.taken, pricer), weighed, plans, every
    )
    return replace(found, notes=[*found.notes, *left_alone])


def _finding(
    plans: dict[str, dict[Tree, Cycle]],
    rates: dict[str, float],
    bound: float,
    failing: list[Terms],
    off_calendar: dict[str, int],
    weighed: Weighed,
) -> Finding:
    rate, cycles = rates[CHEAPEST], sorted(plans[CHEAPEST].items(), key=lambda pair: -pair[1].rate)
    members = [
        (tree, cycle, terms, int(k))
        for tree, cycle in cycles
        for terms, k in zip(tree.routines, cycle.multiples, strict=True)
    ]
    notes = [f"{gap_in_words(rate, bound)}."]
    for name in list(plans)[1:]:
        trees = wording.counted(off_calendar[name], "set-up tree")
        kept = f" Limits rule them out for {trees}." * bool(off_calendar[name])
        notes.append(
            f"{name} cost {wording.money(per_year(rates[name] - rate))} a year more.{kept}"
        )
    if failing:
        notes.append(
            "Best run to failure, so left as they are: "
            f"{wording.listed([t.name for t in failing])}."
        )

    def in_own_hours(terms: Terms, hours: float | None) -> str:
        return terms.shown(hours) + " running" * bool(
            hours and terms.pace != 1 and not terms.cells.unit
        )

    rows = [
        [
            terms.name,
            terms.routine.description,
            tree.name,
            "yes" if terms in weighed.taken else "no",
            in_own_hours(terms, terms.routine.every_hours),
            in_own_hours(terms, k * cycle.base * terms.pace),
            f"{k}",
            f"{k * cycle.base / 168:.1f}",
        ]
        for tree, cycle, terms, k in members
    ]
    data = {
        "cost_per_hour": rate,
        "bound": bound,
        "base_interval": cycles[0][1].base if cycles else None,
        "calendar_costs_per_hour": {name: rates[name] for name in list(plans)[1:]},
        "routines": [
            {
                "routine": t.name,
                "tree": tree.name,
                "base_interval": c.base,
                "multiple": k,
                "interval": k * c.base * t.pace,
            }
            for tree, c, t, k in members
        ],
        "run_to_failure": [terms.name for terms in failing],
    }
    headers = (
        "Routine",
        "Description",
        "Set-up tree",
        "Worth applying",
        "Today",
        "Every",
        "Multiple",
        "Calendar weeks",
    )
    return Finding(
        "",
        data,
        [Table("Cycle", headers, rows, lambda row: _calendar(*members[row][:2]))],
        notes=notes,
    )


CYCLE = Study(
    "Gives each set-up tree one rhythm, and each routine a multiple of it, weighing failures "
    "against shared set-ups.",
    _cycle,
    CycleQuestion,
    "Apply",
)
