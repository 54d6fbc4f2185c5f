"""Short ways to import an invented list of routines."""

from datetime import datetime

from wrenchtime.core import Choices, find_problems
from wrenchtime.core.importing.list_formats import read_list
from wrenchtime.core.importing.routines.routine_import import routine_import
from wrenchtime.core.importing.routines.routine_table import find_routine_table

START = datetime(2027, 3, 1)


def imported(content, into=None, gone=None, **given):
    choices = Choices(**{"routines": True, "default_hours": 1, "start": START} | given)
    file = read_list(content.encode() if isinstance(content, str) else content, "list.csv")
    made = routine_import(file, find_routine_table(file, choices), choices, into, gone)
    rows = [*{each.row for each in made.found.routines}, *(s.row for s in made.found.skipped)]
    assert sorted(rows) == list(made.found.table.rows)
    assert not [problem for problem in find_problems(made.plan) if not problem.is_warning]
    return made


def named(plan):
    return {routine.name: routine for routine in plan.routines}


def how_often(plan):
    """By id: its Repeat as text, its Every, or both."""
    both = {r.name: (r.repeat and str(r.repeat), r.every_hours) for r in plan.routines}
    return {name: pair if all(pair) else pair[0] or pair[1] for name, pair in both.items()}


def doubts_of(made):
    return "\n".join(doubt.text for doubt in made.doubts)
