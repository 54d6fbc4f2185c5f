"""How far an interval may move on the evidence, and when a move is worth making."""

import math
from collections.abc import Mapping
from enum import StrEnum

import numpy as np

from wrenchtime.core.methods.life.belief import Evidence
from wrenchtime.core.methods.life.distributions import Ages, Values
from wrenchtime.core.methods.optimisation.cadences import Cadence, Cadences, Pricer
from wrenchtime.core.methods.replacement.routine_terms import Terms

SURE = 0.8
LEAST_SAVING = 0.01
"""Of what the routine costs. Less is not worth changing a routine for."""
_STEP_ON_THIN_DATA = 2
_BEYOND_THE_AGE_SEEN = {Evidence.THIN: 1.5, Evidence.FAIR: 2, Evidence.GOOD: 2.5}


class Held(StrEnum):
    CALENDAR = "The calendar sets its dates"
    NO_COST = "Nothing says what it costs"
    """Or it would be done with every passing routine, for nothing."""


def why_held(terms: Terms) -> str:
    """Empty for a routine that may be re-timed."""
    if terms.has_fixed_dates:
        return Held.CALENDAR
    return "" if terms.is_priced or terms.own_cost else Held.NO_COST


def longest_supported(terms: Terms) -> float:
    """Nothing is known of ages that no part has been let reach."""
    belief, longest = terms.belief if terms.is_priced else None, terms.longest
    if not belief or belief.has_seen_the_end:
        return longest
    supported = _BEYOND_THE_AGE_SEEN[belief.evidence] * belief.age_seen
    return min(longest, max(Cadence.today(terms).every, supported))


def reach(terms: Terms) -> tuple[float, float]:
    """The shortest and the longest interval that one review may give it."""
    today, longest = Cadence.today(terms).every, longest_supported(terms)
    if why_held(terms) or (terms.has_thin_data and terms.routine.lives_at_step == len(terms.lives)):
        return today, today
    if not (terms.has_thin_data and terms.belief):
        return 0, longest
    shortest = today / _STEP_ON_THIN_DATA if today < math.inf else 0
    # That parts have survived is no reason to renew them sooner.
    return shortest if terms.belief.failures else today, min(longest, today * _STEP_ON_THIN_DATA)


def sure_gains(now: Values, options: Values) -> Ages:
    """What each option saves on average or, if that is less, under four in five of the draws."""
    gains = np.sort(now[:, None] - options, axis=0)
    return np.minimum(gains.mean(axis=0), gains[round((1 - SURE) * (len(gains) - 1))])


def sure_gain(pricer: Pricer, old: Cadences, new: Cadences, least: float = LEAST_SAVING) -> float:
    """Over all the routines, less the least saving for each that is re-timed."""
    before: Mapping[Terms, Values] = pricer.rates(old)
    return float(
        sum(
            sure_gains(before[terms], rates[:, None])[0]
            - before[terms].mean() * (1e-9 if new[terms].has_times_of(old[terms]) else least)
            for terms, rates in pricer.rates(new).items()
        )
    )
