"""When each routine next falls due, and the job that it then becomes."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import takewhile

from wrenchtime.core.methods.grouping.setup_trees import common_base
from wrenchtime.core.methods.replacement.routine_terms import Terms, for_each, terms_of
from wrenchtime.core.plan.edits import unused_id
from wrenchtime.core.plan.horizon import horizon_of
from wrenchtime.core.plan.past_work import last_done
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.records import Job, JobType, Status

_HOUR = timedelta(hours=1)
_CENTURY_HOURS = 876_600
_WINDOW_SHARE, _SHORTEST_WINDOW_HOURS = 0.15, 96
# A routine due this near its package's date is on it: a whole turn early would be waste.
_NEAR_ENOUGH = 0.15


def within_a_century(hours: float) -> float:
    """Further off than that, a date could overflow."""
    return max(-_CENTURY_HOURS, min(hours, _CENTURY_HOURS))


@dataclass
class Rhythm:
    """Times are calendar hours from the plan's Start."""

    terms: Terms
    interval: float
    previous: float | None
    """When it was last done."""
    first: float
    covered: int
    """How many of its next dates already have a job."""

    def dates(self) -> Iterator[tuple[float, float]]:
        """Each date with its deadline, without end. An overdue one restarts the count at Start."""
        limit = self.terms.limit / self.terms.pace
        yield (
            self.first,
            self.first + limit - self.interval if self.previous is None else self.previous + limit,
        )
        due = max(self.first, 0)
        while True:
            yield due + self.interval, due + limit
            due += self.interval

    @property
    def window(self) -> float:
        typed = self.terms.routine.window_hours
        if typed is not None:
            return typed / self.terms.pace
        return min(self.interval, max(_WINDOW_SHARE * self.interval, _SHORTEST_WINDOW_HOURS))

    def cost_of_shifting(self, hours: float) -> float:
        """Per hour, for doing it so much earlier (−) or later once, then keeping the rhythm."""
        terms = self.terms
        setups = 0 if terms.routine.package else sum(terms.chain.values())
        if not terms.routine.policy:  # Early, it wastes life; late, it is given as much to hold it.
            return (terms.own_cost + setups) / self.interval
        shifted = self.interval + hours
        dearer = terms.calendar_rate(shifted, setups) - terms.calendar_rate(self.interval, setups)
        return max(
            0.0,
            float(
                dearer * terms.curve.cycle_length(shifted * terms.pace) / terms.pace / abs(hours)
            ),
        )

    def job(self, due: float, deadline: float, start: datetime, taken: set[str]) -> Job:
        routine, duration = (
            self.terms.routine,
            self.terms.needed("duration_hours", "to make a job of it"),
        )
        reach = min(max(self.window, 0.05 * self.interval), 0.9 * self.interval)

        def moment(hours: float) -> datetime:
            return start + timedelta(minutes=math.floor(within_a_century(hours) * 60 + 1e-6))

        name = unused_id(f"{routine.name} {moment(due):%Y-%m-%d}", taken)
        taken.add(name)
        return Job(
            name=name,
            description=routine.description or routine.name,
            type=JobType.PREVENTIVE,
            asset=routine.asset,
            setup=routine.setup,
            duration_hours=duration,
            needs=routine.needs,
            stops_asset=routine.stops_asset,
            release=moment(due - max(self.window, duration)),
            due=moment(due),
            deadline=moment(deadline) if deadline < _CENTURY_HOURS else None,
            waiting_cost=0,
            late_cost=float(f"{self.cost_of_shifting(reach):.3g}"),
            early_cost=float(f"{self.cost_of_shifting(-reach):.3g}"),
            routine=routine.name,
        )


def rhythms_of(plan: Plan) -> list[Rhythm]:
    """For each routine that has an interval. One with a Policy and none is run to failure."""
    horizon, done = horizon_of(plan), last_done(plan)
    covered: dict[str, int] = defaultdict(int)
    for job in plan.jobs:
        is_skipped = job.status == Status.CANCELLED and (job.due or datetime.max) > done.get(
            job.routine, datetime.min
        )
        covered[job.routine] += not job.is_closed or is_skipped

    def rhythm(terms: Terms) -> Rhythm:
        interval = min(terms.routine.every_hours or math.inf, terms.limit) / terms.pace
        previous = (done[terms.name] - horizon.start) / _HOUR if terms.name in done else None
        unknown = min(interval, (horizon.end - horizon.start) / _HOUR)
        return Rhythm(
            terms,
            interval,
            previous,
            unknown if previous is None else previous + interval,
            covered[terms.name],
        )

    rhythms = [each for each in for_each(terms_of(plan), rhythm) if each.interval < math.inf]
    packages = defaultdict(list)
    for each in rhythms:
        packages[each.terms.routine.package].append(each)
    for members in (members for name, members in packages.items() if name):
        _line_up(members)
    return rhythms


def _line_up(members: list[Rhythm]) -> None:
    """Bring a package's routines forward onto each other's dates. None is ever put off."""
    base, multiples = common_base({each.terms: each.interval for each in members})
    grids = {1: max(0, min(each.first for each in members))}
    for each in sorted(members, key=lambda each: (each.interval, each.first)):
        multiple = multiples[each.terms]
        slack = _NEAR_ENOUGH * base
        divisor = max(
            k
            for k, first in grids.items()
            if k == 1 or (multiple % k == 0 and first <= each.first + slack)
        )
        turns = math.floor((each.first + slack - grids[divisor]) / (divisor * base))
        each.first = min(each.first, grids[divisor] + max(0, turns) * divisor * base)
        grids.setdefault(multiple, max(0, each.first))


_MOST_DATES = 9000


def dates_until(rhythm: Rhythm, hours: float) -> Iterator[tuple[float, float]]:
    if hours / rhythm.interval > _MOST_DATES:
        raise rhythm.terms.refuse(
            "every_hours", f"is so short that it falls due over {_MOST_DATES:,} times"
        )
    return takewhile(lambda dates: dates[0] <= hours + 1e-6, rhythm.dates())
