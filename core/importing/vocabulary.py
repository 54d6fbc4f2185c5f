"""What a list's columns can mean, and the words by which headers and statuses are known."""

import tomllib
from enum import StrEnum
from functools import cache
from importlib.resources import files
from typing import Any, TypeVar

from wrenchtime.core.excel.headers import Spellings
from wrenchtime.core.plan.cells import plain
from wrenchtime.core.plan.kinds import Hours
from wrenchtime.core.plan.plan import JOBS
from wrenchtime.core.plan.records import JobType, Status

Meaning = TypeVar("Meaning", bound=StrEnum)

ROLES = {column.field: column.header for column in JOBS.columns} | {
    "duration_hours": "Duration",
    "operation": "Operation",
    "suboperation": "Sub-operation",
    "operation_text": "Operation text",
    "preventive": "Preventive (yes or no)",
    "duration_unit": "Unit of duration",
    "work": "Work (duration × people)",
    "work_unit": "Unit of work",
    "unit": "Unit",
    "people": "People",
    "crew": "Crew",
    "resources": "Resource names",
    "release_time": "Release time",
    "due_time": "Due time",
    "user_status": "User status",
    "percent_complete": "Percent complete",
    "done": "Done (yes or no)",
    "summary": "Summary row",
    "outline_level": "Outline level",
    "outline_number": "Outline number",
}
"""Each role that a column can play, with its name for the planner."""


@cache
def _words() -> dict[str, Any]:
    return tomllib.loads((files("wrenchtime.resources") / "vocabulary.toml").read_text("utf-8"))


@cache
def list_spellings() -> Spellings:
    own = {column.field: [column.header] for column in JOBS.columns}
    known = {role: own.get(role, []) + _words()["headers"].get(role, []) for role in ROLES}
    timed = [column.field for column in JOBS.columns if isinstance(column.kind, Hours)]
    return Spellings(known, timed=[*timed, "work"])


def _meaning(text: str, group: str, meanings: type[Meaning]) -> Meaning | None:
    padded = f" {plain(text)} "
    for meaning, phrases in _words()[group].items():
        if any(f" {plain(phrase)} " in padded for phrase in phrases):
            return meanings(meaning)
    return None


@cache
def status_meant(text: str) -> Status | None:
    """None if it is not known. A job is taken as closed only where the text plainly says so."""
    words, status = plain(text), _meaning(text, "statuses", Status)
    if (
        all(len(code) <= 4 and code.isupper() for code in text.split())
        and "NOT" not in text.split()
    ):
        return status  # A row of SAP's codes, any of which may decide.
    phrases = {plain(p): Status(s) for s, each in _words()["statuses"].items() for p in each}
    opening = [p for p in phrases if p == words or (f"{words} ".startswith(f"{p} ") and len(p) > 3)]
    if opening:
        return phrases[max(opening, key=len)]
    negation, _, rest = words.partition(" ")
    if negation in _words()["words"]["negations"] and rest in phrases:
        return Status.READY
    return status if status in (Status.WAITING, Status.READY) else None


@cache
def type_meant(text: str) -> JobType | None:
    """None for codes such as PM02, which each plant defines for itself."""
    return _meaning(text, "types", JobType)
