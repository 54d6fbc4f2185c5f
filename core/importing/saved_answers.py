"""Remembers a planner's answers about a list: in the plan, and for lists with the same headers."""

import hashlib
import json
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from wrenchtime.core.excel.headers import squashed
from wrenchtime.core.excel.safe_writes import write_safely
from wrenchtime.core.importing.choices import Choices
from wrenchtime.core.importing.list_table import ListTable
from wrenchtime.core.importing.vocabulary import SHARED_ROLES, Subject, roles_of
from wrenchtime.core.plan.list_records import ListAnswer
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.user_folders import user_folder

_OPTIONS = (
    "day_first",
    "decimal_comma",
    "default_hours",
    "unit_hours",
    "links_operations",
    "frequency_unit",
    "has_groups",
)
_VALUES = ("status", "priority", "type", "frequency", "skill", "timetable", "mark", "employment")
_NO_COLUMN = "(none)"
OF_ROUTINES = "routine "
"""Opens About in a plan's answers on its list of routines, which stand beside those on jobs."""
OF_PEOPLE = "people "
_OPENINGS = {Subject.JOBS: "", Subject.ROUTINES: OF_ROUTINES, Subject.PEOPLE: OF_PEOPLE}
# The first release had one role for a list's start, and called its time column by this name.
RENAMED_ROLES = {"release_time": "listed_start_time"}


def _answers_in(choices: Choices) -> list[ListAnswer]:
    options = {name: getattr(choices, name) for name in _OPTIONS}
    return [
        *(ListAnswer("column", header, role) for header, role in choices.roles.items()),
        *(ListAnswer("column", _NO_COLUMN, role) for role in sorted(choices.unused_roles)),
        *(
            ListAnswer(kind, *pair)
            for kind, each in choices.values.items()
            for pair in each.items()
        ),
        *(ListAnswer("option", n, json.dumps(v)) for n, v in options.items() if v is not None),
    ]


def _filled_in(choices: Choices, answers: Iterable[ListAnswer], table: ListTable) -> Choices:
    """What is chosen already stands. An answer that makes no sense for this list is passed over."""
    open_headers = set(map(squashed, table.headers)) - set(map(squashed, choices.roles))
    for answer in answers:
        about, text, means = answer.about, answer.listed, answer.means
        role = RENAMED_ROLES.get(means, means)
        taken = {*choices.roles.values(), *choices.unused_roles}.difference(SHARED_ROLES)
        is_free = not role or (role in roles_of(table.subject) and role not in taken)
        if about == "column" and is_free and text == _NO_COLUMN:
            choices = replace(choices, unused_roles=choices.unused_roles | {role})
        elif about == "column" and is_free and squashed(text) in open_headers:
            choices = replace(choices, roles={text: role, **choices.roles})
        elif about in _VALUES and text.casefold() not in map(
            str.casefold, choices.values.get(about, ())
        ):
            known = {text: means, **choices.values.get(about, {})}
            choices = replace(choices, values={**choices.values, about: known})
        elif about == "option" and text in _OPTIONS and getattr(choices, text) is None:
            with suppress(ValueError):
                option: dict[str, Any] = {text: json.loads(means)}
                is_number = isinstance(option[text], int | float) and 0 <= option[text] < 1e6
                if isinstance(option[text], str) if text == "frequency_unit" else is_number:
                    choices = replace(choices, **option)
    return choices


def with_answers(plan: Plan, choices: Choices) -> Plan:
    opening = _OPENINGS[choices.subject]
    answers = [each.changed(about=opening + each.about) for each in _answers_in(choices)]
    replaced = {opening + about for about in ("column", "option", *_VALUES)}
    answers += [each for each in plan.list_answers if each.about not in replaced] * bool(answers)
    is_same = set(answers) == set(plan.list_answers)
    return plan if is_same or not answers else replace(plan, list_answers=tuple(answers))


def _file_for(table: ListTable) -> Path:
    headers = sorted(table.headers) + [_OPENINGS[table.subject]] * (table.subject != Subject.JOBS)
    digest = hashlib.sha256("\n".join(headers).encode(errors="replace")).hexdigest()
    return user_folder("imports") / f"{digest[:16]}.json"


def remember(table: ListTable, choices: Choices) -> None:
    rows = [[answer.about, answer.listed, answer.means] for answer in _answers_in(choices)]
    write_safely(_file_for(table), json.dumps(rows).encode())


def last_remembered(table: ListTable) -> float:
    """When a list with these headers was last imported as this subject, or 0."""
    with suppress(OSError):
        return _file_for(table).stat().st_mtime
    return 0


def _remembered(table: ListTable) -> list[ListAnswer]:
    try:
        saved = json.loads(_file_for(table).read_bytes())
        if isinstance(saved, dict):  # As the first release wrote it.
            return _answers_in(Choices(**saved))
        return [ListAnswer(*map(str, row)) for row in saved]
    except (OSError, ValueError, TypeError, AttributeError):
        return []


def recall(table: ListTable, choices: Choices, plan: Plan | None = None) -> Choices:
    """The choices, with any that are open filled in from the plan, or else from last time."""
    opening = _OPENINGS[table.subject]
    saved = (a for a in (plan.list_answers if plan else ()) if a.about.startswith(opening))
    answers = [each.changed(about=each.about.removeprefix(opening)) for each in saved]
    choices = _filled_in(choices, answers, table)
    return _filled_in(choices, _remembered(table), table)
