"""What-ifs: schedule the plan under each named scenario, and set the results side by side."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from wrenchtime.core import wording
from wrenchtime.core.plan.cells import Reading
from wrenchtime.core.plan.columns import Record
from wrenchtime.core.plan.horizon import with_horizon_written
from wrenchtime.core.plan.plan import SCENARIOS, SETTINGS, Plan
from wrenchtime.core.plan.problems import PlanError, problem_at
from wrenchtime.core.plan.records import Crew, Scenario
from wrenchtime.core.progress import Progress
from wrenchtime.core.scheduling.outcome import Outcome
from wrenchtime.core.scheduling.rules.prices import PART_TITLES
from wrenchtime.core.scheduling.scheduler import schedule
from wrenchtime.core.studies.common.study import Finding, Proposal, Study, Table, bars
from wrenchtime.core.studies.repair import seconds_column

_CHANCE_SHARE = 0.005  # Two searches of one plan can differ by this much.
AS_IT_IS = "As it is"


def under_scenario(plan: Plan, name: str) -> Plan:
    """The plan with the scenario's changes made, and the scenario itself gone."""
    after = replace(plan, scenarios=tuple(row for row in plan.scenarios if row.name != name))
    for index, row in enumerate(plan.scenarios):
        if row.name == name and row.crew:
            after = replace(after, crews=_with_people(plan, after.crews, index))
        if row.name == name and row.setting:
            column = next(each for each in SETTINGS.columns if each.header == row.setting)
            after = replace(after, settings=after.settings.typed(column, row.value, Reading()))
            for _, why in after.settings.faults():
                raise PlanError([problem_at(plan, SCENARIOS, index, "value", why)])
    return after


def _with_people(plan: Plan, crews: Sequence[Crew], index: int) -> tuple[Crew, ...]:
    change: Scenario = plan.scenarios[index]
    rows = [row for row in crews if row.name == change.crew]
    like = next((row for row in rows if change.timetable in ("", row.timetable)), None)
    if (
        like
        and change.extra_cost in (None, like.extra_cost)
        and (like.size or 0) + change.people >= 0
    ):
        resized = like.changed(size=(like.size or 0) + change.people)
        return tuple(resized if row is like else row for row in crews)
    if change.people < 0:
        raise PlanError(
            [problem_at(plan, SCENARIOS, index, "people", "is more than that shift has")]
        )
    extra, timetable = change.extra_cost or 0, change.timetable or rows[0].timetable
    # Those who are paid by the hour worked draw no standing wage.
    return (
        *crews,
        Crew(
            change.crew, timetable, change.people, 0 if extra else rows[0].rate, extra, rows[0].kind
        ),
    )


def schedule_each(
    plans: Mapping[str, Plan], seconds: float, progress: Progress
) -> dict[str, Outcome]:
    outcomes = {}
    for place, (name, plan) in enumerate(plans.items()):
        part = progress.part(place / len(plans), (place + 1) / len(plans), f"Scheduling: {name}")
        outcomes[name] = schedule(plan, seconds=seconds, progress=part)
        progress.check((place + 1) / len(plans), f"Scheduling: {name}")
    return outcomes


def side_by_side(outcomes: Mapping[str, Outcome], more: Mapping[str, Sequence[str]]) -> Table:
    each = outcomes.values()
    rows = {
        **{
            title: [wording.money(o.parts[part]) for o in each]
            for part, title in PART_TITLES.items()
        },
        "Total": [wording.money(o.total) for o in each],
        **more,
        "Jobs left out": [f"{len(o.left_out):,}" for o in each],
        "Of those, required": [f"{len(o.required_left_out):,}" for o in each],
        "Jobs late": [f"{len(o.late):,}" for o in each],
        "Finish": [wording.hours(o.finish_hours) for o in each],
    }
    return Table(
        "Side by side", ("", *outcomes), [[title, *cells] for title, cells in rows.items()]
    )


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
    if is_as_complete and saved < _CHANCE_SHARE * outcomes[AS_IT_IS].total:
        headline = "No scenario clearly pays for itself."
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
    "Compare scenarios",
    "Schedules the plan under each scenario, such as one more fitter or a Saturday shift.",
    _compare,
    ScenarioQuestion,
    "Adopt",
    prices_jobs=True,
)
