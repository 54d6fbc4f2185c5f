"""Dispatch: the order in which to take the emergencies that are waiting."""

import math
from dataclasses import dataclass
from datetime import datetime
from itertools import permutations

import numpy as np

from wrenchtime.core import wording
from wrenchtime.core.methods.weekly.baseline import moves_between, repair
from wrenchtime.core.methods.weekly.emergencies import cost_in_order, fixed_work
from wrenchtime.core.plan.columns import Record
from wrenchtime.core.plan.dates import short_moment
from wrenchtime.core.plan.edits import with_jobs_changed
from wrenchtime.core.plan.horizon import horizon_of
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.records import JobType
from wrenchtime.core.progress import Progress
from wrenchtime.core.scheduling.explanations.reasons import why_left_out
from wrenchtime.core.scheduling.model.step_model import LEFT_OUT, Task
from wrenchtime.core.scheduling.outcome import assess
from wrenchtime.core.studies.common.now import at_now
from wrenchtime.core.studies.common.question_columns import now_column, seconds_column
from wrenchtime.core.studies.common.schedule_tables import moves_table
from wrenchtime.core.studies.common.study import (
    Block,
    Dates,
    Finding,
    Proposal,
    Strip,
    Study,
    Table,
)

_MOST_ENUMERATED = 6
ALL_ORDERS = "Best of all orders"


@dataclass(frozen=True)
class DispatchQuestion(Record):
    now: datetime | None = now_column()
    seconds: float = seconds_column(2, "For mending the rest of the schedule.")


def _dispatch(plan: Plan, question: DispatchQuestion, progress: Progress) -> Finding:
    from wrenchtime.core.methods.queues.priority_queue import RATIO, RULES, play

    plan = at_now(plan, question.now)
    horizon, now = horizon_of(plan), plan.settings.now or datetime.min
    step = horizon.step_up(now)
    # One that was pinned for later is still waiting, and takes its turn with the others.
    unpinned = {
        j.name: {"pinned_start": None}
        for j in plan.jobs
        if j.type == JobType.EMERGENCY
        and j.pinned_start
        and j.pinned_start >= now >= (j.release or now)
    }
    outcome = assess(plan := with_jobs_changed(plan, unpinned))
    waiting = [
        t
        for t in outcome.model.tasks
        if t.is_break_in and t.pin is None and not t.in_progress and t.release <= step
    ]
    if not waiting:
        raise PlanError(
            f"No emergency is waiting on {short_moment(now)}. A job counts if its Type is "
            "Emergency and it has not begun."
        )
    waiting.sort(key=lambda task: (task.release, task.row_index))
    hours, costs = np.array([(task.job.hours_left, task.waiting_cost) for task in waiting], float).T
    fixed = fixed_work(outcome, waiting)
    orders = {
        RULES[r]: [waiting[n] for n in play(r, 1, 0 * hours, hours, costs)[1]]
        for r in sorted(range(len(RULES)), key=lambda r: r != RATIO)
    }
    results = {rule: cost_in_order(fixed, order) for rule, order in orders.items()}
    if len(waiting) <= _MOST_ENUMERATED:
        for number, order in enumerate(permutations(waiting)):
            progress.check(number / math.factorial(len(waiting)), "Trying every order")
            results[ALL_ORDERS] = min(
                results.get(ALL_ORDERS, (math.inf, {})),
                cost_in_order(fixed, order),
                key=lambda each: each[0],
            )
    ranked = sorted(results, key=lambda rule: round(results[rule][0], 6))
    cost, starts = results[ranked[0]]

    def turns(starts: dict[Task, int]) -> list[Task]:
        return sorted((task for task in starts if starts[task] != LEFT_OUT), key=starts.__getitem__)

    queue = turns(starts)
    after = repair(
        with_jobs_changed(
            plan, {t.name: {"pinned_start": horizon.moment(starts[t])} for t in queue}
        ),
        question.seconds,
        progress,
    )
    progress.check(1, "")
    crews = {
        t: wording.listed([wording.people(n.people, n.crew) for n in t.job.needs]) or "Anyone"
        for t in queue
    }
    blocks = [
        Block(
            row,
            (starts[t] - step) * horizon.step_hours,
            (t.end(starts[t]) - step) * horizon.step_hours,
            crews[t],
        )
        for row, t in enumerate(queue)
    ]
    names = {rule: [task.name for task in turns(results[rule][1])] for rule in ranked}
    return Finding(
        f"Next: {crews[queue[0]]} to {queue[0].name} {queue[0].job.description}".rstrip()
        + f". This order costs {wording.money(cost)}."
        if queue
        else "None of the emergencies can be done in this horizon.",
        {
            "order": names[ranked[0]],
            "cost": round(cost, 2),
            "rules": [
                {"rule": r, "order": names[r], "cost": round(results[r][0], 2)} for r in ranked
            ],
        },
        [
            Table(
                "Who goes where",
                ("Start", "Who", "Job", "Description", "Asset"),
                [
                    [
                        short_moment(horizon.moment(starts[t])),
                        crews[t],
                        t.name,
                        t.job.description,
                        plan.asset_title(t.job.asset),
                    ]
                    for t in queue
                ],
            ),
            Table(
                "Other orders",
                ("Rule", "Cost", "More", "Order"),
                [
                    [
                        r,
                        wording.money(results[r][0]),
                        wording.money(results[r][0] - cost),
                        ", ".join(names[r]),
                    ]
                    for r in ranked
                ],
            ),
            moves_table(
                plan,
                [
                    move
                    for move in moves_between(plan, plan.schedule, after.plan.schedule)
                    if move.job not in names[ranked[0]]
                ],
            ),
        ],
        [
            Strip(
                f"From {short_moment(now)}",
                "",
                [t.job.description or t.name for t in queue],
                blocks,
                dates=Dates(now),
            )
        ]
        * bool(queue),
        [f"{t.name} cannot be done: {why_left_out(fixed, t)}." for t in waiting if t not in queue],
        [Proposal("dispatch", after.plan)],
    )


DISPATCH = Study(
    "Puts the emergencies that are waiting in the cheapest order, ahead of planned work.",
    _dispatch,
    DispatchQuestion,
    "Put in the schedule",
    prices_jobs=True,
)
