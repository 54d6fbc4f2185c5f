"""What a routine and a failure cost in all: what was typed, with labour and downtime added."""

from collections import defaultdict
from functools import cache
from typing import NamedTuple

import numpy as np

from wrenchtime.core.plan.calendars import Mask
from wrenchtime.core.plan.needs_and_links import Need
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.records import Asset, Crew
from wrenchtime.core.plan.routine_records import CostHolds, Routine
from wrenchtime.core.plan.setup_records import Setup
from wrenchtime.core.plan.timetable_week import WEEK_MINUTES, ordinary_week, runs


class CostParts(NamedTuple):
    typed: float
    labour: float = 0
    downtime: float = 0
    downtime_left_out: float = 0
    """What the stop would cost, where the typed cost is said to hold it. No part of the total."""

    @property
    def total(self) -> float:
        return self.typed + self.labour + self.downtime


def _beside(typed: float, labour: float, downtime: float, holds: CostHolds) -> CostParts:
    if holds == CostHolds.EVERYTHING:
        return CostParts(typed, downtime_left_out=downtime)
    return CostParts(typed, labour * (holds == CostHolds.PARTS), downtime)


class PlantPrices:
    """Wages and stops as one plan prices them."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._rows: dict[str, list[Crew]] = defaultdict(list)
        for row in plan.crew_rows:
            self._rows[row.name].append(row)
        self._week, self._longest_gap = cache(self._read_week), cache(self._find_longest_gap)
        self._hours_lost, self._wage = cache(self._find_hours_lost), cache(self._find_wage)

    def _read_week(self, timetable: str) -> Mask:
        """A rota has no ordinary week, and counts as always open."""
        week = ordinary_week(self._plan, timetable)
        return week if timetable and week.any() else np.ones(WEEK_MINUTES, bool)

    def _find_wage(self, crew: str) -> float:
        """The mean over its regular people or, if it has none, over those paid by the hour."""
        rows = [row for row in self._rows[crew] if row.size] or self._rows[crew]
        rows = [row for row in rows if not row.extra_cost] or rows
        heads = sum(row.size or 1 for row in rows)
        return sum((row.rate + row.extra_cost) * (row.size or 1) / heads for row in rows)

    def _labour(self, needs: tuple[Need, ...], hours: float) -> float:
        return hours * sum(people * self._wage(crew) for crew, people in needs)

    def _find_longest_gap(self, timetable: str, needs: tuple[Need, ...]) -> float:
        free = ~self._week(timetable)
        for crew, _ in needs:
            free = free & np.any([self._week(row.timetable) for row in self._rows[crew]], axis=0)
        gaps = runs(np.roll(free, -int(free.argmin())))
        return max((end - start for start, end in gaps), default=0) / 60

    def _find_hours_lost(self, timetable: str, hours: float) -> float:
        """Of production, on average, in a stop this long that begins while it is running."""
        week = self._week(timetable)
        weeks, minutes = divmod(60 * hours, WEEK_MINUTES)
        needed, firsts = np.cumsum(np.concatenate(([0], week, week))), np.flatnonzero(week)
        rest = np.interp(firsts + minutes, np.arange(len(needed)), needed) - needed[firsts]
        return float(weeks * len(firsts) + rest.mean()) / 60

    def _planned_stop(self, asset: str, hours: float, needs: tuple[Need, ...]) -> float:
        """It goes in the week's longest gap in production that its crews are there for."""
        row = self._plan.asset_named.get(asset)
        if not (row and row.downtime_cost):
            return 0
        return row.downtime_cost * max(0, hours - self._longest_gap(row.timetable, needs))

    def holds(self, routine: Routine) -> CostHolds:
        return routine.cost_holds or self._plan.settings.cost_holds or CostHolds.EVERYTHING

    def planned(self, routine: Routine) -> CostParts:
        """An Interruption cost is the planner's price for the stop. A blank Cost holds nothing."""
        hours, stops = routine.duration_hours or 0, routine.stops_asset
        is_unpriced = stops and not routine.interruption_cost
        return _beside(
            routine.cost,
            self._labour(routine.needs, hours),
            self._planned_stop(routine.asset, hours, routine.needs) if is_unpriced else 0,
            self.holds(routine) if routine.cost else CostHolds.PARTS,
        )

    def failure(self, routine: Routine) -> CostParts:
        """With no Repair time, a repair takes as long as the routine and stops what that stops."""
        asset = self._plan.asset_named.get(routine.asset, Asset())
        hours = repair_hours(routine)
        stops = asset.downtime_cost and (routine.repair_hours or routine.stops_asset)
        labour = self._labour(routine.needs, hours)
        downtime = asset.downtime_cost * self._hours_lost(asset.timetable, hours) if stops else 0
        if routine.failure_cost is None:
            return CostParts(routine.cost, labour, downtime)
        # Beside a routine that is priced from its hours, a failure cannot be priced below its own.
        if not routine.cost and self.holds(routine) == CostHolds.EVERYTHING:
            whole = CostParts(routine.failure_cost), CostParts(0, labour, downtime)
            return max(whole, key=lambda parts: parts.total)
        return _beside(routine.failure_cost, labour, downtime, self.holds(routine))

    def setup(self, setup: Setup) -> float:
        hours = setup.duration_hours + setup.take_down_hours
        return _beside(
            setup.cost,
            self._labour(setup.needs, hours),
            self._planned_stop(setup.isolates, hours, setup.needs),
            self._plan.settings.cost_holds or CostHolds.EVERYTHING,
        ).total


def repair_hours(routine: Routine) -> float:
    return (routine.duration_hours or 0) if routine.repair_hours is None else routine.repair_hours
