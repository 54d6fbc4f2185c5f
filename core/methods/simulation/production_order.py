"""A production order on a machine that wears out, and its best interval between services."""

from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from wrenchtime.core.methods.estimates import Estimate, Values, mean_of, share_of
from wrenchtime.core.methods.life.distributions import Ages
from wrenchtime.core.methods.replacement.cost_curves import lowest
from wrenchtime.core.methods.replacement.routine_terms import Terms, terms_of
from wrenchtime.core.methods.simulation import production_kernel
from wrenchtime.core.plan.assumed_costs import PriorityCosts
from wrenchtime.core.plan.calendars import open_minutes
from wrenchtime.core.plan.horizon import horizon_of
from wrenchtime.core.plan.past_work import last_done
from wrenchtime.core.plan.plan import JOBS, Plan
from wrenchtime.core.plan.problems import PlanError, problem_at
from wrenchtime.core.plan.records import Job, JobType, Status
from wrenchtime.core.plan.routine_records import Policy
from wrenchtime.core.plan.spans import MeterSpan
from wrenchtime.core.progress import Progress

_LONGEST_HOURS = 8766


class RuleResult(NamedTuple):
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
        """Its cost and its hours. The order's lateness stands for downtime."""
        terms, hours = self.terms, self.terms.needed("duration_hours", "for a production run")
        return terms.planned.typed + terms.planned.labour + terms.setups, hours

    @cached_property
    def failure(self) -> tuple[float, float]:
        terms, hours = self.terms, self.terms.needed("repair_hours", "for a production run")
        return terms.failure.total - terms.failure.downtime + terms.failure_setups, hours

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
        life, rng = self.terms.life, np.random.default_rng(seed)
        tries = float(np.exp(np.minimum(life.cumulative_hazard(self.hours), 20)).sum())
        effort = min(tries, self.most_failures + len(self.jobs)) * max(1, len(self.jobs) / 300)
        plays = int(np.clip(jobs_played / effort, 60, 60_000))
        worn = min(float(life.failed_by(self.age)), 1 - 1e-12)
        shares = np.minimum(worn + (1 - worn) * rng.random(plays), 1 - 1e-15)
        first = life.age_by_which(shares) - self.age
        shuffles = rng.permuted(np.tile(np.arange(len(self.jobs)), (min(plays, 2000), 1)), axis=1)
        each = int(min(3 * self.hours.sum() / life.mean + tries - len(self.jobs) + 10, 60))
        return production_kernel.Draws(
            np.maximum(first, 0), life.age_by_which(rng.random(plays * each)), shuffles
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


def refuse_if_hopeless(order: Order) -> None:
    """Past these, a simulation only counts the failures at which it gives up."""
    plan, terms, jobs = order.terms.plan, order.terms, order.jobs
    if jobs[0].hours_left > _LONGEST_HOURS:
        why = f"must be at most {_LONGEST_HOURS:,} for a production run"
        raise PlanError([problem_at(plan, JOBS, plan.jobs.index(jobs[0]), "duration_hours", why)])
    if terms.life.mean < jobs[-1].hours_left / 100:
        field = "scale_hours" if terms.routine.scale_hours else "mean_life_hours"
        why = "gives a life so short that even the shortest production job would never finish"
        raise terms.refuse(field if terms.has_typed_life else "name", why)
    if terms.limit < jobs[-1].hours_left / 100:
        raise terms.refuse("limit_hours", "is far shorter than the shortest production job")
    if (terms.routine.duration_hours or 0) > _LONGEST_HOURS:
        why = f"must be at most {_LONGEST_HOURS:,} for a production run"
        raise terms.refuse("duration_hours", why)


def order_of(plan: Plan, asset: str, age: float | None) -> Order:
    """With no asset, the first that has production. With no age, from its routine's Last done."""
    produced = [
        j
        for j in plan.jobs
        if j.type == JobType.PRODUCTION
        and j.status in (Status.READY, Status.IN_PROGRESS)
        and j.hours_left
    ]
    asset = asset or next((job.asset for job in produced), "")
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
    terms.require_hours("a production run")
    if isinstance(age, MeterSpan):
        raise PlanError("Machine's age must be hours, or a time such as 2 weeks.")
    start, dues, hour = (
        horizon_of(plan).start,
        [job.due for job in jobs if job.due],
        timedelta(hours=1),
    )
    due = (max(dues) - start) / hour if dues else np.inf
    if terms.asset.timetable and 0 < due < 1e5:
        periods = [row for row in plan.timetables if row.name == terms.asset.timetable]
        due = open_minutes(periods, start, int(due * 60)).sum() / 60
    usage = terms.cells.usage
    since = max(0.0, usage.between(last_done(plan).get(terms.name, start), start))
    late_cost = max(map(PriorityCosts(plan).late, jobs)) * bool(dues)
    return Order(jobs, terms, since if age is None else usage.own(age), due, late_cost)


def best_service_interval(
    order: Order, stages: list[production_kernel.Draws], progress: Progress, rule: int
) -> RuleResult:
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
    return RuleResult(
        rule, interval, mean_of(cost), share_of(int((late <= 1e-9).sum()), len(late)), curve
    )
