"""Break-in and Dispatch: emergencies go into a week that is under way."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import permutations

import numpy as np

from wrenchtime.core import wording
from wrenchtime.core.plan.columns import Record, column
from wrenchtime.core.plan.dates import short_moment
from wrenchtime.core.plan.edits import unused_id, with_bookings, with_jobs_changed
from wrenchtime.core.plan.horizon import horizon_of, with_horizon_written
from wrenchtime.core.plan.kinds import Hours, Number, Reference, Text, YesNo
from wrenchtime.core.plan.needs_and_links import Need, Needs
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.records import Booking, Job, JobType
from wrenchtime.core.progress import Progress
from wrenchtime.core.scheduling.explanations.reasons import why_left_out
from wrenchtime.core.scheduling.model.occupancy import Occupancy
from wrenchtime.core.scheduling.model.step_model import LEFT_OUT, Task
from wrenchtime.core.scheduling.outcome import Outcome, assess
from wrenchtime.core.scheduling.rules.prices import PART_TITLES, own_cost
from wrenchtime.core.studies.common.now import now_column, step_of_now
from wrenchtime.core.studies.common.study import Block, Finding, Proposal, Strip, Study, Table, bars
from wrenchtime.core.studies.next_week import progress_by
from wrenchtime.core.studies.repair import (
    moves_between,
    moves_table,
    repair,
    seconds_column,
)

_MOST_ENUMERATED = 6
ALL_ORDERS = "Best of all orders"


@dataclass(frozen=True)
class BreakInQuestion(Record):
    description: str = column("What", Text(), "What has happened.", "")
    hours: float | None = column(
        "Duration (h)", Hours(above_zero=True), "The repair.", required=True
    )
    needs: tuple[Need, ...] = column("Needs", Needs(), "Such as Mechanic 2.", ())
    asset: str = column(
        "Asset", Reference("Assets", must_exist=False), "It is down until mended.", ""
    )
    now: datetime | None = now_column()
    waiting_cost: float | None = column("Waiting cost/h", Number(), "Blank is as for priority 1.")
    interrupt: bool = column(
        "May interrupt work in progress", YesNo(), "Only jobs that can pause.", False
    )
    seconds: float = seconds_column(2)


@dataclass(frozen=True)
class DispatchQuestion(Record):
    now: datetime | None = now_column()
    seconds: float = seconds_column(2, "For mending the rest of the schedule.")


def _at_now(plan: Plan, now: datetime | None) -> Plan:
    plan = with_horizon_written(plan)
    return plan.with_settings(now=horizon_of(plan).moment(step_of_now(plan, now)))


def _fixed_work(outcome: Outcome, emergencies: Sequence[Task]) -> Occupancy:
    """What emergencies cannot push aside: work begun or pinned, and what they themselves follow."""
    needed = {tie.before for task in emergencies for tie in task.follows}
    occupancy = Occupancy(outcome.model)
    for task in outcome.occupancy.placed():
        if task not in emergencies and (
            task.pin is not None or task.in_progress or task.index in needed
        ):
            occupancy.move(task, outcome.starts[task.index])
    return occupancy


def _first_start(occupancy: Occupancy, task: Task) -> int:
    starts = occupancy.fitting(task).starts
    return int(starts[0]) if len(starts) else LEFT_OUT


def _to_interrupt(fixed: Occupancy, task: Task, now: int) -> list[Task]:
    """The least urgent jobs in progress that have to stop for the emergency to start soonest."""
    running = [
        other
        for other in fixed.placed()
        if fixed.starts[other.index] <= now < fixed.ends[other.index]
        and (other.in_progress or fixed.starts[other.index] < now)
        and other.can_pause
        and not other.is_break_in
    ]
    with fixed.trying((other, LEFT_OUT) for other in running):
        soonest = _first_start(fixed, task)
    for other in sorted(running, key=lambda other: other.rank):
        with fixed.trying((each, LEFT_OUT) for each in running if each is not other):
            if _first_start(fixed, task) == soonest:
                running.remove(other)
    return running


def _break_in(plan: Plan, question: BreakInQuestion, progress: Progress) -> Finding:
    plan = _at_now(plan, question.now)
    horizon, now = horizon_of(plan), plan.settings.now or datetime.min
    if (known := assess(plan)).model.tasks and not known.occupancy.placed():
        raise PlanError("There is no schedule to break into yet. Schedule first.")
    job = Job(
        unused_id(f"EM {now:%m%d-%H%M}", plan.job_named),
        question.description or "Emergency",
        JobType.EMERGENCY,
        question.asset,
        duration_hours=question.hours,
        needs=question.needs,
        stops_asset=bool(question.asset),
        release=now,
        priority=1,
        waiting_cost=question.waiting_cost,
    )
    added = assess(replace(plan, jobs=(*plan.jobs, job)))
    task = added.model.task_named[job.name]
    fixed = _fixed_work(added, [task])
    stopped = _to_interrupt(fixed, task, horizon.step_up(now)) if question.interrupt else []
    with fixed.trying((other, LEFT_OUT) for other in stopped):
        start = _first_start(fixed, task)
    if start == LEFT_OUT and not plan.settings.carry_over:
        found = _break_in(plan.with_settings(carry_over=True), question, progress)
        return replace(found, notes=["It runs past End, so Carry over is set.", *found.notes])
    if start == LEFT_OUT:
        raise PlanError(f"The emergency cannot be fitted in: it {why_left_out(fixed, task)}.")
    # What is left of an interrupted job goes on as soon as it can.
    changes = {
        other.name: progress_by(added, other.job, now) | {"pinned_start": None} for other in stopped
    }
    resumed = (
        Booking(other.name, horizon.moment(other.worked(horizon.step_up(now))[0]))
        for other in stopped
    )
    plan = with_bookings(with_jobs_changed(plan, changes), resumed)
    before = assess(plan)
    after = repair(
        replace(plan, jobs=(*plan.jobs, job.changed(pinned_start=horizon.moment(start)))),
        question.seconds,
        progress,
    )
    progress.check(1, "")
    moves = moves_between(plan, plan.schedule, after.plan.schedule)
    change = {PART_TITLES[part]: cost - before.parts[part] for part, cost in after.parts.items()}
    notes = [f"Interrupted: {wording.listed([other.name for other in stopped])}."] * bool(stopped)
    if plan.crews and not question.needs:
        notes.append("Needs is blank, so it takes nobody and waits for no shift.")
    notes.append(f"Now is set to {short_moment(now)}: what has begun by then stays where it is.")
    return Finding(
        f"{job.description} starts {short_moment(horizon.moment(start))}. "
        f"{wording.counted(len(moves), 'job')} moved; the {after.model.total_noun} changes by "
        f"{wording.signed_money(after.total - before.total)}.",
        {
            "job": job.name,
            "start": horizon.moment(start),
            "change": round(after.total - before.total, 2),
            "moved": [m._asdict() for m in moves],
            "interrupted": [t.name for t in stopped],
        },
        [moves_table(plan, moves)],
        [bars("What it costs", "Change in cost", list(change), {"": list(change.values())})],
        notes,
        [Proposal("break-in", after.plan)],
    )


def _in_order(fixed: Occupancy, order: Sequence[Task]) -> tuple[float, dict[Task, int]]:
    """What the emergencies cost if each in turn starts as soon as it can, and those starts."""
    starts: dict[Task, int] = {}
    for _ in range(2):  # The second pass is for those that follow a later one.
        for task in (task for task in order if not fixed.is_placed(task)):
            fixed.move(task, _first_start(fixed, task))
            starts[task] = fixed.starts[task.index]
    for task in order:
        fixed.move(task, LEFT_OUT)
    return sum(own_cost(task, start, fixed.model.steps) for task, start in starts.items()), starts


def _dispatch(plan: Plan, question: DispatchQuestion, progress: Progress) -> Finding:
    from wrenchtime.core.methods.queues.priority_queue import RATIO, RULES, play

    plan = _at_now(plan, question.now)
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
    fixed = _fixed_work(outcome, waiting)
    orders = {
        RULES[r]: [waiting[n] for n in play(r, 1, 0 * hours, hours, costs)[1]]
        for r in sorted(range(len(RULES)), key=lambda r: r != RATIO)
    }
    results = {rule: _in_order(fixed, order) for rule, order in orders.items()}
    if len(waiting) <= _MOST_ENUMERATED:
        for number, order in enumerate(permutations(waiting)):
            progress.check(number / math.factorial(len(waiting)), "Trying every order")
            results[ALL_ORDERS] = min(
                results.get(ALL_ORDERS, (math.inf, {})),
                _in_order(fixed, order),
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
                "Hours",
                [t.job.description or t.name for t in queue],
                blocks,
            )
        ]
        * bool(queue),
        [f"{t.name} cannot be done: {why_left_out(fixed, t)}." for t in waiting if t not in queue],
        [Proposal("dispatch", after.plan)],
    )


BREAK_IN = Study(
    "Break-in",
    "Adds an emergency at the first moment it can start, and mends the rest with as few moves "
    "as pay.",
    _break_in,
    BreakInQuestion,
    "Accept",
    prices_jobs=True,
)
DISPATCH = Study(
    "Dispatch",
    "Puts the emergencies that are waiting in the cheapest order, ahead of planned work.",
    _dispatch,
    DispatchQuestion,
    "Put in the schedule",
    prices_jobs=True,
)
