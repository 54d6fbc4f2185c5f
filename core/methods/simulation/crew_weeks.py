"""Weeks of planned work and breakdowns, played on one crew. Time is its hours on duty."""

import heapq
from collections import deque
from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from wrenchtime.core.methods.estimates import Values
from wrenchtime.core.methods.queues.breakdown_queue import Queue
from wrenchtime.core.plan.plan import JOBS
from wrenchtime.core.plan.problems import PlanError, problem_at
from wrenchtime.core.scheduling.model.model_builder import build_model
from wrenchtime.core.scheduling.rules.prices import cost_of_leaving_out

BATCHES = 20
_MOST_EVENTS = 120_000
_MOST_PIECES = 10_000
_LEAST_HOURS = 1e-6


class Piece(NamedTuple):
    """One person's part in a planned job."""

    worth: float
    """Per hour that is not worked by the end of the week."""
    hours: float
    job: str


class Hire(NamedTuple):
    """Overtime, or a contractor."""

    rate: float
    hours: float
    """At most, in a week."""


Week = tuple[list[Piece], list[tuple[float, float, float]]]
"""Its planned work, most valuable first, and each breakdown's time, repair and waiting cost."""


def _changes(heads: Values) -> Iterator[tuple[float, int]]:
    """Until when so many are on duty, for ever, from the heads in each minute of one round."""
    ends = [*(np.flatnonzero(np.diff(heads)) + 1).tolist(), len(heads)]
    for turn in count():
        for end in ends:
            yield (turn * len(heads) + end) / 60, int(heads[end - 1])


def hired(left: Sequence[Piece], hires: Sequence[Hire]) -> tuple[float, float]:
    """The cost of what stays undone, and the bill for what is worth doing by the hour."""
    undone = bill = 0.0
    spare = [[rate, hours] for rate, hours in sorted(hires)]
    for worth, hours, _ in sorted(left, reverse=True):
        for hire in (hire for hire in spare if hire[0] < worth):
            taken = min(hours, hire[1])
            hire[1], hours, bill = hire[1] - taken, hours - taken, bill + hire[0] * taken
        undone += worth * hours
    return undone, bill


def work_weeks(
    weeks: list[Week],
    length: float,
    heads: Values,
    restart_hours: float | None,
    hires: Sequence[Hire] = (),
) -> Values:
    """Each week's cost of breakdowns waiting, of planned work undone, and of hours hired.

    Whoever comes free takes a waiting breakdown before planned work. With `restart_hours`, a
    breakdown that finds nobody free interrupts the least valuable planned job. When people go
    home, planned work is put down at no loss, and a repair is seen through.
    """
    costs, repairing = np.zeros((len(weeks), 3)), list[float]()
    waiting: deque[tuple[float, float, float]] = deque()
    until, people = next(changes := _changes(heads))
    for number, (pieces, breakdowns) in enumerate(weeks):
        now, end = number * length, (number + 1) * length
        to_do, coming, working = deque(pieces), deque(breakdowns), list[tuple[float, Piece]]()
        while now < end:
            while until <= now:
                until, people = next(changes)
            if going_home := max(0, len(repairing) + len(working) - people):
                _put_down(working, going_home, now, to_do)
            while waiting and len(repairing) < people:
                if len(repairing) + len(working) == people:
                    if restart_hours is None:
                        break
                    _put_down(working, 1, now - restart_hours, to_do)
                came, repair, rate = waiting.popleft()
                costs[number, 0] += rate * (now - came)
                heapq.heappush(repairing, now + repair)
            while to_do and len(repairing) + len(working) < people:
                heapq.heappush(working, (now + to_do[0].hours, to_do.popleft()))
            now = min(
                end,
                until,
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
        begun = (piece._replace(hours=done - end) for done, piece in working)
        costs[number, 1:] = hired([*to_do, *begun], hires)
    costs[-1, 0] += sum(rate * (len(weeks) * length - came) for came, _, rate in waiting)
    return costs


def _put_down(
    working: list[tuple[float, Piece]], how_many: int, since: float, to_do: deque[Piece]
) -> None:
    """The least valuable jobs in hand go back to the top of the list, with their hours since."""
    working.sort(key=lambda each: each[1].worth)
    to_do.extendleft(piece._replace(hours=done - since) for done, piece in working[:how_many])
    del working[:how_many]
    heapq.heapify(working)


def planned_work(queue: Queue) -> tuple[list[Piece], float]:
    """The crew's pieces, most valuable first, and the share of them that a week has."""
    model = build_model(queue.plan)
    gangs = [
        (task, people)
        for task in model.tasks
        if task.length and not task.is_break_in
        if (people := dict(task.job.needs).get(queue.crew, 0))
    ]
    share = min(1.0, model.week_steps / model.steps)
    if sum(people for _, people in gangs) * share > _MOST_PIECES:
        index = queue.plan.jobs.index(queue.plan.job_named[max(gangs, key=lambda g: g[1])[0].name])
        why = f"helps to make over {_MOST_PIECES:,} people's parts in jobs, too many to simulate"
        raise PlanError([problem_at(queue.plan, JOBS, index, "needs", why)])
    pieces = [
        Piece(
            cost_of_leaving_out(task, model.steps) / max(task.job.work_hours, _LEAST_HOURS),
            task.job.hours_left,
            task.name,
        )
        for task, people in gangs
        for _ in range(people)
    ]
    if not pieces:
        raise PlanError(
            f"{queue.crew} has no planned work, so there is nothing to organise. See Crew size."
        )
    return sorted(pieces, reverse=True), share


def draw_weeks(queue: Queue, pieces: list[Piece], share: float) -> list[Week]:
    rng, length = np.random.default_rng(0), queue.shifts.duty_hours
    events = len(pieces) * share + queue.per_week
    weeks = BATCHES * int(np.clip(_MOST_EVENTS / BATCHES / events, 1, 20))
    times, repairs, rates = queue.draw(rng, int(1.2 * weeks * queue.per_week + 200))
    cuts = times.searchsorted(length * np.arange(weeks + 1))
    breakdowns = list(zip(times.tolist(), repairs.tolist(), rates.tolist(), strict=True))
    return [
        (
            [pieces[n] for n in np.flatnonzero(rng.random(len(pieces)) < share)],
            breakdowns[cuts[w] : cuts[w + 1]],
        )
        for w in range(weeks)
    ]
