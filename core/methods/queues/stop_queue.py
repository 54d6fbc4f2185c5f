"""Defects that wait for their asset to stop: how long, and how much work piles up."""

import math
from itertools import groupby
from typing import NamedTuple

import numpy as np
from scipy import optimize, special

from wrenchtime.core.plan.breakdown_records import Defect, Stop
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.timetable_week import ordinary_week, runs


class StopKind(NamedTuple):
    hours: float
    usable_hours: float
    per_week: float
    chance_usable: float = 1


class Wait(NamedTuple):
    hours: float
    share_overdue: float


def gaps_in(plan: Plan, timetable: str) -> list[StopKind]:
    week = ordinary_week(plan, timetable) if timetable else np.ones(1, bool)
    return [
        StopKind((b - a) / 60, (b - a) / 60, 1)
        for a, b in runs(~np.roll(week, -int(week.argmax())))
    ]


def stops_of(plan: Plan, rows: list[Stop]) -> list[StopKind]:
    typed = [
        StopKind(
            r.hours,
            r.hours if r.usable_hours is None else r.usable_hours,
            r.per_week or 0,
            r.usable_percent / 100,
        )
        for r in rows
        if r.hours
    ]
    return typed + [gap for row in rows if row.timetable for gap in gaps_in(plan, row.timetable)]


def waits(defects: list[Defect], stop_kinds: list[StopKind]) -> list[Wait]:
    """A stop mends one defect: of those that need the longest stop, the most urgent.

    Stops and defects come at random. Each class of stop is then a pre-emptive priority queue,
    served by the stops that longer defects leave over, and a Gamma is fitted to each wait.
    """
    found, taken = {}, 0.0
    ranked = sorted(defects, key=lambda d: (-(d.stop_hours or 0), d.allowed_hours))
    for needed, same_stop in groupby(ranked, key=lambda d: d.stop_hours or 0):
        rate = (
            sum(s.per_week * s.chance_usable for s in stop_kinds if s.usable_hours >= needed)
            - taken
        ) / 168
        before = 0.0
        for allowed, alike in groupby(same_stop, key=lambda d: d.allowed_hours or 0):
            upto = (
                before + sum(d.per_week or 0 for d in alike) / 168 / rate
                if rate > 1e-12
                else math.inf
            )
            found[needed, allowed] = Wait(math.inf, 1)
            if upto < 1 - 1e-9:
                mean = 1 / (rate * (1 - before) * (1 - upto))
                variance = mean**2 + 2 * before / (rate**2 * (1 - before) ** 3 * (1 - upto))
                found[needed, allowed] = Wait(
                    mean, float(special.gammaincc(mean**2 / variance, allowed * mean / variance))
                )
            before = upto
        taken += 168 * max(rate, 0) * min(before, 1)
    return [found[defect.stop_hours or 0, defect.allowed_hours or 0] for defect in defects]


def backlog_hours(work_a_week: float, stop_kinds: list[StopKind], people: float) -> float:
    """What is left after a stop, on average, if the work between two stops is exponential."""
    if not work_a_week:
        return 0.0
    if sum(
        s.per_week * s.chance_usable * s.usable_hours for s in stop_kinds
    ) * people <= work_a_week * (1 + 1e-6):
        return math.inf
    stops = sum(stop_kind.per_week for stop_kind in stop_kinds)
    mean = work_a_week / stops

    def excess(root: float) -> float:
        cleared = (
            s.per_week * s.chance_usable * math.expm1(-(1 - root) * s.usable_hours * people / mean)
            for s in stop_kinds
        )
        return sum(cleared) / stops / (1 - root) + 1

    root = optimize.brentq(excess, 0, 1 - 1e-12) if excess(0) > 0 else 0
    return float(mean * root / (1 - root))
