"""Fills Assigned from the columns of a list that say who does the work."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache

from wrenchtime.core import wording
from wrenchtime.core.excel.headers import squashed
from wrenchtime.core.importing.person_names import Directory
from wrenchtime.core.importing.vocabulary import blanks, vocabulary, words_in
from wrenchtime.core.plan.cells import as_text, loose
from wrenchtime.core.plan.needs_and_links import MOST_PEOPLE, Need
from wrenchtime.core.plan.people_checks import why_not_assigned
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.records import Job

CREW_ROLES = ("resources", "crew")
"""A column of names has one of these roles in a list that gives no trades."""
_SEPARATORS = (r"[;\n|]", r"[/&+]|\s(?:and|und|et|y)\s", ",")
_SHARE = re.compile(r"\[[^\]]*\]")
_COUNT = re.compile(r"\d\d?|\d+[.,]\d\d?")


def _words_of(header: str) -> frozenset[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|\d+", " ", header.replace("#", " no "))
    return words_in(re.sub(r"(?i)assignedto|\(s\)", lambda m: "assigned" * (len(m[0]) > 3), spaced))


def _words_for(name: str) -> frozenset[str]:
    return words_in(vocabulary("values")["assignees"][name])


@lru_cache(maxsize=4096)
def says_who_works(header: str) -> bool:
    """Assigned to does. Assigned by, Responsible planner and Lead time do not."""
    words, doers = _words_of(header), _words_for("doers")
    return bool(words & doers) and words <= doers | _words_for("numbers") | _words_for("others")


@dataclass
class Assignees:
    """What became of the names."""

    headers: dict[str, None] = field(default_factory=dict)
    """The columns that had any, in order."""
    filled: list[str] = field(default_factory=list)
    """The jobs."""
    strangers: Counter[str] = field(default_factory=Counter)
    ambiguous: Counter[str] = field(default_factory=Counter)
    misfits: list[tuple[str, str]] = field(default_factory=list)
    """Each job, with the person for whom its Needs have no place."""
    given_trades: int = 0
    """The jobs that had a person in place of a crew."""

    @property
    def notes(self) -> list[str]:
        headers = wording.listed([f'"{header}"' for header in self.headers])
        filled = f"Assigned was filled from {headers}: {wording.counted(len(self.filled), 'job')}."
        traded = (
            "A person stood in place of a crew, so the job needs their own trade: "
            f"{wording.counted(self.given_trades, 'job')}."
        )
        return [filled] * bool(self.headers) + [traded] * bool(self.given_trades)


class Assigner:
    def __init__(self, plan: Plan, chosen: Mapping[str, str]) -> None:
        """`chosen` has the roles that the planner gave the list's columns, by header."""
        self._plan, self._directory, self.found = plan, Directory(plan.people), Assignees()
        self._chosen = {squashed(h + end): r for h, r in chosen.items() for end in ("", " in list")}
        self._crews = {loose(row.name) for row in plan.crews if not row.has_assumed_size}
        self._crews |= {loose(skill) for person in plan.people for skill in person.skills}
        self._meant: dict[str, dict[str, list[str]]] = {}

    def reads(self, header: str) -> bool:
        role = self._chosen.get(squashed(header))
        return says_who_works(header) if role in (None, *CREW_ROLES) else role == "assigned"

    def names_in(self, text: str) -> dict[str, list[str]]:
        """Each name in a cell, with all who could be meant by it."""
        if text not in self._meant:
            self._meant[text] = self._parted(_SHARE.sub("", text).strip(), 0)
        return self._meant[text]

    def _parted(self, text: str, depth: int) -> dict[str, list[str]]:
        if not text or text.lower() in blanks() or loose(text) in self._crews:
            return {}
        # John; Smith are two, though their words are one person's.
        meant = self._directory.meant(text) if depth else []
        if meant or depth == len(_SEPARATORS):
            return {text: meant}
        parts = [part.strip() for part in re.split(_SEPARATORS[depth], text)]
        found = {n: m for part in parts for n, m in self._parted(part, depth + 1).items()}
        # Smith, John is one stranger, and not the John who is in People.
        is_one = _SEPARATORS[depth] == "," and len(parts) == 2 and not all(found.values())
        is_one = is_one and any(" " not in name and not found[name] for name in found)
        return {text: []} if is_one and len(found) == 2 else found

    def with_trades(self, job: Job) -> Job:
        """A need for John Smith becomes one for his trade."""
        people, needs = Counter[str](), list(job.needs)
        while needs:
            crew, count = needs.pop(0)
            trades = self._trades_in(crew)
            if not trades and needs and (trades := self._trades_of(f"{crew}, {needs[0].crew}")):
                count = needs.pop(0).people  # Smith, John had been taken for two crews.
            people.update(trades)
            people[trades[0] if trades else crew] += max(count - len(trades), 0)
        traded = tuple(Need(crew, min(count, MOST_PEOPLE)) for crew, count in people.items())
        self.found.given_trades += traded != job.needs
        return job.changed(needs=traded)

    def _trades_in(self, text: str) -> list[str]:
        """Nothing unless every name is certain."""
        trades = [self._trades_of(name) for name in self.names_in(text)]
        return [each[0] for each in trades] if all(trades) else []

    def _trades_of(self, name: str) -> list[str]:
        meant = self._directory.meant(name)
        return list(self._plan.person_named[meant[0]].skills[:1]) if len(meant) == 1 else []

    def named_by(self, job: Job) -> tuple[str, ...]:
        """The people in the job's own columns for whom it has a place."""
        named: dict[str, list[str]] = {}
        for header, cell in job.extra.items():
            if self.reads(header) and not self._is_a_count(header, text := as_text(cell)):
                self.found.headers[header] = None
                named |= self.names_in(text)
        self.found.strangers.update(name for name, meant in named.items() if not meant)
        self.found.ambiguous.update(name for name, meant in named.items() if len(meant) > 1)
        people = list(dict.fromkeys(meant[0] for meant in named.values() if len(meant) == 1))
        seated = self.seated(job, people)
        self.found.misfits += [(job.name, name) for name in people if name not in seated]
        return seated

    def _is_a_count(self, header: str, text: str) -> bool:
        """A 2 under Labor is hours or heads, and not whoever has the number 2."""
        is_numbers = squashed(header) in self._chosen or _words_of(header) & _words_for("numbers")
        return not is_numbers and bool(_COUNT.fullmatch(text))

    def seated(self, job: Job, people: Iterable[str]) -> tuple[str, ...]:
        seated: tuple[str, ...] = ()
        for name in people:
            if not why_not_assigned(self._plan, job.changed(assigned=(*seated, name))):
                seated += (name,)
        return seated
