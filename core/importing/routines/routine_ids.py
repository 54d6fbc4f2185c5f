"""A routine as its list has it, and an id for it that the list's next edition gives it too."""

import zlib
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Any

from wrenchtime.core.importing.list_cells import as_id
from wrenchtime.core.importing.routines.row_frequencies import Turn
from wrenchtime.core.plan.cells import Cell, loose

_LONGEST_PART = 40


@dataclass
class ListedRoutine:
    stem: str
    """Its id, but for what tells it from others with the same."""
    row: int
    turn: Turn
    said: dict[str, Any]
    """The fields of a Routine for which its row has a value, but for the frequency."""
    extra: dict[str, Cell]
    location: str
    names_crew: bool
    name: str = ""
    calls: list[tuple[date | None, datetime | None]] = field(default_factory=list)
    """When each turn is due and was done, where the list has a row for each."""


def _short(text: str) -> str:
    """Long tasks often differ only at their end, so a checksum stands for what is cut off."""
    text = as_id(text)
    if len(text) <= _LONGEST_PART:
        return text
    return f"{text[: _LONGEST_PART - 6].rstrip()}… {zlib.crc32(loose(text).encode()) % 65536:04x}"


def stem_of(asset: str, task: str) -> str:
    return ": ".join(filter(None, map(_short, (asset, task))))


_TELLING: tuple[Callable[[ListedRoutine], str], ...] = (
    lambda each: each.said.get("asset", ""),
    lambda each: each.location,
    lambda each: each.said.get("description", ""),
    lambda each: each.turn.label,
)


def give_ids(routines: list[ListedRoutine], tally: Counter[str]) -> None:
    """Those that share an id get what tells them apart after it, and failing that a number."""
    details: list[list[str]] = [[] for _ in routines]
    for detail_of in _TELLING:
        alike = defaultdict(list)
        for each, own in zip(routines, details, strict=True):
            alike[loose(each.stem), *map(loose, own)].append((detail_of(each), own))
        for group in alike.values():
            if len({loose(detail) for detail, _ in group}) > 1:
                for detail, own in group:
                    own += [_short(detail)] * bool(detail)
    taken, counts = set[str](), Counter[str]()
    for each, own in zip(routines, details, strict=True):
        each.name = name = f"{each.stem} ({', '.join(own)})" if own else each.stem
        while loose(each.name) in taken:
            counts[loose(name)] += 1
            each.name = f"{name} #{counts[loose(name)] + 1}"
        taken.add(loose(each.name))
        tally["repeated ids"] += each.name != name
