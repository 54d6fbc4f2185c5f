"""Finds out whether a small plan has stopped improving, so that the search can end early.

Annealing cools to fit its time, so a lull in one run shows nothing. Short runs from a fresh start
do: if several all end at the best schedule known, a long one seldom finds a better.
"""

from collections.abc import Callable
from dataclasses import replace

from wrenchtime.core.scheduling.model.details import Schedule
from wrenchtime.core.scheduling.search.lower_bounds import least_finish
from wrenchtime.core.scheduling.search.search_stages import Search

_STARTS_TO_AGREE = 3
_MOST_JOBS = 120
# A start gets 0.3 s for 30 jobs and 1.2 s for 60. After one that disagrees, they get longer.
_LEAST_SECONDS, _SECONDS_A_PAIR_OF_JOBS, _GROWTH = 0.1, 1 / 3000, 3
# On a slow machine a start may be over before it has searched, and such starts would all agree.
_LEAST_MOVES_A_JOB = 200
# The rest is kept for one long run.
_MOST_SHARE = 0.5


def has_settled(search: Search, run: Callable[[Search, float], None]) -> bool:
    """`run` searches up to a share of the budget. What the starts find is kept either way."""
    goal, budget = search.goal, search.budget
    jobs = sum(task.pin is None for task in goal.model.tasks)
    if budget.is_counted or budget.seconds <= 0 or jobs > _MOST_JOBS:
        return False
    share = max(_LEAST_SECONDS, _SECONDS_A_PAIR_OF_JOBS * jobs**2) / budget.seconds
    known, agreed = goal.score(*search.best), 0

    def keep_if_better(schedule: Schedule) -> None:
        if goal.score(*schedule) < goal.score(*search.best):
            search.best = schedule
            search.on_best(schedule)

    while budget.share_spent + (_STARTS_TO_AGREE - agreed) * share <= _MOST_SHARE:
        fresh = replace(search, best=goal.rule_schedule, on_best=keep_if_better)
        enough = budget.spent_iterations + _LEAST_MOVES_A_JOB * jobs
        run(fresh, budget.share_spent + share)
        keep_if_better(fresh.best)
        found, best = goal.score(*fresh.best), goal.score(*search.best)
        # Finishes are whole steps, so starts often agree on one that a long run would beat.
        if goal.wants_finish and best.finish > least_finish(goal.priced):
            return False
        counts = found == best and budget.spent_iterations >= enough
        if counts and (not agreed or found == known):
            agreed += 1
        else:
            agreed, share = int(counts), share * _GROWTH
        known = best
        if agreed == _STARTS_TO_AGREE:
            return not budget.progress.stopped
    return False
