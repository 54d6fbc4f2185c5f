"""Compare objectives: the plan scheduled for each, side by side."""

from dataclasses import dataclass, replace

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


COMPARE_OBJECTIVES = Study(
    "Schedules the plan for each objective, and sets the results side by side.",
    _compare,
    CompareQuestion,
    "Adopt",
    prices_jobs=True,
)
