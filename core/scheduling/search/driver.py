"""The whole search: which stages a plan gets, and for how much of the time."""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

import numpy as np

from wrenchtime.core.plan.memory_limit import steps_in_memory
from wrenchtime.core.plan.records import Objective
from wrenchtime.core.scheduling.goal import Found, Goal
from wrenchtime.core.scheduling.model.details import Schedule
from wrenchtime.core.scheduling.model.occupancy import Occupancy
from wrenchtime.core.scheduling.model.step_model import LEFT_OUT
from wrenchtime.core.scheduling.rules.prices import price
from wrenchtime.core.scheduling.search.budget import Budget
from wrenchtime.core.scheduling.search.coarse_grid import carried_over, coarser, rescaled
from wrenchtime.core.scheduling.search.fresh_starts import has_settled
from wrenchtime.core.scheduling.search.lower_bounds import cost_bounds, least_finish
from wrenchtime.core.scheduling.search.search_stages import Search
from wrenchtime.core.scheduling.search.setup_stages import SetupStages

# The coarse grid holds every duration and shift, so little is left to gain on the fine one.
_SHARE_FOR_COARSE = 0.92
# A bound makes no schedule cheaper, so it gets little time, or few rounds in a counted run.
_SHARE_FOR_BOUND = 0.02
_BOUND_ROUNDS_WHEN_COUNTED = 40


def _run(search: Search, until: float, cooled: float = 0) -> None:
    if search.goal.model.has_setup_work:
        SetupStages(search).run(until, cooled)
    else:
        search.run(until, cooled)


def _rough_out(search: Search, coarse: Goal, until: float) -> None:
    fine = search.goal.model
    rough = replace(
        search,
        goal=coarse,
        best=carried_over(search.best, fine, coarse.model),
        on_best=lambda schedule: search.on_best(rescaled(schedule, coarse.model, fine)),
    )
    _run(rough, until)
    search.offer(carried_over(rough.best, coarse.model, fine))


def _bound(search: Search) -> float | None:
    model, budget, starts = search.goal.priced, search.budget, search.best.starts
    if search.goal.wants_finish and LEFT_OUT not in starts:
        return least_finish(model) * model.horizon.step_hours
    is_counted = not (model.by_name or model.has_setup_work)
    if search.goal.objective != Objective.COST or budget.progress.stopped or not is_counted:
        return None
    total, bound = sum(price(Occupancy(model, starts)).values()), 0.0
    deadline = time.perf_counter() + budget.seconds * _SHARE_FOR_BOUND
    for done, bound in enumerate(cost_bounds(search.problem, starts, total)):
        is_spent = (
            done == _BOUND_ROUNDS_WHEN_COUNTED
            if budget.is_counted
            else time.perf_counter() > deadline
        )
        if is_spent or budget.progress.stopped:
            return bound
    return bound


def _run_on_best_grid(search: Search, until: float, coarse: Goal | None) -> None:
    if coarse:
        _rough_out(search, coarse, search.part_way(_SHARE_FOR_COARSE, until))
    _run(search, until, cooled=0.95 if coarse else 0)


def improve(
    goal: Goal, first: Schedule, budget: Budget, seed: int, on_best: Callable[[Schedule], None]
) -> Found:
    """The best schedule found from a workable first one."""
    # The limit on steps allows for two threads, so a plan of half that length has room for four.
    budget.most_threads = max(2, 2 * steps_in_memory(goal.model.plan) // goal.model.steps)
    with ThreadPoolExecutor(budget.threads, "search") as pool:
        search = Search(goal, budget, np.random.default_rng(seed), pool, on_best, first)
        model = None if goal.wants_finish else coarser(goal.priced)
        run = partial(_run_on_best_grid, coarse=Goal(model) if model else None)
        is_settled = has_settled(search, run)
        if not is_settled:
            run(search, 1 if goal.wants_finish else 1 - _SHARE_FOR_BOUND)
    return Found(search.best, _bound(search), is_settled)
