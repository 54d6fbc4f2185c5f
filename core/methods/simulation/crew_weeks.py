"""Weeks of planned work and breakdowns, played on one crew."""

import heapq
from collections import deque
from typing import NamedTuple

import numpy as np

from wrenchtime.core.methods.estimates import Values
from wrenchtime.core.methods.queues.breakdown_queue import Queue
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.records import JobType
from wrenchtime.core.scheduling.model.model_builder import build_model
from wrenchtime.core.scheduling.rules.prices import cost_of_leaving_out

BATCHES = 20
_MOST_EVENTS = 120_000


class Piece(NamedTuple):
    """One person's part in a planned job."""

    worth: float
    """Per hour that is not worked by the end of the week."""
    hours: float
    is_preventive: bool


Week = tuple[list[Piece], list[tuple[float, float, float]]]
"""Its planned work, most valuable first, and each breakdown's time, repair and waiting cost."""


def work_weeks(
    weeks: list[Week], length: float, people: int, restart_hours: float | None
) -> Values:
    """Each week's cost of breakdowns waiting and of planned work undone.

    Whoever comes free takes a waiting breakdown before planned work. With `restart_hours`, a
    breakdown that finds nobody free interrupts the least valuable planned job.
    """
    costs, repairing = np.zeros((len(weeks), 2)), list[float]()
    waiting: deque[tuple[float, float, float]] = deque()
    for number, (pieces, breakdowns) in enumerate(weeks):
        now, end = number * length, (number + 1) * length
        to_do, coming, working = deque(pieces), deque(breakdowns), list[tuple[float, Piece]]()
        while now < end:
            while (
                waiting
                and len(repairing) < people
                and (restart_hours is not None or len(repairing) + len(working) < people)
            ):
                if len(repairing) + len(working) == people:
                    working.remove(stopped := min(working, key=lambda each: each[1].worth))
                    heapq.heapify(working)
                    to_do.appendleft(
                        stopped[1]._replace(hours=stopped[0] - now + (restart_hours or 0))
                    )
                came, repair, rate = waiting.popleft()
                costs[number, 0] += rate * (now - came)
                heapq.heappush(repairing, now + repair)
            while to_do and len(repairing) + len(working) < people:
                heapq.heappush(working, (now + to_do[0].hours, to_do.popleft()))
            now = min(
                end,
                *repairing[:1],
                *(each[0] for each in working[:1]),
                coming[0][0] if coming else end,
            )
            while repairing and repairing[0] <= now:
                heapq.heappop(repairing)
            while working and working[0][0] <= now:
                heapq.heappop(working)
            while coming and coming[0][0] <= now:
                waiting.append(coming.popleft())
        costs[number, 1] = sum(p.worth * p.hours for p in to_do) + sum(
            p.worth * (done - end) for done, p in working
        )
    return costs


def draw_weeks(plan: Plan, queue: Queue) -> list[Week]:
    model, rng = build_model(plan), np.random.default_rng(0)
    pieces = [
        Piece(
            cost_of_leaving_out(task, model.steps) / task.job.work_hours,
            task.job.hours_left,
            task.job.type == JobType.PREVENTIVE,
        )
        for task in model.tasks
        if task.length and not task.is_break_in
        for _ in range(dict(task.job.needs).get(queue.crew, 0))
    ]
    if not pieces:
        raise PlanError(
            f"{queue.crew} has no planned work, so there is nothing to organise. See Crew size."
        )
    share = min(1.0, model.week_steps / model.steps)
    per_week = queue.arrivals * queue.duty_hours
    count = BATCHES * int(np.clip(_MOST_EVENTS / BATCHES / (len(pieces) * share + per_week), 1, 20))
    times, repairs, rates = queue.draw(rng, int(1.2 * count * per_week + 200))
    cuts = times.searchsorted(queue.duty_hours * np.arange(count + 1))
    breakdowns = list(zip(times.tolist(), repairs.tolist(), rates.tolist(), strict=True))
    pieces.sort(reverse=True)
    return [
        (
            [pieces[n] for n in np.flatnonzero(rng.random(len(pieces)) < share)],
            breakdowns[cuts[w] : cuts[w + 1]],
        )
        for w in range(count)
    ]
