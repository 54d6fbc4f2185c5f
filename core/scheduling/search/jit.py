"""The ways in which a kernel is compiled."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from wrenchtime.core.scheduling.search.kernel_cache import SHIPPED, cache_folder, copy_shipped
from wrenchtime.core.scheduling.search.numba_shortcuts import (
    for_kernels_only,
    load_without_compiler,
)
from wrenchtime.core.scheduling.search.processors import compile_for_shipped

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing, so they can go without numba's reference counts, whose atomic
# updates would cost more than the work and make the cores wait for each other.
_OPTIONS: dict[str, Any] = {
    "_nrt": False,
    "nogil": True,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
}
_SHIPPED_HERE = SHIPPED / compile_for_shipped() if SHIPPED.is_dir() else None


def inner(function: Function) -> Function:
    """Callable from other kernels only. It is inlined, since a call copies every array's header."""
    return cast(Function, for_kernels_only(function, forceinline=True, **_OPTIONS))


def from_zero(function: Function) -> Function:
    """An inner kernel in which a negative index would go out of bounds, and not count from the end.

    Its loops can then be vectorised. For the hottest few, that saves a third of the search's time.
    """
    return cast(Function, for_kernels_only(function, from_zero=True, forceinline=True, **_OPTIONS))


def apart(function: Function) -> Function:
    """An inner kernel that is too long to copy into every caller."""
    return cast(Function, for_kernels_only(function, **_OPTIONS))


def entry(function: Function) -> Function:
    """Callable from Python, and kept in the user's cache: the install folder may be read-only."""
    before, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(cache_folder())
    try:
        kernel = numba.njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:  # No folder at all can be written.
        return cast(Function, numba.njit(**_OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = before
    load_without_compiler(kernel)
    if _SHIPPED_HERE:
        name = f"{function.__module__.rpartition('.')[2]}.{function.__name__}"
        copy_shipped(name, _SHIPPED_HERE, Path(kernel.stats.cache_path))
    return cast(Function, kernel)
