"""Loads the search's kernels, or compiles them, by solving a plan of one job.

They come in two parts, so that two processes can share the compiling.
"""

import gc
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from numba.core import event
from numba.core.dispatcher import Dispatcher

from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.records import Job, Settings
from wrenchtime.core.progress import Progress
from wrenchtime.core.scheduling.goal import Goal
from wrenchtime.core.scheduling.model.model_builder import build_model
from wrenchtime.core.scheduling.search.annealing import adopt, anneal
from wrenchtime.core.scheduling.search.budget import Budget
from wrenchtime.core.scheduling.search.genetic_algorithm import evolve
from wrenchtime.core.scheduling.search.kernel_cache import cache_folder
from wrenchtime.core.scheduling.search.lagrangian import solve_relaxation
from wrenchtime.core.scheduling.search.lower_bounds import cost_bounds
from wrenchtime.core.scheduling.search.search_stages import Search


class Part(NamedTuple):
    kernels: tuple[Any, ...]
    use: Callable[[Search], object]


def _evolve_and_bound(search: Search) -> None:
    search.shorten(until=1)
    next(cost_bounds(search.problem, search.best.starts, 0))


PARTS = {
    "annealing": Part((adopt, anneal), lambda search: search.run(until=1)),
    "others": Part((evolve, solve_relaxation), _evolve_and_bound),
}


class _Watcher(event.Listener):  # type: ignore[misc]
    """Is told of each function that numba begins to compile, on any thread."""

    def __init__(self, on_begun: Callable[[Any], None]) -> None:
        self._on_begun = on_begun

    def on_start(self, begun: Any) -> None:
        self._on_begun(begun.data["dispatcher"])

    def on_end(self, _: Any) -> None:
        pass


def _use(part: Part, on_compiling: Callable[[Any], None]) -> None:
    goal = Goal(build_model(Plan(Settings(), (Job("1", duration_hours=1),))))
    budget, dice = Budget(0, 4, Progress()), np.random.default_rng(0)
    with (
        ThreadPoolExecutor(1) as pool,
        event.install_listener("numba:compile", _Watcher(on_compiling)),
    ):
        part.use(Search(goal, budget, dice, pool, lambda _: None, goal.rule_schedule))


def loads(part: Part) -> bool:
    """Whether its kernels come out of the cache. Nothing is compiled."""

    def refuse(kernel: Any) -> None:
        if kernel in part.kernels:
            raise LookupError(kernel)

    try:
        _use(part, refuse)
    except Exception:  # A damaged file can fail to unpickle in any way.
        return False
    return True


def _called_from(kernels: tuple[Any, ...]) -> set[Any]:
    found, pending = set(kernels), list(kernels)
    while pending:
        function = pending.pop().py_func
        named = map(function.__globals__.get, function.__code__.co_names)
        called = {each for each in named if isinstance(each, Dispatcher)} - found
        found |= called
        pending += called
    return found


def load_or_compile(part: Part, on_share: Callable[[float], None] = lambda _: None) -> None:
    """`on_share` gets the share of the functions that have been read. LLVM's turn comes after."""
    if loads(part):
        return
    waiting = _called_from(part.kernels)
    count = len(waiting)

    def note(kernel: Any) -> None:
        waiting.discard(kernel)
        on_share(1 - len(waiting) / count)

    for kernel in part.kernels:
        if not kernel.signatures:
            kernel.recompile()  # This only empties its cache, which may be damaged.
    _use(part, note)


def _compile_apart(name: str) -> None:
    gc.disable()  # A tenth of the time, in a process that is about to end.
    load_or_compile(PARTS[name], lambda share: print(f"{share:.3f}", flush=True))
    with suppress(OSError):
        (cache_folder() / f"{name}.ready").touch()


def compile_annealing() -> None:
    _compile_apart("annealing")


def compile_others() -> None:
    _compile_apart("others")
