"""Availability: the service interval that is surest to deliver so much uptime soon."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from wrenchtime.core import wording
from wrenchtime.core.methods.optimisation.cadences import Pricer
from wrenchtime.core.methods.optimisation.review import priceable
from wrenchtime.core.methods.optimisation.steps import longest_supported
from wrenchtime.core.methods.replacement.cost_curves import Curve
from wrenchtime.core.methods.replacement.routine_terms import Terms, terms_of, with_routines
from wrenchtime.core.methods.replacement.uptime import Delivery, Machine, surest_interval
from wrenchtime.core.methods.replacement.work_history import with_lives_from_history
from wrenchtime.core.plan.columns import Record, column
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.routine_records import SPAN, Policy
from wrenchtime.core.plan.spans import MeterSpan
from wrenchtime.core.plan.value_kinds import Percent, Reference, YesNo
from wrenchtime.core.progress import Progress
from wrenchtime.core.studies.common.cadence_changes import Change
from wrenchtime.core.studies.common.cautions import held_notes, repeat_notes
from wrenchtime.core.studies.common.study import (
    Chart,
    Finding,
    Mark,
    Proposal,
    Series,
    Study,
    Table,
)
from wrenchtime.core.studies.common.yearly_costs import in_currency

_HARDLY_MORE = 1.02


@dataclass(frozen=True)
class AvailabilityQuestion(Record):
    routine: str = column(
        "Routine", Reference("Routines"), "The service in question.", "", required=True
    )
    uptime: float | None = column(
        "Running hours wanted", SPAN, "The uptime to deliver.", required=True
    )
    confidence: float = column("Sure (%)", Percent(most=99.99), "How sure to be: 90 or 0.9.", 90)
    from_new: bool = column(
        "From a new machine", YesNo(), "Otherwise from a moment at random.", False
    )


def _chosen(
    tried: dict[float, float],
    today: float | None,
    uptime: float,
    chance: Callable[[float, float], float],
) -> float:
    """Today's, if it needs hardly more stopped time than any. Else the surest of the soonest."""
    soonest = min(tried.values())
    if today in tried and tried[today] - uptime <= (soonest - uptime) * _HARDLY_MORE:
        return today
    ties = [x for x, hours in tried.items() if hours - uptime <= (soonest - uptime) * (1 + 2e-4)]
    return max(ties, key=lambda x: (round(chance(x, soonest), 3), x))


def _price_of(plan: Plan, terms: Terms, interval: float) -> list[str]:
    """The surest interval is seldom the cheapest."""
    today, _ = priceable(terms_of(plan), pricer := Pricer())
    own = next((each for each in today if each.name == terms.name and each.is_priced), None)
    if not (own and own.routine.every_hours):
        return []
    change = Change(plan, today, {own: today[own].at(interval)}, pricer)
    price = (
        f"{in_currency(plan, abs(change.saving))} a year {'less' if change.saving > 0 else 'more'}"
    )
    return [f"It costs {price} than today's. {change.load_in_words()}"]


def _availability(plan: Plan, question: AvailabilityQuestion, progress: Progress) -> Finding:
    plan = with_lives_from_history(plan).plan
    terms = next(each for each in terms_of(plan) if each.name == question.routine)
    terms.require_hours("a promise of uptime")
    service, repair = (
        terms.needed(field, "for a promise") for field in ("duration_hours", "repair_hours")
    )
    machine = Machine(terms.life, service, repair, terms.routine.repair_sd_hours or 0)
    if isinstance(question.uptime, MeterSpan):
        raise PlanError("Running hours wanted must be hours, or a time such as 2 weeks.")
    uptime, confidence = terms.cells.usage.own(question.uptime or 0), question.confidence / 100
    never = float(terms.life.age_by_which(1 - 1e-9))
    long_run = Curve(Policy.AGE, terms.life, repair).best(service, terms.limit)[0] or never
    longest, today = min(longest_supported(terms), never), terms.routine.every_hours

    def delivery(interval: float) -> Delivery:
        progress.check(0.5, "Trying intervals")
        return Delivery(machine, interval, uptime, from_new=question.from_new)

    tried = surest_interval(
        lambda x: delivery(x).hours_for(confidence), uptime, min(long_run, terms.life.mean), longest
    )
    tried |= (
        {today: delivery(today).hours_for(confidence)} if today and today <= terms.limit else {}
    )
    best = _chosen(tried, today, uptime, lambda x, hours: delivery(x).chance_within(hours))
    choices = {"Surest": best, "Best in the long run": long_run} | (
        {"Today": today} if today else {}
    )
    needed = {name: delivery(x).hours_for(confidence) for name, x in choices.items()}

    def shown(interval: float) -> str:
        return wording.hours(interval) if interval < never else "no service"

    rows = [
        [
            name,
            shown(x),
            wording.hours(needed[name]),
            f"{delivery(x).chance_within(needed['Surest']):.1%}",
            f"{1 / (1 + machine.downtime_per_uptime(x)):.2%}",
        ]
        for name, x in choices.items()
    ]
    drawn = sorted(
        x
        for x in tried
        if x <= 2.5 * min(max(best, long_run), 2 * terms.life.mean)
        and tried[x] - uptime < 3 * (max(needed.values()) - uptime) + 1e-9
    )
    clock = np.linspace(uptime, uptime + 1.6 * (max(needed.values()) - uptime) + repair / 2, 120)
    pictures = [
        Chart(
            f"Time needed to be {question.confidence:g}% sure",
            "Service interval (h)",
            "Hours",
            [Series("", drawn, [tried[x] for x in drawn])],
            [Mark(name, x) for name, x in choices.items() if drawn and x <= drawn[-1]],
        ),
        Chart(
            "Chance of having delivered",
            "Hours",
            "Chance",
            [
                Series(name, clock, list(map(delivery(x).chance_within, clock)))
                for name, x in choices.items()
            ],
        ),
    ]
    how = f"With a service every {shown(best)}" if best < never else "With no service"
    can_apply = best < never and math.isfinite(needed["Surest"]) and not terms.has_fixed_dates
    routine = terms.with_interval(best, policy=terms.routine.policy or Policy.AGE)
    applied = with_routines(plan, [routine] * (can_apply and best != today))
    how += ", as today," * (best == today)
    return Finding(
        f"{how} you are {question.confidence:g}% sure of {uptime:,.10g} running hours within "
        f"{wording.hours(needed['Surest'])}.",
        {
            "interval": best if best < never else None,
            "hours": needed["Surest"],
            "long_run_interval": long_run if long_run < never else None,
            "long_run_hours": needed["Best in the long run"],
        },
        [
            Table(
                "Intervals",
                (
                    "",
                    "Every",
                    "Hours needed",
                    f"Chance by {wording.hours(needed['Surest'])}",
                    "Long-run availability",
                ),
                rows,
            )
        ],
        pictures,
        [
            "The hours are those in which the machine is wanted: its running time plus its stops.",
            *_price_of(plan, terms, best) * (can_apply and best != today),
            *["Its life rests on fewer than five failures, so this is rough."]
            * bool(terms.belief and terms.belief.is_thin),
            *held_notes([terms]) * terms.has_fixed_dates,
            *repeat_notes(plan, applied),
        ],
        [Proposal("surest", applied)] * can_apply,
    )


AVAILABILITY = Study(
    "Finds how soon a machine is sure to deliver so many running hours. It reads the routine's "
    "life, Duration and Repair time.",
    _availability,
    AvailabilityQuestion,
    "Apply",
)
