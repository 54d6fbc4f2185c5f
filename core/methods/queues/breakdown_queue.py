"""A crew's breakdowns as a queue. Time is the hours that the crew is on duty."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import permutations

import numpy as np

from wrenchtime.core import wording
from wrenchtime.core.methods.estimates import Values, gamma_draws
from wrenchtime.core.methods.queues.crew_shifts import Shifts
from wrenchtime.core.plan.breakdown_records import Breakdown
from wrenchtime.core.plan.plan import BREAKDOWNS, Plan
from wrenchtime.core.plan.problems import PlanError, problem_at
from wrenchtime.core.plan.records import JobType

_MOST_BUSY = 5000
_MOST_TO_PLAY_A_WEEK = 2000
_MOST_SPREAD = 100
_LEAST = 1e-6


def erlang_loss(people: int, load: float) -> float:
    """The chance that all are busy, if work that finds them so goes away."""
    chance = 1.0
    for count in range(1, people + 1):
        chance = load * chance / (count + load * chance)
    return chance


@dataclass(frozen=True, eq=False)
class Queue:
    plan: Plan
    crew: str
    kinds: list[Breakdown]

    @cached_property
    def shifts(self) -> Shifts:
        return Shifts(self.plan, self.crew)

    @property
    def size(self) -> int:
        """The mean number on duty."""
        return round(self.shifts.mean_heads)

    @property
    def per_week(self) -> float:
        return sum(kind.per_week or 0 for kind in self.kinds)

    @cached_property
    def _table(self) -> Values:
        """For each kind: arrivals per hour, mean, SD and waiting cost."""
        duty = self.shifts.duty_hours
        return np.array(
            [
                [(k.per_week or 0) / duty, k.mean_hours, k.spread_hours, k.waiting_cost]
                for k in self.kinds
            ],
            float,
        ).T

    @property
    def arrivals(self) -> float:
        return float(self._table[0].sum())

    @property
    def load(self) -> float:
        """How many people the repairs keep busy."""
        return float(self._table[0] @ self._table[1])

    @property
    def variation(self) -> float:
        """The squared coefficient of variation of a repair: 1 if exponential."""
        rates, means, sds, _ = self._table
        return float(rates @ (means**2 + sds**2)) * self.arrivals / self.load**2 - 1

    @cached_property
    def has_planned_work(self) -> bool:
        """Or an emergency that takes a gang, which is no breakdown for one person either."""
        plan = self.plan
        return any(
            dict(job.needs).get(self.crew, 0) > (job.type == JobType.EMERGENCY)
            for job in plan.jobs
            if not job.is_closed
        ) or any(self.crew in dict(r.needs) for rows in (plan.routines, plan.setups) for r in rows)

    @property
    def has_waiting_cost(self) -> bool:
        return any(kind.waiting_cost for kind in self.kinds)

    @property
    def keeps_up(self) -> bool:
        return self.shifts.mean_heads > self.load * (1 + 1e-9)

    @property
    def fewest(self) -> int:
        """Who can just keep up."""
        return math.floor(self.load * (1 + 1e-9)) + 1

    def chance_of_queue(self, people: int) -> float:
        if people < self.fewest:
            return 1.0
        loss = erlang_loss(people, self.load)
        return loss / (1 - self.load / people * (1 - loss))

    def wait(self, people: int) -> float:
        """The mean time in the queue. Exact for exponential repairs and for one person.

        Otherwise it is Kimura's blend of that case with Cosmetatos's formula for fixed repairs.
        """
        if people < self.fewest:
            return math.inf
        busy, variation = self.load / people, self.variation
        exponential = (
            self.chance_of_queue(people) * self.load / self.arrivals / (people - self.load)
        )
        fixed_share = (
            1 + (1 - busy) * (people - 1) * (math.sqrt(4 + 5 * people) - 2) / (16 * busy * people)
        ) / 2
        return (
            exponential * (1 + variation) / (2 * variation + (1 - variation) / min(fixed_share, 1))
        )

    def waiting_cost(self, people: int) -> float:
        """Per hour on duty."""
        return float(self._table[0] @ self._table[3]) * self.wait(people)

    def cost(self, people: int) -> float:
        """Wages and waiting, per hour on duty."""
        return people * self.shifts.wage + self.waiting_cost(people)

    @cached_property
    def best_size(self) -> int:
        people = self.fewest
        while self.waiting_cost(people) - self.waiting_cost(people + 1) > self.shifts.wage:
            people += 1
        return people

    def refusal(self, field: str, why: str, kind: Breakdown | None = None) -> PlanError:
        """About that row's cell, or else the largest in the column."""
        kind = kind or max(self.kinds, key=lambda each: getattr(each, field))
        index = self.plan.breakdowns.index(kind)
        return PlanError([problem_at(self.plan, BREAKDOWNS, index, field, why)])

    def refusal_of_load(self, why: str) -> PlanError:
        """About the row with most work: its repair time if that is over a week, or its number."""
        kind = max(self.kinds, key=lambda each: (each.per_week or 0) * (each.mean_hours or 0))
        return self.refusal("mean_hours" if (kind.mean_hours or 0) > 168 else "per_week", why, kind)

    def require_to_keep_up(self, people: float) -> None:
        if people <= self.load * (1 + 1e-9):
            raise self.refusal_of_load(
                f"keeps {self.load:,.1f} people busy, so {self.crew} cannot keep up with "
                f"{round(people, 1):,g}: it takes {self.fewest:,}"
            )

    def require_few_enough_to_play(self) -> None:
        if self.per_week > _MOST_TO_PLAY_A_WEEK:
            why = f"is too many to simulate: a crew may have {_MOST_TO_PLAY_A_WEEK:,} a week"
            raise self.refusal("per_week", why)

    def draw(self, rng: np.random.Generator, count: int) -> tuple[Values, Values, Values]:
        """Arrival times, repair times and waiting costs."""
        rates, means, sds, costs = self._table
        kinds = rng.choice(len(rates), count, p=rates / rates.sum())
        return (
            np.cumsum(rng.exponential(1 / self.arrivals, count)),
            gamma_draws(rng, means[kinds], sds[kinds]),
            costs[kinds],
        )


def free_waiting(*queues: Queue) -> list[str]:
    """A note on the crews whose breakdowns could wait for ever at no cost."""
    names = [queue.crew for queue in queues if not queue.has_waiting_cost]
    note = (
        f"Breakdowns has no Waiting cost/h for {wording.listed(names)}, so waiting counts as free."
    )
    return [note] * bool(names)


def queues_of(plan: Plan, crew: str = "") -> list[Queue]:
    """For the named crew, or for each that has breakdowns."""
    rows = [row for row in plan.breakdowns if row.per_week and crew in ("", row.crew)]
    if not rows:
        raise PlanError(
            f"Breakdowns has no row for {crew or 'any crew'}. Add how many come a week, and how "
            "long they take."
        )
    queues = [
        Queue(plan, name, [row for row in rows if row.crew == name])
        for name in dict.fromkeys(row.crew for row in rows)
    ]
    for queue in queues:
        _check(queue)
    return queues


def _check(queue: Queue) -> None:
    if not queue.shifts.duty_hours:
        raise queue.refusal("crew", "is never on duty")
    for kind in queue.kinds:
        for field in ("per_week", "mean_hours"):
            if getattr(kind, field) < _LEAST:
                raise queue.refusal(field, f"must be at least {_LEAST:f} to count", kind)
        if kind.spread_hours > _MOST_SPREAD * (kind.mean_hours or 0):
            why = f"must be at most {_MOST_SPREAD} times Mean repair"
            raise queue.refusal("sd_hours", why, kind)
    if queue.load > _MOST_BUSY:
        raise queue.refusal_of_load(f"would keep over {_MOST_BUSY:,} people busy")


def best_of_all_orders(people: int, hours: Values, costs: Values) -> float:
    orders = np.array(list(permutations(range(len(hours)))))
    free_at, totals, rows = (
        np.zeros((len(orders), people)),
        np.zeros(len(orders)),
        np.arange(len(orders)),
    )
    for jobs in orders.T:
        person = free_at.argmin(axis=1)
        totals += costs[jobs] * free_at[rows, person]
        free_at[rows, person] += hours[jobs]
    return float(totals.min())
