"""A routine with everything that the models need looked up, and its cell named where that fails."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from wrenchtime.core.methods.life.belief import Belief
from wrenchtime.core.methods.life.distributions import Ages, Life, Values
from wrenchtime.core.methods.life.life_cells import chosen_kind, holds_a_fit, life_columns
from wrenchtime.core.methods.life.maximum_likelihood import Sample
from wrenchtime.core.methods.replacement.age_windows import (
    FirstIdle,
    LongestStop,
    Production,
    WindowCosts,
)
from wrenchtime.core.methods.replacement.cost_curves import Curve, Tally
from wrenchtime.core.methods.replacement.own_hours import RUNNING_FIELDS, OwnHours, Usage
from wrenchtime.core.methods.replacement.whole_costs import CostParts, PlantPrices
from wrenchtime.core.plan.plan import LIFETIMES, ROUTINES, Plan
from wrenchtime.core.plan.problems import PlanError, Problem, problem_at
from wrenchtime.core.plan.records import Asset
from wrenchtime.core.plan.routine_records import CostHolds, Family, Pattern, Policy, Routine
from wrenchtime.core.plan.timetable_week import ordinary_week, runs

Result = TypeVar("Result")
_WIDEST_SPREAD = 100


@dataclass(frozen=True, eq=False)
class Terms:
    """Ages and intervals are in the routine's own hours, unless a name says calendar."""

    plan: Plan
    index: int
    cells: OwnHours
    asset: Asset
    lives: Sequence[int]
    """Its rows in Lifetimes."""
    prices: PlantPrices

    def retimed_in(self, plan: Plan) -> "Terms":
        """The same routine in a plan that changed only its timing, without fitting it again."""
        terms = replace(self, plan=plan, cells=cells_of(plan, plan.routines[self.index]))
        known = ("sample", "belief", "life", "curve", "window_costs")
        vars(terms).update({name: vars(self)[name] for name in known if name in vars(self)})
        return terms

    @property
    def typed(self) -> Routine:
        """Its row as it stands in the plan."""
        return self.cells.typed

    @cached_property
    def routine(self) -> Routine:
        """Its row in its own hours, with the shorter of Every and Repeat as Every."""
        return self.cells.routine

    @cached_property
    def sample(self) -> Sample | None:
        return _sample(self.plan, self.lives, self.typed.asset) if self.lives else None

    @property
    def has_fixed_dates(self) -> bool:
        """Whether the calendar sets its days or its season, which no interval could replace."""
        repeat = self.typed.repeat
        is_named = repeat and (repeat.names_its_days or repeat.months)
        return bool(is_named) or self.typed.keeps_to_calendar

    def shown(self, amount: float | None) -> str:
        return "" if amount is None else self.cells.shown(amount)

    def require_hours(self, purpose: str) -> None:
        if unit := self.cells.unit:
            raise self.refuse("asset", f"has a meter that counts {unit}, and {purpose} needs hours")

    def require_meter(self) -> None:
        """For each of its cells that counts on one."""
        if problems := [
            problem_at(self.plan, ROUTINES, self.index, field, why)
            for field in RUNNING_FIELDS
            if (why := self.cells.usage.fault(getattr(self.typed, field), self.typed.asset))
        ]:
            raise PlanError(problems)

    def refuse(self, field: str, why: str) -> PlanError:
        return PlanError([problem_at(self.plan, ROUTINES, self.index, field, why)])

    def needed(self, field: str, purpose: str) -> Any:
        if (value := getattr(self.routine, field)) is None:
            raise self.refuse(field, f"must be filled in {purpose}")
        return value

    @property
    def name(self) -> str:
        return self.routine.name

    @property
    def pace(self) -> float:
        """Its own hours in one calendar hour."""
        return self.cells.usage.pace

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
    def is_priced(self) -> bool:
        """Whether its failures are weighed. If not, it is simply done by its limit."""
        routine = self.routine
        return bool(
            routine.policy or (routine.failure_cost and (self.has_typed_life or self.lives))
        )

    @property
    def limit(self) -> float:
        routine = self.routine
        if routine.limit_hours or routine.policy:
            return routine.limit_hours or math.inf
        return float(self.needed("every_hours", "for a routine with no Repeat, Limit or Policy"))

    @property
    def longest(self) -> float:
        """Its limit, or a Repeat beside its meter, which stays and would come first."""
        backstop = self.cells.repeat_hours if self.cells.usage.meter else None
        return min(self.limit, backstop or math.inf)

    @cached_property
    def has_typed_life(self) -> bool:
        routine = self.routine
        has_figures = bool(routine.scale_hours or routine.mean_life_hours)
        return has_figures and not (self.lives and holds_a_fit(routine))

    @cached_property
    def belief(self) -> Belief | None:
        """From its rows in Lifetimes as they are now, unless its life was typed."""
        if self.has_typed_life or self.sample is None:
            return None
        return Belief(self.sample, chosen_kind(self.routine))

    @property
    def has_thin_data(self) -> bool:
        return bool(self.is_priced and self.belief and self.belief.is_thin)

    @property
    def fitted_cells(self) -> dict[str, Any]:
        """What brings its row up to date with Lifetimes."""
        if not (self.is_priced and self.belief and self.belief.failures):
            return {"life_from": None} if self.has_typed_life else {}
        is_chosen = chosen_kind(self.routine) == self.belief.family
        return life_columns(self.belief.life, is_kind_chosen=is_chosen)

    @cached_property
    def life(self) -> Life:
        """As typed, or else fitted to its rows in Lifetimes."""
        routine = self.routine
        if self.belief:
            return self.belief.life
        if not self.has_typed_life and routine.failure_words:
            raise self.refuse(
                "failure_words", "picks out no Done job on its asset, so it has no life"
            )
        if not self.has_typed_life:
            raise self.refuse(
                "scale_hours", "must be filled in, or Mean life, or its lives in Lifetimes"
            )
        family, mean = (
            self.needed("life", "to say what kind of life this is"),
            routine.mean_life_hours,
        )
        shape = 1.0 if family == Family.EXPONENTIAL else routine.shape
        if shape and Life(family, shape, 1).is_spread_beyond(_WIDEST_SPREAD):
            hint = ": a Lognormal's Shape is the SD of its logarithm" * (family == Family.LOGNORMAL)
            raise self.refuse("shape", f"makes the life's SD over 100 times its mean{hint}")
        if shape and routine.scale_hours:
            return Life(family, shape, routine.scale_hours)
        if shape and mean:
            return Life.from_shape_and_mean(family, shape, mean)
        if not mean:
            raise self.refuse("shape", "must be filled in, to go with Scale")
        sd = self.needed("life_sd_hours", "to go with Mean life")
        if not 1e-3 <= sd / mean <= _WIDEST_SPREAD:
            raise self.refuse(
                "life_sd_hours", "must be between a thousandth of Mean life and 100 times it"
            )
        return Life.from_mean_and_sd(family, mean, sd)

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

    def with_interval(self, hours: float, **more: Any) -> Routine:
        """The routine at a new interval. A limit that was only implied is written down first."""
        routine = self.routine
        every = min(float(f"{hours:.7g}"), self.limit)
        limit = None if self.limit == math.inf else self.limit
        window = routine.window_hours and min(routine.window_hours, every)
        return routine.changed(
            **self.cells.repeat_at(every) | {"limit_hours": limit, "window_hours": window} | more
        )


def _lives_of(plan: Plan) -> dict[str, list[int]]:
    rows = defaultdict(list)
    for index, row in enumerate(plan.lifetimes):
        rows[row.routine].append(index)
    return rows


def _sample(plan: Plan, lives: Sequence[int], asset: str) -> Sample:
    usage, rows = Usage.of(plan, asset), [plan.lifetimes[index] for index in lives]
    for index, row in zip(lives, rows, strict=True):
        if why := usage.fault(row.age_hours, asset):
            raise PlanError([problem_at(plan, LIFETIMES, index, "age_hours", why)])
    return Sample([usage.own(row.age_hours or 0) for row in rows], [row.failed for row in rows])


def samples_of(plan: Plan) -> dict[str, Sample]:
    """In each routine's own hours."""
    assets = {routine.name: routine.asset for routine in plan.routines}
    return {n: _sample(plan, lives, assets.get(n, "")) for n, lives in _lives_of(plan).items()}


def cells_of(plan: Plan, routine: Routine) -> OwnHours:
    return OwnHours(routine, Usage.of(plan, routine.asset))


def terms_of(plan: Plan, *, needs_meters: bool = True) -> list[Terms]:
    """Release can do without a meter's readings: it has no date for those routines yet."""
    if not plan.routines:
        raise PlanError("There are no routines yet. Add them in the Routines sheet.")
    assets, lives, prices = plan.asset_named, _lives_of(plan), PlantPrices(plan)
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
