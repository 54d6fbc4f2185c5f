"""What-ifs: schedule the plan under each named scenario, and set the results side by side."""

from dataclasses import dataclass, replace
from typing import Any

from wrenchtime.core import wording
from wrenchtime.core.methods.weekly.scenarios import schedule_each, under_scenario
from wrenchtime.core.plan.columns import Record
from wrenchtime.core.plan.horizon import with_horizon_written
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.progress import Progress
from wrenchtime.core.studies.common.question_columns import seconds_column
from wrenchtime.core.studies.common.schedule_tables import side_by_side
from wrenchtime.core.studies.common.study import Finding, Proposal, Study, bars

_CHANCE_SHARE = 0.005  # Two searches of one plan can differ by this much.
AS_IT_IS = "As it is"


@dataclass(frozen=True)
class ScenarioQuestion(Record):
    seconds: float = seconds_column(3, "How long to search, for each scenario.")


def _compare(plan: Plan, question: ScenarioQuestion, progress: Progress) -> Finding:
    names = list(dict.fromkeys(row.name for row in plan.scenarios))
    if not names:
        raise PlanError(
            "There is no scenario yet. Add a row to Scenarios, such as one more fitter."
        )
    plan = with_horizon_written(plan)
    # A what-if is free to move everything, so the baseline must not hold it back.
    plans = {AS_IT_IS: plan} | {name: under_scenario(plan, name) for name in names}
    free = {name: replace(each, baseline=()) for name, each in plans.items()}
    outcomes = schedule_each(free, question.seconds, progress)
    in_all = {name: outcome.total + outcome.wages for name, outcome in outcomes.items()}
    ranked = sorted(
        outcomes, key=lambda name: (len(outcomes[name].required_left_out), in_all[name])
    )
    saved = in_all[AS_IT_IS] - in_all[ranked[0]]
    headline = f"{ranked[0]} is best: {wording.signed_money(-saved)} with wages counted."
    if outcomes[AS_IT_IS].jobs_with_assumed_costs:
        best, now = outcomes[ranked[0]], outcomes[AS_IT_IS]
        headline = (
            f"{ranked[0]} scores best: {best.measures.jobs:,} jobs with {best.measures.late:,} "
            f"late, against {now.measures.jobs:,} with {now.measures.late:,}."
        )
    is_as_complete = len(outcomes[ranked[0]].required_left_out) == len(
        outcomes[AS_IT_IS].required_left_out
    )
    if is_as_complete and saved <= _CHANCE_SHARE * outcomes[AS_IT_IS].total:
        headline = "No scenario clearly pays for itself."
        ranked.sort(key=lambda name: name != AS_IT_IS)
    elif not is_as_complete:
        headline += " It leaves out fewer required jobs."
    more = {
        "Wages": [wording.money(outcome.wages) for outcome in outcomes.values()],
        "Total with wages": [wording.money(amount) for amount in in_all.values()],
    }
    changes: Any = [in_all[name] - in_all[AS_IT_IS] for name in names]
    return Finding(
        headline,
        {
            "scenarios": [
                {"scenario": n, "wages": round(o.wages, 2), **o.figures}
                for n, o in outcomes.items()
            ]
        },
        [side_by_side(outcomes, more)],
        [bars("Against the plan as it is", "Change in total with wages", names, {"": changes})],
        proposals=[
            Proposal(name, replace(outcomes[name].plan, baseline=plan.baseline)) for name in ranked
        ],
    )


COMPARE_SCENARIOS = Study(
    "Schedules the plan under each scenario, such as one more fitter or a Saturday shift.",
    _compare,
    ScenarioQuestion,
    "Adopt",
    prices_jobs=True,
)
