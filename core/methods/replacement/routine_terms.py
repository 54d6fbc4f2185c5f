"""A routine with all that the models need of it: its row, its life, and what any interval costs."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

import numpy as np

from wrenchtime.core.methods.life.distributions import Ages, Values
from wrenchtime.core.methods.replacement.age_windows import (
    FirstIdle,
    LongestStop,
    Production,
    WindowCosts,
)
from wrenchtime.core.methods.replacement.cost_curves import Curve, Tally
from wrenchtime.core.methods.replacement.own_hours import OwnHours, Usage
from wrenchtime.core.methods.replacement.routine_life import RoutineLife, lives_of
from wrenchtime.core.methods.replacement.whole_costs import CostParts, PlantPrices
from wrenchtime.core.plan.plan import ROUTINES, Plan
from wrenchtime.core.plan.problems import PlanError, Problem
from wrenchtime.core.plan.records import Asset
from wrenchtime.core.plan.routine_records import (
    CostHolds,
    Pattern,
    Policy,
    Routine,
)
from wrenchtime.core.plan.timetable_week import ordinary_week, runs

Result = TypeVar("Result")


@dataclass(frozen=True, eq=False)
class Terms(RoutineLife):
    prices: PlantPrices

    def retimed_in(self, plan: Plan) -> "Terms":
        """The same routine in a plan that changed only its timing, without fitting it again."""
        terms = replace(self, plan=plan, cells=cells_of(plan, plan.routines[self.index]))
        known = ("sample", "belief", "life", "curve", "window_costs")
        vars(terms).update({name: vars(self)[name] for name in known if name in vars(self)})
        return terms

    @cached_property
    def chain(self) -> dict[str, float]:
        """The cost of each of its set-ups, nearest first."""
        return {s.name: self.prices.setup(s) for s in self.plan.setup_chain(self.routine.setup)}

    @cached_property
    def setups(self) -> float:
        return sum(self.chain.values())

    @cached_property
    def planned(self) -> CostParts:
        """One execution, without its set-ups or any Interruption cost."""
        return self.prices.planned(self.routine)

    @cached_property
    def failure(self) -> CostParts:
        """Without `failure_setups`."""
        routine = self.routine
        if routine.policy == Policy.INSPECTION and routine.failure_cost is None:
            return CostParts(0)
        parts = self.prices.failure(routine)
        if not (routine.repair_hours and parts.labour + parts.downtime):
            self.needed("failure_cost", f"for the {routine.policy or Policy.AGE} policy")
        return parts

    @property
    def failure_setups(self) -> float:
        """A repair needs them too, unless Failure cost holds everything."""
        is_whole = self.prices.holds(self.routine) == CostHolds.EVERYTHING
        is_hidden = self.routine.policy == Policy.INSPECTION  # Mended on the visit that finds it.
        return (
            0 if is_hidden or (is_whole and self.routine.failure_cost is not None) else self.setups
        )

    @cached_property
    def curve(self) -> Curve:
        routine, policy = self.routine, self.routine.policy or Policy.AGE
        purpose = f"for the {policy} policy"
        if not self.planned.total + routine.interruption_cost + self.setups:
            raise self.refuse(
                "cost", f"must be more than 0 {purpose}, or it would be done all the time"
            )
        return Curve(
            policy,
            self.life,
            self.failure.total + self.failure_setups,
            self.needed("undetected_cost", purpose) if policy == Policy.INSPECTION else 0,
            self.needed("delay_hours", purpose) if policy == Policy.DELAY_TIME else 0,
            routine.defect_cost,
            self.belief,
        )

    @cached_property
    def production(self) -> Production | None:
        """How production leaves room for it; None if that does not matter, or is not known."""
        routine = self.routine
        if not routine.interruption_cost:
            return None
        if routine.wait_hours:
            return FirstIdle(routine.wait_hours * (self.pace if self.cells.unit else 1))
        if routine.mean_run_hours or routine.mean_idle_hours:
            run, idle = (
                self.needed(f, "to describe production")
                for f in ("mean_run_hours", "mean_idle_hours")
            )
        else:
            week = ordinary_week(self.plan, self.asset.timetable)
            if week.all() or not week.any():
                return None
            stops = len(runs(np.roll(week, -int(week.argmin()))))
            run, idle = week.sum() / 60 / stops, (~week).sum() / 60 / stops
        # A meter in another unit goes on by so much in each run and the stop after it.
        used = (run + idle) * self.pace if self.cells.unit else run
        if routine.pattern == Pattern.QUEUE:
            return FirstIdle(used, run / (run + idle))
        # A part that ages by the calendar also ages through the stops.
        between = used if self.asset.running_hours or self.cells.usage.meter else run + idle
        return LongestStop(
            between, idle, self.needed("duration_hours", "to see whether it fits in a stop")
        )

    @cached_property
    def window_costs(self) -> WindowCosts | None:
        if not (self.is_priced and self.production) or self.curve.policy == Policy.MODIFIED_BLOCK:
            return None
        return WindowCosts(self.curve, self.routine.interruption_cost, self.production)

    def cost_within(self, window: Ages) -> Ages:
        """One execution without its set-ups, given a window in which to avoid production."""
        share = self.production.share_paid(window) if self.production else 1
        return self.planned.total + self.routine.interruption_cost * share

    @cached_property
    def own_cost(self) -> float:
        return float(self.cost_within(self.routine.window_hours or 0))

    def tally(self, intervals: Values, setups: float, windows: Ages) -> Tally:
        """An interval without end is running to failure."""
        if not self.is_priced:
            return Tally(np.ones((1, len(intervals))), 0, 0, intervals)
        is_never, windows = intervals == math.inf, np.minimum(windows, intervals)
        closes = np.where(is_never, self.life.mean, intervals)
        tally = self.curve.tally(closes, self.own_cost + setups)
        if self.window_costs and (is_wide := self.window_costs.is_wide(windows, closes)).any():
            within = self.window_costs.tally(np.maximum(closes - windows, 0), closes)
            tally = Tally(*(np.where(is_wide, *pair) for pair in zip(within, tally, strict=True)))
        if is_never.any():
            pairs = zip(self.curve.if_never_done, tally, strict=True)
            tally = Tally(*(np.where(is_never, *pair) for pair in pairs))
        return tally

    def rates(self, intervals: Values, setups: float, windows: Ages) -> Values:
        """[draw, interval]: cost per calendar hour, paying so much for set-ups each time."""
        each = self.cost_within(np.minimum(windows, intervals)) + setups
        failure = self.curve.failure_cost if self.is_priced else 0
        rates: Values = self.pace * self.tally(intervals, setups, windows).rates(each, failure)
        return rates

    def calendar_rate(self, calendar_intervals: Ages, setups: float = 0) -> Ages:
        """The mean of `rates`, with the window that it has."""
        intervals, window = np.ravel(calendar_intervals) * self.pace, self.routine.window_hours or 0
        rates = self.rates(intervals, setups, window).mean(axis=0)
        return rates.reshape(np.shape(calendar_intervals))[()]


def cells_of(plan: Plan, routine: Routine) -> OwnHours:
    return OwnHours(routine, Usage.of(plan, routine.asset))


def terms_of(plan: Plan, *, needs_meters: bool = True) -> list[Terms]:
    """Release can do without a meter's readings: it has no date for those routines yet."""
    if not plan.routines:
        raise PlanError("There are no routines yet. Add them in the Routines sheet.")
    assets, lives, prices = plan.asset_named, lives_of(plan), PlantPrices(plan)
    every = [
        Terms(
            plan,
            index,
            cells_of(plan, r),
            assets.get(r.asset, Asset()),
            lives.get(r.name, ()),
            prices,
        )
        for index, r in enumerate(plan.routines)
    ]
    for_each(every if needs_meters else (), Terms.require_meter)
    return every


def for_each(every: Iterable[Terms], work: Callable[[Terms], Result]) -> list[Result]:
    """Do the work for all, and only then refuse, so that every bad cell is named at once."""
    results: list[Result] = []
    problems: list[Problem] = []
    for terms in every:
        try:
            results.append(work(terms))
        except PlanError as error:
            problems += error.problems
    if problems:
        raise PlanError(problems)
    return results


def with_routines(plan: Plan, changed: Iterable[Routine]) -> Plan:
    """These are in their own hours. A cell that means what it did stays as it was typed."""
    named = {routine.name: routine for routine in changed}
    rows = (
        cells_of(plan, r).as_typed(named[r.name]) if r.name in named else r for r in plan.routines
    )
    return plan.with_records(ROUTINES, rows)
