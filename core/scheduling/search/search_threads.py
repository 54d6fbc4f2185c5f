"""Each core's copy of the schedule, and how the cores work together for one round."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from wrenchtime.core.scheduling.search.annealing import Pace, adopt, anneal, new_trail
from wrenchtime.core.scheduling.search.arrays import pinned_solution
from wrenchtime.core.scheduling.search.flat_arrays import Array
from wrenchtime.core.scheduling.search.horizon_zones import Zoner, Zones
from wrenchtime.core.scheduling.search.job_index import empty_job_index
from wrenchtime.core.scheduling.search.move_draft import empty_draft
from wrenchtime.core.scheduling.search.problem import Choice, Problem
from wrenchtime.core.scheduling.search.rng import new_rng

# With fewer, most moves would reach over a zone's border. Each thread then searches alone.
_LEAST_JOBS_PER_ZONED_THREAD = 60


class SearchThread:
    def __init__(self, problem: Problem, first: Choice, generator: np.random.Generator) -> None:
        self.data = data = problem.data
        self.solution = pinned_solution(problem.model, problem.seats, first.who)
        self.job_index = empty_job_index(problem.model, data)
        self.draft = empty_draft(len(data.jobs))
        self.draft.movable[:] = ~data.jobs["pinned"]
        self.trail = new_trail(self.solution)
        self.rng = new_rng(generator)
        # The first schedule is the best so far, and totals count from it.
        self.trail.totals["best"] = np.inf
        self.adopt(first)
        self.trail.totals["now"] = self.trail.totals["best"] = 0.0

    def adopt(self, choice: Choice) -> None:
        adopt(self.data, self.solution, self.job_index, self.trail, *choice)

    @property
    def best(self) -> Choice:
        return Choice(self.trail.best, self.trail.best_who)

    def anneal(self, pace: Pace, stop_flag: Array | None = None) -> None:
        """The first thread to finish sets the stop flag, and so need not wait for the others."""
        seeds = np.flatnonzero(self.draft.movable).astype(np.int32)
        stop_flag = np.zeros(1, bool) if stop_flag is None else stop_flag
        if len(seeds):
            state = self.solution, self.job_index, self.draft, self.trail, self.rng
            anneal(self.data, *state, pace, seeds, stop_flag)
            stop_flag[0] = True

    @property
    def total(self) -> float:
        return float(self.trail.totals[0]["now"])

    @property
    def best_total(self) -> float:
        return float(self.trail.totals[0]["best"])


class Team:
    """Threads that each search a small plan on their own, or share out a large one."""

    def __init__(
        self, problem: Problem, first: Choice, size: int, generator: np.random.Generator
    ) -> None:
        most_zoned = len(first.starts) // _LEAST_JOBS_PER_ZONED_THREAD
        is_zoned = size > 1 and most_zoned > 1
        size = min(size, most_zoned) if is_zoned else size
        self.threads = [SearchThread(problem, first, generator) for _ in range(size)]
        self._seats = problem.seats
        self._zoner = Zoner(problem.data, size, generator) if is_zoned else None
        self._shared = Choice(first.starts.copy(), first.who.copy())
        self._ends = self.threads[0].solution.end.copy()

    @property
    def leader(self) -> SearchThread:
        return min(self.threads, key=lambda thread: thread.best_total)

    @property
    def starts(self) -> Array:
        """Where the jobs are now, which need not be the best so far."""
        return self._shared.starts if self._zoner else self.threads[0].solution.start

    @property
    def free(self) -> Array:
        """[crew, step]: the people to spare now."""
        if self._zoner:
            self.threads[0].adopt(self._shared)
        return self.threads[0].solution.free

    def anneal(self, pool: ThreadPoolExecutor, pace: Pace, *, is_counted: bool) -> None:
        stop_flag = None if is_counted else np.zeros(1, bool)
        zones = self._zoner.draw(self._shared.starts, self._ends) if self._zoner else None
        numbers = range(len(self.threads))
        others = [pool.submit(self._run, number, zones, pace, stop_flag) for number in numbers[1:]]
        self._run(0, zones, pace, stop_flag)
        for work in others:
            work.result()
        for thread in self.threads if zones else ():
            solution, own = thread.solution, thread.draft.movable
            np.copyto(self._shared.starts, solution.start, where=own)
            np.copyto(self._ends, solution.end, where=own)
            if len(self._shared.who):
                np.copyto(self._shared.who, solution.seated.who, where=self._seats.by_job(own))

    def _run(self, number: int, zones: Zones | None, pace: Pace, stop_flag: Array | None) -> None:
        thread = self.threads[number]
        if zones is None:
            thread.anneal(pace, stop_flag)
            return
        thread.adopt(self._shared)
        thread.draft.movable[:] = zones.thread_of == number
        thread.solution.border[:] = zones.border_for(number)
        # What Loading still allows in a week is shared out too.
        spare = np.maximum(thread.solution.room, 0)
        for_others = spare - (spare + number) // len(self.threads)
        thread.solution.room[:] -= for_others
        thread.anneal(pace, stop_flag)
        thread.solution.room[:] += for_others

    def best(self) -> Choice:
        if self._zoner:
            self.threads[0].adopt(self._shared)
        return self.leader.best
