"""What the studies of routines say of a change: why, what it saves, and the crews' hours."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from wrenchtime.core import wording
from wrenchtime.core.methods.life.distributions import Values
from wrenchtime.core.methods.optimisation.cadences import (
    Cadence,
    Cadences,
    Pricer,
    goes_by_its_limit,
    shared_setups,
    with_cadences,
)
from wrenchtime.core.methods.optimisation.steps import (
    longest_supported,
    reach,
    why_held,
    why_no_longer,
)
from wrenchtime.core.methods.optimisation.weighing import Weighed
from wrenchtime.core.methods.optimisation.yearly import Year, Years, in_all
from wrenchtime.core.methods.replacement.cost_curves import per_year
from wrenchtime.core.methods.replacement.routine_terms import Terms
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.routine_records import Policy
from wrenchtime.core.studies.common.cautions import cost_notes, repeat_notes
from wrenchtime.core.studies.common.study import Proposal

_RANGE = (0.1, 0.9)
_FAR_CHEAPER = 0.8


def _hours_by_crew(year: Year) -> dict[str, float]:
    return {crew: hours + year.repair_hours[crew] for crew, hours in year.planned_hours.items()}


def _a_year(count: float) -> str:
    return f"{count:,.0f}" if count >= 10 else f"{count:.2g}" if count >= 0.01 else "under 0.01"


@dataclass(frozen=True)
class Change:
    """From today's cadences to those with `taken` in their place."""

    plan: Plan
    today: Cadences
    taken: Cadences
    pricer: Pricer
    years: Years = field(default_factory=Years)

    @cached_property
    def after(self) -> dict[Terms, Cadence]:
        return {**self.today, **self.taken}

    @cached_property
    def applied(self) -> Plan:
        return with_cadences(self.plan, self.taken)

    @cached_property
    def savings(self) -> dict[Terms, Values]:
        """A year's, under each draw of the routine's life.

        A part that is only ever patched has no yearly cost, so none is claimed as saved.
        """
        old, new = self.pricer.rates(self.today), self.pricer.rates(self.after)
        return {
            terms: per_year(old[terms] - new[terms]) * self.has_cost_today(terms) for terms in old
        }

    def has_cost_today(self, terms: Terms) -> bool:
        return self.today[terms].every < math.inf or terms.routine.policy != Policy.MINIMAL_REPAIR

    def saving_on(self, terms: Terms) -> float:
        return float(self.savings[terms].mean())

    @cached_property
    def saving(self) -> float:
        return sum(map(self.saving_on, self.today))

    def range_on(self, terms: Terms) -> tuple[float, float]:
        """Four draws in five lie inside it."""
        savings = self.savings[terms]
        low, high = np.quantile(savings, _RANGE) if np.ptp(savings) else (savings[0], savings[0])
        return float(low), float(high)

    @cached_property
    def range(self) -> tuple[float, float]:
        """The routines' doubts are independent, so they add as squares."""
        low = high = 0.0
        for terms in self.taken:
            mean, (least, most) = self.saving_on(terms), self.range_on(terms)
            low, high = math.hypot(low, max(mean - least, 0)), math.hypot(high, max(most - mean, 0))
        return self.saving - low, self.saving + high

    @cached_property
    def each_year(self) -> tuple[dict[Terms, Year], dict[Terms, Year]]:
        """Today, and after."""
        new = self.years.of(self.after)
        old = self.years.of(self.today)
        return {t: year if self.has_cost_today(t) else new[t] for t, year in old.items()}, new

    @cached_property
    def whole_year(self) -> tuple[Year, Year]:
        return in_all(self.each_year[0]), in_all(self.each_year[1])

    def hours_on(self, terms: Terms) -> float:
        old, new = (sum(_hours_by_crew(years[terms]).values()) for years in self.each_year)
        return new - old

    @cached_property
    def crew_hours(self) -> dict[str, tuple[float, float]]:
        old, new = map(_hours_by_crew, self.whole_year)
        return {crew: (old[crew], new[crew]) for crew in old}

    def load_in_words(self) -> str:
        old, new = (sum(pair[side] for pair in self.crew_hours.values()) for side in (0, 1))
        if not old + new:
            return "The crews' hours are not known, since no routine has Needs and a Duration."
        crews = sorted(self.crew_hours.items(), key=lambda each: -abs(each[1][1] - each[1][0]))
        each = [f"{crew} {signed_hours(b - a)}" for crew, (a, b) in crews if abs(b - a) >= 0.5]
        if not each:
            return f"The crews' year stays at {old:,.0f} h, repairs included."
        return (
            f"The crews' year goes from {old:,.0f} h to {new:,.0f} h, repairs included: "
            f"{wording.listed(each, 4)}."
        )

    def notes(self) -> list[str]:
        load = [self.load_in_words()] * bool(self.taken)
        ended = {terms.name for terms, cadence in self.taken.items() if cadence.every == math.inf}
        jobs = [job.name for job in self.plan.jobs if job.routine in ended and not job.is_closed]
        load += [
            f"Jobs of routines that end stay open until you cancel them: {wording.listed(jobs)}."
        ] * bool(jobs)
        return [*load, *cost_notes(self.today), *repeat_notes(self.plan, self.applied)]

    @cached_property
    def _sharing(self) -> dict[Terms, float]:
        return shared_setups(self.after)

    def why(self, terms: Terms) -> str:
        old, new = self.today[terms], self.after[terms]
        if held := why_held(terms):
            return f"{held}."
        parts = [self._why_kept(terms) if new.has_times_of(old) else self._why_moved(terms)]
        if goes_by_its_limit(terms) and terms.routine.every_hours:
            parts.insert(0, "Today's is beyond its limit.")
        if terms in self._sharing:
            verb = "Shares" if new.package == old.package else "Joins"
            for_others = ", and saves the others more" * (
                terms in self.taken and self.saving_on(terms) < 0
            )
            parts.insert(0, f"{verb} {new.package}{for_others}.")
        elif old.package and not new.package:
            parts.insert(0, f"Leaves {old.package}.")
        return " ".join(filter(None, parts))

    def _why_kept(self, terms: Terms) -> str:
        if not terms.is_priced:
            return (
                "" if terms in self._sharing else "No failures to weigh, so it keeps its interval."
            )
        if bound := self._bound(terms):
            return bound
        if doubt := why_no_longer(terms):
            return f"{doubt}."
        if terms.has_taken_its_step:
            return "It has taken its step. The next waits for more lives."
        if terms.has_thin_data:
            return self._why_no_step(terms)
        return (
            "Nothing else is sure to be 1% cheaper."
            if terms.belief
            else "Nothing round is 1% cheaper."
        )

    def _why_no_step(self, terms: Terms) -> str:
        best, rate = terms.curve.best(terms.own_cost + terms.setups, terms.longest)
        now = self.pricer.own(terms, self.today[terms], is_alone=True).mean() / terms.pace
        is_far = best and best < reach(terms)[0] < self.today[terms].every
        if is_far and rate < _FAR_CHEAPER * now:
            advice = "too far for one step. Check them, or type Every"
            return f"Its few lives point to {terms.shown(best)}, {advice}."
        return "No single step is sure to pay, on so few failures."

    def _bound(self, terms: Terms) -> str:
        every = self.after[terms].every * (1 + 1e-6)
        if not math.inf > every >= terms.longest:
            return ""
        if every < terms.limit:
            return "Held by its Repeat."
        return (
            "Held by its limit."
            if terms.routine.policy
            else "Held by Every: set a Policy to go beyond."
        )

    def _why_moved(self, terms: Terms) -> str:
        old, new = self.today[terms].every, self.after[terms].every
        if not terms.is_priced:
            return "Its limit allows it." * (new > old)
        before, after = (_a_year(years[terms].failures) for years in self.each_year)
        if new == math.inf:
            return f"Doing it early does not pay. Failures a year go from {before} to {after}."
        step = "One step, on thin data." * terms.has_thin_data
        is_at_edge = new > old and longest_supported(terms) < min(1.3 * new, terms.longest)
        edge = "No part has been seen much older." * is_at_edge
        failures = f"Failures a year go from {before} to {after}." * self.has_cost_today(terms)
        return f"{failures} {step or self._bound(terms) or edge}".strip()


def signed_hours(hours: float) -> str:
    return f"{round(hours):+,} h".replace("-", "−") if round(hours) else "0 h"


def with_exact_offer(
    change: Change, weighed: Weighed, name: str
) -> tuple[list[Proposal], list[str]]:
    """The proposals and notes of a study whose last few per cent are only offered."""
    proposals, notes = [Proposal(name, change.applied, name.capitalize())], change.notes()
    if left := [terms.name for terms in weighed.exact if terms not in weighed.taken]:
        exact = Change(change.plan, change.today, weighed.exact, change.pricer)
        proposals.append(Proposal("Exact", exact.applied))
        notes.append(
            f"Left as Optimise would leave them: {wording.listed(left)}. Choose Exact to re-time "
            f"them too, for {wording.money(exact.saving - change.saving)} a year."
        )
    return proposals, notes
