"""Crew size: wages against the cost of breakdowns waiting."""

import math
from typing import Any

from wrenchtime.core import wording
from wrenchtime.core.methods.queues.breakdown_queue import Queue, free_waiting, queues_of
from wrenchtime.core.methods.queues.crew_shifts import Shifts
from wrenchtime.core.plan.plan import Plan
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

_MOST_ROUNDS = 20
_MOST_CREWS_TOLD = 3


def _sizes(queue: Queue) -> range:
    return range(max(queue.fewest, queue.best_size - 5), queue.best_size + 4)


def _picture(queue: Queue) -> list[Picture]:
    sizes = list(_sizes(queue))
    series = [
        Series("Total", sizes, [queue.cost(people) for people in sizes]),
        Series("Wages", sizes, [people * queue.shifts.wage for people in sizes]),
        Series("Waiting", sizes, [queue.waiting_cost(people) for people in sizes]),
    ]
    ticks = [(people, str(people)) for people in sizes]
    return [
        Chart(
            queue.crew,
            "People on breakdowns",
            "Cost per hour on duty",
            series,
            [Mark("Best", queue.best_size)],
            x_ticks=ticks,
        )
    ]


def _resized(plan: Plan, queue: Queue) -> tuple[Plan, Queue]:
    """The plan with the best number on duty, and the queue whose best that is.

    Other heads have another mean wage, and so perhaps another best. This goes on until the rows
    come round again and takes the largest crew of that round, so a second run stays there.
    """
    may_cut = queue.has_waiting_cost and not queue.has_planned_work
    steps, asked = list[tuple[Plan, Queue]](), Queue(plan, queue.crew, queue.kinds)
    for _ in range(_MOST_ROUNDS):
        plan = asked.shifts.with_people_on_duty(asked.best_size, may_cut=may_cut)
        seen = [each.crews for each, _ in steps]
        steps.append((plan, asked))
        if plan.crews in seen:
            steps = steps[seen.index(plan.crews) + 1 :]
            break
        asked = Queue(plan, queue.crew, queue.kinds)
    plan, asked = max(steps, key=lambda step: step[1].best_size)
    return plan, queue if queue.best_size == asked.best_size else asked


def _loading(plan: Plan, queue: Queue) -> int:
    heads = max(Shifts(plan, queue.crew).mean_heads, queue.load)
    return max(2, math.floor(100 * (1 - queue.load / heads) + 1e-9))


def _held(plan: Plan, queues: list[Queue]) -> Plan:
    for queue in queues:
        plan = Shifts(plan, queue.crew).with_loading(_loading(plan, queue))
    return plan


def _change(queue: Queue, applied: Plan) -> str:
    """What Apply does to one crew, to follow the word Apply. Empty for nothing."""
    before, after = queue.shifts, Shifts(applied, queue.crew)
    moves = [
        f"from {heads:,} to {after.staff[name]:,}" + f" on {name}" * bool(name)
        for name, heads in before.staff.items()
        if heads != after.staff[name]
    ]
    parts = [f"takes {queue.crew} {wording.listed(moves)}"] * bool(moves)
    loadings = [{row.loading_percent for row in each.rows} for each in (before, after)]
    if queue.has_planned_work and loadings[0] != loadings[1]:
        whose = "its" if moves else f"{queue.crew}'s"
        parts.append(f"sets {whose} Loading to {_loading(applied, queue)}%")
    return " and ".join(parts)


def _kept(priced: list[Queue], applied: Plan) -> list[str]:
    """A sentence for each reason that more than the best are on duty after Apply."""
    crews: dict[str, list[str]] = {}
    for queue in priced:
        after = Shifts(applied, queue.crew)
        if (most := int(after.heads(after.staff).max())) <= queue.best_size:
            continue
        if queue.has_planned_work:
            why = "there is planned work too"
        elif not queue.has_waiting_cost:
            why = "nobody is cut while waiting has no cost"
        elif after.heads(after.staff - after.unnamed).max() > queue.best_size:
            why = "no one is taken off People"
        else:
            why = "shifts overlap"
        crews.setdefault(why, []).append(wording.people(most, queue.crew))
    return [
        f"Up to {wording.listed(own, len(own))} will be there, since {why}."
        for why, own in crews.items()
    ]


def _rows(today: Queue, queue: Queue) -> list[list[str]]:
    rows = []
    for people in sorted({*_sizes(queue), today.size}):
        tags = ", ".join(
            ["best"] * (people == queue.best_size) + ["today"] * (people == today.size)
        )
        if people < queue.fewest:
            rows.append([queue.crew, str(people), "", "", "", f"{tags}: cannot keep up"])
            continue
        wait, chance = wording.hours(queue.wait(people)), f"{queue.chance_of_queue(people):.1%}"
        rows.append([queue.crew, str(people), wait, chance, f"{queue.cost(people):,.2f}", tags])
    return rows


def _data(today: Queue, queue: Queue, applied: Plan) -> dict[str, Any]:
    return {
        "crew": queue.crew,
        "best_size": queue.best_size,
        "cost_per_hour": queue.cost(queue.best_size),
        "size": today.size,
        "keeps_up": today.keeps_up,
        "loading_percent": _loading(today.plan, today),
        "wage": queue.shifts.wage,
        "applied": {
            "heads": dict(Shifts(applied, queue.crew).staff),
            "loading_percent": _loading(applied, today) if today.has_planned_work else None,
        },
        "sizes": [
            {
                "size": n,
                "wait": queue.wait(n),
                "chance_of_queue": queue.chance_of_queue(n),
                "cost_per_hour": queue.cost(n),
            }
            for n in _sizes(queue)
        ],
    }


def _proposals(plan: Plan, queues: list[Queue], resized: Plan, applied: Plan) -> list[Proposal]:
    size, held = Proposal("Set the size", resized), Proposal("Hold hours free", _held(plan, queues))
    if held.plan == applied:
        return [held, size]
    both = Proposal("Set the size and hold hours free", applied)
    return [size, held] if resized == applied else [both, size, held]


def _crew_size(plan: Plan, _: NoQuestion, progress: Progress) -> Finding:
    queues, resized, priced = queues_of(plan), plan, list[Queue]()
    for number, queue in enumerate(queues):
        progress.check(number / len(queues), "Sizing crews")
        resized, settled = _resized(resized, queue)
        priced.append(settled)
    applied = _held(resized, [queue for queue in queues if queue.has_planned_work])
    pairs = list(zip(queues, priced, strict=True))
    changes = list(filter(None, (_change(queue, applied) for queue in queues)))
    told, rest = changes[:_MOST_CREWS_TOLD], changes[_MOST_CREWS_TOLD:]
    told += [f"changes {wording.counted(len(rest), 'other crew')}"] * bool(rest)
    sentences = [
        "For breakdowns, have "
        + wording.listed([wording.people(q.best_size, q.crew) for q in priced], len(priced))
        + " on duty.",
        *_kept(priced, applied),
        f"Apply {wording.listed(told, len(told)) or 'changes nothing'}.",
    ]
    notes = [
        f"{queue.crew} cannot keep up: breakdowns need {queue.load:,.1f} people all the time, and "
        f"it has {queue.shifts.mean_heads:,.1f}."
        for queue in queues
        if not queue.keeps_up
    ]
    notes += [f"Apply also {wording.listed(rest, len(rest))}."] * bool(rest)
    if any(queue.has_planned_work for queue in queues):
        notes.append(
            "The table is for breakdowns alone. Loading keeps the hours of their repairs free of "
            "planned work; Crew organisation weighs the two together."
        )
    rows = [(row, queue) for today, queue in pairs for row in _rows(today, queue)]
    return Finding(
        " ".join(sentences),
        {"crews": [_data(today, queue, applied) for today, queue in pairs]},
        [
            Table(
                "By size",
                ("Crew", "People", "Mean wait", "Chance of a queue", "Cost per hour", ""),
                [row for row, _ in rows],
                lambda row: _picture(rows[row][1]),
            )
        ],
        notes=free_waiting(*queues) + notes,
        proposals=_proposals(plan, queues, resized, applied),
    )


CREW_SIZE = Study(
    "Weighs wages against the cost of breakdowns that wait. It reads Breakdowns and each crew's "
    "Rate/h.",
    _crew_size,
    NoQuestion,
    "Apply",
    True,
)
