"""A routine with everything that the models need looked up, and its cell named where that fails."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from wrenchtime.core.methods.life.distributions import Ages, Life
from wrenchtime.core.methods.life.maximum_likelihood import Sample
from wrenchtime.core.methods.replacement.age_windows import FirstIdle, LongestStop, Production
from wrenchtime.core.methods.replacement.cost_curves import Curve
from wrenchtime.core.methods.replacement.own_hours import RUNNING_FIELDS, OwnHours, Usage
from wrenchtime.core.plan.plan import LIFETIMES, ROUTINES, Plan
from wrenchtime.core.plan.problems import PlanError, Problem, problem_at
from wrenchtime.core.plan.records import Asset
from wrenchtime.core.plan.routine_records import Family, Pattern, Policy, Routine
from wrenchtime.core.plan.timetable_week import ordinary_week, runs

Result = TypeVar("Result")


@dataclass(frozen=True, eq=False)
class Terms:
    """Ages and intervals are in the routine's own hours, unless a name says calendar."""

    plan: Plan
    index: int
    cells: OwnHours
    asset: Asset
    lives: Sequence[int]
    """Its rows in Lifetimes."""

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
        return {setup.name: setup.cost for setup in self.plan.setup_chain(self.routine.setup)}

    @property
    def limit(self) -> float:
        routine = self.routine
        if routine.limit_hours or routine.policy:
            return routine.limit_hours or math.inf
        return float(self.needed("every_hours", "for a routine with no Repeat, Limit or Policy"))

    @property
    def has_typed_life(self) -> bool:
        return bool(self.routine.scale_hours or self.routine.mean_life_hours)

    @cached_property
    def life(self) -> Life:
        """As typed, or else fitted to its rows in Lifetimes."""
        routine = self.routine
        if not self.has_typed_life:
            if self.sample is None:
                raise self.refuse(
                    "scale_hours", "must be filled in, or Mean life, or its lives in Lifetimes"
                )
            if not len(self.sample.failures):
                raise self.refuse(
                    "name", "has no failure in Lifetimes, so no life can be fitted to it"
                )
            return self.sample.chosen(routine.life).life
        family, mean = (
            self.needed("life", "to say what kind of life this is"),
            routine.mean_life_hours,
        )
        shape = 1.0 if family == Family.EXPONENTIAL else routine.shape
        if family == Family.LOGNORMAL and shape and shape > 10:
            raise self.refuse(
                "shape", "must be at most 10: a Lognormal's Shape is the SD of its logarithm"
            )
        if shape and routine.scale_hours:
            return Life(family, shape, routine.scale_hours)
        if shape and mean:
            return Life.from_shape_and_mean(family, shape, mean)
        if not mean:
            raise self.refuse("shape", "must be filled in, to go with Scale")
        sd = self.needed("life_sd_hours", "to go with Mean life")
        if not 1e-3 <= sd / mean <= 100:
            raise self.refuse(
                "life_sd_hours", "must be between a thousandth of Mean life and 100 times it"
            )
        return Life.from_mean_and_sd(family, mean, sd)

    @cached_property
    def curve(self) -> Curve:
        routine, policy = self.routine, self.routine.policy or Policy.AGE
        purpose = f"for the {policy} policy"
        if not routine.cost + routine.interruption_cost + sum(self.chain.values()):
            raise self.refuse(
                "cost", f"must be more than 0 {purpose}, or it would be done all the time"
            )
        if policy == Policy.INSPECTION:
            return Curve(
                policy,
                self.life,
                routine.failure_cost or 0,
                self.needed("undetected_cost", purpose),
            )
        delay = self.needed("delay_hours", purpose) if policy == Policy.DELAY_TIME else 0
        return Curve(
            policy, self.life, self.needed("failure_cost", purpose), 0, delay, routine.defect_cost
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

    def cost_within(self, window: float) -> float:
        """One execution without its set-ups, given a window in which to avoid production."""
        share = float(self.production.share_paid(window)) if self.production else 1
        return self.routine.cost + self.routine.interruption_cost * share

    @cached_property
    def own_cost(self) -> float:
        return self.cost_within(self.routine.window_hours or 0)

    def calendar_rate(self, calendar_intervals: Ages, setups: float = 0) -> Ages:
        """Cost per calendar hour, paying so much for set-ups each time."""
        if not self.routine.policy:
            return (self.own_cost + setups) / calendar_intervals
        return self.pace * self.curve.rate(calendar_intervals * self.pace, self.own_cost + setups)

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
    assets, lives = plan.asset_named, _lives_of(plan)
    every = [
        Terms(plan, index, cells_of(plan, r), assets.get(r.asset, Asset()), lives.get(r.name, ()))
        for index, r in enumerate(plan.routines)
    ]
    if unmetered := [
        problem_at(plan, ROUTINES, terms.index, field, why)
        for terms in (every if needs_meters else ())
        for field in RUNNING_FIELDS
        if (why := terms.cells.usage.fault(getattr(terms.typed, field), terms.typed.asset))
    ]:
        raise PlanError(unmetered)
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


def life_columns(life: Life) -> dict[str, Any]:
    """A life as the Routines sheet holds it."""
    figures = {
        "shape": life.shape,
        "scale_hours": life.scale,
        "mean_life_hours": life.mean,
        "life_sd_hours": life.sd,
    }
    return {"life": life.family} | {
        name: float(f"{x:.7g}") if 0 < x < 1e12 else None for name, x in figures.items()
    }
