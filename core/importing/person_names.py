"""Finds who is meant by a name or a personnel number, however it is written."""

import re
from collections import defaultdict
from collections.abc import Iterable

from wrenchtime.core.importing.header_words import claims_of
from wrenchtime.core.importing.vocabulary import Subject
from wrenchtime.core.plan.cells import as_text, plain
from wrenchtime.core.plan.people_records import Person

PERSONNEL_NUMBER = "Personnel no."
"""The planner's own column of People that a roster's numbers go in."""
_TOLD_APART = re.compile(r"\s*\([^()]*\)$")


def number_key(text: str) -> str:
    """Excel drops leading zeros, and a script adds .0."""
    return re.sub(r"(?<!\d)0+(?=\d)", "", plain(text.removesuffix(".0")).replace(" ", ""))


def name_key(text: str) -> str:
    """Smith, John is john smith."""
    last, _, first = text.partition(",")
    return plain(re.sub("['’]", "", f"{first} {last}"))


def any_order(text: str) -> str:
    return " ".join(sorted(map(number_key, name_key(text).split())))


def bare_name(name: str) -> str:
    """Without the number that tells two people of one name apart."""
    return _TOLD_APART.sub("", name) or name


def number_of(person: Person) -> str:
    return as_text(person.extra.get(PERSONNEL_NUMBER))


def _numbers_of(person: Person) -> list[str]:
    """Maximo has both a labor code and a person id."""
    claims = ((claims_of(h, Subject.PEOPLE).get("number"), c) for h, c in person.extra.items())
    cells = (c for claim, c in claims if claim and not (claim.is_weak or claim.has_unknown_word))
    return list(filter(None, map(as_text, cells)))


class Directory:
    def __init__(self, people: Iterable[Person]) -> None:
        self._in_order: dict[str, set[str]] = defaultdict(set)
        self._any_order: dict[str, set[str]] = defaultdict(set)
        self._numbered: dict[str, set[str]] = defaultdict(set)
        for person in people:
            name, bare, numbers = person.name, bare_name(person.name), _numbers_of(person)
            for spelling in (name, bare, *(f"{bare} {number}" for number in numbers)):
                self._in_order[name_key(spelling)].add(name)
                self._any_order[any_order(spelling)].add(name)
            for number in numbers:
                self._numbered[number_key(number)].add(name)

    def named(self, text: str) -> list[str]:
        """All who could be meant by a name. Thomas Martin need not be Martin Thomas."""
        key = name_key(text)
        found = key and (self._in_order.get(key) or self._any_order.get(any_order(text)))
        return sorted(found or ())

    def meant(self, text: str) -> list[str]:
        """All who could be meant by a name or a number."""
        return sorted({*self.named(text), *self._numbered.get(number_key(text), ())})
