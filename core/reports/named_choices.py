"""Sheets, crews, days and filters from the names that someone typed."""

from collections.abc import Iterable, Sequence
from datetime import date

from wrenchtime.core import wording
from wrenchtime.core.plan.cells import CellError, Reading, loose
from wrenchtime.core.plan.dates import parse_moment, parse_weekdays
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.reports.hand_out_choice import HandOut, LookAhead
from wrenchtime.core.reports.look_ahead import ways_to_divide
from wrenchtime.core.views.job_columns import JobColumns
from wrenchtime.core.views.job_filter import BLANK, JobFilter, value_counts
from wrenchtime.core.views.saved_views import saved_views

_MOST_LISTED = 60


def _one_of(name: str, known: Sequence[str], noun: str, offered: Sequence[str] = ()) -> str:
    """Whatever its case and spacing, though an exact match wins."""
    if name in known:
        return name
    if found := next((each for each in known if loose(each) == loose(name)), None):
        return found
    choices = wording.listed(offered or known, _MOST_LISTED)
    raise PlanError(f"There is no {noun} “{name}”. Choose from {choices}.")


def sheets_named(text: str) -> tuple[HandOut, ...]:
    """From a list with commas, or all."""
    known = [*HandOut, "all"]
    names = [_one_of(name.strip(), known, "sheet") for name in text.split(",")]
    return tuple(sheet for sheet in HandOut if sheet in names or "all" in names)


def look_ahead_named(columns: JobColumns, hours: int | None, by: str | None) -> LookAhead | None:
    if hours is None and by is None:
        return None
    header = _one_of(by or LookAhead.by, list(columns.named), "column", ways_to_divide(columns))
    return LookAhead(LookAhead.hours if hours is None else hours, header)


def crews_named(columns: JobColumns, names: Iterable[str]) -> tuple[str, ...]:
    return tuple(_one_of(name, columns.crew_days.crews, "crew") for name in names)


def people_named(columns: JobColumns, names: Iterable[str]) -> tuple[str, ...]:
    if not columns.plan.people:
        raise PlanError("This plan has no People.")
    return tuple(_one_of(name, list(columns.plan.person_named), "person") for name in names)


def days_named(columns: JobColumns, names: Iterable[str]) -> tuple[date, ...]:
    """A weekday means each such day of the horizon."""
    days, chosen = columns.crew_days.days, set()
    there_are = f"The schedule runs from {days[0]:%a %Y-%m-%d} to {days[-1]:%a %Y-%m-%d}."
    for name in names:
        try:
            if any(letter.isdigit() for letter in name):
                moment = parse_moment(name, Reading(year=days[0].year))
                found = {day for day in days if moment and day == moment.date()}
            else:
                found = {day for day in days if day.weekday() in parse_weekdays(name)}
        except CellError as error:
            raise PlanError(f"The day “{name}” {error}. {there_are}") from None
        if not found:
            raise PlanError(f"There is no day “{name}”. {there_are}")
        chosen |= found
    return tuple(sorted(chosen))


def filter_of_view(plan: Plan, name: str) -> JobFilter:
    if not (views := saved_views(plan)):
        raise PlanError("This plan has no saved views. Save one on the board, under Views.")
    return views[_one_of(name, list(views), "view")].jobs


def filter_named(columns: JobColumns, conditions: Iterable[str], jobs: JobFilter) -> JobFilter:
    """`jobs` with each COLUMN=VALUE added. Values of one column are alternatives."""
    for condition in conditions:
        name, equals, value = (part.strip() for part in condition.partition("="))
        if not equals:
            raise PlanError(f"“{condition}” must be COLUMN=VALUE, such as Priority=1.")
        header = _one_of(name, list(columns.named), "column", columns.in_use)
        known = [each or BLANK for each in value_counts(columns.named[header], columns.jobs)]
        found = _one_of(value or BLANK, known, f"job with {header}")
        jobs = jobs.only(header, {*jobs.values.get(header, ()), "" if found == BLANK else found})
    return jobs
