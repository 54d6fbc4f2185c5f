"""Plays a schedule many times on all cores, in batches that deal the same luck on any machine."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import numpy as np

from wrenchtime.core.methods.estimates import Values
from wrenchtime.core.methods.simulation.monte_carlo import MonteCarlo
from wrenchtime.core.progress import Progress
from wrenchtime.core.scheduling.search.budget import usable_cores
from wrenchtime.core.scheduling.search.flat_arrays import Array

_JOBS_A_BATCH = 100_000

Kept = TypeVar("Kept")


def in_batches(
    simulation: MonteCarlo,
    plays: int,
    seed: int,
    progress: Progress,
    keep: Callable[[Values, Array, Values], Kept],
) -> list[Kept]:
    """`keep` boils down what `MonteCarlo.play` gives, which is too much to hold for all plays."""
    simulation.require_within_reach(plays)
    size = min(max(10, _JOBS_A_BATCH // len(simulation.tasks)), 1000)

    def batch(first: int) -> Kept:
        progress.check(first / plays, "Simulating the schedule")
        rng = np.random.default_rng([seed, first])
        return keep(*simulation.play(rng, min(size, plays - first)))

    with ThreadPoolExecutor(usable_cores()) as pool:
        return list(pool.map(batch, range(0, plays, size)))


def played_finishes(simulation: MonteCarlo, plays: int, seed: int, progress: Progress) -> Values:
    """Each play's finish, in hours from Start."""
    lasts = in_batches(simulation, plays, seed, progress, lambda _, ends, __: ends.max(axis=1))
    return np.asarray(np.concatenate(lasts) * simulation.step_hours)
