"""A crew's breakdowns as a queue. Time is the hours that the crew is on duty."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import permutations

import numpy as np

from wrenchtime.core import wording
from wrenchtime.core.methods.estimates import Values, gamma_draws
from wrenchtime.core.plan.breakdown_records import Breakdown
from wrenchtime.core.plan.calendars import DAY_MINUTES
from wrenchtime.core.plan.plan import BREAKDOWNS, CREWS, PEOPLE, Plan
from wrenchtime.core.plan.problems import PlanError, problem_at
from wrenchtime.core.plan.records import Crew
from wrenchtime.core.plan.timetable_week import ordinary_week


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
    def shifts(self) -> list[Crew]:
        """Its regular rows; or all of them, for a crew that is only ever paid by the hour.

        Each person whose own trade it is counts as a row.
        """
        rows = [row for row in self.plan.crew_rows if row.name == self.crew]
        return [row for row in rows if not row.extra_cost] or rows

    @cached_property
    def _heads(self) -> Values:
        """In each minute of the week on duty."""
        weeks = [
            ordinary_week(self.plan, r.timetable) if r.timetable else np.ones(7 * DAY_MINUTES, bool)
            for r in self.shifts
        ]
        heads = np.array([row.size or 0 for row in self.shifts], float) @ weeks
        return np.asarray(heads[np.any(weeks, axis=0)])

    @property
    def duty_hours(self) -> float:
        return len(self._heads) / 60

    @property
    def size(self) -> int:
        """The mean number on duty."""
        return round(float(self._heads.mean()))

    def wage(self) -> float:
        rows = [row for row in self.shifts if row.size] or self.shifts
        if rate := sum(row.rate + row.extra_cost for row in rows) / len(rows):
            return rate
        plan, why = self.plan, "must be more than 0, to weigh wages against waiting"
        if rows[0] in plan.crews:
            raise PlanError([problem_at(plan, CREWS, plan.crews.index(rows[0]), "rate", why)])
        index = next(n for n, person in enumerate(plan.people) if self.crew in person.skills)
        raise PlanError([problem_at(plan, PEOPLE, index, "rate", why)])

    @cached_property
    def _table(self) -> Values:
        """For each kind: arrivals per hour, mean, SD and waiting cost."""
        return np.array(
            [
                [(k.per_week or 0) / self.duty_hours, k.mean_hours, k.spread_hours, k.waiting_cost]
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

    @property
    def has_planned_work(self) -> bool:
        return any(
            self.crew in dict(job.needs)
            for job in self.plan.jobs
            if not job.is_closed and job.type != "Emergency"
        )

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

    def best_size(self) -> int:
        people = self.fewest
        while self.waiting_cost(people) - self.waiting_cost(people + 1) > self.wage():
            people += 1
        return people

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
    names = [queue.crew for queue in queues if not any(row.waiting_cost for row in queue.kinds)]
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
        index = plan.breakdowns.index(queue.kinds[0])
        if not queue.duty_hours:
            raise PlanError([problem_at(plan, BREAKDOWNS, index, "crew", "is never on duty")])
        if queue.load > 5000:
            raise PlanError(
                [
                    problem_at(
                        plan, BREAKDOWNS, index, "per_week", "would keep over 5,000 people busy"
                    )
                ]
            )
    return queues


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
