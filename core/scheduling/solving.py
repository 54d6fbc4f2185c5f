"""Schedule a plan: the one entry that the window and the command line both call."""

import time
from dataclasses import replace
from typing import Literal

from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.validation import require_valid
from wrenchtime.core.progress import Progress
from wrenchtime.core.scheduling.goal import Goal, starts_of
from wrenchtime.core.scheduling.modelling import build_model
from wrenchtime.core.scheduling.outcome import Outcome
from wrenchtime.core.scheduling.priority_rule import by_priority
from wrenchtime.core.scheduling.search.budget import Budget
from wrenchtime.core.scheduling.search.warmup import wait_until_compiled

Method = Literal["best", "priority"]


def schedule(
    plan: Plan,
    *,
    method: Method = "best",
    seconds: float = 10.0,
    iterations: int | None = None,
    seed: int = 0,
    progress: Progress | None = None,
) -> Outcome:
    """The best schedule found, never worse than the priority rule's or the plan's own.

    `iterations` takes the place of `seconds`, and with the same seed repeats exactly.
    `progress` gets each better Outcome, and can stop the search at any moment.
    Raises PlanError on bad data.
    """
    progress = progress or Progress()
    require_valid(plan)
    model = build_model(plan)
    began = time.perf_counter()
    rule = by_priority(model)
    by_rule = Outcome(model, tuple(rule.starts))
    if method == "priority":
        return replace(by_rule, by_rule=by_rule)

    def outcome(starts: list[int]) -> Outcome:
        return Outcome(model, tuple(starts), by_rule)

    goal = Goal(model, rule)
    known = [starts_of(model, bookings) for bookings in (plan.schedule, plan.baseline) if bookings]
    first = min([rule, *(by_priority(model, kept) for kept in known)], key=goal.score)
    progress.on_best(outcome(first.starts))
    seconds_left = seconds - (time.perf_counter() - began)
    is_settled = all(task.pin is not None for task in model.tasks)
    if is_settled or not wait_until_compiled(progress):
        return outcome(first.starts)

    # Imported late: numba takes a moment to load, and the first schedule does not need it.
    from wrenchtime.core.scheduling.search.driver import improve

    budget = Budget(seconds_left, iterations, progress)
    return outcome(improve(goal, first, budget, seed, lambda s: progress.on_best(outcome(s))))
