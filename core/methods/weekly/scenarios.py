"""The plan under a named scenario, and several plans scheduled in turn."""

from collections.abc import Mapping
from dataclasses import replace

from wrenchtime.core.plan.cells import Reading
from wrenchtime.core.plan.horizon import horizon_of
from wrenchtime.core.plan.plan import SCENARIOS, SETTINGS, Plan
from wrenchtime.core.plan.problems import PlanError, problem_at
from wrenchtime.core.plan.records import Absence, Crew, Scenario
from wrenchtime.core.progress import Progress
from wrenchtime.core.scheduling.outcome import Outcome
from wrenchtime.core.scheduling.scheduler import schedule


def under_scenario(plan: Plan, name: str) -> Plan:
    """The plan with the scenario's changes made, and the scenario itself gone."""
    after = replace(plan, scenarios=tuple(row for row in plan.scenarios if row.name != name))
    for index, row in enumerate(plan.scenarios):
        if row.name == name and row.crew:
            after = _with_people(plan, after, index)
        if row.name == name and row.setting:
            column = next(each for each in SETTINGS.columns if each.header == row.setting)
            after = replace(after, settings=after.settings.typed(column, row.value, Reading()))
            for _, why in after.settings.faults():
                raise PlanError([problem_at(plan, SCENARIOS, index, "value", why)])
    return after


def _with_people(plan: Plan, after: Plan, index: int) -> Plan:
    change: Scenario = plan.scenarios[index]
    rows = [row for row in after.crew_rows if row.name == change.crew]
    rows = [row for row in after.row_of_person.values() if row.name == change.crew] + rows
    timetable = change.timetable or rows[0].timetable
    like = next((r for r in after.crews if (r.name, r.timetable) == (change.crew, timetable)), None)
    like = like if like and change.extra_cost in (None, like.extra_cost) else None
    size = change.people + (like.size or 0 if like else 0)
    if like:
        resized = like.changed(size=max(size, 0))
        after = replace(after, crews=tuple(resized if row is like else row for row in after.crews))
    if size < 0:
        named = [p for p in after.people if (p.trade, p.timetable) == (change.crew, timetable)]
        if len(named) < -size:
            why = "is more than that shift has"
            raise PlanError([problem_at(plan, SCENARIOS, index, "people", why)])
        horizon = horizon_of(after)  # The last in People go on leave, so that nobody is deleted.
        leave = (Absence("", horizon.start, horizon.end, person=p.name) for p in named[size:])
        return replace(after, absences=(*after.absences, *leave))
    if like:
        return after
    # Those who are paid by the hour worked draw no standing wage.
    extra = change.extra_cost or 0
    added = Crew(change.crew, timetable, size, 0 if extra else rows[0].rate, extra, rows[0].kind)
    return replace(after, crews=(*after.crews, added))


def schedule_each(
    plans: Mapping[str, Plan], seconds: float, progress: Progress
) -> dict[str, Outcome]:
    outcomes = {}
    for place, (name, plan) in enumerate(plans.items()):
        part = progress.part(place / len(plans), (place + 1) / len(plans), f"Scheduling: {name}")
        outcomes[name] = schedule(plan, seconds=seconds, progress=part)
        progress.check((place + 1) / len(plans), f"Scheduling: {name}")
    return outcomes
