"""Production run: the order of an asset's production jobs, and where its services go."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from wrenchtime.core import wording
from wrenchtime.core.methods.estimates import mean_of, percent
from wrenchtime.core.methods.simulation import production_kernel
from wrenchtime.core.methods.simulation.production_order import (
    Order,
    RuleResult,
    best_service_interval,
    order_of,
)
from wrenchtime.core.plan.columns import Record, column
from wrenchtime.core.plan.edits import unused_id, with_jobs_changed, without_rows
from wrenchtime.core.plan.plan import JOBS, Plan
from wrenchtime.core.plan.records import Job, JobType, Status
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


def _applied(plan: Plan, order: Order, result: RuleResult) -> Plan:
    routine = order.terms.routine
    old = {
        p
        for p, j in enumerate(plan.jobs)
        if j.routine == routine.name and j.run_order is not None and j.status == Status.READY
    }
    plan = without_rows(plan, JOBS, old)
    taken, turns = set(plan.job_named), {}
    services: list[Job] = []
    for turn, job in enumerate(order.as_planned(result.rule, result.interval), 1):
        if job != production_kernel.SERVICE:
            turns[order.jobs[job].name] = {"run_order": turn}
            continue
        name = unused_id(f"{routine.name} run {len(services) + 1}", taken)
        description = routine.description or routine.name
        services.append(
            Job(
                name,
                description,
                JobType.PREVENTIVE,
                routine.asset,
                routine.setup,
                routine.duration_hours,
                routine.needs,
                stops_asset=True,
                waiting_cost=0,
                routine=routine.name,
                run_order=turn,
            )
        )
    plan = with_jobs_changed(plan, turns)
    return replace(plan, jobs=(*plan.jobs, *services))


def _pictures(order: Order, results: list[RuleResult], row: int) -> list[Picture]:
    chosen, names, clock, blocks = results[row], list(RULES), 0.0, []
    for job in order.as_planned(chosen.rule, chosen.interval):
        is_service = job == production_kernel.SERVICE
        hours = order.service[1] if is_service else float(order.hours[job])
        blocks.append(
            Block(
                int(is_service), clock, clock := clock + hours, "Service" if is_service else "Job"
            )
        )
    series = [Series(names[r.rule], list(r.curve), list(r.curve.values())) for r in sorted(results)]
    return [
        Chart(
            "Expected cost",
            "Longest run between services (h)",
            "Cost",
            series,
            [Mark("Best", chosen.interval)] * (chosen.interval <= max(chosen.curve)),
        ),
        Strip(
            f"{RULES[names[chosen.rule]]}, if nothing fails",
            "Hours",
            ["Jobs", "Services"],
            blocks,
            [Mark("Due", order.due)] * bool(order.due < np.inf),
        ),
    ]


def _production(plan: Plan, question: ProductionQuestion, progress: Progress) -> Finding:
    order, names = order_of(plan, question.asset, question.age), list(RULES)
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
    proposals = [Proposal(names[result.rule], _applied(plan, order, result)) for result in ranked]
    workable = [
        each
        for each in proposals
        if all(problem.is_warning for problem in find_problems(each.plan))
    ]
    notes += ["An order that goes against the jobs' After cannot be applied."] * (
        len(workable) < len(proposals)
    )
    rows = [
        [
            f"{RULES[names[r.rule]]} ({names[r.rule]})",
            wording.hours(r.interval),
            r.cost.shown(wording.money),
            r.on_time.shown(percent),
        ]
        for r in ranked
    ]
    best = ranked[0]
    quick = [
        [
            title,
            wording.hours(x),
            mean_of(order.play(best.rule, x, stages[1])[0]).shown(wording.money),
        ]
        for title, x in zip(_ESTIMATES, estimates, strict=True)
    ]
    return Finding(
        f"{RULES[names[best.rule]]}, with at most {wording.hours(best.interval)} of running "
        f"between services: expect {best.cost.shown(wording.money)}, and on time "
        f"{best.on_time.value:.0%} of the time.",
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
        proposals=workable,
    )


PRODUCTION = Study(
    "Orders an asset's Production jobs and places its services, where a failure restarts the "
    "job. It reads the asset's Age routine.",
    _production,
    ProductionQuestion,
    "Apply",
)
