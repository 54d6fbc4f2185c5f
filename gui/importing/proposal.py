"""All that the wizard shows for one set of answers, worked out off the window's thread."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import TypeVar

from wrenchtime.core.excel.grids import read_file
from wrenchtime.core.importing import plan_purposes, saved_answers
from wrenchtime.core.importing.choices import Choices, QuestionError
from wrenchtime.core.importing.closed_rows import read_for
from wrenchtime.core.importing.doubts import Doubt
from wrenchtime.core.importing.import_summary import account, headline
from wrenchtime.core.importing.importer import USUAL_HOURS, Backlog, Skipped, backlog_in
from wrenchtime.core.importing.list_formats import ListFile, read_list
from wrenchtime.core.importing.list_import import job_doubts
from wrenchtime.core.importing.list_table import ListTable, find_table
from wrenchtime.core.importing.people.roster_import import RosterImport, roster_import
from wrenchtime.core.importing.people.roster_table import find_roster_table, roster_table_in
from wrenchtime.core.importing.plan_merge import Merge, as_new_plan, into_plan
from wrenchtime.core.importing.routines.routine_import import RoutineImport, routine_import
from wrenchtime.core.importing.routines.routine_table import (
    find_routine_table,
    table_of_routines_in,
)
from wrenchtime.core.importing.vocabulary import Subject
from wrenchtime.core.plan.cells import as_text
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.records import Purpose, Status

_Read = TypeVar("_Read")


@dataclass(frozen=True)
class Answers:
    choices: Choices = field(default_factory=Choices)
    is_update: bool | None = None
    """None leaves it to whether the open plan has any of the list's jobs. Others go into it."""
    gone: Status | None = None


@dataclass
class ProposedImport:
    answers: Answers
    file: ListFile
    table: ListTable
    used: Choices
    """The answers, with our suggestions where the planner has given none."""
    is_update: bool = False
    backlog: Backlog | None = None
    merge: Merge | None = None
    routines: RoutineImport | None = None
    roster: RosterImport | None = None
    """Either of these stands in place of the backlog and its merge."""
    refusal: PlanError | None = None
    doubts: list[Doubt] = field(default_factory=list)
    account: dict[str, list[str]] = field(default_factory=dict)

    @property
    def is_read(self) -> bool:
        return bool(self.backlog or self.routines or self.roster)

    @property
    def plan(self) -> Plan | None:
        merge = self.routines or self.roster or self.merge
        return merge.plan if merge else None

    @property
    def headline(self) -> str:
        if made := self.routines or self.roster:
            return made.headline
        return headline(self.backlog) if self.backlog else ""

    @property
    def skipped(self) -> list[Skipped]:
        if self.roster:
            return self.roster.merge.skipped
        found = self.routines.found if self.routines else self.backlog
        return found.skipped if found else []


def _for_reading(choices: Choices) -> Choices:
    return replace(choices, purpose=None, start=None, shifts=None, crew_sizes={})


def propose(
    path: Path, answers: Answers, open_plan: Plan | None, last: ProposedImport | None
) -> ProposedImport:
    """Whatever of the last proposal these answers leave as it was is not worked out again."""
    choices = answers.choices
    is_same_file = last and last.answers.choices.encoding == choices.encoding
    file = (
        last.file
        if last and is_same_file
        else read_list(read_file(path), path.name, choices.encoding)
    )
    is_fresh = not last or last.answers.choices.subject != choices.subject
    if choices.subject != Subject.JOBS:
        return _as_routines_or_people(file, answers, open_plan, is_fresh=is_fresh)
    if last and last.backlog and _for_reading(last.answers.choices) == _for_reading(choices):
        made = ProposedImport(answers, file, last.table, choices, backlog=last.backlog)
    else:
        table = find_table(file, choices)
        if not last and choices.routines is None and (other := _suggested(file, table, choices)):
            answers = replace(answers, choices=other)
            return _as_routines_or_people(file, answers, open_plan, is_fresh=True)
        if is_fresh:
            choices = saved_answers.recall(table, choices, _if_it_has_jobs_of(table, open_plan))
        if choices != answers.choices:
            answers, table = replace(answers, choices=choices), find_table(file, choices)
        made = ProposedImport(answers, file, table, choices)
    try:
        made.backlog = made.backlog or _assuming_hours(
            partial(backlog_in, file, made.table), made.used
        )
        _merge(made, made.backlog, open_plan)
    except PlanError as error:
        made.refusal = error
    return made


def _suggested(file: ListFile, jobs: ListTable, choices: Choices) -> Choices | None:
    """For routines or people if it looks like them, unless the planner said otherwise last time."""
    when = saved_answers.last_remembered
    if (roster := roster_table_in(file, jobs)) and when(roster) >= when(jobs):
        return replace(choices, people=True)
    if (routines := table_of_routines_in(file, jobs)) and when(routines) >= when(jobs):
        return replace(choices, routines=True)
    return None


def _as_routines_or_people(
    file: ListFile, answers: Answers, open_plan: Plan | None, *, is_fresh: bool
) -> ProposedImport:
    into = None if answers.is_update is False else open_plan
    find = find_roster_table if answers.choices.people else find_routine_table
    table = find(file, choices := answers.choices)
    if is_fresh and (choices := saved_answers.recall(table, choices, into)) != answers.choices:
        answers, table = replace(answers, choices=choices), find(file, choices)
    made = ProposedImport(answers, file, table, choices, is_update=bool(into))
    try:
        read: RosterImport | RoutineImport
        if choices.people:
            read = made.roster = roster_import(file, table, choices, into)
        else:
            read = made.routines = _assuming_hours(
                lambda used: routine_import(file, table, used, into, answers.gone), choices
            )
        made.doubts, made.account = read.doubts, read.account
    except PlanError as error:
        made.refusal = error
    return made


def _if_it_has_jobs_of(table: ListTable, plan: Plan | None) -> Plan | None:
    """Before the list is read, its ids and the plan's can only be compared loosely."""
    cells = (
        {as_text(cell) for row in table.rows.values() for cell in row}
        if plan and plan.list_answers
        else set()
    )
    names = (
        (name for job in plan.jobs for name in (job.name, job.name.rpartition("-")[0]))
        if plan
        else ()
    )
    return plan if any(name and name in cells for name in names) else None


def _assuming_hours(read: Callable[[Choices], _Read], choices: Choices) -> _Read:
    """A list with no durations at all goes on with the usual one, which the account then names."""
    try:
        return read(choices)
    except QuestionError as question:
        if question.choice != "default_hours":
            raise
    return read(replace(choices, default_hours=USUAL_HOURS))


def _merge(made: ProposedImport, backlog: Backlog, open_plan: Plan | None) -> None:
    choices, wanted = made.used, made.answers.is_update
    if wanted is None and open_plan and "name" in made.table.columns:
        listed = (*(job.name for job in backlog.jobs), *backlog.closed)
        wanted = any(name in open_plan.job_named for name in listed)
        # A roster that came first is waiting for its jobs.
        wanted = wanted or bool(open_plan.people and not open_plan.jobs)
    made.is_update = bool(wanted)
    if open_plan and wanted:
        made.used = replace(choices, purpose=None, start=None)
        made.backlog = backlog = read_for(backlog, made.used, open_plan, made.answers.gone)
        made.merge = into_plan(open_plan, backlog, made.used, made.answers.gone)
    else:
        purpose = choices.purpose or plan_purposes.suggested_purpose(backlog)
        start = (
            None if purpose == Purpose.DATES else plan_purposes.suggested_start(backlog, purpose)
        )
        made.used = replace(choices, purpose=purpose, start=choices.start or start)
        made.backlog = backlog = read_for(backlog, made.used)
        made.merge = as_new_plan(backlog, made.used)
    made.doubts, made.account = job_doubts(backlog, made.merge), account(backlog, made.merge)
