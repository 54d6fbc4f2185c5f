"""How far an interval may move on the evidence, and when a move is worth making."""

import math
from collections.abc import Mapping
from enum import StrEnum

import numpy as np

from wrenchtime.core.methods.life.belief import Evidence
from wrenchtime.core.methods.life.distributions import Ages, Values
from wrenchtime.core.methods.optimisation.cadences import Cadence, Cadences, Pricer
from wrenchtime.core.methods.replacement.routine_terms import Terms
from wrenchtime.core.methods.replacement.work_history import is_failure

SURE = 0.8
LEAST_SAVING = 0.01
"""Of what the routine costs. Less is not worth changing a routine for."""
_STEP = 2
_LATEST_TURN = 1.25  # Of its interval. A life longer than this has missed one.
_BEYOND_THE_AGE_SEEN = {Evidence.THIN: 1.5, Evidence.FAIR: 2, Evidence.GOOD: 2.5}


class Held(StrEnum):
    CALENDAR = "The calendar sets its dates"
    NO_COST = "Nothing says what it costs"
    """Or it would be done with every passing routine, for nothing."""
    NO_LIFE = "Its Failure words pick out no past job"


def why_held(terms: Terms) -> str:
    """Empty for a routine that may be re-timed."""
    if terms.has_fixed_dates:
        return Held.CALENDAR
    if terms.awaits_a_life:
        return Held.NO_LIFE
    return "" if terms.is_priced or terms.own_cost else Held.NO_COST


def why_no_longer(terms: Terms) -> str:
    """Empty, unless lives that were measured from past jobs must be too long."""
    lives = [terms.plan.lifetimes[row] for row in terms.lives]
    if not (terms.belief and all(life.job for life in lives)):
        return ""
    ages, failures = terms.belief.sample.ages, terms.belief.failures
    missing = np.floor(ages / (_LATEST_TURN * Cadence.today(terms).every)).sum()
    if missing > max(2, len(lives) - failures):
        return "Its own turns are not in the history, so its lives look too long"
    began = (terms.plan.job_named.get(life.job) for life in lives)
    is_uncounted = not failures and any(job and is_failure(job) for job in began)
    return "It has failed once, at an age that is not known" * is_uncounted


def longest_supported(terms: Terms) -> float:
    """Nothing is known of ages that no part has been let reach."""
    belief, today = terms.belief if terms.is_priced else None, Cadence.today(terms).every
    if belief and why_no_longer(terms):
        return min(terms.longest, today)
    if not belief or belief.has_seen_the_end:
        return terms.longest
    return min(terms.longest, max(today, _BEYOND_THE_AGE_SEEN[belief.evidence] * belief.age_seen))


def reach(terms: Terms) -> tuple[float, float]:
    """The shortest and the longest interval that one review may give it."""
    today, longest = Cadence.today(terms).every, longest_supported(terms)
    if why_held(terms) or terms.has_taken_its_step:
        return today, today
    if not (terms.has_thin_data and terms.belief):
        return 0, longest
    if today == math.inf:
        return 0 if terms.belief.failures else today, longest
    # Halving an interval that no part lives to see would change nothing, so it counts from the
    # oldest. Still, each failure buys one halving at most, and surviving buys none.
    oldest = float(terms.belief.sample.ages.max())
    shortest = max(min(today, oldest) / _STEP, today / _STEP**terms.belief.failures)
    return shortest, min(longest, today * _STEP)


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
