"""Years of defects that wait for parts and then for a stop: how long, and what piles up."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from wrenchtime.core.methods.estimates import Values
from wrenchtime.core.methods.queues.stop_queue import StopKind
from wrenchtime.core.plan.breakdown_records import Defect
from wrenchtime.core.plan.plan import DEFECTS, STOPS, Plan
from wrenchtime.core.plan.problems import PlanError, problem_at

_DEFECTS, _STOPS_BY_KINDS = 60_000, 600_000
_FEWEST_OF_A_STOP, _FEWEST_OF_A_DEFECT, _MOST_PROBES = 200, 10_000, 100_000
_MOST_EVENTS, _MOST_WEEKS = 2_000_000, 1e7


class Waits(NamedTuple):
    """For each kind of defect. A queue that grows without end has infinite figures."""

    hours: Values
    """From arising to the start of the stop that mends it."""
    share_overdue: Values
    left: Values
    """How many have their parts and are still there after a stop, on average."""


def _weeks(plan: Plan, defects: Sequence[Defect], kinds: Sequence[StopKind]) -> float:
    """Long enough to see the rarest stop often. Raises PlanError if that would take too long."""
    rarest = min(kinds, key=lambda kind: kind.per_week)
    arising, stopping = sum(d.per_week or 0 for d in defects), sum(k.per_week for k in kinds)
    usual = min(_DEFECTS / arising, _STOPS_BY_KINDS / max(len(defects), 3) / stopping, _MOST_WEEKS)
    weeks = max(usual, _FEWEST_OF_A_STOP / rarest.per_week)
    if weeks * (arising + stopping) <= _MOST_EVENTS and weeks <= _MOST_WEEKS:
        return weeks
    most, why = max(kinds, key=lambda kind: kind.per_week), "is too many to simulate"
    if rarest.per_week * 520 < 1:
        sheet, place, why = STOPS, rarest.place, "is too few to simulate; type 0 to leave it out"
    elif stopping > arising and not most.starts:
        sheet, place = STOPS, most.place
    else:
        sheet, place = DEFECTS, plan.defects.index(max(defects, key=lambda d: d.per_week or 0))
    raise PlanError([problem_at(plan, sheet, place or 0, "per_week", why)])


def _poisson(seed: list[int], per_week: float, weeks: float) -> Values:
    """Hours of arrival. A longer run begins with the same ones."""
    count = per_week * weeks
    times = np.random.default_rng(seed).exponential(size=int(count + 6 * count**0.5 + 20)).cumsum()
    return np.asarray(times[times < count] / per_week * 168)


def _stop_times(number: int, kind: StopKind, weeks: float) -> Values:
    if not kind.starts:
        return _poisson([1, number], kind.per_week, weeks)
    round_weeks = len(kind.starts) / kind.per_week
    times = np.add.outer(168 * round_weeks * np.arange(weeks // round_weeks + 1), kind.starts)
    return np.asarray(times[times < 168 * weeks])


class DefectYears:
    """One draw of stops and defects, on which any roster can be tried."""

    def __init__(self, plan: Plan, defects: Sequence[Defect], kinds: Sequence[StopKind]) -> None:
        self.defects, self.kinds = defects, kinds
        self.trades = list(dict.fromkeys(t for defect in defects for t in defect.work_by_trade))
        """Blank is whoever mends the defects that name none."""
        self.rates = np.array([defect.per_week for defect in defects], float)
        self.leads = np.array([defect.lead_hours for defect in defects], float)
        self.allowed = np.array([defect.allowed_hours for defect in defects], float)
        self.work = np.array([[d.work_by_trade.get(t, 0) for t in self.trades] for d in defects])
        self.gangs = np.array([[dict(d.needs).get(t, 0) for t in self.trades] for d in defects])
        self._usable = np.array([kind.usable_hours for kind in kinds], float)
        needed = np.array([defect.stop_hours for defect in defects], float)
        self.is_long_enough = np.greater_equal.outer(self._usable, needed * (1 - 1e-9))
        """[kind of stop, of defect]"""
        self._order = np.lexsort((self.allowed - self.leads, -needed))
        self.effort = 0
        """About how many steps one play takes."""
        if coming := [kind for kind in kinds if kind.per_week]:
            self._weeks = _weeks(plan, defects, coming)
            self._draw()

    def _draw(self) -> None:
        # Imported late: numba takes a moment to load.
        from wrenchtime.core.methods.simulation.defect_kernel import DefectDraws, StopDraws

        weeks, starts, slots = self._weeks, [], []
        for number, kind in ((n, kind) for n, kind in enumerate(self.kinds) if kind.per_week):
            starts.append(_stop_times(number, kind, weeks))
            luck = np.random.default_rng([2, number]).random(len(starts[-1]))
            slots.append(np.where(luck < kind.chance_usable, number, -1))
        in_turn = np.concatenate(starts).argsort(kind="stable")
        self._stops = StopDraws(np.concatenate(starts)[in_turn], np.concatenate(slots)[in_turn])
        released, is_probe = [], []
        fewest = max(100, min(_FEWEST_OF_A_DEFECT, _MOST_PROBES // len(self.defects)))
        for number in self._order.tolist():
            # Shifting random arrivals by a fixed lead time leaves them as random.
            real = _poisson([3, number], self.rates[number], weeks)
            probes = np.random.default_rng([4, number]).random(max(0, fewest - len(real)))
            times = np.concatenate([real, 168 * weeks * probes])
            released.append(np.sort(times))
            is_probe.append(times.argsort() >= len(real))
        self._defects = DefectDraws(
            np.cumsum([0, *map(len, released)]),
            np.concatenate(released),
            np.concatenate(is_probe),
            self._stops.start.searchsorted(np.concatenate(released)),
            (self.allowed - self.leads)[self._order],
            self.work[self._order].astype(float),
        )
        self.effort = len(in_turn) * len(self.defects) + 4 * len(self._defects.released)

    def _sums(self, fits: Values, hours: Values) -> Values:
        from wrenchtime.core.methods.simulation.defect_kernel import fill_stops

        (running, sums), head = np.zeros((2, len(self.defects), 6)), self._defects.first[:-1].copy()
        ranked, left = np.ascontiguousarray(fits[:, self._order]), np.zeros(len(self.trades))
        fill_stops(self._stops, self._defects, ranked, hours, left, head, running, sums)
        return np.asarray(sums[self._order.argsort()])

    def play(self, heads: Values) -> Waits:
        """With heads[kind of stop, trade].

        A stop takes what is released when it begins: first the kinds that need the longest stop,
        and of those the most urgent, while each trade has person-hours left.
        """
        endless = np.full(len(self.defects), np.inf)
        if not self.effort:
            return Waits(endless, np.ones(len(endless)), endless)
        hours = heads * self._usable[:, None]
        fits = self.is_long_enough & (heads[:, None] >= self.gangs).all(axis=2)
        count, waited, overdue, passed, cleared, longest = self._sums(fits, hours * 1.0).T
        # A queue that keeps up empties often. At full load it does so too, but after ever longer.
        run = 168 * self._weeks
        settles = (np.maximum(longest, run - cleared) < run / 4) & (count > 0)
        count, a_stop = np.maximum(count, 1), self.rates / sum(k.per_week for k in self.kinds)
        return Waits(
            np.where(settles, self.leads + waited / count, endless),
            np.where(settles, overdue / count, 1),
            np.where(settles, a_stop * passed / count, endless),
        )
