"""Takes back a run of changes exactly, which redoing them in reverse would not."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any


@dataclass
class Trial:
    is_kept: bool = False


class Journal:
    def __init__(self) -> None:
        self._undo: list[Callable[[], object]] | None = None

    def note(self, undo: Callable[..., object], *arguments: Any) -> None:
        """How to take back a change. Outside a trial it is forgotten."""
        if self._undo is not None:
            self._undo.append(partial(undo, *arguments))

    @contextmanager
    def trial(self) -> Iterator[Trial]:
        """What is changed in the `with` block is taken back, unless the trial is kept."""
        outer, trial = self._undo, Trial()
        own: list[Callable[[], object]] = []
        self._undo = own
        try:
            yield trial
        finally:
            self._undo = None
            for undo in () if trial.is_kept else reversed(own):
                undo()
            self._undo = outer
            if trial.is_kept and outer is not None:
                outer += own
