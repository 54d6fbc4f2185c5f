"""How long work reports on itself, and learns that it should stop."""

from collections.abc import Callable
from dataclasses import dataclass, field
from threading import Event
from typing import Any


class CancelledError(Exception):
    """The work was stopped before it had any answer."""


def _ignore(*_: Any) -> None:
    pass


@dataclass(frozen=True)
class Progress:
    """Handed to every solver. Its callbacks run on the solver's thread."""

    on_report: Callable[[float, str], None] = _ignore
    """Gets the share done, from 0 to 1, and a few words."""
    on_best: Callable[[Any], None] = _ignore
    """Gets better results as they are found."""
    stop: Event = field(default_factory=Event)

    @property
    def stopped(self) -> bool:
        return self.stop.is_set()

    def part(self, since: float, until: float, text: str) -> "Progress":
        """For one stage of the work, which counts its own share from 0 to 1."""
        return Progress(
            lambda share, _: self.on_report(since + share * (until - since), text), stop=self.stop
        )

    def check(self, share: float, text: str) -> None:
        """Report, and give up if told to. For work that has no partial answer."""
        if self.stopped:
            raise CancelledError
        self.on_report(share, text)
