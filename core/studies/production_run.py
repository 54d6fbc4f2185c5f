"""The Production run study: the order of an asset's production jobs, and where its services go."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from datetime import timedelta
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from wrenchtime.core import wording
from wrenchtime.core.methods.estimates import Estimate, Values, mean_of, percent, share_of
from wrenchtime.core.methods.life.distributions import Ages
from wrenchtime.core.methods.replacement.cost_curves import lowest
from wrenchtime.core.methods.replacement.routine_terms import Terms, terms_of
from wrenchtime.core.methods.simulation import production_kernel
from wrenchtime.core.plan.assumed_costs import PriorityCosts
from wrenchtime.core.plan.calendars import open_minutes
from wrenchtime.core.plan.columns import Record, column
from wrenchtime.core.plan.edits import unused_id, with_jobs_changed, without_rows
from wrenchtime.core.plan.horizon import horizon_of
from wrenchtime.core.plan.kinds import Hours, Reference
from wrenchtime.core.plan.past_work import last_done
from wrenchtime.core.plan.plan import JOBS, Plan
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.records import Job, JobType, Status
from wrenchtime.core.plan.routine_records import Policy
from wrenchtime.core.plan.validation import find_problems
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
        "Machine's age (h)", Hours(), "Blank counts from the routine's Last done."
    )


class Result(NamedTuple):
    rule: int
    interval: float
    cost: Estimate
    on_time: Estimate
    curve: dict[float, float]


@dataclass(frozen=True)
class Order:
    """The jobs, longest first, as one order with one due date. Times are the machine's hours."""

    jobs: list[Job]
    terms: Terms
    age: float
    due: float
    late_cost: float

    @cached_property
    def hours(self) -> Values:
        return np.array([job.hours_left for job in self.jobs], float)

    @cached_property
    def service(self) -> tuple[float, float]:
        """Its cost and its hours."""
        terms = self.terms
        return terms.routine.cost + sum(terms.chain.values()), terms.needed(
            "duration_hours", "for a production run"
        )

    @cached_property
    def failure(self) -> tuple[float, float]:
        cost, hours = (
            self.terms.needed(field, "for a production run")
            for field in ("failure_cost", "repair_hours")
        )
        return cost, hours

    @property
    def most_failures(self) -> int:
        """After so many, a play is let finish, so that no job can loop for ever."""
        return 200 + 20 * len(self.jobs)

    def estimates(self) -> list[float]:
        """Quick intervals: the age policy's; with lateness; with half a job lost per failure."""
        life = self.terms.life

        def cost(intervals: Ages, late_cost: float, lost: float) -> Ages:
            failing, lasting = life.failed_by(intervals), life.capped_moment(intervals)
            each = failing * (self.failure[0] + (self.failure[1] + lost) * late_cost)
            each += (1 - failing) * (self.service[0] + self.service[1] * late_cost)
            return each * (1 + failing * lost / lasting) / lasting

        cases = ((0, 0), (self.late_cost, 0), (self.late_cost, float(self.hours.mean()) / 2))
        high = float(life.age_by_which(1 - 1e-6))
        return [
            lowest(partial(cost, late_cost=late, lost=lost), life.mean / 1000, high)[0]
            for late, lost in cases
        ]

    def draws(self, jobs_played: int, seed: int) -> production_kernel.Draws:
        life, dice = self.terms.life, np.random.default_rng(seed)
        tries = float(np.exp(np.minimum(life.cumulative_hazard(self.hours), 20)).sum())
        effort = min(tries, self.most_failures + len(self.jobs)) * max(1, len(self.jobs) / 300)
        plays = int(np.clip(jobs_played / effort, 60, 60_000))
        worn = min(float(life.failed_by(self.age)), 1 - 1e-12)
        first = life.age_by_which(worn + (1 - worn) * dice.random(plays) * (1 - 1e-12)) - self.age
        shuffles = dice.permuted(np.tile(np.arange(len(self.jobs)), (min(plays, 2000), 1)), axis=1)
        each = int(min(3 * self.hours.sum() / life.mean + tries - len(self.jobs) + 10, 60))
        return production_kernel.Draws(
            np.maximum(first, 0), life.age_by_which(dice.random(plays * each)), shuffles
        )

    def play(
        self, rule: int, interval: float, draws: production_kernel.Draws
    ) -> tuple[Values, Values]:
        """Each play's cost and lateness."""
        services, failures, worked = production_kernel.play(
            self.hours, rule, interval, self.age, self.most_failures, draws
        )[0].T
        late = np.maximum(
            worked + services * self.service[1] + failures * self.failure[1] - self.due, 0
        )
        return services * self.service[0] + failures * self.failure[0] + late * self.late_cost, late

    def as_planned(self, rule: int, interval: float) -> list[int]:
        """The jobs and services in order, if nothing fails."""
        return production_kernel.play(self.hours, rule, interval, self.age, 0, self.draws(1, 0))[1]


def _order(plan: Plan, question: ProductionQuestion) -> Order:
    produced = [
        j
        for j in plan.jobs
        if j.type == JobType.PRODUCTION
        and j.status in (Status.READY, Status.IN_PROGRESS)
        and j.hours_left
    ]
    asset = question.asset or next((job.asset for job in produced), "")
    jobs = sorted((job for job in produced if job.asset == asset), key=lambda job: -job.hours_left)
    if not jobs or not asset:
        raise PlanError(f"There are no jobs of Type Production on {asset or 'any asset'}.")
    terms = next(
        (
            t
            for t in (terms_of(plan) if plan.routines else ())
            if t.routine.asset == asset and t.routine.policy == Policy.AGE
        ),
        None,
    )
    if terms is None:
        raise PlanError(
            f"{plan.asset_title(asset)} has no routine with the Policy Age. "
            "Add one, to say how it wears out."
        )
    start, dues, hour = (
        horizon_of(plan).start,
        [job.due for job in jobs if job.due],
        timedelta(hours=1),
    )
    due = (max(dues) - start) / hour if dues else np.inf
    if terms.asset.timetable and 0 < due < 1e5:
        periods = [row for row in plan.timetables if row.name == terms.asset.timetable]
        due = open_minutes(periods, start, int(due * 60)).sum() / 60
    since = max(0.0, (start - last_done(plan).get(terms.name, start)) / hour) * terms.pace
    late_cost = max(map(PriorityCosts(plan).late, jobs)) * bool(dues)
    return Order(jobs, terms, since if question.age is None else question.age, due, late_cost)


def _best_interval(
    order: Order, stages: list[production_kernel.Draws], progress: Progress, rule: int
) -> Result:
    def costs(intervals: Values, draws: production_kernel.Draws) -> dict[float, float]:
        found: dict[float, float] = {}
        for interval in np.minimum(intervals, order.terms.limit).tolist():
            progress.check(0.5, "Simulating the run")
            found[interval] = found.get(interval) or float(
                order.play(rule, interval, draws)[0].mean()
            )
        return found

    estimates, never = order.estimates(), order.age + float(order.hours.sum())
    low, high = min(0.4 * min(estimates), never / 2), min(1.6 * max(estimates), never)
    curve = costs(np.linspace(low, high, 48), stages[0])
    step, best = (high - low) / 47, sorted(curve, key=curve.__getitem__)[:4]
    # Costs come in steps, as whole jobs fit between services, so the closer look is wide and fine.
    closer = costs(
        np.unique([never, *(x + step * shift for x in best for shift in np.arange(-3, 4) / 4)]),
        stages[1],
    )
    alike = [x for x in closer if closer[x] <= min(closer.values())]
    interval = alike[len(alike) // 2]
    cost, late = order.play(rule, interval, stages[2])
    return Result(
        rule, interval, mean_of(cost), share_of(int((late <= 1e-9).sum()), len(late)), curve
    )


def _applied(plan: Plan, order: Order, result: Result) -> Plan:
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


def _pictures(order: Order, results: list[Result], row: int) -> list[Picture]:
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
    order, names = _order(plan, question), list(RULES)
    estimates, stages = (
        order.estimates(),
        [order.draws(size, seed) for seed, size in enumerate((_SCAN, _CLOSER, _FINAL))],
    )
    with ThreadPoolExecutor(usable_cores()) as pool:
        found = list(pool.map(partial(_best_interval, order, stages, progress), range(len(RULES))))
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
    "Production run",
    "Orders an asset's Production jobs and places its services, where a failure restarts the "
    "job. It reads the asset's Age routine.",
    _production,
    ProductionQuestion,
    "Apply",
)
