"""Runs the compiled search on every core, in short rounds so that it can stop at any moment."""

import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

import numpy as np

from wrenchtime.core.plan.memory_limit import steps_in_memory
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.records import Job, Objective, Settings
from wrenchtime.core.progress import Progress
from wrenchtime.core.scheduling.goal import Goal
from wrenchtime.core.scheduling.model.model_builder import build_model
from wrenchtime.core.scheduling.model.occupancy import Occupancy
from wrenchtime.core.scheduling.model.step_model import LEFT_OUT
from wrenchtime.core.scheduling.rules.prices import price
from wrenchtime.core.scheduling.search.arrays import (
    Array,
    ProblemData,
    pinned_solution,
    problem_data,
)
from wrenchtime.core.scheduling.search.budget import Budget
from wrenchtime.core.scheduling.search.coarse_grid import carried_over, coarser, rescaled
from wrenchtime.core.scheduling.search.cooling import Cooling
from wrenchtime.core.scheduling.search.genetic_algorithm import empty_population, evolve
from wrenchtime.core.scheduling.search.lower_bounds import cost_bounds, least_finish
from wrenchtime.core.scheduling.search.rng import new_rng
from wrenchtime.core.scheduling.search.search_threads import Team

# Short, since zones are drawn afresh and Stop is heard only between rounds.
_ROUND_SECONDS = 0.012
# Each schedule that is shown must be priced and laid out, on time taken from the search.
_SHOW_SECONDS = 0.3
# The genetic algorithm finds the finish. Annealing needs only the rest to tidy the costs within it.
_SHARE_FOR_GENETIC = 0.88
# The coarse grid holds every duration and shift, so little is left to gain on the fine one.
_SHARE_FOR_COARSE = 0.9
# A bound makes no schedule cheaper, so it gets little time, or few rounds in a counted run.
_SHARE_FOR_BOUND = 0.02
_BOUND_ROUNDS_WHEN_COUNTED = 40


@dataclass
class _Search:
    goal: Goal
    budget: Budget
    generator: np.random.Generator
    pool: ThreadPoolExecutor
    on_best: Callable[[list[int]], None]
    best: list[int]
    shown_at: float = 0.0

    def rounds(self, until: float, first_size: int) -> Iterator[tuple[int, float]]:
        """The size of each round, and how far this stage has come, up to a share of the budget."""
        budget, size, seconds = self.budget, first_size, _ROUND_SECONDS
        since = budget.share_spent
        while (spent := budget.share_spent) < until:
            budget.progress.on_report(spent, "Searching")
            size, began = budget.next_round(size, seconds, _ROUND_SECONDS), time.perf_counter()
            yield size, (spent - since) / (until - since)
            seconds = time.perf_counter() - began
            budget.spent_iterations += size * budget.threads

    def show(self, starts: Array) -> None:
        pause = _SHOW_SECONDS * max(1, len(starts) / 1500)
        if time.perf_counter() - self.shown_at > pause:
            self.shown_at = time.perf_counter()
            self.on_best(starts.tolist())

    def offer(self, starts: Array) -> None:
        """Keep a stage's result if the rules, priced from scratch, agree that it is no worse."""
        candidates = (starts.tolist(), self.best)
        self.best = min(candidates, key=self.goal.score)

    def shorten(self, data: ProblemData, until: float) -> None:
        model, jobs = self.goal.model, len(data.jobs)
        size = int(np.clip(30_000 // jobs, 8, 150))
        threads = [
            (pinned_solution(model), empty_population(size, jobs), new_rng(self.generator))
            for _ in range(self.budget.threads)
        ]
        best, best_fitness = np.array(self.best), np.inf
        for children, _ in self.rounds(until, first_size=1):
            for work in [self.pool.submit(evolve, data, *thread, children) for thread in threads]:
                work.result()
            for _, population, _ in threads:
                if population.fitness.min() < best_fitness:
                    best_fitness = population.fitness.min()
                    best = population.starts[population.fitness.argmin()].copy()
                    self.show(best)
        self.offer(best)

    def cheapen(self, data: ProblemData, starts: Array, until: float, cooled: float = 0) -> None:
        team = Team(self.goal.model, data, starts, self.budget.threads, self.generator)
        cooling, shown = Cooling(data, cooled), 0.0
        for size, done in self.rounds(until, first_size=200):
            team.anneal(self.pool, cooling.pace(size, done), is_counted=self.budget.is_counted)
            cooling.learn([thread.trail for thread in team.threads], done)
            if team.leader.best_total < shown:
                shown = team.leader.best_total
                self.show(team.leader.trail.best)
        self.offer(team.best())

    def cheapen_within(self, data: ProblemData, shorter_by: int, until: float) -> None:
        """Anneal with every job held to the best finish so far, or to an earlier one."""
        occupancy = Occupancy(self.goal.model, self.best)
        finish = max(occupancy.ends) - shorter_by
        jobs = data.jobs.copy()
        # Where a job is left out, finding it a place matters more than the finish.
        if len(occupancy.placed()) == len(jobs) or not shorter_by:
            jobs["latest_end"] = np.minimum(jobs["latest_end"], max(finish, 0))
            for task in occupancy.placed():
                is_cut = occupancy.ends[task.index] > finish
                if task.pin is None and (is_cut or not all(map(occupancy.keeps, task.follows))):
                    occupancy.move(task, LEFT_OUT)
        # Its schedules on the way lack the jobs that were cut, so they are not shown.
        quiet = replace(self, on_best=lambda _: None)
        quiet.cheapen(data._replace(jobs=jobs), np.array(occupancy.starts), until)
        self.best = quiet.best

    def rough_out(self, coarse: Goal, until: float) -> None:
        fine = self.goal.model
        rough = replace(
            self,
            goal=coarse,
            best=carried_over(self.best, fine, coarse.model),
            on_best=lambda starts: self.on_best(rescaled(starts, coarse.model, fine)),
        )
        rough.cheapen(problem_data(coarse), np.array(rough.best), until)
        self.offer(np.array(carried_over(rough.best, coarse.model, fine)))

    def bound(self, data: ProblemData) -> float | None:
        model, budget = self.goal.priced, self.budget
        if self.goal.wants_finish and LEFT_OUT not in self.best:
            return least_finish(model) * model.horizon.step_hours
        if self.goal.objective != Objective.COST or budget.progress.stopped:
            return None
        total, bound = sum(price(Occupancy(model, self.best)).values()), 0.0
        deadline = time.perf_counter() + budget.seconds * _SHARE_FOR_BOUND
        for done, bound in enumerate(cost_bounds(model, data, self.best, total)):
            is_spent = (
                done == _BOUND_ROUNDS_WHEN_COUNTED
                if budget.is_counted
                else time.perf_counter() > deadline
            )
            if is_spent or budget.progress.stopped:
                return bound
        return bound


def improve(
    goal: Goal, first: list[int], budget: Budget, seed: int, on_best: Callable[[list[int]], None]
) -> tuple[list[int], float | None]:
    """The starts of the best schedule found from a workable first one, and a lower bound."""
    data = problem_data(goal)
    # The limit on steps allows for two threads, so a plan of half that length has room for four.
    budget.most_threads = max(2, 2 * steps_in_memory(goal.model.plan) // goal.model.steps)
    with ThreadPoolExecutor(budget.threads, "search") as pool:
        search = _Search(goal, budget, np.random.default_rng(seed), pool, on_best, first)
        if goal.wants_finish:
            search.shorten(data, until=_SHARE_FOR_GENETIC)
            # No order gives a job a start ahead of what it follows, though some links allow it.
            search.cheapen_within(data, shorter_by=1, until=0.92)
            search.cheapen_within(data, shorter_by=0, until=1)
        elif coarse := coarser(goal.priced):
            search.rough_out(Goal(coarse), until=_SHARE_FOR_COARSE)
            search.cheapen(data, np.array(search.best), until=1 - _SHARE_FOR_BOUND, cooled=0.95)
        else:
            search.cheapen(data, np.array(first), until=1 - _SHARE_FOR_BOUND)
    return search.best, search.bound(data)


def load_kernels() -> None:
    """Compile every kernel, or load it from the cache, by solving a plan of one job."""
    for objective in (Objective.COST, Objective.FINISH):
        goal = Goal(build_model(Plan(Settings(objective=objective), (Job("1", duration_hours=1),))))
        improve(goal, goal.by_rule, Budget(0, 100, Progress()), 0, lambda _: None)
