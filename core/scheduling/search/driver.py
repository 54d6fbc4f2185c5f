"""The whole search: which stages a plan gets, and for how much of the time."""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from wrenchtime.core.plan.memory_limit import steps_in_memory
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.records import Job, Objective, Settings
from wrenchtime.core.progress import Progress
from wrenchtime.core.scheduling.goal import Goal
from wrenchtime.core.scheduling.model.details import Schedule
from wrenchtime.core.scheduling.model.model_builder import build_model
from wrenchtime.core.scheduling.model.occupancy import Occupancy
from wrenchtime.core.scheduling.model.step_model import LEFT_OUT
from wrenchtime.core.scheduling.rules.prices import price
from wrenchtime.core.scheduling.search.budget import Budget
from wrenchtime.core.scheduling.search.coarse_grid import carried_over, coarser, rescaled
from wrenchtime.core.scheduling.search.lower_bounds import cost_bounds, least_finish
from wrenchtime.core.scheduling.search.search_stages import Search
from wrenchtime.core.scheduling.search.setup_stages import SetupStages

# The coarse grid holds every duration and shift, so little is left to gain on the fine one.
_SHARE_FOR_COARSE = 0.9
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


def improve(
    goal: Goal, first: Schedule, budget: Budget, seed: int, on_best: Callable[[Schedule], None]
) -> tuple[Schedule, float | None]:
    """The best schedule found from a workable first one, and a lower bound."""
    # The limit on steps allows for two threads, so a plan of half that length has room for four.
    budget.most_threads = max(2, 2 * steps_in_memory(goal.model.plan) // goal.model.steps)
    with ThreadPoolExecutor(budget.threads, "search") as pool:
        search = Search(goal, budget, np.random.default_rng(seed), pool, on_best, first)
        if goal.wants_finish:
            _run(search, until=1)
        elif coarse := coarser(goal.priced):
            _rough_out(search, Goal(coarse), until=_SHARE_FOR_COARSE)
            _run(search, until=1 - _SHARE_FOR_BOUND, cooled=0.95)
        else:
            _run(search, until=1 - _SHARE_FOR_BOUND)
    return search.best, _bound(search)


def load_kernels() -> None:
    """Compile every kernel, or load it from the cache, by solving a plan of one job."""
    for objective in (Objective.COST, Objective.FINISH):
        goal = Goal(build_model(Plan(Settings(objective=objective), (Job("1", duration_hours=1),))))
        improve(goal, goal.rule_schedule, Budget(0, 100, Progress()), 0, lambda _: None)
