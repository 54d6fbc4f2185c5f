"""Recognising headers, however they are spaced, cased, spelt or given a unit."""

import re
from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from functools import cache
from typing import NamedTuple

from wrenchtime.core.plan.cells import Cell, as_text, is_blank, plain
from wrenchtime.core.plan.quantities import METER_UNITS, UNIT_HOURS

ROWS_SEARCHED = 50
_UNIT = re.compile(
    r"(?<!/)\s*(?:[(\[]\s*(?:in\s+)?([^\W\d]+)\.?\s*[)\]]|[\s_](?:in\s+)?([^\W\d_]+))$"
)
_TOTALS = re.compile(
    r"(grand |sub ?|zwischen|sous )?(totals?|totale|totales|totaux|summe|sum|gesamt|ergebnis)"
    r"( general| gesamt|summe|ergebnis)?"
)


class Match(NamedTuple):
    position: int
    unit: str = ""
    """The unit that the header names, as in Duration (min)."""
    is_guess: bool = False


@cache
def squashed(text: str) -> str:
    return plain(text.replace("%", " percent ").replace("#", " no ")).replace(" ", "")


def _without_unit(header: str) -> tuple[str, str]:
    match = _UNIT.search(header)
    # Only in brackets is it a meter's: Window start counts no starts.
    if match and (
        plain(match[1] or match[2]) in UNIT_HOURS or plain(match[1] or "") in METER_UNITS
    ):
        return header[: match.start()], match[1] or match[2]
    return header, ""


class Spellings:
    """The headers by which each field is known, the most telling first."""

    def __init__(
        self,
        spellings: Mapping[str, Sequence[str]],
        timed: Sequence[str],
        metered: Sequence[str] = (),
        exact: Sequence[str] = (),
    ) -> None:
        """The `timed` fields may be headed with a unit of time, the `metered` also a meter's.

        The `exact` ones are never guessed at from a header that is nearly theirs.
        """
        self._timed, self._metered, self._exact = timed, metered, exact
        self._known: dict[str, list[tuple[str, int]]] = {}
        for name, headers in spellings.items():
            for rank, header in enumerate(headers):
                bare = _without_unit(header)[0] if name in timed else header
                for key in dict.fromkeys((squashed(header), squashed(bare))):
                    self._known.setdefault(key, []).append((name, rank))

    def match(self, cells: Sequence[Cell], *, guess: bool = True) -> dict[str, Match]:
        """Each field's column. A field takes its best spelling, and a column serves one field."""
        claims = []
        for position, cell in enumerate(cells):
            if not isinstance(cell, str) or len(cell) > 80:
                continue
            header = as_text(cell)
            bare, unit = _without_unit(header)
            takers = self._metered if plain(unit) in METER_UNITS else self._timed
            found = self._known.get(squashed(header)) or [
                claim for claim in self._known.get(squashed(bare), ()) if claim[0] in takers
            ]
            is_guess = not found
            if is_guess and guess and len(squashed(bare)) > 5:
                close = get_close_matches(squashed(bare), self._known, n=1, cutoff=0.87)
                found = self._known[close[0]] if close else []
                found = [claim for claim in found if claim[0] not in self._exact]
                found = [claim for claim in found if not unit or claim[0] in takers]
            claims += [(is_guess, rank, position, name, unit) for name, rank in found]
        matches: dict[str, Match] = {}
        taken: set[int] = set()
        for is_guess, _, position, name, unit in sorted(claims, key=lambda claim: claim[:3]):
            if name not in matches and position not in taken:
                matches[name] = Match(position, unit if name in self._timed else "", is_guess)
                taken.add(position)
        return matches

    def header_row(self, rows: Sequence[Sequence[Cell]]) -> tuple[int, int]:
        """The index of the row most like a header, and how many fields it names."""
        counts = [len(self.match(row, guess=False)) for row in rows[:ROWS_SEARCHED]]
        most = max(counts, default=0)
        return (counts.index(most) if counts else 0), most


def distinct(headers: Sequence[Cell]) -> list[str]:
    """Headers as text, with repeats numbered: Priority, Priority (2)."""
    names: list[str] = []
    for cell in headers:
        name, count = as_text(cell), 1
        while name and name in names:
            count += 1
            name = f"{as_text(cell)} ({count})"
        names.append(name)
    return names


def is_totals_row(cells: Sequence[Cell]) -> bool:
    """A row whose only text is a word such as Total."""
    texts = [plain(c) for c in cells if isinstance(c, str) and not is_blank(c)]
    words = [text for text in texts if re.search(r"[^\W\d]{4}", text)]
    return len(words) == 1 and bool(_TOTALS.fullmatch(re.sub(r" ?\d+", "", words[0])))
