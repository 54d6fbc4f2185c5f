"""Runs the compiled search on every core, in short rounds so that it can stop at any moment."""

import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import cached_property, partial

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
from wrenchtime.core.scheduling.priority_rule import by_priority
from wrenchtime.core.scheduling.rules.prices import price
from wrenchtime.core.scheduling.search.arrays import pinned_solution
from wrenchtime.core.scheduling.search.budget import Budget
from wrenchtime.core.scheduling.search.coarse_grid import carried_over, coarser, rescaled
from wrenchtime.core.scheduling.search.cooling import Cooling
from wrenchtime.core.scheduling.search.genetic_algorithm import empty_population, evolve
from wrenchtime.core.scheduling.search.linked_setups import LinkedGoal, by_cost_alone
from wrenchtime.core.scheduling.search.lower_bounds import cost_bounds, least_finish
from wrenchtime.core.scheduling.search.problem import Choice, Problem
from wrenchtime.core.scheduling.search.rng import new_rng
from wrenchtime.core.scheduling.search.search_threads import Team
from wrenchtime.core.scheduling.stretch_trials import try_stretches

# Short, since zones are drawn afresh and Stop is heard only between rounds.
_ROUND_SECONDS = 0.012
# Each schedule that is shown must be priced and laid out, on time taken from the search.
_SHOW_SECONDS, _SHARE_FOR_SHOWING = 0.3, 0.04
# The genetic algorithm finds the finish. Annealing needs only the rest to tidy the costs within it.
_SHARE_FOR_GENETIC = 0.88
# The coarse grid holds every duration and shift, so little is left to gain on the fine one.
_SHARE_FOR_COARSE = 0.9
# With set-ups that take time: the share for choosing stretches, and then for each round with their
# work in place, its share of what is left and how much of the cooling it skips.
_SHARE_FOR_GROUPING = 0.5
_LINKED_ROUNDS = ((0.65, 0.4), (1.0, 0.7))
# A bound makes no schedule cheaper, so it gets little time, or few rounds in a counted run.
_SHARE_FOR_BOUND = 0.02
_BOUND_ROUNDS_WHEN_COUNTED = 40


@dataclass
class _Search:
    goal: Goal
    budget: Budget
    generator: np.random.Generator
    pool: ThreadPoolExecutor
    on_best: Callable[[Schedule], None]
    best: Schedule
    next_showing: float = 0.0

    @cached_property
    def problem(self) -> Problem:
        return Problem.of(self.goal, self.best)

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

    def part_way(self, share: float, until: float) -> float:
        """So much of what is left up to a share of the budget."""
        return (1 - share) * self.budget.share_spent + share * until

    def show(self, choice: Choice) -> None:
        if (began := time.perf_counter()) >= self.next_showing:
            self.on_best(self.problem.schedule(choice))
            pause = _SHOW_SECONDS * max(1, len(choice.starts) / 1500)
            self.next_showing = began + max(
                pause, (time.perf_counter() - began) / _SHARE_FOR_SHOWING
            )

    def offer(self, schedule: Schedule) -> None:
        """Keep a stage's result if the rules, priced from scratch, agree that it is no worse."""
        self.best = min((schedule, self.best), key=lambda each: self.goal.score(*each))

    def run(self, until: float, cooled: float = 0) -> None:
        if self.goal.model.has_setup_work:
            self.with_setup_work(until, cooled)
        elif self.goal.wants_finish:
            self.shorten(self.part_way(_SHARE_FOR_GENETIC, until))
            # No order gives a job a start ahead of what it follows, though some links allow it.
            self.cheapen_within(shorter_by=1, until=self.part_way(1 / 3, until))
            self.cheapen_within(shorter_by=0, until=until)
        else:
            self.cheapen(self.problem, self.best, until, cooled)

    def shorten(self, until: float) -> None:
        problem, size = self.problem, int(np.clip(30_000 // len(self.best.starts), 8, 150))
        best, best_fitness = problem.choice(self.best), np.inf
        solutions = (
            pinned_solution(problem.model, problem.seats, best.who)
            for _ in range(self.budget.threads)
        )
        threads = [(s, empty_population(size, s), new_rng(self.generator)) for s in solutions]
        for children, _ in self.rounds(until, first_size=1):
            for work in [
                self.pool.submit(evolve, problem.data, *each, children) for each in threads
            ]:
                work.result()
            for _, population, _ in threads:
                if population.fitness.min() < best_fitness:
                    best_fitness, member = population.fitness.min(), population.fitness.argmin()
                    best = Choice(population.starts[member].copy(), population.who[member].copy())
                    self.show(best)
        self.offer(problem.schedule(best))

    def cheapen(self, problem: Problem, first: Schedule, until: float, cooled: float = 0) -> None:
        if self.budget.share_spent >= until:
            return
        team = Team(problem, problem.choice(first), self.budget.threads, self.generator)
        cooling, shown = Cooling(problem.data, cooled), 0.0
        for size, done in self.rounds(until, first_size=200):
            team.anneal(self.pool, cooling.pace(size, done), is_counted=self.budget.is_counted)
            cooling.learn([thread.trail for thread in team.threads], done)
            # Where the jobs are held to a finish, those that were cut are missing on the way.
            if team.leader.best_total < shown and problem is self.problem:
                shown = team.leader.best_total
                self.show(team.leader.best)
        self.offer(problem.schedule(team.best()))

    def cheapen_within(self, shorter_by: int, until: float) -> None:
        """Anneal with every job held to the best finish so far, or to an earlier one."""
        occupancy, data = Occupancy(self.goal.model, *self.best), self.problem.data
        finish = max(occupancy.ends) - shorter_by
        jobs = data.jobs.copy()
        # Where a job is left out, finding it a place matters more than the finish.
        if len(occupancy.placed()) == len(jobs) or not shorter_by:
            jobs["latest_end"] = np.minimum(jobs["latest_end"], max(finish, 0))
            for task in (self.goal.model.tasks[index] for index in data.link_order):
                is_cut = occupancy.ends[task.index] > finish
                if task.pin is None and (is_cut or not all(map(occupancy.keeps, task.follows))):
                    occupancy.move(task, LEFT_OUT)
        self.cheapen(
            self.problem._replace(data=data._replace(jobs=jobs)), occupancy.schedule, until
        )

    def rough_out(self, coarse: Goal, until: float) -> None:
        fine = self.goal.model
        rough = replace(
            self,
            goal=coarse,
            best=carried_over(self.best, fine, coarse.model),
            on_best=lambda schedule: self.on_best(rescaled(schedule, coarse.model, fine)),
        )
        rough.run(until)
        self.offer(carried_over(rough.best, coarse.model, fine))

    def with_setup_work(self, until: float, cooled: float) -> None:
        """Let costs group the jobs into stretches, and then search with their work in place."""
        goal = self.goal
        shown = goal.score(*self.best)

        def mended(schedule: Schedule) -> Occupancy:
            return by_priority(goal.model, *schedule)

        def show_if_better(schedule: Schedule) -> None:
            nonlocal shown
            schedule = mended(schedule).schedule
            if (score := goal.score(*schedule)) < shown:
                shown = score
                self.on_best(schedule)

        def show_linked(linked: LinkedGoal, schedule: Schedule) -> None:
            show_if_better(linked.unlinked(schedule))

        if cooled:
            laid_out = Occupancy(goal.model, *self.best)
        else:
            grouping = replace(
                self, goal=goal.on(by_cost_alone(goal.model)), on_best=show_if_better
            )
            grouping.run(self.part_way(_SHARE_FOR_GROUPING, until))
            laid_out = by_priority(goal.model, *grouping.best, may_lack_work=True)
            if self.budget.share_spent >= until:
                self.offer(mended(grouping.best).schedule)
        for share, also_cooled in _LINKED_ROUNDS[-1:] if cooled else _LINKED_ROUNDS:
            if self.budget.share_spent >= until:
                break
            linked = LinkedGoal(goal, laid_out, self.generator)
            on_best = partial(show_linked, linked)
            search = replace(self, goal=linked, best=linked.first, on_best=on_best)
            search.run(self.part_way(share, until), max(cooled, also_cooled))
            self.offer(mended(linked.unlinked(search.best)).schedule)
            laid_out = Occupancy(goal.model, *self.best)
            try_stretches(
                goal, laid_out, lambda: self.budget.share_spent < 1 or self.budget.is_counted
            )
            self.offer(laid_out.schedule)

    def bound(self) -> float | None:
        model, budget, starts = self.goal.priced, self.budget, self.best.starts
        if self.goal.wants_finish and LEFT_OUT not in starts:
            return least_finish(model) * model.horizon.step_hours
        is_counted = not (model.by_name or model.has_setup_work)
        if self.goal.objective != Objective.COST or budget.progress.stopped or not is_counted:
            return None
        total, bound = sum(price(Occupancy(model, starts)).values()), 0.0
        deadline = time.perf_counter() + budget.seconds * _SHARE_FOR_BOUND
        for done, bound in enumerate(cost_bounds(self.problem, starts, total)):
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
        search = _Search(goal, budget, np.random.default_rng(seed), pool, on_best, first)
        if goal.wants_finish:
            search.run(until=1)
        elif coarse := coarser(goal.priced):
            search.rough_out(Goal(coarse), until=_SHARE_FOR_COARSE)
            search.run(until=1 - _SHARE_FOR_BOUND, cooled=0.95)
        else:
            search.run(until=1 - _SHARE_FOR_BOUND)
    return search.best, search.bound()


def load_kernels() -> None:
    """Compile every kernel, or load it from the cache, by solving a plan of one job."""
    for objective in (Objective.COST, Objective.FINISH):
        goal = Goal(build_model(Plan(Settings(objective=objective), (Job("1", duration_hours=1),))))
        improve(goal, goal.rule_schedule, Budget(0, 100, Progress()), 0, lambda _: None)
