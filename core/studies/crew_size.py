"""Crew size: wages against the cost of breakdowns waiting."""

import math
from collections import Counter
from collections.abc import Callable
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


def _with_rows(plan: Plan, queue: Queue, change: Callable[[Crew], Crew], new: list[Crew]) -> Plan:
    own = set(map(id, queue.shifts))
    return replace(plan, crews=(*(change(r) if id(r) in own else r for r in plan.crews), *new))


def _with_size(plan: Plan, queue: Queue, best: int) -> Plan:
    """Each shift gets so many, with its named people. One with planned work is never cut."""
    people = [row for row in queue.plan.row_of_person.values() if row in queue.shifts]
    named = Counter(row.timetable for row in people)

    def sized(row: Crew) -> Crew:
        least = (row.size or 0) * queue.has_planned_work
        return row.changed(size=max(best - named[row.timetable], least, 0))

    has_row = {row.timetable for row in plan.crews if row in queue.shifts}
    lacking = {row.timetable: row for row in queue.shifts if row.timetable not in has_row}
    new = (sized(row.changed(size=0)) for row in lacking.values())
    return _with_rows(plan, queue, sized, [row for row in new if row.size])


def _with_loading(plan: Plan, queue: Queue, percent: float) -> Plan:
    """People take the Loading of their crew's row, so a crew with none gets one of nobody."""
    has_row = any(row in queue.shifts for row in queue.plan.crews)
    new = [] if has_row else [queue.shifts[0].changed(size=0, loading_percent=percent)]
    return _with_rows(plan, queue, lambda row: row.changed(loading_percent=percent), new)


def _crew_size(plan: Plan, _: NoQuestion, progress: Progress) -> Finding:
    queues, notes, rows, owners, data = queues_of(plan), [], [], [], []
    resized = held = plan
    for number, queue in enumerate(queues):
        progress.check(number / len(queues), "Sizing crews")
        best, keeps_up = queue.best_size(), queue.size >= queue.fewest
        if not keeps_up:
            notes.append(
                f"{queue.crew} cannot keep up: breakdowns need {queue.load:.1f} people all the "
                f"time, and it has {queue.size}."
            )
        loading = max(2, math.floor(100 * (1 - queue.load / max(queue.size, 1))))
        resized, held = _with_size(resized, queue, best), _with_loading(held, queue, loading)
        if any(person.trade == queue.crew for person in plan.people):
            notes.append(
                f"{queue.crew} counts its People by their own trade. Setting the size adds "
                "unnamed heads to a shift that has too few, and takes no one off People."
            )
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
    proposals = [Proposal("Set the size", resized), Proposal("Hold hours free", held)]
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
