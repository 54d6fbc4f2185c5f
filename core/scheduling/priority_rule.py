"""Today's practice, and the baseline for savings: work down the list by priority number."""

import math
from collections.abc import Iterator, Sequence

from wrenchtime.core.scheduling.model.details import NO_DETAILS, Details
from wrenchtime.core.scheduling.model.occupancy import Occupancy
from wrenchtime.core.scheduling.model.step_model import LEFT_OUT, Model, Task

_MOST_PUSHES = 24


def by_priority(
    model: Model,
    kept: Sequence[int] = (),
    details: Details = NO_DETAILS,
    not_before: int = 0,
    *,
    may_lack_work: bool = False,
) -> Occupancy:
    """Pins, then required jobs, then by Priority and Due: each at its earliest start.

    With `kept`, that schedule is mended instead: each job that still fits keeps its start, and
    the rule places the others and any that are required, from `not_before` on. `may_lack_work`
    keeps a job even where its set-up finds no room to go up or come down.
    """
    ranked = sorted(model.tasks, key=_urgency)
    occupancy = Occupancy(model, details=details)
    if kept and model.has_setup_work:
        _keep_stretches(occupancy, ranked, kept)
        while at_fault := _at_fault(occupancy, may_lack_work=may_lack_work):
            occupancy.move_all((task, LEFT_OUT) for task in occupancy.with_followers(at_fault))
    else:
        occupancy.move_all((task, task.pin) for task in model.tasks if task.pin is not None)
    _place_earliest(occupancy, [task for task in ranked if task.rushed])
    if kept:
        _keep(occupancy, ranked, kept)
    occupancy.forget_details()
    wanted = [t for t in ranked if not kept or t.must_be_placed or kept[t.index] != LEFT_OUT]
    _place_earliest(occupancy, wanted, not_before)
    return occupancy


def _keep(occupancy: Occupancy, ranked: list[Task], kept: Sequence[int]) -> None:
    """Jobs that still have their own people go first, so that what a change upsets gives way."""
    for is_last in (False, True) if occupancy.roster else (True,):
        for task in _predecessors_first(occupancy.model, ranked):
            start = kept[task.index]
            if start == LEFT_OUT or occupancy.is_placed(task):
                continue
            may_push = is_last and bool(occupancy.roster)
            if start in occupancy.fitting(task, may_push=may_push).starts:
                with occupancy.journal.trial() as trial:
                    occupancy.settle(task, start, may_push=may_push)
                    trial.is_kept = (
                        is_last or task.must_be_placed or occupancy.roster.is_as_named(task)
                    )


def _keep_stretches(occupancy: Occupancy, ranked: list[Task], kept: Sequence[int]) -> None:
    """Place the pins, and the jobs under set-ups all at once: one by one they would not join up."""
    model = occupancy.model
    counted = Occupancy(model.by_heads_alone(), model.pinned_starts)
    _place_earliest(counted, [task for task in ranked if task.rushed])
    _keep(counted, [task for task in ranked if task.setups], kept)
    occupancy.move_all((task, counted.starts[task.index]) for task in counted.placed())


def _at_fault(occupancy: Occupancy, *, may_lack_work: bool) -> list[Task]:
    """Jobs whose going would leave fewer seats empty, and less set-up work without a place."""
    blamed = [task for task in occupancy.roster.short_tasks() if task.index != LEFT_OUT]
    for stretch, way, task in occupancy.stretches.faults(range(len(occupancy.model.setups))):
        if way is None or not may_lack_work:
            others = [each for each in stretch.jobs if each.pin is None]
            blamed += [task] if task.pin is None else others[:1]
    return [task for task in blamed if task.pin is None]


def in_priority_order(model: Model) -> Iterator[Task]:
    """Rushed jobs first, and each job after those that it follows."""
    ranked = sorted(model.tasks, key=lambda task: (not task.rushed, _urgency(task)))
    return _predecessors_first(model, ranked)


def _urgency(task: Task) -> tuple[float, ...]:
    due = math.inf if task.due is None else task.due
    return (
        not task.in_progress,
        not task.holds_up_pin,
        not task.required,
        task.rank,
        due,
        task.row_index,
    )


def place_first(occupancy: Occupancy, task: Task, not_before: int = 0) -> None:
    """At its earliest start, if it has one.

    Other jobs change hands for an emergency to start sooner, or for a required job to start at all.
    """

    def settles(*, may_push: bool) -> bool:
        starts = occupancy.fitting(task, may_push=may_push).starts
        starts = starts[starts >= not_before][: _MOST_PUSHES if may_push else None]
        return any(occupancy.settle(task, int(start), may_push=may_push) for start in starts)

    if occupancy.roster and task.is_break_in and settles(may_push=True):
        return
    if not settles(may_push=False) and occupancy.roster and task.must_be_placed:
        settles(may_push=True)


def _place_earliest(occupancy: Occupancy, ranked: list[Task], not_before: int = 0) -> None:
    for task in _predecessors_first(occupancy.model, ranked):
        if not occupancy.is_placed(task):
            place_first(occupancy, task, not_before)


def _predecessors_first(model: Model, ranked: list[Task]) -> Iterator[Task]:
    given: set[int] = set()
    pending = ranked[::-1]
    while pending:
        task = pending.pop()
        links = (link for link in task.follows if not link.is_optional)
        waits_for = [model.tasks[link.before] for link in links if link.before not in given]
        if waits_for:
            pending += [task, *sorted(waits_for, key=_urgency, reverse=True)]
        elif task.index not in given:
            given.add(task.index)
            yield task
