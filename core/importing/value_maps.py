"""What each text in a list's status, priority and type columns is taken to mean, and why."""

import re
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from wrenchtime.core.importing import value_words
from wrenchtime.core.importing.choices import Choices
from wrenchtime.core.importing.list_table import ListTable
from wrenchtime.core.plan.cells import CellError, Reading, loose, plain
from wrenchtime.core.plan.plan import JOBS
from wrenchtime.core.plan.records import Status

STATUS_ROLES = ("operation_status", "status", "operation_user_status", "user_status")
KINDS = dict.fromkeys(STATUS_ROLES, "status") | {"priority": "priority", "type": "type"}
"""For each role whose values are mapped, the column of Jobs that they become."""
BLANK = "(blank)"
_PROJECT_PRIORITIES = (900, 600, 400, 200)
"""MS Project counts up to 1000. These are the least that make priority 1, 2, 3 and 4."""


class Basis(StrEnum):
    UNKNOWN = "not known"
    GUESSED = "guessed"
    KNOWN = "known"
    CHOSEN = "chosen"


@dataclass
class Value:
    text: str
    rows: int
    meaning: Any
    basis: Basis


def meaning_typed(kind: str, text: str) -> Any:
    """A meaning as the planner gives it. Raises CellError."""
    return None if loose(text) in ("", "none") else JOBS.column(kind).parse(text, Reading())


def value_maps(table: ListTable, choices: Choices) -> dict[str, dict[str, Value]]:
    """By role and text: the doubtful first, and then the commonest."""
    maps = {}
    for role in (role for role in KINDS if role in table.columns):
        counts = Counter(table.text(row, role) for row in table.rows)
        blanks = counts.pop("", 0)
        judge = _priority_judge(table, counts) if role == "priority" else _JUDGES[KINDS[role]]
        answers = choices.values.get(KINDS[role], {})
        values = [
            Value(text, rows, *(_answer_for(text, KINDS[role], answers) or judge(text)))
            for text, rows in counts.most_common()
        ]
        # By what the words alone say, so that an answer does not move its row.
        values.sort(key=lambda value: list(Basis).index(judge(value.text)[1]))
        maps[role] = {value.text: value for value in values}
        if blanks and role == KINDS[role]:
            answer = _answer_for(BLANK, role, answers)
            maps[role][""] = Value(BLANK, blanks, *(answer or (None, Basis.KNOWN)))
    return maps


def answer_covers(answer: str, text: str, kind: str) -> bool:
    """An answer names a whole cell, or one of a row of status codes."""
    is_code = kind == "status" and text.isupper() and plain(answer) in plain(text).split()
    return loose(answer) == loose(text) or is_code


def _answer_for(text: str, kind: str, answers: Mapping[str, str]) -> tuple[Any, Basis] | None:
    covering = [answer for answer in answers if answer_covers(answer, text, kind)]
    for answer in sorted(covering, key=len, reverse=True):
        try:
            return meaning_typed(kind, answers[answer]), Basis.CHOSEN
        except CellError:
            continue  # Someone has typed over what was remembered.
    return None


def _known(meaning: Any) -> tuple[Any, Basis]:
    return meaning, Basis.UNKNOWN if meaning is None else Basis.KNOWN


def _judge_status(text: str) -> tuple[Status | None, Basis]:
    if status := value_words.status_meant(text):
        return status, Basis.GUESSED if value_words.closes_in_passing(text) else Basis.KNOWN
    status = value_words.status_abbreviated(text)
    return status, Basis.GUESSED if status else Basis.UNKNOWN


def _judge_type(text: str) -> tuple[Any, Basis]:
    if (
        value_words.spans_by_type(text) is not None
    ):  # It says how P6 schedules, not what work it is.
        return None, Basis.KNOWN
    return _known(value_words.type_meant(text))


_JUDGES: dict[str, Callable[[str], tuple[Any, Basis]]] = {
    "status": _judge_status,
    "type": _judge_type,
}


def _priority_judge(table: ListTable, texts: Counter[str]) -> Callable[[str], tuple[Any, Basis]]:
    ranks = value_words.ranks_meant(texts)
    is_projects = table.is_project_plan and all(text.isdecimal() for text in texts)
    if is_projects and 100 <= max(ranks.values(), default=0) <= 1000:
        ranks = {t: 1 + sum(n < least for least in _PROJECT_PRIORITIES) for t, n in ranks.items()}

    def judge(text: str) -> tuple[Any, Basis]:
        number = re.fullmatch(r"\D*(\d+)\D*", text)
        is_renumbered = number and text in ranks and int(number[1]) != ranks[text]
        return (ranks[text], Basis.GUESSED) if is_renumbered else _known(ranks.get(text))

    return judge
