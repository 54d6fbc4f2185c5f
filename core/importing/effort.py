"""How long a row's work takes, and whom it needs."""

import math
import re
from collections import Counter
from functools import lru_cache
from statistics import median
from typing import NamedTuple

from wrenchtime.core.importing.choices import QuestionError
from wrenchtime.core.importing.column_profiles import LIST_UNITS, hours_in
from wrenchtime.core.importing.header_words import unit_in
from wrenchtime.core.importing.list_cells import CellReader, as_id
from wrenchtime.core.importing.vocabulary import words_for, words_in
from wrenchtime.core.plan.cells import as_text, loose, plain
from wrenchtime.core.plan.needs_and_links import MOST_PEOPLE, Need
from wrenchtime.core.plan.problems import Problem
from wrenchtime.core.plan.quantities import ELAPSED

DEFAULT_CREW = "Maintenance"
_UNIT_ROLES = {
    "duration_hours": "duration_unit",
    "work": "work_unit",
    "remaining_work": "work_unit",
}
_ROLES_READ = (
    *_UNIT_ROLES,
    *("duration_unit", "work_unit", "unit", "people", "crew", "needs", "resources"),
    *("milestone", "type"),
)
"""All that a row's effort depends on."""
_RESOURCE = re.compile(r"\s*([^,;\[]+?)\s*(?:\[([^\]]*)\])?\s*(?:[,;]|$)")
_BARE_NUMBER = re.compile(r"[\d.,]+")
_FEWEST_TO_JUDGE_A_UNIT = 5


class Effort(NamedTuple):
    hours: float | None
    """None where the list has no estimate."""
    needs: tuple[Need, ...]
    remaining_hours: float | None = None


class EffortReader:
    def __init__(self, reader: CellReader) -> None:
        self._reader, self._table = reader, reader.table
        table, chosen = reader.table, reader.choices.unit_hours
        self._crew_names = {loose(as_text(cell)) for cell in set(table.cells("crew"))}
        self._crews: dict[str, list[str]] = {}
        self._spelt: dict[str, str] = {}
        self._sources = [table.columns[role] for role in _ROLES_READ if role in table.columns]
        self._known: dict[tuple[object, ...], tuple[Effort, list[str]]] = {}
        self.main_role = next((r for r in ("duration_hours", "work") if r in table.columns), "")
        self.guessed_unit = None if chosen else self._unit_by_size()
        self._units = {self.main_role: chosen or self.guessed_unit}
        if self.main_role == "work":
            self._units["remaining_work"] = self._units["work"]

    def _unit_by_size(self) -> float | None:
        """Bare numbers are hours, unless they are plainly seconds or minutes."""
        table, role = self._table, self.main_role
        if (
            not role
            or unit_in(table.header(role))
            or {"unit", _UNIT_ROLES[role]} & set(table.columns)
        ):
            return None
        bare = Counter(c for c in table.cells(role) if _BARE_NUMBER.fullmatch(as_text(c)))
        if bare and table.is_p6 and role == "duration_hours":
            asked = "P6 gives durations in days or in hours, and this table does not say which"
            raise QuestionError("unit_hours", Problem(asked, table.sheet))
        amounts = [amount for cell in bare if (amount := hours_in(cell)) for _ in range(bare[cell])]
        if len(amounts) < _FEWEST_TO_JUDGE_A_UNIT or table.is_project_plan:
            return None

        def share_in(step: int) -> float:
            return sum(amount % step == 0 for amount in amounts) / len(amounts)

        if median(amounts) >= 600 and share_in(60) > 0.9:
            return 1 / 3600
        # Long jobs in hours come in shifts of 8, and minutes in quarters of an hour.
        is_minutes = median(amounts) >= 20 and share_in(5) > 0.9 and share_in(15) > share_in(8)
        return 1 / 60 if is_minutes else None

    def _hours(self, row: int, role: str) -> float | None:
        table = self._table
        if not table.text(row, role):
            return None
        unit_role = _UNIT_ROLES[role] if _UNIT_ROLES[role] in table.columns else "unit"
        unit = plain(table.text(row, unit_role))
        if unit and unit not in LIST_UNITS:
            self._reader.reject(row, role, f'is in "{unit}", which is no unit of time')
            return None
        hours: float | None = self._reader.value(
            row, role, LIST_UNITS.get(unit) or self._units.get(role)
        )
        return hours

    def _crews_in(self, text: str) -> list[str]:
        """MECH/ELEC is two crews if the list also has one of them alone; E/I is one."""
        if text not in self._crews:
            parts = re.split(r"[,/&+]", text)
            is_list = min(len(part.strip()) for part in parts) > 1 and any(
                loose(part) in self._crew_names for part in parts
            )
            names = re.split(r"[;,/&+]" if is_list else r";|\s\+\s", text)
            spelt = (self._one_spelling(as_id(name)) for name in names if plain(name))
            self._crews[text] = list(dict.fromkeys(spelt))
        return self._crews[text]

    def _one_spelling(self, crew: str) -> str:
        """Fitter, fitter and FITTER are one crew."""
        return self._spelt.setdefault(loose(crew), crew)

    def _named_needs(self, row: int) -> tuple[Need, ...]:
        named = self._reader.value(row, "needs") or _resources(self._table.text(row, "resources"))
        people: dict[str, int] = {}
        for crew, count in named:
            spelt = self._one_spelling(crew)
            people[spelt] = min(people.get(spelt, 0) + count, MOST_PEOPLE)
        return tuple(Need(*need) for need in people.items())

    def _is_milestone(self, row: int, hours: float | None) -> bool:
        """Elsewhere a 0 only says that nobody has estimated the work."""
        table = self._table
        if (marked := self._reader.is_yes(row, "milestone")) is not None:
            return marked and not hours
        is_ours = "needs" in table.columns
        if hours == 0 and self.main_role == "duration_hours" and (table.is_project_plan or is_ours):
            return True
        return not hours and bool(words_in(table.text(row, "type")) & words_for("milestones"))

    def effort(self, row: int) -> Effort:
        """Most rows repeat the figures and the crew of another, and are worked out once."""
        listed = self._table.rows[row]
        cells = [listed[at] if at < len(listed) else None for at in self._sources]
        key = (*cells, *map(type, cells))  # To Python, TRUE equals 1.
        if known := self._known.get(key):
            for what in known[1]:
                self._reader.tally[what] += 1
            return known[0]
        warnings, counted = len(self._reader.warnings), list[str]()
        effort = self._worked_out(row, counted)
        self._reader.tally.update(counted)
        if len(self._reader.warnings) == warnings:  # Each bad row needs a warning of its own.
            self._known[key] = effort, counted
        return effort

    def _worked_out(self, row: int, counted: list[str]) -> Effort:
        """Work = duration × people gives whichever is missing."""
        duration, work = self._hours(row, "duration_hours"), self._hours(row, "work")
        needs, crews = self._named_needs(row), self._crews_in(self._table.text(row, "crew"))
        people = math.ceil(self._reader.value(row, "people") or 0)
        if not people and duration and work:
            people = min(max(1, math.ceil(work / duration - 0.05)), MOST_PEOPLE)
        if not needs:  # Several crews share the job's people, the first taking any left over.
            counted += ["shared people"] * (people > len(crews) > 1)
            shares = (max(1, math.ceil((people - n) / len(crews))) for n in range(len(crews)))
            needs = tuple(map(Need, crews, shares))
        elif len(needs) == 1 and needs[0].people == 1:
            needs = (Need(needs[0].crew, people or 1),)
        heads = sum(need.people for need in needs) or people or 1
        if work and not duration:
            duration = work / heads
        if not duration and self._is_milestone(row, duration):
            return Effort(0, ())
        if not needs and not ELAPSED.search(self._table.text(row, "duration_hours")):
            counted.append("no crew")
            needs = (Need(DEFAULT_CREW, people or 1),)
        left = self._hours(row, "remaining_work")
        return Effort(duration or None, needs, left / heads if left else None)


@lru_cache(maxsize=4096)
def _resources(text: str) -> tuple[Need, ...]:
    """MS Project's Fitter[200%],Crane. An amount in any other unit is material."""
    people: Counter[str] = Counter()
    for name, amount in _RESOURCE.findall(text):
        share = re.fullmatch(r"(\d{1,6}(?:[.,]\d+)?)\s*(%?)", amount or "1")
        if share:
            count = float(share[1].replace(",", ".")) / (100 if share[2] else 1)
            people[as_id(name)] += min(math.ceil(count), MOST_PEOPLE)
    return tuple(Need(*need) for need in people.items() if need[1])
