"""Puts a job's new crew in the list's own cell, where there is only one way to."""

import json
import re
from contextlib import suppress

from wrenchtime.core.importing.effort import DEFAULT_CREW
from wrenchtime.core.importing.list_cells import as_id
from wrenchtime.core.importing.list_copies import ListCopy
from wrenchtime.core.plan.cells import Cell, Reading, as_text, loose
from wrenchtime.core.plan.list_records import Imported
from wrenchtime.core.plan.plan import CREWS, JOBS, Plan
from wrenchtime.core.plan.records import Job

_NEEDS = JOBS.column("needs")
_ROLES = ("needs", "resources", "crew")  # In the order in which an import believes them.
_BEFORE_NAME, _AFTER_NAME = r"(?:^|[;,/&+])\s*", r"(?=\s*(?:$|[;,/&+\[(×*:]|x?\s*\b\d))"


class CrewWriter:
    def __init__(self, plan: Plan, copy: ListCopy) -> None:
        self._places = [copy.columns[role] for role in _ROLES if role in copy.columns]
        self._crews = {loose(name) for name in plan.ids(CREWS)}
        cells = {row[copy.columns["crew"]] for row in copy.rows if "crew" in copy.columns}
        self._as_listed = {loose(as_id(as_text(c))): c for c in sorted(cells, key=str)}
        self.written: dict[str, int] = {}
        """The jobs whose new crew was written, each with its column."""
        self.unwritten: list[str] = []
        """The jobs whose row does not say all that they now need."""

    def fill(self, row: list[Cell], job: Job, imported: Imported) -> None:
        listed, now = _listed_needs(imported), {loose(crew): n for crew, n in job.needs}
        if listed is None or listed == now:
            return
        gone = listed.keys() - now.keys()
        come = [need.crew for need in job.needs if loose(need.crew) not in listed]
        # A crew that the plan no longer has may only have been renamed there.
        if len(gone) == len(come) == 1 and gone <= self._crews:
            old, new = gone.pop(), come[0]
            if (place := self._swap(row, old, new)) is not None:
                self.written[job.name] = place
                listed[loose(new)] = listed.pop(old)
        if listed != now:
            self.unwritten.append(job.name)

    def _swap(self, row: list[Cell], old: str, new: str) -> int | None:
        if new == DEFAULT_CREW and loose(new) not in self._as_listed:
            return None  # The import made that name up.
        spelt = self._as_listed.get(loose(new), new)
        name = r"\s+".join(map(re.escape, old.split()))
        for place in self._places:
            if not (text := as_text(row[place])):
                continue
            if loose(as_id(text)) == old:
                row[place] = spelt
                return place
            found = list(re.finditer(f"{_BEFORE_NAME}({name}){_AFTER_NAME}", text, re.IGNORECASE))
            if len(found) == 1:
                row[place] = text[: found[0].start(1)] + as_text(spelt) + text[found[0].end(1) :]
                return place
        if self._places and old == loose(DEFAULT_CREW):  # The row named no crew.
            row[self._places[-1]] = spelt
            return self._places[-1]
        return None


def _listed_needs(imported: Imported) -> dict[str, int] | None:
    """None if what the import remembered has been typed over."""
    with suppress(ValueError, TypeError):
        text = dict(json.loads(imported.cells)).get(_NEEDS.header)
        return {loose(crew): people for crew, people in _NEEDS.parse(text, Reading())}
    return None
