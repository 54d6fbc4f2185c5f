"""Gives each core its own stretches of the horizon, so that all their gains add up.

Lanes that change different steps cannot overload a crew between them. The cuts are drawn
afresh each round, so no job stays stuck at one.
"""

from typing import NamedTuple

import numpy as np

from wrenchtime.core.scheduling.model.step_model import LEFT_OUT
from wrenchtime.core.scheduling.search.arrays import NEVER, Array, ProblemData

FROZEN = -1
# The count varies so that cuts fall in new places. More cuts would freeze more jobs across them.
_MOST_ZONES_PER_LANE = 3


class Zones(NamedTuple):
    lane_at: Array
    """[step]"""
    border: Array
    """[step]: where the next lane's steps begin."""
    lane_of: Array
    """[job]: the one lane that may move it, or FROZEN."""

    def border_for(self, lane: int) -> Array:
        return np.where(self.lane_at == lane, self.border, np.arange(len(self.border)))


class Zoner:
    def __init__(self, data: ProblemData, lanes: int, generator: np.random.Generator) -> None:
        self.data, self.lanes, self.generator = data, lanes, generator
        jobs = data.jobs
        owners = np.repeat(np.arange(len(jobs)), jobs["leads_to"] - jobs["follows_from"])
        is_first = owners < data.links["other"]
        self._linked = np.array([owners[is_first], data.links["other"][is_first]])
        self._pinned = np.flatnonzero(jobs["pinned"])

    def draw(self, starts: Array, ends: Array) -> Zones:
        lane_at, border = self._cut(starts[starts != LEFT_OUT])
        lane_of = np.where(ends <= border[starts], lane_at[starts], FROZEN)
        is_out = starts == LEFT_OUT
        lane_of[is_out] = self.generator.integers(self.lanes, size=np.count_nonzero(is_out))
        lane_of[self._pinned] = FROZEN
        # Two lanes could break a link between them, so one of its ends stays put.
        lanes = lane_of[self._linked]
        across = self._linked[:, (lanes[0] != lanes[1]) & (lanes != FROZEN).all(axis=0)]
        lane_of[across[self.generator.integers(2)]] = FROZEN
        return Zones(lane_at, border, lane_of)

    def _cut(self, starts: Array) -> tuple[Array, Array]:
        """Zones that hold about as many jobs each, dealt out to the lanes."""
        steps, generator = self.data.steps + 1, self.generator
        count = self.lanes * int(generator.integers(1, _MOST_ZONES_PER_LANE + 1))
        weights = np.bincount(starts, minlength=steps) + 1 / steps
        share_before = (np.cumsum(weights) - weights) / weights.sum()
        zone_at = ((share_before + generator.random()) * count).astype(np.int64) % count
        lane_at = (generator.permutation(count) % self.lanes)[zone_at]
        cuts = np.append(np.flatnonzero(np.diff(lane_at)) + 1, NEVER)
        return lane_at, cuts[cuts.searchsorted(np.arange(steps), "right")]
