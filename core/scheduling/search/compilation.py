"""Compiles the search in a process of its own, once, into the user's cache folder.

Compiling takes a while and cannot be interrupted. Done apart, it leaves the window
free, and Stop and Close work at once.
"""

import atexit
from functools import cache
from threading import Lock

from wrenchtime.core.hidden_process import HiddenProcess
from wrenchtime.core.progress import Progress
from wrenchtime.core.scheduling.search.kernel_cache import cache_folder

_lock = Lock()


def _is_compiled() -> bool:
    return (cache_folder() / "ready").exists()


@cache
def _compiler() -> HiddenProcess:
    process = HiddenProcess(compile_now)
    atexit.register(process.end)
    return process


def start_compiling() -> HiddenProcess | None:
    with _lock:
        return None if _is_compiled() else _compiler()


def wait_until_compiled(progress: Progress) -> bool:
    """False if stopped first. Should the other process fail, this one compiles for itself."""
    if process := start_compiling():
        process.wait(progress, "Preparing the search; this happens once")
    if not progress.stopped:
        _load()
    return not progress.stopped


@cache
def _load() -> None:
    from wrenchtime.core.scheduling.search.driver import load_kernels

    load_kernels()


def compile_now() -> None:
    _load()
    (cache_folder() / "ready").touch()
