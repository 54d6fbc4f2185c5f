"""The search where set-ups take time: it groups the jobs and places the work in turn."""

from collections.abc import Callable
from dataclasses import replace

from wrenchtime.core.scheduling.goal import Goal
from wrenchtime.core.scheduling.model.details import Schedule
from wrenchtime.core.scheduling.model.occupancy import Occupancy
from wrenchtime.core.scheduling.priority_rule import by_priority
from wrenchtime.core.scheduling.search.grouping_goal import GroupingGoal
from wrenchtime.core.scheduling.search.linked_goal import LinkedGoal
from wrenchtime.core.scheduling.search.search_stages import Search
from wrenchtime.core.scheduling.stretch_trials import try_stretches


class SetupStages:
    def __init__(self, search: Search) -> None:
        self._search, self._goal = search, search.goal
        self._shown = self._goal.score(*search.best)
        self._laid_out = Occupancy(self._goal.model, *search.best)
        """The schedule whose stretches the next stage takes."""

    def run(self, until: float, cooled: float) -> None:
        """Each stage has a share of the time that is left, and skips so much of the cooling.

        The second grouping has the work of the first in its way, and so sees when crews are short.
        """
        stages = (
            (self._group_freely, 0.3, 0),
            (self._place_work, 0.3, 0.2),
            (self._group_around_work, 0.45, 0.3),
            (self._place_work, 0.7, 0.5),
            (self._place_work, 1, 0.8),
        )
        for stage, share, skipped in stages[-1:] if cooled else stages:
            if self._search.budget.share_spent < until:
                stage(self._search.part_way(share, until), max(cooled, skipped))

    def _mended(self, schedule: Schedule) -> Schedule:
        return by_priority(self._goal.model, *schedule).schedule

    def _searched(
        self,
        goal: Goal,
        first: Schedule,
        in_our_terms: Callable[[Schedule], Schedule],
        until: float,
        cooled: float,
    ) -> Schedule:
        def show_if_better(schedule: Schedule) -> None:
            schedule = self._mended(in_our_terms(schedule))
            if (score := self._goal.score(*schedule)) < self._shown:
                self._shown = score
                self._search.on_best(schedule)
                # A counted run must not depend on when a schedule happened to be shown.
                if not self._search.budget.is_counted:
                    self._search.offer(schedule)

        search = replace(self._search, goal=goal, best=first, on_best=show_if_better)
        search.run(until, cooled)
        return in_our_terms(search.best)

    def _group_freely(self, until: float, cooled: float) -> None:
        self._group(GroupingGoal(self._goal, self._laid_out, []), until, cooled)

    def _group_around_work(self, until: float, cooled: float) -> None:
        work = self._laid_out.stretches.work()
        self._group(GroupingGoal(self._goal, self._laid_out, work), until, cooled)

    def _group(self, goal: GroupingGoal, until: float, cooled: float) -> None:
        found = self._searched(goal, goal.first, goal.in_plan_terms, until, cooled)
        if self._search.budget.share_spent >= 1:
            self._search.offer(self._mended(found))
        else:
            self._laid_out = by_priority(self._goal.model, *found, may_lack_work=True)

    def _place_work(self, until: float, cooled: float) -> None:
        search, budget = self._search, self._search.budget
        goal = LinkedGoal(self._goal, self._laid_out, search.generator)
        found = self._searched(goal, goal.first, goal.in_plan_terms, until, cooled)
        search.offer(self._mended(found))
        self._laid_out = Occupancy(self._goal.model, *search.best)
        by = search.part_way(0.1, 1)
        try_stretches(
            self._goal, self._laid_out, lambda: budget.is_counted or budget.share_spent < by
        )
        search.offer(self._laid_out.schedule)
        if self._laid_out.starts != search.best.starts:
            self._laid_out = Occupancy(self._goal.model, *search.best)
