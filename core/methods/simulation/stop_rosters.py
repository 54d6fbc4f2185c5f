"""How many of each trade to roster for each kind of stop, in the fewest person-hours."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from itertools import permutations

import numpy as np

from wrenchtime.core.methods.estimates import Values
from wrenchtime.core.methods.queues.stop_queue import StopKind
from wrenchtime.core.methods.simulation.defect_years import DefectYears
from wrenchtime.core.plan.needs_and_links import Need
from wrenchtime.core.progress import Progress

MOST_HEADS = 200
_MOST_EFFORT, _FEWEST_PLAYS = 400_000_000, 40
_LONGER_WAIT = 1.25


def heads_of(years: DefectYears, people: float) -> Values:
    """[kind of stop, trade]. Where no roster says, `people` of each trade, or its largest gang."""
    guess = np.maximum(people, years.gangs.max(axis=0))
    rows = [
        [
            guess[n] if kind.roster is None or not trade else dict(kind.roster).get(trade, 0)
            for n, trade in enumerate(years.trades)
        ]
        for kind in years.kinds
    ]
    return np.array(rows, float).reshape(len(rows), len(guess))


def rostered(years: DefectYears, heads: Values) -> list[StopKind]:
    """The kinds of stop with these heads. A trade that no defect needs stays as it was typed."""
    kinds = []
    for kind, own in zip(years.kinds, heads.tolist(), strict=True):
        people = dict(kind.roster or ()) | dict(zip(years.trades, own, strict=True))
        roster = tuple(Need(trade, int(n)) for trade, n in people.items() if trade and n)
        kinds.append(kind._replace(roster=roster))
    return kinds


def hours_a_week(years: DefectYears, heads: Values) -> float:
    """The person-hours of the named trades."""
    named = heads[:, [bool(trade) for trade in years.trades]].sum(axis=1)
    return float(named @ [kind.usable_a_week for kind in years.kinds])


class _OutOfEffortError(Exception):
    pass


class RosterSearch:
    """A local search among the rosters that do nearly as well as all of the `staff` could.

    That is: no kind of defect is overdue more often by over `tolerance`, and none waits on
    average both past its time allowed and a quarter longer. It goes beyond the staff only as
    far as it takes to keep up.
    """

    def __init__(
        self,
        years: DefectYears,
        today: Values,
        staff: Mapping[str, int],
        tolerance: float,
        progress: Progress,
    ) -> None:
        self._tolerance = tolerance + 1e-12
        self._years, self._today, self._progress = years, today, progress
        self._trades = [n for n, trade in enumerate(years.trades) if trade]
        self._stops = [
            n
            for n, kind in enumerate(years.kinds)
            if kind.per_week and years.is_long_enough[n].any()
        ]
        self.unlimited = years.play(self._all_of(staff, MOST_HEADS))
        """With any number of people."""

        def keeps_up(more: int) -> bool:
            is_endless = np.isinf(years.play(self._all_of(staff, more)).hours)
            return not (is_endless & np.isfinite(self.unlimited.hours)).any()

        self._ample = self._all_of(staff, _fewest(keeps_up, MOST_HEADS))
        self.at_best = years.play(self._ample)
        self._most_overdue = self.at_best.share_overdue + self._tolerance
        self._most_wait = np.maximum(years.allowed, _LONGER_WAIT * self.at_best.hours)
        self._plays = max(_FEWEST_PLAYS, _MOST_EFFORT // max(years.effort, 1))
        self._tried: dict[bytes, bool] = {}
        self._best = self._ample

    def _all_of(self, staff: Mapping[str, int], more: int) -> Values:
        """Everyone and so many more, at each stop that is of use. Unknown trades have no limit."""
        heads, years = self._today.copy(), self._years
        for trade in self._trades:
            people = min((staff.get(years.trades[trade]) or MOST_HEADS) + more, MOST_HEADS)
            heads[:, trade] = 0
            heads[self._stops, trade] = max(people, years.gangs[:, trade].max())
        return heads

    def _hours(self, heads: Values) -> float:
        return round(hours_a_week(self._years, heads), 6)

    def _is_good(self, heads: Values) -> bool:
        waits = self._years.play(heads)
        return bool(
            ((waits.share_overdue <= self._most_overdue) & (waits.hours <= self._most_wait)).all()
        )

    def _will_do(self, heads: Values) -> bool:
        if (key := heads.tobytes()) not in self._tried:
            self._progress.check(min(1, len(self._tried) / self._plays), "Trying rosters")
            self._tried[key] = self._is_good(heads)
            if self._tried[key] and self._hours(heads) < self._hours(self._best):
                self._best = heads.copy()
        return self._tried[key]

    def _lowered(self, heads: Values, stops: list[int], trade: int) -> Values:
        """With the fewest of that trade that will do at these stops, or else as it was."""

        def with_people(people: int) -> Values:
            trial = heads.copy()
            trial[stops, trade] = people
            return trial

        most = int(heads[stops, trade].max())
        return with_people(_fewest(lambda n: self._will_do(with_people(n)), most))

    def _descend(self, heads: Values, stops: list[int], trades: list[int]) -> Values:
        for stop in stops:
            for trade in trades:
                if len(self._tried) > self._plays:
                    raise _OutOfEffortError
                heads = self._lowered(heads, [stop], trade)
        return heads

    def _improve(self) -> None:
        """Starts with few people at the stops that cost most, then moves people between stops."""
        even, kinds = self._best, self._years.kinds
        dear_first = sorted(self._stops, key=lambda n: -kinds[n].usable_a_week)
        descend = partial(self._descend, trades=self._trades)
        descend(even, dear_first)
        for last in reversed(dear_first):
            start = even.copy()
            start[last] = self._ample[last]
            descend(start, [*(n for n in dear_first if n != last), last])
        before = None
        while before is not self._best:
            before = self._best
            for more, fewer in permutations(dear_first, 2):
                for trades in (*([trade] for trade in self._trades), self._trades):
                    start = self._best.copy()
                    start[more, trades] += 1
                    start = np.minimum(start, self._ample)
                    self._descend(start, [fewer], trades)

    def best(self) -> Values:
        """A typed roster stays if it is as cheap, or does better than the staff could."""
        if not (self._stops and self._trades):
            return self._today
        for trade in self._trades:
            self._lowered(self._best, self._stops, trade)
        with suppress(_OutOfEffortError):
            self._improve()
        if not any(kind.roster for kind in self._years.kinds) or not self._is_good(self._today):
            return self._best
        gain = self.at_best.share_overdue - self._years.play(self._today).share_overdue
        is_hired_in = (self._today > self._ample.max(axis=0)).any() and gain.max() > self._tolerance
        is_cheap = self._hours(self._today) <= self._hours(self._best)
        return self._today if is_cheap or is_hired_in else self._best


def _fewest(will_do: Callable[[int], bool], most: int) -> int:
    """By doubling and then halving, since the answer is usually small. `most` if none will."""
    low, high = -1, 0
    while high < most and not will_do(high):
        low, high = high, min(most, max(1, 2 * high))
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if will_do(middle) else (middle, high)
    return high
