"""Dispatch: the order in which to take the emergencies that are waiting."""

import math
from dataclasses import dataclass
from datetime import datetime
from itertools import permutations

import numpy as np

from wrenchtime.core import wording
from wrenchtime.core.methods.weekly.baseline import moves_between, moves_in_words, repair
from wrenchtime.core.methods.weekly.emergencies import (
    Dispatched,
    at_starts,
    fixed_work,
    in_order,
    stakes_of,
)
from wrenchtime.core.plan.columns import Record
from wrenchtime.core.plan.dates import short_moment
from wrenchtime.core.plan.edits import with_jobs_changed
from wrenchtime.core.plan.horizon import horizon_of
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.records import JobType
from wrenchtime.core.progress import Progress
from wrenchtime.core.scheduling.explanations.reasons import why_left_out
from wrenchtime.core.scheduling.model.occupancy import Occupancy
from wrenchtime.core.scheduling.model.step_model import Task
from wrenchtime.core.scheduling.outcome import Outcome, assess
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
ALL_ORDERS, AS_SCHEDULED = "Best of all orders", "As scheduled"


@dataclass(frozen=True)
class DispatchQuestion(Record):
    now: datetime | None = now_column()
    seconds: float = seconds_column(2, "For mending the rest of the schedule.")


def _by_rule(fixed: Occupancy, waiting: list[Task], progress: Progress) -> dict[str, Dispatched]:
    """The cheapest first."""
    from wrenchtime.core.methods.queues.priority_queue import RATIO, RULES, play

    hours = np.array([task.job.hours_left for task in waiting], float)
    stakes, results = np.array(stakes_of(fixed.model, waiting), float), {}
    for rule in sorted(range(len(RULES)), key=lambda rule: rule != RATIO):
        progress.check(0, "Trying the rules")
        order = play(rule, 1, 0 * hours, hours, stakes)[1]
        results[RULES[rule]] = in_order(fixed, [waiting[place] for place in order])
    if len(waiting) <= _MOST_ENUMERATED:
        every = []
        for number, each in enumerate(permutations(waiting)):
            progress.check(number / math.factorial(len(waiting)), "Trying every order")
            every.append(in_order(fixed, each))
        results[ALL_ORDERS] = min(every, key=lambda result: result.cost)
    return dict(sorted(results.items(), key=lambda item: round(item[1].cost, 6)))


def _who(task: Task) -> str:
    return wording.listed([wording.people(n.people, n.crew) for n in task.job.needs]) or "Anyone"


def _names(result: Dispatched) -> list[str]:
    return [task.name for task in result.queue]


def _tables(plan: Plan, results: dict[str, Dispatched]) -> list[Table]:
    best, moment = next(iter(results.values())), horizon_of(plan).moment
    queue = [
        [
            short_moment(moment(best.starts[task])),
            _who(task),
            task.name,
            task.job.description,
            plan.asset_title(task.job.asset),
            *map(wording.money, (best.waiting[task], best.downtime[task])),
        ]
        for task in best.queue
    ]
    others = [
        [
            rule,
            *map(wording.money, (each.cost, sum(each.downtime.values()), each.cost - best.cost)),
            ", ".join(_names(each)),
        ]
        for rule, each in results.items()
    ]
    headers = "Start", "Who", "Job", "Description", "Asset", "Waiting and late", "Downtime"
    return [
        Table("Who goes where", headers, queue),
        Table("Other orders", ("Rule", "Cost", "Of that, downtime", "Dearer by", "Order"), others),
    ]


def _strip(plan: Plan, best: Dispatched, now: datetime) -> Strip:
    horizon = horizon_of(plan)
    first, hours = horizon.step_up(now), horizon.step_hours
    blocks = [
        Block(row, (start - first) * hours, (task.end(start) - first) * hours, _who(task))
        for row, task in enumerate(best.queue)
        for start in [best.starts[task]]
    ]
    titles = [task.job.description or task.name for task in best.queue]
    return Strip(f"From {short_moment(now)}", "", titles, blocks, dates=Dates(now))


def _pinned(plan: Plan, result: Dispatched) -> Plan:
    moment = horizon_of(plan).moment
    return with_jobs_changed(
        plan, {t.name: {"pinned_start": moment(result.starts[t])} for t in result.queue}
    )


def _loss_by_going_first(
    booked: Dispatched, before: Outcome, first: Dispatched, after: Plan
) -> float:
    """0 unless the schedule has them all, and loses more by it than they cost there altogether."""
    if before.breaches or len(booked.queue) < len(booked.starts):
        return 0
    # A schedule's total has only the downtime of the repairs, and not that of the wait for them.
    loss = (
        assess(after).total
        - before.total
        + sum(first.downtime.values())
        - sum(booked.downtime.values())
    )
    return loss if loss > booked.cost else 0


def _dispatch(given: Plan, question: DispatchQuestion, progress: Progress) -> Finding:
    plan = at_now(given, question.now)
    horizon, now = horizon_of(plan), plan.settings.now or datetime.min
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
        if t.is_break_in
        and t.pin is None
        and not t.in_progress
        and t.release <= horizon.step_up(now)
    ]
    if not waiting:
        raise PlanError(
            f"No emergency is waiting on {short_moment(now)}. A job counts if its Type is "
            "Emergency and it has not begun."
        )
    waiting.sort(key=lambda task: (task.release, task.row_index))
    fixed = fixed_work(outcome, waiting)
    results = _by_rule(fixed, waiting, progress)
    best = next(iter(results.values()))
    after = _pinned(plan, best)
    if after != given or assess(after).breaches:  # Or it is in the schedule already.
        after = repair(after, question.seconds, progress).plan
    progress.check(1, "")
    booked = at_starts(outcome.model, {task: outcome.starts[task.index] for task in waiting})
    proposals = [Proposal("dispatch", after)]
    if loss := _loss_by_going_first(booked, outcome, best, after):
        proposals = [
            Proposal("dispatch", _pinned(plan, booked), AS_SCHEDULED),
            Proposal("Emergencies first", after),
        ]
        results, best, after = {AS_SCHEDULED: booked} | results, booked, proposals[0].plan
    queue, downtime = best.queue, sum(best.downtime.values())
    moves = [
        m for m in moves_between(plan, plan.schedule, after.schedule) if m.job not in _names(best)
    ]
    notes = [
        f"{t.name} cannot be done: {why_left_out(fixed, t)}." for t in waiting if t not in queue
    ]
    if loss:
        notes.append(
            f"They stay as scheduled: going first would cost {wording.money(loss)} more in all."
        )
    if moves and plan.schedule:
        totals = " to ".join(wording.money(assess(each).total) for each in (given, after))
        noun = outcome.model.total_noun
        notes.append(f"Other work: {moves_in_words(moves)}. The whole {noun} goes from {totals}.")
    return Finding(
        f"Next: {_who(queue[0])} to {queue[0].name} {queue[0].job.description}".rstrip()
        + f". This order costs {wording.money(best.cost)}"
        + f", with {wording.money(downtime)} of downtime until all is mended" * bool(downtime)
        + "."
        if queue
        else "None of the emergencies can be done in this horizon.",
        {
            "order": _names(best),
            "cost": round(best.cost, 2),
            "downtime": round(downtime, 2),
            "rules": [
                {"rule": rule, "order": _names(each), "cost": round(each.cost, 2)}
                for rule, each in results.items()
            ],
        },
        [*_tables(plan, results), moves_table(plan, moves)],
        [_strip(plan, best, now)] * bool(queue),
        notes,
        proposals,
    )


DISPATCH = Study(
    "Puts the emergencies that are waiting in the cheapest order, ahead of planned work. One "
    "that stops its asset costs that asset's downtime until it is mended.",
    _dispatch,
    DispatchQuestion,
    "Put in the schedule",
    prices_jobs=True,
)
