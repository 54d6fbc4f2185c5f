"""Puts a roster's people into a plan, keeping the planner's edits."""

import json
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from wrenchtime.core.importing.effort import DEFAULT_CREW
from wrenchtime.core.importing.importer import Skipped
from wrenchtime.core.importing.people.roster_matches import plan_names_for
from wrenchtime.core.importing.people.roster_rows import (
    HAS_LEFT,
    IS_INACTIVE,
    ListedPerson,
    Roster,
)
from wrenchtime.core.importing.person_names import (
    PERSONNEL_NUMBER,
    Directory,
    number_key,
    number_of,
)
from wrenchtime.core.importing.saved_answers import OF_PEOPLE
from wrenchtime.core.importing.supporting_records import Supplies
from wrenchtime.core.plan.cells import as_text
from wrenchtime.core.plan.list_records import ListAnswer
from wrenchtime.core.plan.people_records import Person
from wrenchtime.core.plan.plan import PEOPLE, Plan
from wrenchtime.core.plan.template import DAY_SHIFT

HAS_NO_SKILL = "has no skill"
_AS_LISTED = f"{OF_PEOPLE}as listed"
_TO_JSON = json.JSONEncoder(ensure_ascii=False, sort_keys=True)
_BLANK = Person()
_LONGEST_REMEMBERED = 200
_LONGEST_CELL = 32_000


@dataclass
class RosterMerge:
    plan: Plan
    is_update: bool
    listed: dict[str, ListedPerson] = field(default_factory=dict)
    """By their name in the plan."""
    skipped: list[Skipped] = field(default_factory=list)
    """The roster's, and the rows of newcomers who have no skill."""
    new: list[str] = field(default_factory=list)
    changed: dict[str, list[str]] = field(default_factory=dict)
    kept: dict[str, list[str]] = field(default_factory=dict)
    """For each person, the cells that stand against the roster's."""
    gone: list[str] = field(default_factory=list)
    """Those whom an earlier roster had and this one lacks, or whom it calls inactive."""
    assumed_shifts: dict[str, str] = field(default_factory=dict)
    """The people whose timetable came neither from the roster nor from the planner."""
    added: Supplies = field(default_factory=Supplies)


def merge_people(roster: Roster, plan: Plan, *, is_update: bool) -> RosterMerge:
    return _Merger(roster, plan, RosterMerge(plan, is_update, skipped=[*roster.skipped])).merge()


def _memory_in(plan: Plan) -> dict[str, dict[str, str]]:
    """What the last roster said of each person. One who was renamed is known by their number."""
    memory = {}
    for answer in (each for each in plan.list_answers if each.about == _AS_LISTED):
        with suppress(ValueError, TypeError):  # Typed over, it is as if never imported.
            memory[answer.listed] = {k: str(v) for k, v in dict(json.loads(answer.means)).items()}
    orphans = (cells for name, cells in memory.items() if name not in plan.person_named)
    numbered = {number_key(cells.get(f"+{PERSONNEL_NUMBER}", "")): cells for cells in orphans}
    numbered.pop("", None)
    found = {
        p.name: memory.get(p.name, numbered.get(number_key(number_of(p)))) for p in plan.people
    }
    return {name: cells for name, cells in found.items() if cells}


def _text(person: Person, name: str) -> str:
    is_set = name in person.bad or getattr(person, name) != getattr(_BLANK, name)
    return person.text(PEOPLE.column(name)) if is_set else ""


class _Merger:
    def __init__(self, roster: Roster, plan: Plan, result: RosterMerge) -> None:
        self.roster, self.plan, self.result = roster, plan, result
        self.memory = _memory_in(plan)
        self.own_headers = {h.casefold(): h for each in plan.people for h in each.extra}
        # A plan may take people from several sheets. One is not gone for being on another.
        self.source = roster.table.sheet if len(roster.file.grids) > 1 else ""

    def merge(self) -> RosterMerge:
        plan, result, people = self.plan, self.result, self.roster.people
        listed_as = {name: cells.get("name", "") for name, cells in self.memory.items()}
        now = {}
        for name, listed in zip(plan_names_for(people, plan, listed_as), people, strict=True):
            had = plan.person_named.get(name)
            if not had and not listed.skills and self.roster.gives_skills:
                result.skipped += [Skipped(row, name, HAS_NO_SKILL) for row in listed.rows]
                continue
            result.listed[name], now[name] = listed, self._updated(had, name, listed)
            result.new += [name] * (not had)
        result.skipped.sort()
        result.gone = self._gone()
        rows = [
            now[p.name] if plan.person_named.get(p.name) is p and p.name in now else p
            for p in plan.people
        ]
        rows += [now[name] for name in result.new]
        worked = {person.timetable for person in now.values()}
        periods = [each for name, each in self.roster.values.shifts.new.items() if name in worked]
        result.added.timetables = [period.name for period in periods]
        result.plan = replace(
            plan,
            people=tuple(rows),
            timetables=(*plan.timetables, *periods),
            list_answers=self._answers(),
        )
        return result

    def _gone(self) -> list[str]:
        """Also one who was typed in, if the roster has two of that name: that makes three."""
        others = [p for p in self.plan.person_named.values() if p.name not in self.result.listed]
        titles = [s.job for s in self.roster.skipped if s.why in (IS_INACTIVE, HAS_LEFT)]
        titles += [person.title for person in self.roster.people]
        named = {name for each in map(Directory(others).meant, titles) for name in each}
        named |= {n for n, cells in self.memory.items() if cells.get("list") == self.source}
        return [person.name for person in others if person.name in named]

    def _answers(self) -> tuple[ListAnswer, ...]:
        had = self.plan.list_answers
        answers = [each for each in had if each.about != _AS_LISTED] + [
            ListAnswer(_AS_LISTED, name, _TO_JSON.encode(cells)[:_LONGEST_CELL])
            for name, cells in self.memory.items()
        ]
        return had if set(answers) == set(had) else tuple(answers)

    def _said(self, had: Person | None, listed: ListedPerson) -> dict[str, Any]:
        """A cell that is blank or unreadable in the roster says nothing."""
        shifts, preset = self.roster.values.shifts, self.roster.reader.choices.shifts
        said: dict[str, Any] = {
            "skills": listed.skills or (None if had else (DEFAULT_CREW,)),
            "timetable": listed.timetable or (preset and shifts.named(preset)),
            "rate": listed.rate,
            "extra_cost": listed.extra_cost,
        }
        # A contractor is paid only for the hours that they work.
        if listed.rate is not None and listed.extra_cost is None:
            if listed.is_contractor:
                said |= {"rate": 0, "extra_cost": listed.rate}
            elif listed.is_contractor is not None:
                said["extra_cost"] = 0
        return {name: value for name, value in said.items() if value is not None}

    def _usual_timetable(self, trade: str) -> str:
        """That of their crew's first regular row, or else the day shift."""
        rows = (row for row in self.plan.crew_rows if row.name == trade and not row.extra_cost)
        days = self.roster.values.shifts.named(DAY_SHIFT.name) or DAY_SHIFT.name
        return next((row.timetable for row in rows), days)

    def _updated(self, had: Person | None, name: str, listed: ListedPerson) -> Person:
        """A cell follows the roster unless it has been changed here since the last import."""
        person, before, said = (
            had or Person(name),
            self.memory.get(name, {}),
            self._said(had, listed),
        )
        cells, changed, kept = {"name": listed.name, "list": self.source}, [], []
        is_assumed = "timetable" not in said and (not had or before.get("assumed") == had.timetable)
        if is_assumed:
            usual = had.timetable if had else self._usual_timetable(said["skills"][0])
            said["timetable"] = cells["assumed"] = self.result.assumed_shifts[name] = usual
        theirs = _BLANK.changed(**said)
        for each, value in said.items():
            header, mine, new = PEOPLE.column(each).header, _text(person, each), _text(theirs, each)
            cells[header] = new
            if mine != new and mine == before.get(header, ""):
                changed.append(f"{header}: {mine or 'blank'} → {new or 'blank'}")
                person = person.changed(**{each: value})
            elif mine != new:
                kept.append(f"{header}: {mine or 'blank'} (the roster says {new or 'blank'})")
        extra = dict(person.extra)
        for header, cell in listed.extra.items():
            header = self.own_headers.get(header.casefold(), header)
            cells[f"+{header}"] = as_text(cell)[:_LONGEST_REMEMBERED]
            if as_text(extra.get(header))[:_LONGEST_REMEMBERED] == before.get(f"+{header}", ""):
                extra[header] = cell
        self.memory[name] = {k: v for k, v in before.items() if k != "assumed"} | cells
        if had and changed:
            self.result.changed[name] = changed
        if kept:
            self.result.kept[name] = kept
        return person if extra == person.extra else replace(person, extra=extra)
