"""The two ways a function of the search is compiled, and its dice."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from wrenchtime.core.scheduling.search.compilation import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])
Dice = NDArray[np.uint64]

# Kernels allocate nothing, so they can go without numba's reference counts, whose atomic
# updates would cost more than the work and make the cores wait for each other.
_OPTIONS = {"_nrt": False, "nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def inner(function: Function) -> Function:
    """Callable from other kernels only. It is inlined, since a call copies every array's header."""
    compiled = numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function)
    return cast(Function, compiled)


def entry(function: Function) -> Function:
    """Callable from Python, and kept in the user's cache: the install folder may be read-only."""
    before, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(cache_folder())
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # No folder at all can be written.
        return cast(Function, numba.njit(**_OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = before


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
