"""How much searching is left, by the clock or by count."""

import os
import sys
import time
from dataclasses import dataclass, field

from wrenchtime.core.progress import Progress

# A counted run uses this many threads whatever the cores, so that it repeats on any machine.
_COUNTED_THREADS = 2
# The temperature is set once a round, and this many make its fall smooth.
_ROUNDS_WHEN_COUNTED = 200
# With nothing to move a round takes no time, and would grow without end.
_LARGEST_ROUND = 10**6


def usable_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


@dataclass
class Budget:
    seconds: float
    iterations: int | None
    progress: Progress
    spent_iterations: int = 0
    most_threads: int = sys.maxsize
    """As many as the memory holds."""
    began: float = field(default_factory=lambda: time.perf_counter())

    @property
    def is_counted(self) -> bool:
        return self.iterations is not None

    @property
    def threads(self) -> int:
        return _COUNTED_THREADS if self.is_counted else min(usable_cores(), self.most_threads)

    @property
    def share_spent(self) -> float:
        if self.progress.stopped:
            return 1.0
        if self.iterations is not None:
            return self.spent_iterations / self.iterations if self.iterations else 1.0
        return (time.perf_counter() - self.began) / self.seconds if self.seconds > 0 else 1.0

    def next_round(self, last_size: int, last_seconds: float, wanted_seconds: float) -> int:
        """How many iterations each thread should run before the threads meet again."""
        if self.iterations is not None:
            return max(1, min(self.iterations // (_ROUNDS_WHEN_COUNTED * self.threads), 2000))
        wanted_seconds = min(wanted_seconds, self.seconds / 50)
        size = int(last_size * min(4.0, wanted_seconds / max(last_seconds, 1e-6)))
        return max(1, min(size, _LARGEST_ROUND))
