"""Runs the compiled search on every core, in short rounds so that it can stop at any moment."""

import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.records import Job, Objective, Settings
from wrenchtime.core.progress import Progress
from wrenchtime.core.scheduling.goal import Goal
from wrenchtime.core.scheduling.model import Model
from wrenchtime.core.scheduling.modelling import build_model
from wrenchtime.core.scheduling.occupancy import Occupancy
from wrenchtime.core.scheduling.search.anneal import Pace, adopt, anneal, new_trail
from wrenchtime.core.scheduling.search.arrays import Array, Plant, build_plant, pinned_board
from wrenchtime.core.scheduling.search.budget import Budget
from wrenchtime.core.scheduling.search.draft import empty_draft
from wrenchtime.core.scheduling.search.jit import new_dice
from wrenchtime.core.scheduling.search.orders import breed, empty_population
from wrenchtime.core.scheduling.search.roster import empty_roster

_ROUND_SECONDS = 0.02
_SHOW_SECONDS = 0.3
_SHARE_FOR_ORDERS = 0.88


class Lane:
    """One core's copy of the schedule."""

    def __init__(self, model: Model, plant: Plant, generator: np.random.Generator) -> None:
        self.plant = plant
        self.board = pinned_board(model)
        self.roster = empty_roster(model, plant)
        self.draft = empty_draft(len(model.tasks))
        self.draft.movable[:] = ~plant.jobs["pinned"]
        self.trail = new_trail(self.board)
        self.dice = new_dice(generator)

    def adopt(self, starts: Array) -> None:
        adopt(self.plant, self.board, self.roster, self.trail, np.asarray(starts, np.int32))

    def begin_from(self, starts: Array) -> None:
        """Take this schedule as the best so far, and count totals from it."""
        self.trail.totals["best"] = np.inf
        self.adopt(starts)
        self.trail.totals["now"] = self.trail.totals["best"] = 0.0

    def anneal(self, pace: Pace) -> None:
        anneal(self.plant, self.board, self.roster, self.draft, self.trail, self.dice, pace)

    @property
    def total(self) -> float:
        return float(self.trail.totals[0]["now"])

    @property
    def best_total(self) -> float:
        return float(self.trail.totals[0]["best"])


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
            budget.spent_iterations += size * budget.lanes

    def show(self, starts: Array) -> None:
        pause = _SHOW_SECONDS * max(1, len(starts) / 1500)
        if time.perf_counter() - self.shown_at > pause:
            self.shown_at = time.perf_counter()
            self.on_best(starts.tolist())

    def offer(self, starts: Array) -> None:
        """Keep a stage's result if the rules, priced from scratch, agree that it is no worse."""
        candidates = (starts.tolist(), self.best)
        self.best = min(candidates, key=self.goal.score)

    def shorten(self, plant: Plant, until: float) -> None:
        model, jobs = self.goal.model, len(plant.jobs)
        size = int(np.clip(30_000 // jobs, 8, 150))
        lanes = [
            (pinned_board(model), empty_population(size, jobs), new_dice(self.generator))
            for _ in range(self.budget.lanes)
        ]
        best, best_fitness = np.array(self.best), np.inf
        for children, _ in self.rounds(until, first_size=1):
            for work in [self.pool.submit(breed, plant, *lane, children) for lane in lanes]:
                work.result()
            for _, population, _ in lanes:
                if population.fitness.min() < best_fitness:
                    best_fitness = population.fitness.min()
                    best = population.starts[population.fitness.argmin()].copy()
                    self.show(best)
        self.offer(best)

    def cheapen(self, plant: Plant, starts: Array, until: float) -> None:
        lanes = [Lane(self.goal.model, plant, self.generator) for _ in range(self.budget.lanes)]
        for lane in lanes:
            lane.begin_from(starts)
        jobs = plant.jobs
        seeds = np.flatnonzero(~jobs["pinned"]).astype(np.int32)
        reach = int(4 * max(1.0, float(np.median(jobs["length"]))))
        mix = np.array([0.4, 0.75, 0.95, 1.0])
        scale, shown = 0.0, 0.0
        for size, done in self.rounds(until, first_size=200):
            pace = Pace(size, scale * 0.1 * 0.02**done, reach, mix, seeds)
            for work in [self.pool.submit(lane.anneal, pace) for lane in lanes]:
                work.result()
            if done < 0.05 or not scale:
                rises = np.concatenate([lane.trail.rises for lane in lanes])
                rises = rises[(rises > 1e-9) & (rises < plant.strain_cost / 2)]
                scale = float(np.median(rises)) if len(rises) else scale
            leader = min(lanes, key=lambda lane: lane.best_total)
            if leader.best_total < shown:
                shown = leader.best_total
                self.show(leader.trail.best)
        self.offer(min(lanes, key=lambda lane: lane.best_total).trail.best)

    def cheapen_within(self, plant: Plant, shorter_by: int, until: float) -> None:
        """Anneal with every job held to the best finish so far, or to an earlier one."""
        occupancy = Occupancy(self.goal.model, self.best)
        finish = max(occupancy.ends) - shorter_by
        jobs = plant.jobs.copy()
        # Where a job is left out, finding it a place matters more than the finish.
        if len(occupancy.placed()) == len(jobs) or not shorter_by:
            jobs["latest_end"] = np.minimum(jobs["latest_end"], max(finish, 0))
            for task in occupancy.placed():
                is_cut = occupancy.ends[task.index] > finish
                if task.pin is None and (is_cut or not all(map(occupancy.keeps, task.follows))):
                    occupancy.move(task, -1)
        self.cheapen(plant._replace(jobs=jobs), np.array(occupancy.starts), until)


def improve(
    goal: Goal, first: list[int], budget: Budget, seed: int, on_best: Callable[[list[int]], None]
) -> list[int]:
    """The starts of the best schedule found from a workable first one."""
    plant = build_plant(goal)
    with ThreadPoolExecutor(budget.lanes, "search") as pool:
        search = _Search(goal, budget, np.random.default_rng(seed), pool, on_best, first)
        if goal.wants_finish:
            search.shorten(plant, until=_SHARE_FOR_ORDERS)
            # No order gives a job a start ahead of what it follows, though some links allow it.
            search.cheapen_within(plant, shorter_by=1, until=0.92)
            search.cheapen_within(plant, shorter_by=0, until=1)
        else:
            search.cheapen(plant, np.array(first), until=1)
    return search.best


def load_kernels() -> None:
    """Compile every kernel, or load it from the cache, by solving a plan of one job."""
    model = build_model(Plan(Settings(objective=Objective.FINISH), (Job("1", duration_hours=1),)))
    goal = Goal(model)
    improve(goal, goal.by_rule, Budget(0, 100, Progress()), 0, lambda _: None)
