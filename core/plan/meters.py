"""An asset's meter: what it read at any moment, and when it will reach a figure."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime, timedelta
from itertools import pairwise

from wrenchtime.core.plan.routine_records import MeterReading
from wrenchtime.core.plan.spans import later

RECENT = timedelta(days=90)
_HOUR = timedelta(hours=1)


class Meter:
    """Use is spread evenly between readings, and goes on at its recent rate beyond them."""

    def __init__(
        self, readings: Iterable[tuple[datetime, float]], usual_rate: float | None
    ) -> None:
        """`usual_rate` is for an asset with only one reading."""
        ordered = sorted(dict(sorted(readings)).items())
        self._moments, self._used = [moment for moment, _ in ordered], [0.0]
        for (_, before), (_, reading) in pairwise(ordered):
            # A meter that has gone down was replaced, by one that began at 0.
            self._used.append(self._used[-1] + reading - before * (reading >= before))
        self.rate = usual_rate
        """In a calendar hour. None if nothing tells."""
        if len(ordered) > 1:
            last = self._moments[-1]
            since = max(min(last - RECENT, self._moments[-2]), self._moments[0])
            self.rate = (self._used[-1] - self.used_by(since)) / ((last - since) / _HOUR)

    def used_by(self, moment: datetime) -> float:
        """Since its first reading."""
        moments, used = self._moments, self._used
        after = bisect_right(moments, moment)
        if 0 < after < len(moments):
            share = (moment - moments[after - 1]) / (moments[after] - moments[after - 1])
            return used[after - 1] + share * (used[after] - used[after - 1])
        nearest = -1 if after else 0
        return used[nearest] + (moment - moments[nearest]) / _HOUR * (self.rate or 0)

    def after_using(self, moment: datetime, amount: float) -> datetime | None:
        """When so much more will have been used. None if, as it runs, it never will."""
        moments, used, wanted = self._moments, self._used, self.used_by(moment) + amount
        after = bisect_left(used, wanted)
        if 0 < after < len(used):
            share = (wanted - used[after - 1]) / (used[after] - used[after - 1])
            return moments[after - 1] + share * (moments[after] - moments[after - 1])
        nearest = -1 if after else 0
        return later(moments[nearest], (wanted - used[nearest]) / self.rate) if self.rate else None


def meters_of(
    readings: Iterable[MeterReading], weekly_use: dict[str, float | None]
) -> dict[str, Meter]:
    of_asset = defaultdict(list)
    for row in readings:
        if row.moment and row.reading is not None:
            of_asset[row.asset].append((row.moment, row.reading))
    return {
        asset: Meter(each, (weekly_use.get(asset) or 0) / 168 or None)
        for asset, each in of_asset.items()
    }
