"""What a list's columns can mean, and the data files that hold the words for them."""

import tomllib
from enum import StrEnum
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

from wrenchtime.core.plan.cells import plain
from wrenchtime.core.plan.plan import JOBS


class Subject(StrEnum):
    """What a list is of. Each value names the file that holds the words for its headers."""

    JOBS = "headers"
    ROUTINES = "routine_headers"
    PEOPLE = "people_headers"


SHARED_ROLES = ("ticks", "calendar", "more_skills", "marks")
"""The roles that many columns of one list can have."""


class Role(NamedTuple):
    """One thing that a column can mean. headers.toml explains the fields."""

    title: str
    holds: str
    headers: list[str]
    may: frozenset[str]
    known: list[str]


@cache
def vocabulary(name: str) -> dict[str, Any]:
    return tomllib.loads((files("wrenchtime.resources") / f"{name}.toml").read_text("utf-8"))


def words_in(text: str) -> frozenset[str]:
    return frozenset(plain(text).split())


@cache
def words_for(name: str) -> frozenset[str]:
    return words_in(vocabulary("values")["words"][name])


@cache
def blanks() -> frozenset[str]:
    return frozenset(vocabulary("values")["words"]["blanks"].split())


def is_short_for(short: str, word: str) -> bool:
    """Descr, descriptn and dscrptn are all short for description."""
    if len(short) < 3 or len(short) >= len(word) or short[0] != word[0]:
        return False
    letters = iter(word)
    if not all(letter in letters for letter in short):
        return False
    same = next((n for n in range(len(short)) if short[n] != word[n]), len(short))
    # Past the point where they part, a short form keeps most consonants, and no vowel but the last.
    consonants = sum(letter not in "aeiou" for letter in word[1:]) + 1
    rest = short[same:].removesuffix(word[-1]) if len(short) > 4 else short[same:]
    is_skeleton = not set(rest) & set("aeiou") and 3 * len(short) >= 2 * consonants
    return same == len(short) or is_skeleton


@cache
def roles_of(subject: Subject) -> dict[str, Role]:
    """Each column of the Jobs sheet is a role of jobs too, known by its own header."""
    words = vocabulary(subject)
    own = {column.field: column.header for column in JOBS.columns if subject == Subject.JOBS}
    roles = {}
    for name in own | words["roles"]:
        entry = words["roles"].get(name, {})
        roles[name] = Role(
            entry.get("title") or own[name],
            entry.get("holds", "anything"),
            entry.get("headers", []),
            frozenset(entry.get("may", "").split()),
            [*([own[name]] if name in own else []), *entry.get("known", [])],
        )
    return roles | {name: roles_of(Subject.JOBS)[name] for name in words.get("borrowed", ())}


ROLES = roles_of(Subject.JOBS)
