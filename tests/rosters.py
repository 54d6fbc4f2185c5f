"""Short ways to import an invented roster, and a backlog beside it."""

from dataclasses import replace
from datetime import datetime

from lists import backlog_of

from wrenchtime.core import Choices, find_problems
from wrenchtime.core.importing.doubts import doubts_about
from wrenchtime.core.importing.import_summary import notes
from wrenchtime.core.importing.list_formats import read_list
from wrenchtime.core.importing.people.roster_import import roster_import
from wrenchtime.core.importing.people.roster_table import find_roster_table
from wrenchtime.core.importing.plan_merge import into_plan

START = datetime(2027, 3, 1)


def errors_in(plan):
    return [str(problem) for problem in find_problems(plan) if not problem.is_warning]


def staffed(content, into=None, **given):
    choices = Choices(**{"people": True, "start": START} | given)
    file = read_list(content.encode() if isinstance(content, str) else content, "roster.csv")
    made = roster_import(file, find_roster_table(file, choices), choices, into)
    rows = [row for each in made.merge.listed.values() for row in each.rows]
    assert sorted([*rows, *(s.row for s in made.merge.skipped)]) == list(made.found.table.rows)
    assert errors_in(made.plan) == []
    return made


def with_backlog(plan, content, **given):
    """The merge, and all that its account says."""
    backlog = backlog_of(content, **given)
    merge = into_plan(plan, backlog, Choices(**given))
    assert errors_in(merge.plan) == []
    said = [*(doubt.text for doubt in doubts_about(backlog, merge)), *notes(backlog, merge)]
    return merge, "\n".join(said)


def skills_in(plan):
    return {person.name: "; ".join(person.skills) for person in plan.people}


def assigned_in(plan):
    return {job.name: "; ".join(job.assigned) for job in plan.jobs if job.assigned}


def account_of(made):
    return "\n".join([*(doubt.text for doubt in made.doubts), *made.notes])


def edited(plan, sheet, which, **values):
    rows = (row.changed(**values) if row.name == which else row for row in getattr(plan, sheet))
    return replace(plan, **{sheet: tuple(rows)})
