"""All that the wizard shows for one set of answers, worked out off the window's thread."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from wrenchtime.core.excel.grids import read_file
from wrenchtime.core.importing import plan_purposes, saved_answers
from wrenchtime.core.importing.choices import Choices, QuestionError
from wrenchtime.core.importing.doubts import Doubt, doubts_about
from wrenchtime.core.importing.import_summary import account
from wrenchtime.core.importing.importer import USUAL_HOURS, Backlog, backlog_in
from wrenchtime.core.importing.list_formats import ListFile, read_list
from wrenchtime.core.importing.list_table import ListTable, find_table
from wrenchtime.core.importing.plan_merge import Merge, as_new_plan, into_plan
from wrenchtime.core.plan.cells import as_text
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.records import Purpose, Status


@dataclass(frozen=True)
class Answers:
    choices: Choices = field(default_factory=Choices)
    is_update: bool | None = None
    """None leaves it to whether the open plan has any of the list's jobs."""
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
    refusal: PlanError | None = None
    doubts: list[Doubt] = field(default_factory=list)
    account: dict[str, list[str]] = field(default_factory=dict)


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
    if last and last.backlog and _for_reading(last.answers.choices) == _for_reading(choices):
        made = ProposedImport(answers, file, last.table, choices, backlog=last.backlog)
    else:
        table = find_table(file, choices)
        if not last:
            choices = saved_answers.recall(table, choices, _if_it_has_jobs_of(table, open_plan))
        if choices != answers.choices:
            answers, table = replace(answers, choices=choices), find_table(file, choices)
        made = ProposedImport(answers, file, table, choices)
    try:
        made.backlog = made.backlog or _backlog(made)
        _merge(made, made.backlog, open_plan)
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


def _backlog(made: ProposedImport) -> Backlog:
    """A list with no durations at all goes on with the usual one, which the account then names."""
    try:
        return backlog_in(made.file, made.table, made.used)
    except QuestionError as question:
        if question.choice != "default_hours":
            raise
    return backlog_in(made.file, made.table, replace(made.used, default_hours=USUAL_HOURS))


def _merge(made: ProposedImport, backlog: Backlog, open_plan: Plan | None) -> None:
    choices, wanted = made.used, made.answers.is_update
    if wanted is None and open_plan and "name" in made.table.columns:
        listed = (*(job.name for job in backlog.jobs), *backlog.closed)
        wanted = any(name in open_plan.job_named for name in listed)
    made.is_update = bool(wanted)
    if open_plan and wanted:
        made.used = replace(choices, purpose=None, start=None)
        made.merge = into_plan(open_plan, backlog, made.used, made.answers.gone)
    else:
        purpose = choices.purpose or plan_purposes.suggested_purpose(backlog)
        start = (
            None if purpose == Purpose.DATES else plan_purposes.suggested_start(backlog, purpose)
        )
        made.used = replace(choices, purpose=purpose, start=choices.start or start)
        made.merge = as_new_plan(backlog, made.used)
    made.doubts, made.account = doubts_about(backlog, made.merge), account(backlog, made.merge)
