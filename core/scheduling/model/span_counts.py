"""How many jobs are under way on each asset or set-up, step by step."""

from collections.abc import Iterator, Mapping

import numpy as np

from wrenchtime.core.plan.calendars import Counts

_MOST_SPANS_LISTED = 32


class SpanCounts(Mapping[int, Counts]):
    """A row of counts for each index, to be read only. Asking for a row adds its index.

    Most assets have a job or two, and a row for each would fill the memory. So a row is
    kept only once it has many spans, and until then is made when asked for.
    """

    def __init__(self, steps: int) -> None:
        self._steps = steps
        self._spans: dict[int, list[tuple[int, int]]] = {}
        self._rows: dict[int, Counts] = {}

    def add(self, index: int, start: int, end: int, sign: int) -> None:
        """Count a span, or with a sign of -1 take one back."""
        spans = self._spans.setdefault(index, [])
        if index in self._rows:
            self._rows[index][start:end] += sign
        elif sign < 0:
            spans.remove((start, end))
        else:
            spans.append((start, end))
            if len(spans) > _MOST_SPANS_LISTED:
                self._rows[index] = self[index]

    def __getitem__(self, index: int) -> Counts:
        if index in self._rows:
            return self._rows[index]
        row = np.zeros(self._steps, np.int32)
        for start, end in self._spans.setdefault(index, []):
            row[start:end] += 1
        return row

    def __contains__(self, index: object) -> bool:
        return index in self._spans

    def __iter__(self) -> Iterator[int]:
        return iter(self._spans)

    def __len__(self) -> int:
        return len(self._spans)
