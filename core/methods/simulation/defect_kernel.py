"""The compiled loop that fills one stop after another with waiting defects."""

from typing import NamedTuple

from wrenchtime.core.scheduling.search.flat_arrays import Array
from wrenchtime.core.scheduling.search.jit import entry

COUNT, WAITED, OVERDUE, PASSED, CLEARED, LONGEST_QUEUE = range(6)


class StopDraws(NamedTuple):
    start: Array
    kind: Array
    """-1 for a stop that cannot be used."""


class DefectDraws(NamedTuple):
    """The defects of all kinds, kind after kind, each in the order that they are released."""

    first: Array
    """[kind], and then the end."""
    released: Array
    is_probe: Array
    """A probe queues like a defect but takes no hours, so that a rare kind has a figure too."""
    next_stop: Array
    slack: Array
    """[kind]: the time allowed less the lead time."""
    work: Array
    """[kind, trade]"""


@entry
def fill_stops(
    stops: StopDraws,
    defects: DefectDraws,
    fits: Array,
    hours: Array,
    left: Array,
    head: Array,
    running: Array,
    sums: Array,
) -> None:
    """Takes fits[kind of stop, of defect] and hours[kind of stop, trade], and fills sums[kind].

    The sums end where that kind last had no queue, so that no wait in them is cut short.
    """
    for stop in range(len(stops.start)):
        now, slot = stops.start[stop], stops.kind[stop]
        if slot < 0:
            continue
        for trade in range(len(left)):
            left[trade] = hours[slot, trade] * (1 + 1e-9)
        for kind in range(len(head)):
            has_room = fits[slot, kind]
            while has_room and head[kind] < defects.first[kind + 1]:
                defect = head[kind]
                if defects.released[defect] > now:
                    break
                for trade in range(len(left)):
                    has_room &= defects.work[kind, trade] <= left[trade]
                if has_room:
                    for trade in range(0 if defects.is_probe[defect] else len(left)):
                        left[trade] -= defects.work[kind, trade]
                    wait = now - defects.released[defect]
                    running[kind, COUNT] += 1
                    running[kind, WAITED] += wait
                    running[kind, OVERDUE] += wait > defects.slack[kind]
                    running[kind, PASSED] += stop - defects.next_stop[defect]
                    head[kind] += 1
            if has_room:
                queued = now - running[kind, CLEARED]
                running[kind, LONGEST_QUEUE] = max(running[kind, LONGEST_QUEUE], queued)
                running[kind, CLEARED] = now
                for part in range(LONGEST_QUEUE + 1):
                    sums[kind, part] = running[kind, part]
