"""The exact method on a whole plan: whether it is small enough, and what it then proves."""

import math
import time

from wrenchtime.core import wording
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.progress import CancelledError, Progress
from wrenchtime.core.scheduling.goal import Goal
from wrenchtime.core.scheduling.model.details import Schedule
from wrenchtime.core.scheduling.model.occupancy import Occupancy
from wrenchtime.core.scheduling.model.step_model import LEFT_OUT, Task
from wrenchtime.core.scheduling.priority_rule import by_priority
from wrenchtime.core.scheduling.rules.prices import charges, own_cost

# Terms in the model. Its memory and the time to build it grow with them.
MOST_ENTRIES = 600_000
# Only a plan this small is tried for a proof unasked, since a failed try takes time from the
# search.
_PROVABLE_JOBS, _PROVABLE_ENTRIES = 14, 6000


def _entries(goal: Goal) -> int:
    """Roughly how many terms the exact model would have."""
    model, entries = goal.model, 0
    for task in model.tasks:
        starts = len(task.openings().starts) if task.pin is None else 0
        held = sum(task.length + model.setups[setup].stays_up for setup in task.setups)
        entries += starts * (
            1 + task.length * (len(task.needs) + task.stops) + held + starts * len(task.follows)
        )
    return entries


def is_provable(goal: Goal) -> bool:
    return (
        goal.is_only_the_objective
        and not goal.model.has_setup_work
        and len(goal.model.tasks) <= _PROVABLE_JOBS
        and _entries(goal) <= _PROVABLE_ENTRIES
    )


def refuse_if_beyond_it(goal: Goal) -> None:
    if goal.model.has_setup_work:
        raise PlanError(
            "The exact method does not put set-ups up or take them down. Use the method best, or "
            "say no to Set-ups take time."
        )
    if (entries := _entries(goal)) > MOST_ENTRIES:
        raise PlanError(
            "This plan is too large for the exact method: "
            f"{wording.counted(len(goal.model.tasks), 'job')} make "
            f"about {entries:,} terms, and it takes {MOST_ENTRIES:,}. Use the method best, or a "
            "shorter horizon."
        )


def solve_exactly(
    goal: Goal, known: Schedule, seconds: float, progress: Progress
) -> tuple[Schedule, float | None]:
    """The best schedule found from a workable one, and a bound on the objective if one holds.

    The model only counts heads. Where that will not do its answer is mended, and its bound holds.
    """
    from wrenchtime.core.scheduling.exact.time_indexed_milp import ExactModel

    model, deadline = goal.model, time.perf_counter() + seconds
    choices: dict[Task, list[int]] = {
        t: [] if t.is_barred else t.openings().starts.tolist() for t in model.tasks if t.pin is None
    }
    try:
        exact = ExactModel(goal, known.starts, choices, progress)
    except CancelledError:
        return known, None
    progress.on_report(0, "Solving exactly")
    starts, solved = exact.solve(deadline - time.perf_counter())
    found = by_priority(model, starts).schedule if model.by_name else Schedule(starts)
    best = min(found, known, key=lambda each: goal.score(*each))
    fewest_missing = sum(t.must_be_placed and starts[t.index] == LEFT_OUT for t in model.tasks)
    score = goal.score(*best)
    is_comparable = goal.is_only_the_objective and score.required_left_out <= fewest_missing
    if not is_comparable or not math.isfinite(solved.bound):
        return best, None
    if goal.wants_finish:
        return best, math.ceil(solved.bound - 1e-6) * model.horizon.step_hours
    # The model's prices may differ from the objective by a constant, which this schedule reveals.
    shared = (
        c.amount
        for c in charges(Occupancy(model, *best), model.tasks)
        if c.part in ("downtime", "setups", "extra")
    )
    in_model = sum(shared) + sum(
        own_cost(task, best.starts[task.index], model.steps) for task in model.tasks
    )
    return best, max(0.0, score.cost - max(0.0, in_model - solved.bound))
