"""The plan under a named scenario, and several plans scheduled in turn."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from wrenchtime.core.plan.cells import Reading
from wrenchtime.core.plan.plan import SCENARIOS, SETTINGS, Plan
from wrenchtime.core.plan.problems import PlanError, problem_at
from wrenchtime.core.plan.records import Crew, Scenario
from wrenchtime.core.progress import Progress
from wrenchtime.core.scheduling.outcome import Outcome
from wrenchtime.core.scheduling.scheduler import schedule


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
