"""Matches a roster's skills to the plan's crews."""

import re
from collections.abc import Iterable

from wrenchtime.core.excel.headers import squashed
from wrenchtime.core.importing.value_maps import Basis
from wrenchtime.core.plan.cells import loose, plain
from wrenchtime.core.plan.plan import CREWS, PEOPLE, SHEETS, Plan

_ENDING = re.compile(r"(?<=\w{4})(ians?|ers?|ings?|al|ity|ation|s)$")
_SHORTEST_CODE = 3


def crews_in_use(plan: Plan) -> list[str]:
    """Those with a row in Crews, or that any cell but a person's Skills names."""
    columns = [(s, c) for s in SHEETS for c in s.columns if c.kind.target == CREWS.name]
    named = (
        crew
        for sheet, column in columns
        if sheet is not PEOPLE and getattr(column.kind, "must_exist", True)
        for record in plan.records(sheet)
        for crew in column.kind.mentions(getattr(record, column.field))
    )
    return list(dict.fromkeys([*(row.name for row in plan.crews if row.name), *named]))


def _stems(text: str) -> list[str]:
    return [_ENDING.sub("", word) for word in re.findall(r"[^\W\d]+", plain(text))]


def _is_like(skill: str, crew: str) -> bool:
    """Mechanical is like Mechanic and MECH01. Fitter 1 is not like Fitter 2."""
    numbers = [[int(n) for n in re.findall(r"\d{1,9}", text)] for text in (skill, crew)]
    ours, theirs = _stems(skill), _stems(crew)
    if (all(numbers) and numbers[0] != numbers[1]) or not ours or len(ours) != len(theirs):
        return False
    pairs = (sorted(pair, key=len) for pair in zip(ours, theirs, strict=True))
    return all(a == b or (len(a) >= _SHORTEST_CODE and b.startswith(a)) for a, b in pairs)


def crews_like(skill: str, crews: Iterable[str]) -> list[str]:
    return [crew for crew in crews if _is_like(skill, crew)]


class CrewSpellings:
    def __init__(self, plan: Plan) -> None:
        self.in_use = crews_in_use(plan)
        self._spelt = {loose(name): name for name in reversed([*self.in_use, *plan.ids(CREWS)])}

    def is_known(self, text: str) -> bool:
        return loose(text) in self._spelt

    def one_spelling(self, text: str) -> str:
        """Fitter, fitter and FITTER are one crew. In Skills, a comma would part a new one."""
        name = text if self.is_known(text) else re.sub(r"\s*,\s*", " / ", text)
        return self._spelt.setdefault(loose(name), name)

    def crew_for(self, skill: str) -> tuple[str, Basis]:
        """With no match, or with several, it is a crew of its own."""
        key = squashed(skill).removesuffix("s")
        exact = [crew for crew in self.in_use if loose(crew) == loose(skill)]
        same = exact[:1] or [c for c in self.in_use if squashed(c).removesuffix("s") == key]
        if len(same) == 1:
            return same[0], Basis.KNOWN
        if len(like := crews_like(skill, self.in_use)) == 1:
            return like[0], Basis.GUESSED
        return self.one_spelling(skill), Basis.UNKNOWN if self.in_use else Basis.KNOWN
