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
from wrenchtime.core.importing.list_ids import id_key, ids_in
from wrenchtime.core.importing.list_table import ListTable
from wrenchtime.core.importing.non_job_rows import furniture_in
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
_MARKS = {"overhead": "overheads", "in turn": "in_turn"}
"""The answers about single jobs and orders: each one's About, and its choice."""
_CALLED = "called"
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
        *(
            ListAnswer(about, name, "yes" if answer else "no")
            for about, choice in _MARKS.items()
            for name, answer in getattr(choices, choice).items()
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
        elif about in _MARKS and means in ("yes", "no"):
            marks = getattr(choices, _MARKS[about])
            if id_key(text) not in map(id_key, marks):
                more: dict[str, Any] = {_MARKS[about]: {text: means == "yes", **marks}}
                choices = replace(choices, **more)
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
    replaced = {opening + about for about in ("column", "option", *_VALUES, *_MARKS)}
    answers += [each for each in plan.list_answers if each.about not in replaced] * bool(answers)
    is_same = set(answers) == set(plan.list_answers)
    return plan if is_same or not answers else replace(plan, list_answers=tuple(answers))


def _file_for(table: ListTable) -> Path:
    headers = sorted(table.headers) + [_OPENINGS[table.subject]] * (table.subject != Subject.JOBS)
    digest = hashlib.sha256("\n".join(headers).encode(errors="replace")).hexdigest()
    return user_folder("imports") / f"{digest[:16]}.json"


def _descriptions(table: ListTable) -> dict[str, str]:
    """By the key of each job and order."""
    furniture, texts = furniture_in(table), dict[str, str]()
    table = replace(table, rows={n: row for n, row in table.rows.items() if n not in furniture})
    for row, name, order, _ in ids_in(table):
        text = table.text(row, "description")
        texts.setdefault(id_key(name), table.text(row, "operation_text") or text)
        texts.setdefault(id_key(order), text)
    return texts


def _as_chosen(table: ListTable, choices: Choices) -> ListTable:
    """Which column holds the ids may itself have been remembered."""
    roles = {squashed(header): role for header, role in choices.roles.items()}
    chosen = {p: roles[squashed(h)] for p, h in enumerate(table.headers) if squashed(h) in roles}
    columns = {
        role: place
        for role, place in table.columns.items()
        if place not in chosen and role not in choices.unused_roles
    }
    return replace(table, columns=columns | {role: p for p, role in chosen.items() if role})


def _of_this_list(answers: list[ListAnswer], table: ListTable) -> list[ListAnswer]:
    """Another project with the same headers has a task 12 too, which is other work."""
    called = {answer.listed: answer.means for answer in answers if answer.about == _CALLED}
    texts = _descriptions(table) if called else {}
    same = {name for name, text in called.items() if texts.get(id_key(name)) == text}
    return [answer for answer in answers if answer.about not in _MARKS or answer.listed in same]


def remember(table: ListTable, choices: Choices) -> None:
    rows = [[answer.about, answer.listed, answer.means] for answer in _answers_in(choices)]
    if marked := [*choices.overheads, *choices.in_turn]:
        texts = _descriptions(table)
        rows += [[_CALLED, name, texts[id_key(name)]] for name in marked if id_key(name) in texts]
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
    remembered = _remembered(table)
    choices = _filled_in(choices, (a for a in remembered if a.about not in _MARKS), table)
    return _filled_in(choices, _of_this_list(remembered, _as_chosen(table, choices)), table)
