"""Availability: the service interval that is surest to deliver so much uptime soon."""

import math
from dataclasses import dataclass

import numpy as np

from wrenchtime.core import wording
from wrenchtime.core.methods.replacement.cost_curves import Curve
from wrenchtime.core.methods.replacement.routine_terms import terms_of, with_routines
from wrenchtime.core.methods.replacement.uptime import Delivery, Machine, surest_interval
from wrenchtime.core.plan.columns import Record, column
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.routine_records import SPAN, Policy
from wrenchtime.core.plan.spans import MeterSpan
from wrenchtime.core.plan.value_kinds import Percent, Reference, YesNo
from wrenchtime.core.progress import Progress
from wrenchtime.core.studies.common.cautions import fixed_date_notes, repeat_notes
from wrenchtime.core.studies.common.study import (
    Chart,
    Finding,
    Mark,
    Proposal,
    Series,
    Study,
    Table,
)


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


def _availability(plan: Plan, question: AvailabilityQuestion, progress: Progress) -> Finding:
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
    longest = min(terms.limit, never)

    def delivery(interval: float) -> Delivery:
        progress.check(0.5, "Trying intervals")
        return Delivery(machine, interval, uptime, from_new=question.from_new)

    tried = surest_interval(
        lambda x: delivery(x).hours_for(confidence), uptime, min(long_run, terms.life.mean), longest
    )
    # Of intervals that do equally well, the longest needs the fewest services.
    best = max(
        x
        for x, hours in tried.items()
        if hours - uptime <= (min(tried.values()) - uptime) * (1 + 2e-4)
    )
    choices = {"Surest": best, "Best in the long run": long_run}
    choices |= {"Today": terms.routine.every_hours} if terms.routine.every_hours else {}
    needed = {name: delivery(x).hours_for(confidence) for name, x in choices.items()}

    def shown(interval: float) -> str:
        return wording.hours(interval) if interval < never else "no service"

    rows = [
        [
            name,
            shown(x),
            wording.hours(needed[name]),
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
    routine = terms.with_interval(best, policy=terms.routine.policy or Policy.AGE)
    can_apply = best < never and math.isfinite(needed["Surest"]) and not terms.has_fixed_dates
    applied = with_routines(plan, [routine] * can_apply)
    return Finding(
        f"{how} you are {question.confidence:g}% sure of {uptime:,.10g} running hours within "
        f"{wording.hours(needed['Surest'])}.",
        {
            "interval": best if best < never else None,
            "hours": needed["Surest"],
            "long_run_interval": long_run if long_run < never else None,
            "long_run_hours": needed["Best in the long run"],
        },
        [Table("Intervals", ("", "Every", "Hours needed", "Long-run availability"), rows)],
        pictures,
        [
            "The hours are those in which the machine is wanted: its running time plus its stops.",
            *fixed_date_notes([terms]),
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
