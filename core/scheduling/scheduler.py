"""Schedule a plan: the one entry that the window and the command line both call."""

import time
from dataclasses import replace
from typing import Literal, get_args

from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.validation import require_valid
from wrenchtime.core.progress import Progress
from wrenchtime.core.scheduling.exact import proof
from wrenchtime.core.scheduling.goal import Goal
from wrenchtime.core.scheduling.model.model_builder import build_model
from wrenchtime.core.scheduling.outcome import Outcome
from wrenchtime.core.scheduling.search.budget import Budget
from wrenchtime.core.scheduling.search.compilation import wait_until_compiled
from wrenchtime.core.scheduling.shutdown_end import with_end_grown

Method = Literal["best", "priority", "exact"]
# A good first schedule lets the exact method cut off most of its tree.
_SEARCH_BEFORE_PROOF_SECONDS = 0.2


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
    if method not in get_args(Method):
        raise ValueError(f"method must be one of {', '.join(get_args(Method))}")
    progress = progress or Progress()
    require_valid(plan)
    model, began = build_model(with_end_grown(plan, progress)), time.perf_counter()
    goal = Goal(model)
    by_rule = Outcome(model, tuple(goal.by_rule))
    if method == "priority":
        return replace(by_rule, by_rule=by_rule)

    def outcome(starts: list[int], bound: float | None = None) -> Outcome:
        return Outcome(model, tuple(starts), by_rule, bound)

    known = [goal.mended(bookings) for bookings in (plan.schedule, plan.baseline) if bookings]
    best = min([goal.by_rule, *known], key=goal.score) if known else goal.by_rule
    progress.on_best(outcome(best))
    seconds -= time.perf_counter() - began
    if all(task.pin is not None for task in model.tasks):
        return outcome(best, outcome(best).objective)
    if method == "exact":
        proof.refuse_if_too_large(goal)
        return outcome(*proof.solve_exactly(goal, best, seconds, progress))
    if not wait_until_compiled(progress):
        return outcome(best)

    # Imported late: numba takes a moment to load, and the first schedule does not need it.
    from wrenchtime.core.scheduling.search.driver import improve

    def search(starts: list[int], seconds: float) -> tuple[list[int], float | None]:
        budget = Budget(seconds, iterations, progress)
        return improve(goal, starts, budget, seed, lambda better: progress.on_best(outcome(better)))

    deadline, bound = time.perf_counter() + seconds, None
    if iterations is None and proof.is_provable(goal):
        best, _ = search(best, min(_SEARCH_BEFORE_PROOF_SECONDS, seconds / 4))
        best, bound = proof.solve_exactly(
            goal, best, (deadline - time.perf_counter()) * 0.6, progress
        )
        if outcome(best, bound).is_proven_best:
            return outcome(best, bound)
    best, relaxed = search(best, deadline - time.perf_counter())
    return outcome(best, max((each for each in (bound, relaxed) if each is not None), default=None))
