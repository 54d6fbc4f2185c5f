"""Everything that is wrong with a plan's data, found in one pass."""

from collections.abc import Iterator
from difflib import get_close_matches

from wrenchtime.core.plan.calendars import minute_of_day
from wrenchtime.core.plan.cells import loose
from wrenchtime.core.plan.columns import Sheet
from wrenchtime.core.plan.graphs import loops
from wrenchtime.core.plan.horizon import MOST_ROUNDING, MOST_STEPS, horizon_of, rounding_adds
from wrenchtime.core.plan.memory_limit import memory_shortage
from wrenchtime.core.plan.people_checks import people_problems
from wrenchtime.core.plan.plan import (
    BASELINE,
    CREWS,
    DEFECTS,
    JOBS,
    PEOPLE,
    ROUTINES,
    SCHEDULE,
    SETTINGS,
    SETUPS,
    SHEET_NAMED,
    SHEETS,
    STOPS,
    TIMETABLES,
    Plan,
)
from wrenchtime.core.plan.problems import PlanError, Problem, problem_at
from wrenchtime.core.plan.routine_checks import reading_problems, window_problems
from wrenchtime.core.plan.value_kinds import Reference

DEEPEST_SETUP = 50
_JOBS_TO_JUDGE_A_STEP_BY = 10
_MOST_IDS_TO_SUGGEST_FROM = 300


def find_problems(plan: Plan) -> list[Problem]:
    """Errors, which stop scheduling, and then warnings, which do not."""
    problems = [*(plan.source.warnings_for(plan) if plan.source else ())]
    for sheet in SHEETS:
        problems += _faults(plan, sheet)
        problems += _duplicates(plan, sheet)
        problems += _unknown_references(plan, sheet)
    for check in (_link_loops, _setup_tree, _stale_bookings, people_problems, _timetable_slips):
        problems += check(plan)
    replaced = {routine.name: list(routine.replaces) for routine in plan.routines}
    problems += _loop_problems(plan, ROUTINES, "replaces", replaced)
    problems += [*_isolations(plan), *reading_problems(plan), *window_problems(plan)]
    if not any(plan.settings.faults()):
        problems += _horizon(plan)
    order = {sheet.name: position for position, sheet in enumerate(SHEETS)}
    return sorted(problems, key=lambda p: (p.is_warning, order.get(p.sheet, -1), p.row or 0))


def require_valid(plan: Plan) -> None:
    if errors := [problem for problem in find_problems(plan) if not problem.is_warning]:
        raise PlanError(errors)


def _faults(plan: Plan, sheet: Sheet) -> Iterator[Problem]:
    for index, record in enumerate(plan.records(sheet)):
        for field, why in record.faults():
            yield problem_at(plan, sheet, index, field, why)


def _duplicates(plan: Plan, sheet: Sheet) -> Iterator[Problem]:
    if not sheet.unique:
        return
    field = sheet.columns[0].field
    first_row: dict[object, int] = {}
    for index, record in enumerate(plan.records(sheet)):
        key = getattr(record, field)
        if key in first_row:
            yield problem_at(plan, sheet, index, field, f"is already on row {first_row[key]}")
        elif key not in ("", None):
            first_row[key] = record.row or index + 2


def _unknown_references(plan: Plan, sheet: Sheet) -> Iterator[Problem]:
    for column in sheet.columns:
        kind = column.kind
        if not kind.target or (isinstance(kind, Reference) and not kind.must_exist):
            continue
        target = SHEET_NAMED[kind.target]
        if not _is_in_use(plan, sheet, target):
            continue
        known = set(plan.ids(target))
        hints: dict[str, str] = {}
        for index, record in enumerate(plan.records(sheet)):
            if sheet is JOBS and record.is_closed:
                continue
            for name in kind.mentions(getattr(record, column.field)):
                if name not in known:
                    if name not in hints:
                        hints[name] = _hint(name, known)
                    message = f"names the {target.noun} {name}, which is not in {target.name}"
                    yield problem_at(plan, sheet, index, column.field, message + hints[name])


def _is_in_use(plan: Plan, sheet: Sheet, target: Sheet) -> bool:
    """An older workbook may have a column of the planner's own called Assigned, or Needs."""
    if target is CREWS and sheet in (DEFECTS, STOPS):
        return False  # Their trades may be hired in. The study says which the plan lacks.
    if target is PEOPLE:
        return bool(plan.people)
    return sheet is not SETUPS or target is SETUPS or plan.settings.setups_take_time


def _hint(name: str, known: set[str]) -> str:
    if len(known) > _MOST_IDS_TO_SUGGEST_FROM:
        return ""
    close = get_close_matches(name, sorted(known), n=1, cutoff=0.75)
    return f"; did you mean {close[0]}?" if close else ""


def _link_loops(plan: Plan) -> Iterator[Problem]:
    waits = {name: [link.job for link in links] for name, links in plan.links.items() if links}
    yield from _loop_problems(plan, JOBS, "after", waits)


def _loop_problems(
    plan: Plan, sheet: Sheet, field: str, waits_for: dict[str, list[str]]
) -> Iterator[Problem]:
    index_of = {record.name: index for index, record in enumerate(plan.records(sheet))}
    for names in loops(waits_for):
        message = f"makes a loop of {sheet.noun}s: " + " → ".join([*names, names[0]])
        yield problem_at(plan, sheet, index_of[names[0]], field, message)


def _setup_tree(plan: Plan) -> Iterator[Problem]:
    parents = {setup.name: [setup.parent] for setup in plan.setups if setup.parent}
    yield from _loop_problems(plan, SETUPS, "parent", parents)
    for index, setup in enumerate(plan.setups):
        name, depth = setup.name, 1
        while name in parents and depth <= DEEPEST_SETUP + 1:
            name, depth = parents[name][0], depth + 1
        if depth == DEEPEST_SETUP + 1 and name not in parents:
            message = f"makes the tree deeper than the limit of {DEEPEST_SETUP} set-ups"
            yield problem_at(plan, SETUPS, index, "parent", message)


def _isolations(plan: Plan) -> Iterator[Problem]:
    """Planners know an asset by its description, and a stop of the wrong one would be free."""
    called = {loose(asset.description): asset.name for asset in plan.assets if asset.description}
    for index, setup in enumerate(plan.setups if plan.settings.setups_take_time else ()):
        if setup.isolates and setup.isolates not in plan.asset_named:
            meant = called.get(loose(setup.isolates))
            hint = (
                f"; did you mean {meant}?" if meant else _hint(setup.isolates, {*plan.asset_named})
            )
            message = f"is not in Assets, so its stop costs nothing{hint}"
            yield problem_at(plan, SETUPS, index, "isolates", message, is_warning=not meant)


def _stale_bookings(plan: Plan) -> Iterator[Problem]:
    for sheet in (SCHEDULE, BASELINE):
        for index, booking in enumerate(plan.records(sheet)):
            if booking.job and booking.job not in plan.job_named:
                message = "is not in Jobs, so this row is passed over"
                yield problem_at(plan, sheet, index, "job", message, is_warning=True)


def _timetable_slips(plan: Plan) -> Iterator[Problem]:
    places = {row.name: row.public_holidays for row in plan.timetables if row.public_holidays}
    for index, row in enumerate(plan.timetables):
        if not (first := row.first_day):
            continue
        holiday = places[row.name].holiday_on(first) if row.name in places else ""
        if holiday and row.open and not (row.last_day or row.pattern):
            message = f"is blank, so these hours open from {holiday} on, and not on that day alone"
            yield problem_at(plan, TIMETABLES, index, "last_day", message, is_warning=True)
        is_midweek = len(row.days) < 7 and {first.weekday(), (first.weekday() - 1) % 7} <= row.days
        if is_midweek and row.pattern and row.pattern.is_in_whole_weeks:
            message = f"is a {first:%A}, so the Pattern changes over in the middle of each week"
            yield problem_at(plan, TIMETABLES, index, "first_day", message, is_warning=True)


def _horizon(plan: Plan) -> Iterator[Problem]:
    horizon = horizon_of(plan)
    if horizon.steps < 1:
        message = f"must be at least one step after Start, {horizon.start:%Y-%m-%d %H:%M}"
        yield problem_at(plan, SETTINGS, 0, "end", message)
    elif horizon.steps > MOST_STEPS:
        message = (
            f"makes {horizon.steps:,} steps, over the limit of {MOST_STEPS:,}; "
            "shorten the horizon or lengthen Step"
        )
        yield problem_at(plan, SETTINGS, 0, "end", message)
    elif shortage := memory_shortage(plan, horizon.steps):
        yield problem_at(plan, SETTINGS, 0, "end", shortage)
    step, origin = horizon.step_minutes, minute_of_day(horizon.start.time())
    jobs = [job for job in plan.jobs if job.is_to_be_scheduled]
    if (
        len(jobs) >= _JOBS_TO_JUDGE_A_STEP_BY
        and (more := rounding_adds(jobs, step)) > MOST_ROUNDING
    ):
        message = f"rounds the jobs up by {more:.0%} in all, so fewer fit; try a finer Step"
        yield problem_at(plan, SETTINGS, 0, "step_minutes", message, is_warning=True)
    between = f"falls between the {step}-minute steps"
    for index, period in enumerate(plan.timetables):
        for field in ("start", "end"):
            clock = getattr(period, field)
            if clock and (minute_of_day(clock) - origin) % step:
                message = f"{between}, so part of a step may go unused; try a finer Step"
                yield problem_at(plan, TIMETABLES, index, field, message, is_warning=True)
    for index, job in enumerate(plan.jobs):
        if job.pinned_start and not job.is_closed and horizon.position(job.pinned_start) % 1:
            message = f"{between}, so the nearest step is used"
            yield problem_at(plan, JOBS, index, "pinned_start", message, is_warning=True)
