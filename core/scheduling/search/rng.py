"""Random numbers inside the kernels."""

import numpy as np
from numpy.typing import NDArray

from wrenchtime.core.scheduling.search.jit import inner

Dice = NDArray[np.uint64]


def new_dice(generator: np.random.Generator) -> Dice:
    # Only the first is used. The rest keep two lanes' dice off one cache line.
    return generator.integers(1, 2**63, size=16, dtype=np.uint64)


@inner
def chance(dice: Dice) -> float:
    """Uniform on [0, 1), from a 64-bit linear congruential generator with Knuth's constants."""
    dice[0] = dice[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return float(np.int64(dice[0] >> np.uint64(11))) / 2.0**53


@inner
def below(dice: Dice, limit: int) -> int:
    return int(chance(dice) * limit)
