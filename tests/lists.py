"""Short ways to import an invented list."""

from wrenchtime.core import find_problems
from wrenchtime.core.importing.choices import Choices
from wrenchtime.core.importing.doubts import doubts_about
from wrenchtime.core.importing.importer import read_backlog
from wrenchtime.core.importing.list_formats import read_list
from wrenchtime.core.importing.list_table import find_table
from wrenchtime.core.importing.plan_merge import as_new_plan


def _file(content, encoding=None, name="list.xls"):
    return read_list(content.encode() if isinstance(content, str) else content, name, encoding)


def backlog_of(content, name="list.xls", **choices):
    backlog = read_backlog(_file(content, choices.get("encoding"), name), Choices(**choices))
    assert len(backlog.jobs) + len(backlog.skipped) == len(backlog.table.rows)
    assert not [p for p in find_problems(as_new_plan(backlog, Choices()).plan) if not p.is_warning]
    return backlog


def plan_of(content, **choices):
    return as_new_plan(backlog_of(content, **choices), Choices(**choices)).plan


def doubts_of(content, **choices):
    backlog = backlog_of(content, **choices)
    return doubts_about(backlog, as_new_plan(backlog, Choices(**choices)))


def table_of(content, **choices):
    return find_table(_file(content), Choices(**choices))


def roles_of(content, **choices):
    """Each header that was read, with its role."""
    table = table_of(content, **choices)
    return {table.header(role): role for role in table.columns}


def columns(**cells):
    """A list from its columns. In a header, _ stands for a space."""
    rows = zip(*cells.values(), strict=True)
    lines = [[header.replace("_", " ") for header in cells], *rows]
    return "".join(";".join(map(str, line)) + "\n" for line in lines)
