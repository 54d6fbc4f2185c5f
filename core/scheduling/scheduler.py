"""Schedule a plan: the one entry that the window and the command line both call."""

import time
from collections.abc import Callable
from typing import Literal, get_args

from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.validation import require_valid
from wrenchtime.core.progress import Progress
from wrenchtime.core.scheduling.careful_planner import by_careful_planner
from wrenchtime.core.scheduling.exact import proof
from wrenchtime.core.scheduling.goal import Found, Goal
from wrenchtime.core.scheduling.model.details import Schedule
from wrenchtime.core.scheduling.model.model_builder import build_model
from wrenchtime.core.scheduling.outcome import Outcome, reaches
from wrenchtime.core.scheduling.search.budget import Budget
from wrenchtime.core.scheduling.search.compilation import wait_until_compiled
from wrenchtime.core.scheduling.shutdown_end import with_end_grown

Method = Literal["best", "priority", "careful", "exact"]
# A good first schedule lets the exact method cut off most of its tree.
_SEARCH_BEFORE_PROOF_SECONDS = 0.2
_MOST_FOR_SETTING_UP = 0.25  # Finding a large shutdown's End must not leave the search no time.
_NAMING_SECONDS_A_JOB = 0.0006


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

    The methods `priority` and `careful` give those two baselines instead, with no search.
    A small plan's search ends before `seconds` once it has stopped improving.
    `iterations` takes the place of `seconds`, and with the same seed repeats exactly.
    `progress` gets each better Outcome, and can stop the search at any moment.
    Raises PlanError on bad data.
    """
    if method not in get_args(Method):
        raise ValueError(f"method must be one of {', '.join(get_args(Method))}")
    progress = progress or Progress()
    require_valid(plan)
    asked, model = time.perf_counter(), build_model(with_end_grown(plan, progress))
    began = max(asked, time.perf_counter() - seconds * _MOST_FOR_SETTING_UP)
    goal = Goal(model)
    rule = goal.rule_schedule
    by_rule = Outcome(model, tuple(rule.starts), details=rule.details)

    def outcome(found: Schedule, bound: float | None = None, is_early: bool = False) -> Outcome:
        return Outcome(model, tuple(found.starts), by_rule, bound, found.details, is_early)

    if method == "priority":
        return outcome(rule).with_preferred_names()
    if method == "careful":
        return outcome(by_careful_planner(goal.model).schedule).with_preferred_names()
    known = [goal.mended(bookings) for bookings in (plan.schedule, plan.baseline) if bookings]
    best = min([rule, *known], key=lambda each: goal.score(*each)) if known else rule
    progress.on_best(outcome(best))
    naming = min(seconds / 10, _NAMING_SECONDS_A_JOB * len(model.tasks)) if model.people else 0
    seconds -= time.perf_counter() - began + naming
    found = _improved(
        goal,
        best,
        method,
        Budget(seconds, iterations, progress),
        seed,
        lambda better: progress.on_best(outcome(better)),
    )
    return outcome(*found).with_preferred_names()


def _improved(
    goal: Goal,
    best: Schedule,
    method: Method,
    budget: Budget,
    seed: int,
    on_best: Callable[[Schedule], None],
) -> Found:
    model, progress, seconds = goal.priced, budget.progress, budget.seconds

    def objective(found: Schedule) -> float:
        return Outcome(model, tuple(found.starts), details=found.details).objective

    if all(task.pin is not None for task in model.tasks) and not model.has_setup_work:
        return Found(best, None if model.by_name else objective(best))
    if method == "exact":
        proof.refuse_if_beyond_it(goal)
        return Found(*proof.solve_exactly(goal, best, seconds, progress))
    if not model.tasks or not wait_until_compiled(progress):
        return Found(best)

    # Imported late: numba takes a moment to load, and the first schedule does not need it.
    from wrenchtime.core.scheduling.search.driver import improve

    def search(first: Schedule, seconds: float) -> Found:
        return improve(goal, first, Budget(seconds, budget.iterations, progress), seed, on_best)

    deadline, bound = time.perf_counter() + seconds, None
    if not budget.is_counted and proof.is_provable(goal):
        best = search(best, min(_SEARCH_BEFORE_PROOF_SECONDS, seconds / 4)).schedule
        best, bound = proof.solve_exactly(
            goal, best, (deadline - time.perf_counter()) * 0.6, progress
        )
        if reaches(objective(best), bound):
            return Found(best, bound)
    found = search(best, deadline - time.perf_counter())
    bounds = (each for each in (bound, found.bound) if each is not None)
    return found._replace(bound=max(bounds, default=None))
