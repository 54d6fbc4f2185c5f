"""Crew size: wages against the cost of breakdowns waiting."""

import math
from dataclasses import replace

from wrenchtime.core import wording
from wrenchtime.core.methods.queues.breakdown_queue import Queue, free_waiting, queues_of
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.records import Crew
from wrenchtime.core.progress import Progress
from wrenchtime.core.studies.common.study import (
    Chart,
    Finding,
    Mark,
    NoQuestion,
    Picture,
    Proposal,
    Series,
    Study,
    Table,
)


def _sizes(queue: Queue) -> range:
    return range(max(queue.fewest, queue.best_size() - 5), queue.best_size() + 4)


def _cost(queue: Queue, people: int) -> float:
    return people * queue.wage() + queue.waiting_cost(people)


def _picture(queue: Queue) -> list[Picture]:
    sizes = list(_sizes(queue))
    series = [
        Series("Total", sizes, [_cost(queue, people) for people in sizes]),
        Series("Wages", sizes, [people * queue.wage() for people in sizes]),
        Series("Waiting", sizes, [queue.waiting_cost(people) for people in sizes]),
    ]
    ticks = [(people, str(people)) for people in sizes]
    return [
        Chart(
            queue.crew,
            "People on breakdowns",
            "Cost per hour on duty",
            series,
            [Mark("Best", queue.best_size())],
            x_ticks=ticks,
        )
    ]


def _crew_size(plan: Plan, _: NoQuestion, progress: Progress) -> Finding:
    queues, notes, rows, owners, data = queues_of(plan), [], [], [], []
    resized: dict[int, Crew] = {}
    held: dict[int, Crew] = {}
    for number, queue in enumerate(queues):
        progress.check(number / len(queues), "Sizing crews")
        best, keeps_up = queue.best_size(), queue.size >= queue.fewest
        if not keeps_up:
            notes.append(
                f"{queue.crew} cannot keep up: breakdowns need {queue.load:.1f} people all the "
                f"time, and it has {queue.size}."
            )
        loading = max(2, math.floor(100 * (1 - queue.load / max(queue.size, 1))))
        # A crew that also does planned work is never cut to fit its breakdowns.
        for row in queue.shifts:
            resized[id(row)] = row.changed(
                size=max(best, row.size or 0) if queue.has_planned_work else best
            )
            held[id(row)] = row.changed(loading_percent=loading)
        sizes = [
            {
                "size": n,
                "wait": queue.wait(n),
                "chance_of_queue": queue.chance_of_queue(n),
                "cost_per_hour": _cost(queue, n),
            }
            for n in _sizes(queue)
        ]
        data.append(
            {
                "crew": queue.crew,
                "best_size": best,
                "cost_per_hour": _cost(queue, best),
                "size": queue.size,
                "keeps_up": keeps_up,
                "loading_percent": loading,
                "sizes": sizes,
            }
        )
        for people in sorted({*_sizes(queue), queue.size}):
            tags = ", ".join(["best"] * (people == best) + ["today"] * (people == queue.size))
            figures = [
                wording.hours(queue.wait(people)),
                f"{queue.chance_of_queue(people):.1%}",
                f"{_cost(queue, people):,.2f}",
            ]
            rows.append(
                [
                    queue.crew,
                    str(people),
                    *(figures if people >= queue.fewest else ["", "", ""]),
                    tags + ": cannot keep up" * (people < queue.fewest),
                ]
            )
            owners.append(queue)
    is_shared = any(queue.has_planned_work for queue in queues)
    if is_shared:
        notes.append(
            "These are people for breakdowns alone. Holding hours free sets each crew's Loading "
            "to leave room for them."
        )
    proposals = [
        Proposal(name, replace(plan, crews=tuple(changed.get(id(row), row) for row in plan.crews)))
        for name, changed in (("Set the size", resized), ("Hold hours free", held))
    ]
    return Finding(
        "For breakdowns, have "
        + wording.listed([wording.people(q.best_size(), q.crew) for q in queues], 6)
        + " on duty.",
        {"crews": data},
        [
            Table(
                "By size",
                ("Crew", "People", "Mean wait", "Chance of a queue", "Cost per hour", ""),
                rows,
                lambda row: _picture(owners[row]),
            )
        ],
        notes=free_waiting(*queues) + notes,
        proposals=proposals[::-1]
        if is_shared and all(each["keeps_up"] for each in data)
        else proposals,
    )


CREW_SIZE = Study(
    "Weighs wages against the cost of breakdowns that wait. It reads Breakdowns and each crew's "
    "Rate/h.",
    _crew_size,
    NoQuestion,
    "Apply",
    True,
)
