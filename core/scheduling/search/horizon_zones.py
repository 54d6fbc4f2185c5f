"""Gives each core its own stretches of the horizon, so that all their gains add up.

Threads that change different steps cannot overload a crew between them. The cuts are drawn
afresh each round, so no job stays stuck at one.
"""

from typing import NamedTuple

import numpy as np

from wrenchtime.core.scheduling.model.step_model import LEFT_OUT
from wrenchtime.core.scheduling.search.arrays import ProblemData
from wrenchtime.core.scheduling.search.flat_arrays import NEVER, NOBODY, Array

FROZEN = -1
# The count varies so that cuts fall in new places. More cuts would freeze more jobs across them.
_MOST_ZONES_PER_THREAD = 3


class Zones(NamedTuple):
    thread_at: Array
    """[step]"""
    border: Array
    """[step]: where the next thread's steps begin."""
    thread_of: Array
    """[job]: the one thread that may move it, or FROZEN."""

    def border_for(self, thread: int) -> Array:
        return np.where(self.thread_at == thread, self.border, np.arange(len(self.border)))


class Zoner:
    def __init__(self, data: ProblemData, threads: int, generator: np.random.Generator) -> None:
        self.data, self.threads, self.generator = data, threads, generator
        jobs = data.jobs
        owners = np.repeat(np.arange(len(jobs)), jobs["leads_to"] - jobs["follows_from"])
        is_first = owners < data.links["other"]
        self._linked = np.array([owners[is_first], data.links["other"][is_first]])
        # A stop between two tasks must keep clear of production, wherever the cuts fall.
        in_production = (jobs["partner"] != NOBODY) & (jobs["producing_row"] > 0)
        self._pinned = np.flatnonzero(jobs["pinned"] | in_production)

    def draw(self, starts: Array, ends: Array) -> Zones:
        thread_at, border = self._cut(starts[starts != LEFT_OUT])
        thread_of = np.where(ends <= border[starts], thread_at[starts], FROZEN)
        is_out = starts == LEFT_OUT
        thread_of[is_out] = self.generator.integers(self.threads, size=np.count_nonzero(is_out))
        thread_of[self._pinned] = FROZEN
        # Two threads could break a link between them, so one of its ends stays put.
        threads = thread_of[self._linked]
        across = self._linked[:, (threads[0] != threads[1]) & (threads != FROZEN).all(axis=0)]
        thread_of[across[self.generator.integers(2)]] = FROZEN
        return Zones(thread_at, border, thread_of)

    def _cut(self, starts: Array) -> tuple[Array, Array]:
        """Zones that hold about as many jobs each, dealt out to the threads."""
        steps, generator = self.data.steps + 1, self.generator
        count = self.threads * int(generator.integers(1, _MOST_ZONES_PER_THREAD + 1))
        weights = np.bincount(starts, minlength=steps) + 1 / steps
        share_before = (np.cumsum(weights) - weights) / weights.sum()
        zone_at = ((share_before + generator.random()) * count).astype(np.int64) % count
        thread_at = (generator.permutation(count) % self.threads)[zone_at]
        cuts = np.append(np.flatnonzero(np.diff(thread_at)) + 1, NEVER)
        return thread_at, cuts[cuts.searchsorted(np.arange(steps), "right")]
