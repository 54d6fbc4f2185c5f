"""The Which organisation? study: one crew or two, a contractor, or interrupting planned work."""

import heapq
import math
from collections import deque
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wrenchtime.core import wording
from wrenchtime.core.methods.estimates import Values, mean_of
from wrenchtime.core.methods.queues.breakdown_queue import Queue, free_waiting, queues_of
from wrenchtime.core.plan.columns import Record, column
from wrenchtime.core.plan.kinds import Hours, Number, Reference
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.records import JobType
from wrenchtime.core.progress import Progress
from wrenchtime.core.scheduling.model.model_builder import build_model
from wrenchtime.core.scheduling.rules.prices import cost_of_leaving_out
from wrenchtime.core.studies.common.study import Finding, Study, Table, bars

_BATCHES, _MOST_EVENTS = 20, 120_000
ONE_CREW = "One crew"


@dataclass(frozen=True)
class OrganisationQuestion(Record):
    crew: str = column("Crew", Reference("Crews"), "Blank is the first with breakdowns.", "")
    contractor_rate: float | None = column(
        "Contractor's rate/h", Number(), "Blank is 1.5 times Rate/h."
    )
    restart_hours: float = column(
        "Lost on an interruption (h)", Hours(), "To put down a job and take it up again.", 0.5
    )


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


def _weeks(plan: Plan, queue: Queue) -> list[Week]:
    model, dice = build_model(plan), np.random.default_rng(0)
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
    count = _BATCHES * int(
        np.clip(_MOST_EVENTS / _BATCHES / (len(pieces) * share + per_week), 1, 20)
    )
    times, repairs, rates = queue.draw(dice, int(1.2 * count * per_week + 200))
    cuts = times.searchsorted(queue.duty_hours * np.arange(count + 1))
    breakdowns = list(zip(times.tolist(), repairs.tolist(), rates.tolist(), strict=True))
    pieces.sort(reverse=True)
    return [
        (
            [pieces[n] for n in np.flatnonzero(dice.random(len(pieces)) < share)],
            breakdowns[cuts[w] : cuts[w + 1]],
        )
        for w in range(count)
    ]


def _organise(plan: Plan, question: OrganisationQuestion, progress: Progress) -> Finding:
    queue = queues_of(plan, question.crew)[0]
    size, length, wage = queue.size, queue.duty_hours, queue.wage()
    if size < queue.fewest:
        raise PlanError(
            f"{queue.crew} cannot keep up with its breakdowns alone: that takes {queue.fewest} "
            "people."
        )
    weeks = _weeks(plan, queue)

    def costs(part: list[Week], people: int, restart: float | None = None) -> Values:
        """[week, (waiting, undone, wages)]"""
        progress.check(0.5, "Simulating")
        return np.column_stack(
            [work_weeks(part, length, people, restart), np.full(len(part), people * wage * length)]
        )

    def cheapest(tried: dict[str, Values]) -> dict[str, Values]:
        return dict(sorted(tried.items(), key=lambda each: each[1].sum())[:1])

    in_house: list[Week] = [
        ([p for p in pieces if not p.is_preventive], broken) for pieces, broken in weeks
    ]
    contracted = np.array([sum(p.hours for p in pieces if p.is_preventive) for pieces, _ in weeks])
    bill = np.outer(
        contracted * (1.5 * wage if question.contractor_rate is None else question.contractor_rate),
        [0, 0, 1],
    )
    freed = math.ceil(contracted.mean() / length)
    apart = [
        n
        for n in {queue.fewest, queue.best_size() - 1, queue.best_size()}
        if queue.fewest <= n < size
    ]
    options = {
        ONE_CREW: costs(weeks, size),
        "Interrupt planned work": costs(weeks, size, question.restart_hours),
        **cheapest(
            {
                f"Split: {n} on breakdowns": costs([([], b) for _, b in weeks], n)
                + costs([(p, []) for p, _ in weeks], size - n)
                for n in apart
            }
        ),
        **cheapest(
            {
                f"Contract out preventive, keep {n}": costs(in_house, n) + bill
                for n in {max(queue.fewest, size - cut) for cut in (freed, max(freed - 1, 0))}
            }
        ),
    }
    # Neighbouring weeks share a queue, so the confidence interval is over batches of them.
    totals = {
        name: each.sum(axis=1).reshape(_BATCHES, -1).mean(axis=1) for name, each in options.items()
    }
    results = sorted(
        ((name, mean_of(each), mean_of(each - totals[ONE_CREW])) for name, each in totals.items()),
        key=lambda r: r[1].value,
    )
    parts = {
        name: [mean_of(column.reshape(_BATCHES, -1).mean(axis=1)) for column in each.T]
        for name, each in options.items()
    }
    best, _, change = results[0]
    titles = ("Breakdowns waiting", "Planned work undone", "Wages and contractor")
    rows = [
        [name, *(each.shown(wording.money) for each in (*parts[name], total, against))]
        for name, total, against in results
    ]
    return Finding(
        f"Best for {queue.crew} is “{best}”: {change.shown(wording.money)} a week against one crew."
        if change.high < 0
        else f"For {queue.crew}, nothing is clearly better than one crew that takes breakdowns "
        "first.",
        {
            "crew": queue.crew,
            "options": [
                {"option": n, "cost_per_week": t.as_data(), "against_one_crew": a.as_data()}
                for n, t, a in results
            ],
        },
        [Table("Cost a week", ("", *titles, "Total", "Against one crew"), rows)],
        [
            bars(
                "Cost a week",
                "",
                [r[0] for r in results],
                {title: [parts[r[0]][p].value for r in results] for p, title in enumerate(titles)},
            )
        ],
        [
            *free_waiting(queue),
            "± is a 95% confidence interval. Planned work undone is priced at its deferral cost.",
            *["The crew is too small to split."] * (not apart),
        ],
    )


ORGANISATION = Study(
    "Which organisation?",
    "Simulates ways to share a crew between breakdowns and this plan's jobs. It reads "
    "Breakdowns and Rate/h.",
    _organise,
    OrganisationQuestion,
)
