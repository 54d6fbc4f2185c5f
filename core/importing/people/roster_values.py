"""What each skill, shift, mark, status and kind of employment in a roster is taken to mean."""

import re
from collections.abc import Iterable

from wrenchtime.core.excel.grids import cell_at
from wrenchtime.core.importing.choices import Choices
from wrenchtime.core.importing.header_words import ideas_in
from wrenchtime.core.importing.list_cells import as_id
from wrenchtime.core.importing.list_table import ListTable
from wrenchtime.core.importing.people.crew_spellings import CrewSpellings
from wrenchtime.core.importing.people.roster_shifts import Shifts
from wrenchtime.core.importing.people.roster_words import (
    is_active,
    is_contractor,
    level_in,
    tick_in,
)
from wrenchtime.core.importing.routines.routine_statuses import ACTIVE, INACTIVE
from wrenchtime.core.importing.value_maps import BLANK, Basis, Value
from wrenchtime.core.importing.vocabulary import Subject, blanks
from wrenchtime.core.plan.cells import Unreadable, as_text, loose, plain
from wrenchtime.core.plan.plan import Plan

YES, CONTRACTOR, NO_CREW = "Yes", "Contractor", "none"
EITHER_OR = {"mark": (YES, "No"), "status": (ACTIVE, INACTIVE), "employment": (CONTRACTOR, "Staff")}
"""The kinds of value that have two meanings."""
KINDS = ("skill", "timetable", *EITHER_OR)


def text_at(table: ListTable, row: int, place: int) -> str:
    text = as_text(cell_at(table.rows[row], place))
    return "" if text.lower() in blanks() else text


def places_of(table: ListTable, role: str) -> list[int]:
    return sorted(place for place, each in table.shared.items() if each == role)


def crews_in(meaning: str | None) -> list[str]:
    """One skill, such as Multi-skilled, may stand for several crews."""
    return meaning.split("; ") if meaning and meaning != NO_CREW else []


class RosterValues:
    """It counts each text as it is asked about."""

    def __init__(self, table: ListTable, choices: Choices, plan: Plan, rows: Iterable[int]) -> None:
        self.crews, self.shifts = CrewSpellings(plan), Shifts(plan)
        self.seen: dict[str, dict[str, Value]] = {kind: {} for kind in KINDS}
        self._answers = {
            kind: {loose(text): means for text, means in choices.values.get(kind, {}).items()}
            for kind in KINDS
        }
        places = [*places_of(table, "marks"), table.columns.get("level", -1)]
        cells = {cell_at(table.rows[row], p) for row in rows for p in places if p >= 0}
        found = (level_in(as_text(cell)) for cell in cells if not isinstance(cell, Unreadable))
        self.levels = sorted({level for level in found if level is not None})
        header = table.header("employment") if "employment" in table.columns else ""
        self._yes_is_hired = {"contractor"} == ideas_in(header, Subject.PEOPLE) & {
            "contractor",
            "employment",
        }

    @property
    def least_level(self) -> float:
        """On a scale of 3 to 5 steps, the first is commonly a learner's. Otherwise it is half."""
        top = max(self.levels, default=1)
        return 2 if 3 <= top <= 5 else min(top / 2, 50) or 1

    def meaning(self, kind: str, text: str) -> str | None:
        key = loose(text)
        if key not in self.seen[kind]:
            chosen = self._chosen(kind, text)
            meant = self._judged(kind, text) if chosen is None else (chosen, Basis.CHOSEN)
            self.seen[kind][key] = Value(text, 0, *meant)
        value = self.seen[kind][key]
        value.rows += 1
        meaning: str | None = value.meaning
        return meaning

    def is_answered(self, kind: str, text: str) -> bool:
        return loose(text) in self._answers[kind]

    def skills_in(self, text: str) -> list[str]:
        """Fitter/Welder is two, but E/I is one, and so is whatever a crew is called."""
        # A script's list, as in ["pumps", "valves"].
        parts = [re.sub(r"""["'\[\]]""", "", text) if re.fullmatch(r"\[.*\]", text) else text]
        for separator in (r"[;\n|]", ",", r"/|\s[+&]\s"):
            parts = [each for part in parts for each in self._parted(part.strip(), separator)]
        return [
            as_id(part) for part in parts if plain(part) and part.strip().lower() not in blanks()
        ]

    def _parted(self, text: str, separator: str) -> list[str]:
        parts = re.split(separator, text)
        is_one = "/" in separator and any(len(part.strip()) == 1 for part in parts)
        is_whole = self.crews.is_known(text) or self.is_answered("skill", text)
        return [text] if is_one or is_whole else parts

    def _chosen(self, kind: str, text: str) -> str | None:
        """None also where what was remembered makes no sense in this plan."""
        if (answer := self._answers[kind].get(loose(text))) is None:
            return None
        if kind == "skill":
            is_dropped = loose(answer) in ("", NO_CREW)
            crews = (self.crews.one_spelling(as_id(c)) for c in answer.split(";") if plain(c))
            return NO_CREW if is_dropped else "; ".join(crews)
        if kind == "timetable":
            return self.shifts.answered(text, answer)
        return next((each for each in EITHER_OR[kind] if loose(each) == loose(answer)), None)

    def _judged(self, kind: str, text: str) -> tuple[str | None, Basis]:
        if text == BLANK:
            return None, Basis.UNKNOWN
        if kind == "skill":
            return self.crews.crew_for(text)
        if kind == "timetable":
            return self.shifts.timetable_for(text)
        if kind == "mark":
            level = level_in(text)
            is_first = tick_in(text) if level is None else level >= self.least_level
        elif kind == "status":
            is_first = is_active(text)
        else:
            is_flag = self._yes_is_hired and tick_in(text) is not None
            is_first = tick_in(text) if is_flag else is_contractor(text)
        if is_first is None:
            return None, Basis.UNKNOWN
        return EITHER_OR[kind][not is_first], Basis.KNOWN
