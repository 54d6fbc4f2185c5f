"""Production run: the order of an asset's production jobs, and where its services go."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial

import numpy as np

from wrenchtime.core import wording
from wrenchtime.core.methods.estimates import mean_of, percent
from wrenchtime.core.methods.routines.run_services import Run, fixed_turns, with_run
from wrenchtime.core.methods.simulation.production_kernel import SERVICE
from wrenchtime.core.methods.simulation.production_order import (
    Order,
    RuleResult,
    best_service_interval,
    order_of,
    refuse_if_hopeless,
)
from wrenchtime.core.plan.columns import Record, column
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.spans import Time
from wrenchtime.core.plan.validation import find_problems
from wrenchtime.core.plan.value_kinds import Hours, Reference
from wrenchtime.core.progress import Progress
from wrenchtime.core.scheduling.search.budget import usable_cores
from wrenchtime.core.studies.common.study import (
    Block,
    Chart,
    Finding,
    Mark,
    Picture,
    Proposal,
    Series,
    Strip,
    Study,
    Table,
)

RULES = {
    "SPT": "Shortest first",
    "LPT": "Longest first",
    "Random": "Any order",
    "FFD": "Packed between services",
}
_ESTIMATES = ("By upkeep alone", "With lateness", "With lateness and restarts")
_UNLIKELY = 0.25
_SCAN, _CLOSER, _FINAL = 150_000, 600_000, 6_000_000
"""Jobs played for each interval in the scan, in the closer look, and for the final figure."""


@dataclass(frozen=True)
class ProductionQuestion(Record):
    asset: str = column(
        "Asset",
        Reference("Assets", must_exist=False),
        "Blank is the first with Production jobs.",
        "",
    )
    age: float | None = column(
        "Machine's age (h)", Hours(Time.RUNNING), "Blank counts from the routine's Last done."
    )


def _pictures(order: Order, results: list[RuleResult], row: int) -> list[Picture]:
    chosen, names, clock, blocks = results[row], list(RULES), 0.0, []
    for job in order.as_planned(chosen.rule, chosen.interval):
        is_service = job == SERVICE
        hours = order.service[1] if is_service else float(order.hours[job])
        blocks.append(
            Block(
                int(is_service), clock, clock := clock + hours, "Service" if is_service else "Job"
            )
        )
    series = [
        Series(RULES[names[r.rule]], list(r.curve), list(r.curve.values())) for r in sorted(results)
    ]
    return [
        Chart(
            "Expected cost",
            "Longest run between services (h)",
            "Cost",
            series,
            [Mark("Best", chosen.interval)] * (chosen.interval <= max(chosen.curve)),
        ),
        Strip(
            "If nothing fails",
            "Hours",
            ["Jobs", "Services"],
            blocks,
            [Mark("Due", order.due)] * bool(order.due < np.inf),
        ),
    ]


def _how_often(order: Order, result: RuleResult) -> str:
    """Services go between jobs, so no interval can be shorter than a job."""
    if SERVICE not in order.as_planned(result.rule, result.interval):
        return "no service during the run"
    if result.interval < order.hours[-1]:
        return "a service between each job and the next"
    longer = " (or one longer job)" * bool(result.interval < order.hours[0])
    return f"at most {wording.hours(result.interval)} of running{longer} between services"


def _on_applying(plan: Plan, order: Order, run: Run) -> list[str]:
    name, fixed = order.terms.name, fixed_turns(plan, order.terms.name)
    notes = [
        f"Apply writes Run order, with {wording.counted(run.services, 'service')}"
        + f", in place of {wording.listed(run.replaced)}" * bool(run.replaced)
        + ". Then schedule again. After a failure, run this again."
    ]
    if run.has_closing_service:
        notes.append(
            f"{name} falls due on the way. That turn follows the last job, and is not priced."
        )
    if fixed:
        notes.append(f"Pinned or Waiting, and so done as well: {wording.listed(fixed)}.")
    return notes


def _production(plan: Plan, question: ProductionQuestion, progress: Progress) -> Finding:
    order, names = order_of(plan, question.asset, question.age), list(RULES)
    refuse_if_hopeless(order)
    estimates, stages = (
        order.estimates(),
        [order.draws(size, seed) for seed, size in enumerate((_SCAN, _CLOSER, _FINAL))],
    )
    with ThreadPoolExecutor(usable_cores()) as pool:
        found = list(
            pool.map(partial(best_service_interval, order, stages, progress), range(len(RULES)))
        )
    ranked = sorted(found, key=lambda result: (round(result.cost.value, 9), -result.rule))
    chances = np.exp(-order.terms.life.cumulative_hazard(order.hours))
    notes = [
        f"The machine starts at an age of {wording.hours(order.age)}. ± is a 95% confidence "
        "interval."
    ]
    notes += [
        f"{job.name} is so long that it finishes between failures only {chance:.1%} of the "
        "time. Split it; the real cost may be higher than shown."
        for job, chance in zip(order.jobs[:3], chances, strict=False)
        if chance < _UNLIKELY
    ]
    runs = {r.rule: with_run(plan, order, order.as_planned(r.rule, r.interval)) for r in ranked}
    workable = [r for r in ranked if all(p.is_warning for p in find_problems(runs[r.rule].plan))]
    notes += ["An order that goes against the jobs' After cannot be applied."] * (
        len(workable) < len(ranked)
    )
    best = (workable or ranked)[0]
    notes += _on_applying(plan, order, runs[best.rule]) if workable else []
    rows = [
        [
            f"{RULES[names[r.rule]]} ({names[r.rule]})",
            wording.hours(r.interval),
            r.cost.shown(wording.money),
            r.on_time.shown(percent),
        ]
        for r in ranked
    ]
    quick = [
        [
            title,
            wording.hours(x),
            mean_of(order.play(best.rule, x, stages[1])[0]).shown(wording.money),
        ]
        for title, x in zip(_ESTIMATES, estimates, strict=True)
    ]
    return Finding(
        f"{RULES[names[best.rule]]}, with {_how_often(order, best)}: "
        f"expect a cost of {best.cost.shown(wording.money)}. The chance of being on time is "
        f"{best.on_time.value:.0%}.",
        {
            "rules": [
                {
                    "rule": names[r.rule],
                    "interval": r.interval,
                    "expected_cost": r.cost.value,
                    "confidence_interval": r.cost[1:],
                    "on_time": r.on_time.as_data(),
                }
                for r in found
            ],
            "best": names[best.rule],
            "estimates": estimates,
        },
        [
            Table(
                "Rules",
                ("Order", "Best interval", "Expected cost", "Meets the due date"),
                rows,
                partial(_pictures, order, ranked),
            ),
            Table(
                "Quick estimates of the interval",
                ("", "Interval", "Expected cost in the best order"),
                quick,
            ),
        ],
        notes=notes,
        proposals=[
            Proposal(names[r.rule], runs[r.rule].plan, RULES[names[r.rule]]) for r in workable
        ],
    )


PRODUCTION = Study(
    "Orders an asset's Production jobs and places its services, where a failure restarts the "
    "job. It reads the asset's Age routine.",
    _production,
    ProductionQuestion,
    "Apply",
)
