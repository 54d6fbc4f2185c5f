"""Random numbers inside the kernels."""

import numpy as np
from numpy.typing import NDArray

from wrenchtime.core.scheduling.search.jit import inner

Rng = NDArray[np.uint64]


def new_rng(generator: np.random.Generator) -> Rng:
    # Only the first is used. The rest keep two threads' states off one cache line.
    return generator.integers(1, 2**63, size=16, dtype=np.uint64)


@inner
def uniform(rng: Rng) -> float:
    """Uniform on [0, 1), from a 64-bit linear congruential generator with Knuth's constants."""
    rng[0] = rng[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return float(np.int64(rng[0] >> np.uint64(11))) / 2.0**53


@inner
def random_below(rng: Rng, limit: int) -> int:
    return int(uniform(rng) * limit)
