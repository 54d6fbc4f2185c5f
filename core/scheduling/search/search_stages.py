"""Runs the compiled search on every core, in short rounds so that it can stop at any moment."""

import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wrenchtime.core.scheduling.goal import Goal
from wrenchtime.core.scheduling.model.details import Schedule
from wrenchtime.core.scheduling.model.occupancy import Occupancy
from wrenchtime.core.scheduling.model.step_model import LEFT_OUT
from wrenchtime.core.scheduling.priority_rule import by_priority
from wrenchtime.core.scheduling.search.arrays import pinned_solution
from wrenchtime.core.scheduling.search.budget import Budget
from wrenchtime.core.scheduling.search.cooling import Cooling
from wrenchtime.core.scheduling.search.genetic_algorithm import empty_population, evolve
from wrenchtime.core.scheduling.search.overbooking import Overbooking, pays_to_overbook
from wrenchtime.core.scheduling.search.problem import Choice, Problem
from wrenchtime.core.scheduling.search.rng import new_rng
from wrenchtime.core.scheduling.search.search_threads import Team

# Short, since zones are drawn afresh and Stop is heard only between rounds.
_ROUND_SECONDS = 0.012
# Each schedule that is shown must be priced and laid out, on time taken from the search.
_SHOW_SECONDS, _SHARE_FOR_SHOWING = 0.3, 0.04
# The genetic algorithm finds the finish. Annealing needs only the rest to tidy the costs within it.
_SHARE_FOR_GENETIC = 0.88
# The last stage begins as cool as overbooking ends. Any warmer, it undoes what that has found.
_SHARE_FOR_FIRST, _SHARE_FOR_OVERBOOKING, _COOLED_BY_OVERBOOKING = 0.04, 0.8, 0.76


@dataclass
class Search:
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

    def show(self, choice: Choice) -> bool:
        """False if it is too soon after the last."""
        if (began := time.perf_counter()) < self.next_showing:
            return False
        self.on_best(self.problem.schedule(choice))
        pause = _SHOW_SECONDS * max(1, len(choice.starts) / 1500)
        self.next_showing = began + max(pause, (time.perf_counter() - began) / _SHARE_FOR_SHOWING)
        return True

    def offer(self, schedule: Schedule) -> None:
        """Keep a stage's result if the rules, priced from scratch, agree that it is no worse."""
        self.best = min((schedule, self.best), key=lambda each: self.goal.score(*each))

    def run(self, until: float, cooled: float = 0) -> None:
        """`cooled` is the share of the cooling that an earlier stage has done."""
        if self.goal.wants_finish:
            self.shorten(self.part_way(_SHARE_FOR_GENETIC, until))
            # No order gives a job a start ahead of what it follows, though some links allow it.
            self.cheapen_within(shorter_by=1, until=self.part_way(1 / 3, until))
            self.cheapen_within(shorter_by=0, until=until)
        elif cooled or not pays_to_overbook(self.goal.model):
            self.cheapen(self.problem, self.best, until, cooled)
        else:
            self.regroup(until)

    def regroup(self, until: float) -> None:
        """A quick schedule to show, then the stops and set-ups afresh, then the details."""
        rise = self.cheapen(self.problem, self.best, self.part_way(_SHARE_FOR_FIRST, until))
        if not rise:
            self.cheapen(self.problem, self.best, until)
        elif first := self._overbooked(rise, self.part_way(_SHARE_FOR_OVERBOOKING, until)):
            self.cheapen(self.problem, first, until, _COOLED_BY_OVERBOOKING, rise)

    def _overbooked(self, typical_rise: float, until: float) -> Schedule | None:
        """Few jobs end overbooked, and the priority rule mends those. None if stopped."""
        if self.budget.share_spent >= until:
            return None if self.budget.progress.stopped else self.best
        stage = Overbooking(self.problem, typical_rise)
        problem, cooling = stage.problem, Cooling(stage.problem.data, 0, typical_rise)
        team = Team(problem, problem.choice(self.best), self.budget.threads, self.generator)
        for size, done in self.rounds(until, first_size=200):
            stage.reprice(team.free, size * len(team.threads), done)
            pace = cooling.pace(size, done)._replace(temperature=stage.temperature(done))
            team.anneal(self.pool, pace, is_counted=self.budget.is_counted)
        if self.budget.progress.stopped:
            return None
        return by_priority(self.goal.model, team.starts.tolist()).schedule

    def shorten(self, until: float) -> None:
        problem, size = self.problem, int(np.clip(30_000 // len(self.best.starts), 8, 150))
        best, best_fitness, shown = problem.choice(self.best), np.inf, np.inf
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
            if best_fitness < shown and self.show(best):
                shown = best_fitness
        self.offer(problem.schedule(best))

    def cheapen(
        self, problem: Problem, first: Schedule, until: float, cooled: float = 0, rise: float = 0
    ) -> float:
        """Gives the typical rise in cost that a move proposes, gauging it unless that is given."""
        if self.budget.share_spent >= until:
            return 0
        team = Team(problem, problem.choice(first), self.budget.threads, self.generator)
        cooling, shown = Cooling(problem.data, cooled, rise), 0.0
        if first is not self.best and problem is self.problem:  # A better one is on show already.
            shown = min(0.0, self.goal.score(*self.best).cost - self.goal.score(*first).cost)
        for size, done in self.rounds(until, first_size=200):
            team.anneal(self.pool, cooling.pace(size, done), is_counted=self.budget.is_counted)
            cooling.learn([thread.trail for thread in team.threads], done)
            # Where the jobs are held to a finish, those that were cut are missing on the way.
            leader = team.leader
            if leader.best_total < shown and problem is self.problem and self.show(leader.best):
                shown = leader.best_total
        self.offer(problem.schedule(team.best()))
        return cooling.typical_rise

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
