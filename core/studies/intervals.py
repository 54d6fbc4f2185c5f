"""The Intervals study: each routine's best interval and window, priced with its own set-ups."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from wrenchtime.core import wording
from wrenchtime.core.methods.replacement.age_windows import Window, WindowCosts
from wrenchtime.core.methods.replacement.routine_terms import (
    Terms,
    for_each,
    life_columns,
    terms_of,
    with_routines,
)
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.routine_records import Policy, Routine
from wrenchtime.core.progress import Progress
from wrenchtime.core.studies.common.study import (
    Chart,
    Finding,
    Mark,
    NoQuestion,
    Picture,
    Proposal,
    Series,
    Study,
    Table,
)
from wrenchtime.core.studies.common.yearly_costs import per_year
from wrenchtime.core.studies.weibull_fit import caution

_NEAR_BEST = 1.02


@dataclass(frozen=True)
class Advice:
    """Rates are per hour of the routine's own: running hours, where its asset has them."""

    terms: Terms
    each: float
    interval: float | None
    """None is: run to failure."""
    rate: float
    window: Window | None
    today: float | None

    @classmethod
    def on(cls, terms: Terms) -> "Advice":
        routine, curve, setups = terms.routine, terms.curve, sum(terms.chain.values())
        each, every = terms.cost_within(0) + setups, routine.every_hours
        interval, rate = curve.best(each, terms.limit)
        today, window = float(curve.rate(every, each)) if every else None, None
        if curve.policy == Policy.AGE and terms.production:
            costs = WindowCosts(
                curve.life,
                curve.failure_cost,
                routine.cost + setups,
                routine.interruption_cost,
                terms.production,
            )
            window = costs.best(terms.limit)
            # With no wear-out, a window is only a slower way of arriving at "never".
            is_real = window.cost_per_hour < rate * (0.999 if interval is None else 1 - 1e-6)
            window = window if is_real else None
            if every and (routine.window_hours or 0) > 1e-5 * every:
                today = float(costs.rate(every - (routine.window_hours or 0), every))
        return cls(terms, each, interval, rate, window, today)

    @property
    def best_rate(self) -> float:
        return self.window.cost_per_hour if self.window else self.rate

    def yearly(self, rate: float) -> float:
        return per_year(rate * self.terms.pace)

    @property
    def saving(self) -> float | None:
        return None if self.today is None else self.yearly(self.today - self.best_rate)

    @cached_property
    def near_best(self) -> tuple[float, float] | None:
        """The unbroken range of intervals that cost within 2% of the best."""
        if self.interval is None:
            return None
        ends = []
        for bound in (self.interval / 30, min(self.terms.limit, 30 * self.interval)):
            inside = self.interval
            for _ in range(2):
                places = np.geomspace(inside, bound, 64)
                beyond = np.flatnonzero(
                    self.terms.curve.rate(places, self.each) > _NEAR_BEST * self.rate
                )
                inside, bound = (
                    (places[beyond[0] - 1], places[beyond[0]]) if len(beyond) else (bound, bound)
                )
            ends.append(float(inside))
        return ends[0], ends[1]

    def applied(self) -> Routine:
        terms = self.terms
        more = {"policy": terms.curve.policy} | (
            {} if terms.has_typed_life else life_columns(terms.life)
        )
        if self.window:
            width = float(f"{self.window.closes - self.window.opens:.7g}")
            routine = terms.with_interval(self.window.closes, **more)
            return routine.changed(window_hours=min(width, routine.every_hours or 0))
        if self.interval is None:
            return terms.routine.changed(every_hours=None, window_hours=None, **more)
        return terms.with_interval(self.interval, **more)

    def remark(self) -> str:
        curve = self.terms.curve
        if self.interval is None:
            wears = curve.life.shape > 1 or curve.life.family == "Lognormal"
            return (
                "" if self.window else "Doing it early does not pay." if wears else "No wear-out."
            )
        if self.interval >= self.terms.limit:
            return (
                "Held by its limit."
                if self.terms.routine.policy
                else "Held by Every: set a Policy to go beyond."
            )
        if curve.policy == Policy.MODIFIED_BLOCK:
            age = curve.skipped.youngest_replaced(self.interval, self.each, curve.failure_cost)
            return f"Leave a part younger than {wording.hours(age)}."
        return ""

    def picture(self) -> list[Picture]:
        terms, today = self.terms, self.terms.routine.every_hours
        centre = self.interval or terms.life.mean
        intervals = np.linspace(
            0.2 * min(centre, today or math.inf), max(2.5 * centre, 1.15 * (today or 0)), 300
        )
        costs = self.yearly(1) * terms.curve.rate(intervals, self.each)
        costs[costs > max(3 * self.yearly(self.rate), 1.2 * self.yearly(self.today or 0))] = np.nan
        series = [Series("At a fixed interval", intervals, costs)]
        if self.window:
            series.append(
                Series(
                    "In the best window",
                    self.window[:2],
                    [self.yearly(self.window.cost_per_hour)] * 2,
                )
            )
        if self.interval is None:
            series.append(
                Series("Run to failure", intervals[[0, -1]], [self.yearly(self.rate)] * 2, "dashed")
            )
        places = {
            "Today": today,
            "Best": self.interval,
            "Limit": terms.limit if terms.limit < intervals[-1] else None,
        }
        marks = [Mark(f"{name} {wording.hours(x)}", x) for name, x in places.items() if x]
        title = f"{terms.name} {terms.routine.description}: {terms.life}"
        return [
            Chart(
                title,
                "Interval (h); shaded is within 2% of the best",
                "Cost a year",
                series,
                marks,
                self.near_best,
            )
        ]

    def as_data(self) -> dict[str, Any]:
        return {
            "routine": self.terms.name,
            "interval": self.interval,
            "cost_per_hour": self.rate,
            "window": self.window and self.window._asdict(),
            "run_to_failure": self.interval is None and not self.window,
            "within_2_percent": self.near_best,
            "today_cost_per_hour": self.today,
            "yearly_saving": self.saving,
        }

    def as_row(self) -> list[str]:
        routine = self.terms.routine
        return [
            routine.name,
            routine.description,
            self.terms.curve.policy,
            wording.hours(routine.every_hours) if routine.every_hours else "",
            wording.hours(self.interval) if self.interval else "run to failure",
            " to ".join(map(wording.hours, self.near_best or ())),
            " to ".join(map(wording.hours, self.window[:2] if self.window else ())),
            "" if self.saving is None else wording.money(self.saving),
            self.remark(),
        ]


def _is_priced(terms: Terms) -> bool:
    routine = terms.routine
    return bool(routine.policy or (routine.failure_cost and (terms.has_typed_life or terms.sample)))


def _intervals(plan: Plan, _: NoQuestion, progress: Progress) -> Finding:
    priced = list(filter(_is_priced, terms_of(plan)))
    if not priced:
        raise PlanError(
            "No routine has a Policy yet. Give one a Policy such as Age, a Failure cost, and a "
            "life or rows in Lifetimes."
        )

    def advise(terms: Terms) -> Advice:
        progress.check(terms.index / len(plan.routines), "Pricing intervals")
        return Advice.on(terms)

    advice = for_each(priced, advise)
    ranked = sorted(advice, key=lambda each: -(each.saving or 0))
    windowed = [each for each in ranked if each.window]
    window_rows = [
        [
            a.terms.name,
            *map(wording.hours, a.window[:2]),
            wording.money(a.yearly(a.rate - a.window.cost_per_hour)),
            a.terms.production.rule,
        ]
        for a in windowed
        if a.window and a.terms.production
    ]
    notes = [
        note
        for t in priced
        if t.sample and not t.has_typed_life
        for note in caution(t.name, t.sample)
    ]
    if unknown := [t.name for t in priced if t.routine.interruption_cost and not t.production]:
        notes.append(
            "For a window, give Mean run and Mean idle, or the asset a timetable: "
            f"{wording.listed(unknown)}."
        )
    if held := [
        a.terms.name
        for a in advice
        if (a.interval or 0) >= a.terms.limit and a.terms.routine.policy
    ]:
        notes.append(f"Held by Limit (h), though longer would be cheaper: {wording.listed(held)}.")
    saving = sum(each.saving or 0 for each in advice)
    headline = (
        f"Better intervals save {wording.money(saving)} {plan.settings.currency}".rstrip()
        + " a year."
    )
    headers = (
        "Routine",
        "Description",
        "Policy",
        "Today",
        "Best",
        "Within 2%",
        "Window",
        "Saving a year",
        "Note",
    )
    return Finding(
        headline
        if any(each.today is not None for each in advice)
        else "These are the cheapest intervals. Fill in Every to see the saving.",
        {"routines": [each.as_data() for each in advice], "yearly_saving": saving},
        [
            Table(
                "By saving",
                headers,
                [each.as_row() for each in ranked],
                lambda row: ranked[row].picture(),
            ),
            Table(
                "Windows",
                ("Routine", "Opens", "Closes", "Saves a year on a fixed age", "When in the window"),
                window_rows,
                lambda row: windowed[row].picture(),
            ),
        ],
        notes=notes,
        proposals=[Proposal("intervals", with_routines(plan, (each.applied() for each in advice)))],
    )


INTERVALS = Study(
    "Intervals",
    "Weighs each routine's cost against the failures that it prevents. It reads Policy, Cost, "
    "Failure cost and the life.",
    _intervals,
    NoQuestion,
    "Apply",
    is_instant=True,
)
