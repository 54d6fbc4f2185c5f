"""A routine with everything that the models need looked up, and its cell named where that fails."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from wrenchtime.core.methods.life.distributions import Ages, Life
from wrenchtime.core.methods.life.maximum_likelihood import Sample
from wrenchtime.core.methods.replacement.age_windows import FirstIdle, LongestStop, Production
from wrenchtime.core.methods.replacement.cost_curves import Curve
from wrenchtime.core.plan.plan import ROUTINES, Plan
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
    routine: Routine
    asset: Asset
    sample: Sample | None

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
        return (self.asset.running_hours or 168) / 168

    @cached_property
    def chain(self) -> dict[str, float]:
        """The cost of each of its set-ups, nearest first."""
        return {setup.name: setup.cost for setup in self.plan.setup_chain(self.routine.setup)}

    @property
    def limit(self) -> float:
        routine = self.routine
        if routine.limit_hours or routine.policy:
            return routine.limit_hours or math.inf
        return float(self.needed("every_hours", "for a routine with no Limit and no Policy"))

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
            return FirstIdle(routine.wait_hours)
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
        if routine.pattern == Pattern.QUEUE:
            return FirstIdle(run, run / (run + idle))
        # A part that ages by the calendar also ages through the stops.
        between = run if self.asset.running_hours else run + idle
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
            **{"every_hours": every, "limit_hours": limit, "window_hours": window} | more
        )


def samples_of(plan: Plan) -> dict[str, Sample]:
    rows = defaultdict(list)
    for row in plan.lifetimes:
        rows[row.routine].append((row.age_hours, row.failed))
    return {name: Sample(*zip(*lives, strict=True)) for name, lives in rows.items()}


def terms_of(plan: Plan) -> list[Terms]:
    if not plan.routines:
        raise PlanError("There are no routines yet. Add them in the Routines sheet.")
    assets, samples = plan.asset_named, samples_of(plan)
    return [
        Terms(plan, index, routine, assets.get(routine.asset, Asset()), samples.get(routine.name))
        for index, routine in enumerate(plan.routines)
    ]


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
    named = {routine.name: routine for routine in changed}
    return plan.with_records(
        ROUTINES, (named.get(routine.name, routine) for routine in plan.routines)
    )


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
