"""A list's whole way into a plan, in one call."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from wrenchtime.core.excel.grids import read_file
from wrenchtime.core.importing import saved_answers
from wrenchtime.core.importing.choices import Choices
from wrenchtime.core.importing.closed_rows import read_for
from wrenchtime.core.importing.doubts import Doubt, Remedy, doubts_about
from wrenchtime.core.importing.import_summary import account
from wrenchtime.core.importing.importer import Backlog, backlog_in
from wrenchtime.core.importing.list_formats import ListFile, read_list
from wrenchtime.core.importing.list_table import ListTable, find_table
from wrenchtime.core.importing.people.roster_import import RosterImport, roster_import
from wrenchtime.core.importing.people.roster_table import find_roster_table
from wrenchtime.core.importing.plan_merge import Merge, as_new_plan, into_plan
from wrenchtime.core.importing.projects.project_formats import is_project_file
from wrenchtime.core.importing.projects.project_import import network_in, project_import
from wrenchtime.core.importing.routines.routine_import import RoutineImport, routine_import
from wrenchtime.core.importing.routines.routine_table import (
    find_routine_table,
    table_of_routines_in,
)
from wrenchtime.core.importing.vocabulary import Subject
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.records import Status


@dataclass(frozen=True)
class ListImport:
    plan: Plan
    doubts: list[str]
    """What could be wrong, gravest first."""
    account: dict[str, list[str]]
    """What became of every row, under headings."""


def job_doubts(backlog: Backlog, merge: Merge) -> list[Doubt]:
    choices, doubts = backlog.reader.choices, doubts_about(backlog, merge)
    is_open = choices.routines is None and not choices.is_history
    if is_open and table_of_routines_in(backlog.file, backlog.table):
        text = "This looks like a list of PMs. As jobs, each is done once and never comes again."
        doubts.insert(0, Doubt(text, len(backlog.jobs), Remedy.AS_ROUTINES))
    return doubts


def import_list(
    path: str | os.PathLike[str],
    choices: Choices | None = None,
    *,
    into: Plan | None = None,
    gone: Status | None = None,
) -> ListImport:
    """A new plan from an exported list or a project file, or the plan `into` brought up to date.

    Answers saved from an earlier import fill in what `choices` leaves out. Jobs that the list no
    longer has get the status `gone`; such routines are removed if that is Cancelled, and such
    people are always kept. Raises PlanError if it cannot be read without a choice.
    """
    given = choices or Choices()
    if given.subject == Subject.JOBS and is_project_file(Path(path)):
        made = project_import(network_in(Path(path), given, into), given, into, gone)
        return ListImport(made.plan, [doubt.text for doubt in made.doubts], made.account)
    if given.people:
        roster = import_people(Path(path), given, into, gone)
        return ListImport(roster.plan, [doubt.text for doubt in roster.doubts], roster.account)
    if given.routines:
        found = import_routines(Path(path), given, into, gone)
        return ListImport(found.plan, [doubt.text for doubt in found.doubts], found.account)
    backlog, merge = import_jobs(Path(path), given, into, gone)
    doubts = [doubt.text for doubt in job_doubts(backlog, merge)]
    return ListImport(merge.plan, doubts, account(backlog, merge))


def import_jobs(
    path: Path, given: Choices, into: Plan | None, gone: Status | None
) -> tuple[Backlog, Merge]:
    file, table, used = _opened(path, given, into, find_table)
    backlog = read_for(backlog_in(file, table, used), used, into, gone)
    return backlog, into_plan(into, backlog, used, gone) if into else as_new_plan(backlog, used)


def import_routines(
    path: Path, given: Choices, into: Plan | None, gone: Status | None
) -> RoutineImport:
    file, table, used = _opened(path, given, into, find_routine_table)
    return routine_import(file, table, used, into, gone)


def import_people(
    path: Path, given: Choices, into: Plan | None, gone: Status | None
) -> RosterImport:
    if given.routines:
        raise PlanError("A list is of routines or of people, and not of both.")
    if gone:
        raise PlanError("People who are no longer listed are kept. Delete them in People.")
    return roster_import(*_opened(path, given, into, find_roster_table), into)


def _opened(
    path: Path, given: Choices, into: Plan | None, find: Callable[[ListFile, Choices], ListTable]
) -> tuple[ListFile, ListTable, Choices]:
    if is_project_file(path):
        raise PlanError(f"{path.name} is a project file, which is imported as jobs.")
    file = read_list(read_file(path), path.name, given.encoding)
    table = find(file, given)
    used = saved_answers.recall(table, given, into)
    return file, table if used == given else find(file, used), used
