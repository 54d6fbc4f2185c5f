"""The ways in which a kernel is compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from wrenchtime.core.scheduling.search.kernel_cache import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing, so they can go without numba's reference counts, whose atomic
# updates would cost more than the work and make the cores wait for each other.
_OPTIONS = {"_nrt": False, "nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def inner(function: Function) -> Function:
    """Callable from other kernels only. It is inlined, since a call copies every array's header."""
    compiled = numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function)
    return cast(Function, compiled)


def apart(function: Function) -> Function:
    """Likewise, but too long to copy into every caller."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def entry(function: Function) -> Function:
    """Callable from Python, and kept in the user's cache: the install folder may be read-only."""
    before, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(cache_folder())
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # No folder at all can be written.
        return cast(Function, numba.njit(**_OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = before
