"""Packages: which routines with fixed limits to do together."""

import time
from collections import defaultdict
from dataclasses import dataclass

from wrenchtime.core import wording
from wrenchtime.core.methods.grouping.clusters import (
    Clusterer,
)
from wrenchtime.core.methods.grouping.package_choice import PackageMethod, cluster
from wrenchtime.core.methods.grouping.setup_trees import trees_of
from wrenchtime.core.methods.optimisation.cadences import Cadence, Pricer
from wrenchtime.core.methods.optimisation.review import priceable
from wrenchtime.core.methods.optimisation.weighing import weigh
from wrenchtime.core.methods.replacement.cost_curves import YEAR_HOURS, per_year
from wrenchtime.core.methods.replacement.routine_terms import for_each, terms_of
from wrenchtime.core.methods.replacement.work_history import with_lives_from_history
from wrenchtime.core.plan.columns import Record, column
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.value_kinds import Choice
from wrenchtime.core.progress import Progress
from wrenchtime.core.studies.common.cadence_changes import Change, with_exact_offer
from wrenchtime.core.studies.common.cautions import free_to_regroup
from wrenchtime.core.studies.common.study import Finding, Study, Table, bars
from wrenchtime.core.studies.common.yearly_costs import against_today, gap_in_words

_MILP_SECONDS = 4
_MOST_BARS = 12


@dataclass(frozen=True)
class PackagesQuestion(Record):
    method: PackageMethod = column(
        "Method", Choice(PackageMethod), "best picks one to suit each tree.", PackageMethod.BEST
    )


def _packages(plan: Plan, question: PackagesQuestion, progress: Progress) -> Finding:
    plan = with_lives_from_history(plan).plan
    every, notes = free_to_regroup(whole := terms_of(plan))
    fixed = [terms for terms in every if not terms.is_priced]
    if not fixed:
        raise PlanError(
            "Every routine has a Policy, so none has a fixed limit to package. Use Cycle."
        )
    for_each(fixed, lambda terms: (terms.longest, terms.own_cost))
    trees, deadline = trees_of(fixed), time.perf_counter() + _MILP_SECONDS
    results, tried, rows = [], {}, []
    packages: dict[tuple[str, float], list[str]] = defaultdict(list)
    for number, tree in enumerate(trees):
        progress.check(number / len(trees), "Packaging")
        clusterer = Clusterer(tree)
        results.append(
            result := cluster(clusterer, question.method, deadline - time.perf_counter(), progress)
        )
        places, on_node = (
            result.places.tolist(),
            {node: list[list[str]]() for node in range(len(tree.paths))},
        )
        names = {
            place: f"{tree.name} {letter}" for letter, place in enumerate(sorted(set(places)), 1)
        }
        for terms, node, place in zip(tree.routines, tree.node, places, strict=True):
            name, interval = (
                names[place] * (places.count(place) > 1),
                float(clusterer.intervals[place]),
            )
            tried[terms] = Cadence.today(terms).at(interval * terms.pace)._replace(package=name)
            hours = (
                terms.longest,
                terms.routine.every_hours or terms.longest,
                interval * terms.pace,
            )
            on_node[node].append(
                [f"{terms.name}  {terms.routine.description}", name, *map(terms.shown, hours)]
            )
            packages[names[place], interval].append(terms.name)
        for node, path in enumerate(tree.paths):
            indent = "     " * (len(path) - 1)
            rows.append([f"{indent}▾ {path[-1] or 'No set-up'}", "", "", "", ""])
            rows += [[f"{indent}     {row[0]}", *row[1:]] for row in on_node[node]]
    rate, bound = sum(each.rate for each in results), sum(each.bound for each in results)
    cadences, _ = priceable(whole, pricer := Pricer())
    weighed, todays = weigh(trees_of(cadences), tried, pricer), pricer.rates(cadences)
    change = Change(plan, cadences, weighed.taken, pricer)
    today, is_proven = (
        sum(float(todays[t][0]) for t in fixed),
        all(each.is_proven for each in results),
    )
    dearest = sorted(zip(trees, results, strict=True), key=lambda pair: -pair[1].rate)[:_MOST_BARS]
    heights = {
        "Today": [per_year(sum(todays[t][0] for t in tree.routines)) for tree, _ in dearest],
        "In packages": [per_year(result.rate) for _, result in dearest],
    }
    methods = sorted({each.method for each in results})
    proof = "Proven best" if is_proven else gap_in_words(rate, bound)
    proposals, said = with_exact_offer(change, weighed, "packages")
    notes = [f"{proof} among packages, on these costs ({wording.listed(methods)}).", *said, *notes]
    if dearer := [
        tree.name
        for tree in trees
        if tree.routines[0] not in weighed.exact
        and any(not tried[t].has_times_of(cadences[t]) for t in tree.routines)
    ]:
        notes.append(
            f"Today's cycle is no dearer than packages, and stays: {wording.listed(dearer)}."
        )
    if skipped := len(every) - len(fixed):
        notes.append(
            f"Left to Cycle, since they have a Policy: {wording.counted(skipped, 'routine')}."
        )
    return Finding(
        against_today(
            plan,
            "In packages these routines cost"
            if change.taken
            else "Nothing is worth regrouping. These routines cost",
            today - change.saving / YEAR_HOURS,
            today,
        ),
        {
            "cost_per_hour": rate,
            "today_cost_per_hour": today,
            "yearly_saving": change.saving,
            "bound": bound,
            "proven": is_proven,
            "methods": methods,
            "packages": [
                {"package": name, "interval": hours, "routines": each}
                for (name, hours), each in packages.items()
            ],
        },
        [
            Table(
                "Packages on the set-up tree",
                ("Set-up and routine", "Package", "Limit", "Today", "Every"),
                rows,
            )
        ],
        [
            bars(
                "Yearly cost by set-up tree",
                "Cost a year",
                [tree.name for tree, _ in dearest],
                heights,
            )
        ],
        notes,
        proposals,
    )


PACKAGES = Study(
    "Groups routines with fixed limits so that they share set-ups. It reads Setup, Cost, and "
    "Limit or Every.",
    _packages,
    PackagesQuestion,
    "Apply",
)
