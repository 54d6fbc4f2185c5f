"""Each core's copy of the schedule, and how the cores work together for one round."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from wrenchtime.core.scheduling.model.step_model import Model
from wrenchtime.core.scheduling.search.annealing import Pace, adopt, anneal, new_trail
from wrenchtime.core.scheduling.search.arrays import Array, Plant, pinned_board
from wrenchtime.core.scheduling.search.job_index import empty_roster
from wrenchtime.core.scheduling.search.move_draft import empty_draft
from wrenchtime.core.scheduling.search.rng import new_dice
from wrenchtime.core.scheduling.search.zones import Zoner, Zones

_LEAST_JOBS_PER_ZONED_LANE = 60


class Lane:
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

    def anneal(self, pace: Pace, bell: Array | None = None) -> None:
        """The first lane to finish rings the bell, so that it need not wait for the others."""
        seeds = np.flatnonzero(self.draft.movable).astype(np.int32)
        bell = np.zeros(1, bool) if bell is None else bell
        if len(seeds):
            state = self.board, self.roster, self.draft, self.trail, self.dice
            anneal(self.plant, *state, pace, seeds, bell)
            bell[0] = True

    @property
    def total(self) -> float:
        return float(self.trail.totals[0]["now"])

    @property
    def best_total(self) -> float:
        return float(self.trail.totals[0]["best"])


class Team:
    """Lanes that each search a small plan on their own, or share out a large one."""

    def __init__(
        self, model: Model, plant: Plant, starts: Array, size: int, generator: np.random.Generator
    ) -> None:
        most_zoned = len(starts) // _LEAST_JOBS_PER_ZONED_LANE
        is_zoned = size > 1 and most_zoned > 1
        size = min(size, most_zoned) if is_zoned else size
        self.lanes = [Lane(model, plant, generator) for _ in range(size)]
        for lane in self.lanes:
            lane.begin_from(starts)
        self._zoner = Zoner(plant, size, generator) if is_zoned else None
        self._starts, self._ends = self.lanes[0].board.start.copy(), self.lanes[0].board.end.copy()

    @property
    def leader(self) -> Lane:
        return min(self.lanes, key=lambda lane: lane.best_total)

    def anneal(self, pool: ThreadPoolExecutor, pace: Pace, *, is_counted: bool) -> None:
        bell = None if is_counted else np.zeros(1, bool)
        zones = self._zoner.draw(self._starts, self._ends) if self._zoner else None
        numbers = range(len(self.lanes))
        others = [pool.submit(self._run, number, zones, pace, bell) for number in numbers[1:]]
        self._run(0, zones, pace, bell)
        for work in others:
            work.result()
        for lane in self.lanes if zones else ():
            np.copyto(self._starts, lane.board.start, where=lane.draft.movable)
            np.copyto(self._ends, lane.board.end, where=lane.draft.movable)

    def _run(self, number: int, zones: Zones | None, pace: Pace, bell: Array | None) -> None:
        lane = self.lanes[number]
        if zones is None:
            lane.anneal(pace, bell)
            return
        lane.adopt(self._starts)
        lane.draft.movable[:] = zones.lane_of == number
        lane.board.border[:] = zones.border_for(number)
        # What Loading still allows in a week is shared out too.
        spare = np.maximum(lane.board.room, 0)
        for_others = spare - (spare + number) // len(self.lanes)
        lane.board.room[:] -= for_others
        lane.anneal(pace, bell)
        lane.board.room[:] += for_others

    def best(self) -> Array:
        if self._zoner:
            self.lanes[0].adopt(self._starts)
        return self.leader.trail.best
