"""Compare objectives: the plan scheduled for each, side by side."""

from dataclasses import dataclass, replace
from datetime import datetime

from wrenchtime.core import wording
from wrenchtime.core.methods.weekly.scenarios import schedule_each
from wrenchtime.core.plan.cells import CellError, Reading
from wrenchtime.core.plan.columns import Record, column
from wrenchtime.core.plan.horizon import with_horizon_written
from wrenchtime.core.plan.plan import SETTINGS, Plan
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.records import CrewKind, Objective
from wrenchtime.core.plan.value_kinds import Text
from wrenchtime.core.progress import Progress
from wrenchtime.core.scheduling.explanations.idle_warnings import is_idle_for_delay
from wrenchtime.core.scheduling.outcome import Outcome
from wrenchtime.core.scheduling.rules.idle_time import utilisation
from wrenchtime.core.studies.common.question_columns import seconds_column
from wrenchtime.core.studies.common.schedule_tables import percent_used, side_by_side
from wrenchtime.core.studies.common.study import (
    Finding,
    Proposal,
    Study,
    bars,
)

_WEIGHTS = ("idle_equipment_weight", "idle_people_weight", "delay_weight")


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


def _missed(outcome: Outcome) -> int:
    """The jobs left out that are required under every objective."""
    jobs, end = outcome.model.plan.job_named, outcome.model.horizon.end
    return sum((jobs[name].deadline or datetime.max) <= end for name in outcome.left_out)


def _on_idling(outcomes: dict[str, Outcome]) -> list[str]:
    shares = {n: utilisation(o.occupancy)[CrewKind.PEOPLE].share for n, o in outcomes.items()}
    notes = [
        f"“{name}” keeps people {percent_used(shares[name])} busy: it leaves out jobs that would "
        "fit, to spare their delay. With a delay weight of 0, as in “idle 1 1 0”, it does not."
        for name, outcome in outcomes.items()
        if shares[name] is not None and outcome.model.plan.settings.objective == Objective.IDLE
        if is_idle_for_delay(outcome.occupancy)
    ]
    if len(set(shares.values())) > 1:
        busiest = max(shares, key=lambda name: shares[name] or 0)
        notes.append(f"“{busiest}” keeps people busiest, at {percent_used(shares[busiest])}.")
    return notes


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
        f"{kind} used": list(map(percent_used, each))
        for kind, each in shares.items()
        if each[0] is not None
    }
    more["Jobs unfinished at End"] = [f"{_unfinished(outcome):,}" for outcome in outcomes.values()]
    ranked = sorted(outcomes, key=lambda n: (_missed(outcomes[n]), round(outcomes[n].total, 6)))
    cheapest = ranked[0]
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
        _on_idling(outcomes),
        [Proposal(name, replace(outcomes[name].plan, baseline=plan.baseline)) for name in ranked],
    )


COMPARE_OBJECTIVES = Study(
    "Schedules the plan for each objective, and sets the results side by side.",
    _compare,
    CompareQuestion,
    "Adopt",
    prices_jobs=True,
)
