"""Utilisation under any objective, and several objectives side by side."""

from dataclasses import dataclass, replace

import numpy as np

from wrenchtime.core import wording
from wrenchtime.core.plan.cells import CellError, Reading
from wrenchtime.core.plan.columns import Record, column
from wrenchtime.core.plan.dates import short_moment
from wrenchtime.core.plan.horizon import with_horizon_written
from wrenchtime.core.plan.kinds import Text
from wrenchtime.core.plan.plan import SETTINGS, Plan
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.records import CrewKind, Objective
from wrenchtime.core.progress import Progress
from wrenchtime.core.scheduling.outcome import Outcome, assess
from wrenchtime.core.scheduling.rules.idle_time import idle_and_delay, utilisation
from wrenchtime.core.studies.common.study import (
    Chart,
    Finding,
    NoQuestion,
    Proposal,
    Series,
    Study,
    Table,
    bars,
)
from wrenchtime.core.studies.repair import seconds_column
from wrenchtime.core.studies.scenario_comparison import schedule_each, side_by_side

_WEIGHTS = ("idle_equipment_weight", "idle_people_weight", "delay_weight")


def _percent(share: float | None) -> str:
    return "" if share is None or np.isnan(share) else f"{share:.0%}"


def _utilisation(plan: Plan, _: NoQuestion, __: Progress) -> Finding:
    outcome = assess(plan)
    horizon, uses = (
        outcome.model.horizon,
        {k: u for k, u in utilisation(outcome.occupancy).items() if u.available.any()},
    )
    if not uses:
        raise PlanError("There are no crews yet, so there is nothing to use.")
    if not outcome.occupancy.placed():
        raise PlanError("There is no schedule to measure yet. Schedule first.")
    firsts = np.arange(0, horizon.steps, horizon.steps_up(1))
    hourly = {}
    for kind, use in uses.items():
        used, available = np.add.reduceat(use, firsts, axis=1)
        hourly[kind] = np.divide(
            used, available, out=np.full(len(firsts), np.nan), where=available > 0
        )
    hours = firsts * horizon.step_hours
    series = [
        Series(
            kind,
            np.column_stack([hours, [*hours[1:], horizon.steps * horizon.step_hours]]).ravel(),
            100 * np.repeat(shares, 2),
        )
        for kind, shares in hourly.items()
    ]
    rows = [
        [short_moment(horizon.moment(int(first))), *(_percent(each[n]) for each in hourly.values())]
        for n, first in enumerate(firsts)
    ]
    data = {
        kind.lower(): {
            "total": use.share,
            "hourly": [None if np.isnan(x) else x for x in hourly[kind].tolist()],
        }
        for kind, use in uses.items()
    }
    return Finding(
        " ".join(f"{kind}: {_percent(use.share)} used." for kind, use in uses.items()),
        {**data, "idle_and_delay": idle_and_delay(outcome.occupancy)},
        [Table("By hour", ("From", *uses), [row for row in rows if any(row[1:])])],
        [Chart("Used, of those present", "Hours from Start", "%", series)],
        ["Overtime shifts count as present."]
        * any(crew.surcharges for crew in outcome.model.crews),
    )


@dataclass(frozen=True)
class CompareQuestion(Record):
    objectives: str = column(
        "Objectives",
        Text(),
        "With ; between. After idle may come weights for equipment, people and delay.",
        "cost; finish; idle; idle 1 1 0",
    )
    seconds: float = seconds_column(3, "How long to search, for each.")


def _under(plan: Plan, text: str) -> Plan:
    objective, *weights = text.split()
    try:
        chosen = SETTINGS.column("objective").parse(objective, Reading())
        if weights and (chosen != Objective.IDLE or len(weights) != len(_WEIGHTS)):
            raise CellError("may have weights only after idle, and then three: idle 1 1 0")
        typed = {
            name: SETTINGS.column(name).parse(each, Reading())
            for name, each in zip(_WEIGHTS, weights, strict=False)
        }
    except CellError as error:
        raise PlanError(f'Objectives: "{text}" {error}.') from None
    return plan.with_settings(objective=chosen, **typed)


def _unfinished(outcome: Outcome) -> int:
    return sum(end > outcome.model.steps for end in outcome.occupancy.ends)


def _compare(plan: Plan, question: CompareQuestion, progress: Progress) -> Finding:
    free = replace(with_horizon_written(plan), baseline=())
    plans = {
        text: _under(free, text)
        for text in filter(None, map(str.strip, question.objectives.split(";")))
    }
    if not plans:
        raise PlanError("Objectives must name at least one of cost, finish and idle.")
    outcomes = schedule_each(plans, question.seconds, progress)
    shares = {
        kind: [utilisation(o.occupancy)[kind].share for o in outcomes.values()] for kind in CrewKind
    }
    more = {
        f"{kind} used": list(map(_percent, each))
        for kind, each in shares.items()
        if each[0] is not None
    }
    more["Jobs unfinished at End"] = [f"{_unfinished(outcome):,}" for outcome in outcomes.values()]
    cheapest = min(outcomes, key=lambda name: outcomes[name].total)
    used = {
        str(kind): [100 * (share or 0) for share in each]
        for kind, each in shares.items()
        if each[0] is not None
    }
    return Finding(
        f"Scheduling for “{cheapest}” has the best score."
        if outcomes[cheapest].jobs_with_assumed_costs
        else f"Scheduling for “{cheapest}” is cheapest, "
        f"at {wording.money(outcomes[cheapest].total)}.",
        {
            "objectives": [
                {"name": name, "unfinished": _unfinished(o), **o.figures}
                for name, o in outcomes.items()
            ]
        },
        [side_by_side(outcomes, more)],
        [
            bars("Cost", "", list(outcomes), {"": [o.total for o in outcomes.values()]}),
            bars("Utilisation", "%", list(outcomes), used),
        ],
        proposals=[
            Proposal(name, replace(outcome.plan, baseline=plan.baseline))
            for name, outcome in outcomes.items()
        ],
    )


UTILISATION = Study(
    "Utilisation",
    "Shows how much of the people and the equipment the schedule uses, hour by hour.",
    _utilisation,
    is_instant=True,
)
COMPARE_OBJECTIVES = Study(
    "Compare objectives",
    "Schedules the plan for each objective, and sets the results side by side.",
    _compare,
    CompareQuestion,
    "Adopt",
    prices_jobs=True,
)
