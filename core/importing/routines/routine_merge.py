"""Puts a list's routines into a plan, keeping what the planner or a study has set."""

import json
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

from wrenchtime.core.importing.importer import assumed_hours
from wrenchtime.core.importing.routines.routine_ids import ListedRoutine
from wrenchtime.core.importing.routines.routine_matches import Memory, plan_ids_for
from wrenchtime.core.importing.routines.routine_rows import (
    IS_INACTIVE,
    LISTED_FREQUENCY,
    RoutineList,
)
from wrenchtime.core.importing.saved_answers import OF_ROUTINES, with_answers
from wrenchtime.core.importing.starting_values import WEEK, guess_crews
from wrenchtime.core.importing.supporting_records import Supplies, hours_a_week, supplied_for
from wrenchtime.core.plan.cells import Cell, Reading, as_text, loose
from wrenchtime.core.plan.horizon import horizon_of, next_monday
from wrenchtime.core.plan.list_records import ListAnswer
from wrenchtime.core.plan.needs_and_links import Need
from wrenchtime.core.plan.plan import ROUTINES, Plan
from wrenchtime.core.plan.records import Job
from wrenchtime.core.plan.routine_records import CountsFrom, Routine
from wrenchtime.core.plan.template import new_plan

ASSUMED_DURATION = "Assumed duration (h)"
_AS_LISTED = f"{OF_ROUTINES}as listed"
_COLUMNS = {column.field: column for column in ROUTINES.columns}
_FREQUENCY = ("repeat", "every_hours")
"""These go together, since a study that sets one may clear the other."""
_BLANK = Routine()
_YEAR_HOURS = 8766
_LONGEST_REMEMBERED = 200


@dataclass
class RoutineMerge:
    plan: Plan
    is_update: bool
    listed: list[Routine] = field(default_factory=list)
    """The list's routines as they stand in the plan, in the list's order."""
    new: list[str] = field(default_factory=list)
    changed: dict[str, list[str]] = field(default_factory=dict)
    kept: dict[str, list[str]] = field(default_factory=dict)
    """For each routine, the cells that stand against the list's."""
    gone: list[str] = field(default_factory=list)
    """Those that an earlier list had, and this one lacks or calls inactive."""
    are_gone_removed: bool = False
    assumed: list[Routine] = field(default_factory=list)
    """Those whose duration is a guess."""
    added: Supplies = field(default_factory=Supplies)


def _memory_in(plan: Plan) -> Memory:
    memory: Memory = {}
    for answer in (each for each in plan.list_answers if each.about == _AS_LISTED):
        with suppress(ValueError, TypeError):  # Typed over, it is as if never imported.
            memory[answer.listed] = {k: str(v) for k, v in dict(json.loads(answer.means)).items()}
    return memory


def _text(routine: Routine, names: tuple[str, ...]) -> str:
    """What these cells show, or nothing if they are as in a blank row."""
    is_set = (n for n in names if n in routine.bad or getattr(routine, n) != getattr(_BLANK, n))
    return " or ".join(routine.text(_COLUMNS[name]) for name in is_set)


def merge_routines(found: RoutineList, into: Plan | None, *, removes_gone: bool) -> RoutineMerge:
    choices, plan = found.reader.choices, into
    if not plan:
        start = choices.start or next_monday()
        plan = replace(new_plan(), timetables=()).with_settings(start=start, end=start + WEEK)
    merger = _Merger(found, plan, RoutineMerge(plan, bool(into), are_gone_removed=removes_gone))
    merged = merger.merge()
    shifts = choices.shifts or "Days"
    jobs = [
        Job(r.name, asset=r.asset, duration_hours=r.duration_hours, needs=r.needs).changed(
            stops_asset=r.stops_asset
        )
        for r in merged.listed
    ]
    # A crew is to do each routine in the working hours between two of its turns.
    open_share = hours_a_week(shifts) / 168
    between = {r.name: open_share * _interval_hours(r) for r in merged.listed}
    crews = guess_crews(jobs, shifts, lambda job: between[job.name], choices.crew_sizes)
    plan = with_answers(merged.plan, choices)
    merged.plan, merged.added = supplied_for(plan, jobs, crews, found.assets.records)
    return merged


def _interval_hours(routine: Routine) -> float:
    return routine.repeat.mean_hours if routine.repeat else routine.every_hours or _YEAR_HOURS


def hours_a_year(routine: Routine) -> float:
    """Roughly, to size a crew by. With no frequency, it is counted once."""
    return (routine.duration_hours or 0) * _YEAR_HOURS / _interval_hours(routine)


class _Merger:
    def __init__(self, found: RoutineList, plan: Plan, result: RoutineMerge) -> None:
        self.found, self.plan, self.result = found, plan, result
        self.memory, self.start = _memory_in(plan), horizon_of(plan).start.date()
        self.names = plan_ids_for(found.routines, plan, self.memory)
        self.own_headers = {h.casefold(): h for each in plan.routines for h in each.extra}
        self.on_row: dict[int, list[ListedRoutine]] = defaultdict(list)
        for each in found.routines:
            self.on_row[each.row].append(each)

    def merge(self) -> RoutineMerge:
        plan, result = self.plan, self.result
        had = {routine.name: routine for routine in plan.routines}
        inactive = {loose(s.job) for s in self.found.skipped if s.why == IS_INACTIVE}
        before = {name: cells for name, cells in self.memory.items() if name in had}
        self.memory = dict(before)
        for listed in self.found.routines:
            name = self.names[listed.name]
            result.new += [name] * (name not in had)
            result.listed.append(self._updated(had.get(name), name, listed))
        self._assume_durations()
        now = {routine.name: routine for routine in result.listed}
        source = self._source()
        result.gone = [
            name
            for name in had
            if name not in now
            and (
                before.get(name, {}).get("list") == source
                or loose(before.get(name, {}).get("stem", name)) in inactive
            )
        ]
        removed = set(result.gone if result.are_gone_removed else ())
        routines = [now.get(each.name, each) for each in plan.routines if each.name not in removed]
        routines = [
            r.changed(replaces=tuple(n for n in r.replaces if n not in removed))
            if removed.intersection(r.replaces)
            else r
            for r in (*routines, *(now[name] for name in result.new))
        ]
        answers = [each for each in plan.list_answers if each.about != _AS_LISTED] + [
            ListAnswer(_AS_LISTED, name, json.dumps(cells, ensure_ascii=False))
            for name, cells in self.memory.items()
            if name not in removed
        ]
        is_same = set(answers) == set(plan.list_answers)
        saved = plan.list_answers if is_same else tuple(answers)
        result.plan = replace(plan, routines=tuple(routines), list_answers=saved)
        return result

    def _source(self) -> str:
        """A plan may take routines from several sheets. One is not gone for being on another."""
        return self.found.table.sheet if len(self.found.file.grids) > 1 else ""

    def _said(self, listed: ListedRoutine, routine: Routine) -> dict[tuple[str, ...], Routine]:
        """Each cell that the list fills, with a routine that holds its value."""
        known, turn = Reading(names=self.plan.names).known, listed.turn
        said: dict[str, Any] = dict(listed.said)
        if "asset" in said:
            said["asset"] = known("Assets", said["asset"]) or said["asset"]
        if "needs" in said:
            said["needs"] = tuple(Need(known("Crews", c) or c, n) for c, n in said["needs"])
        if routine.needs and not listed.names_crew:
            said.pop("needs", None)
        if due := self._first_marked(listed, routine):
            said = {"first_due": due, "counts_from": CountsFrom.CALENDAR} | said
        if len(siblings := self.on_row[listed.row]) > 1 and (own := turn.frequency):
            shorter = (s for s in siblings if s.turn.frequency and own.includes(s.turn.frequency))
            said["replaces"] = tuple(self.names[each.name] for each in shorter)
        cells: dict[tuple[str, ...], Routine] = {(n,): _BLANK.changed(**said) for n in said}
        if frequency := turn.frequency:
            cells[_FREQUENCY] = Routine(repeat=frequency.repeat, every_hours=frequency.every_cell)
        return cells

    def _first_marked(self, listed: ListedRoutine, routine: Routine) -> date | None:
        """While its marks stay where they were, a turn that is overdue stays due."""
        grid, turn = self.found.frequencies.grid, listed.turn
        repeat = turn.frequency and turn.frequency.repeat
        if not (grid and turn.slots) or (repeat and repeat.names_its_days):
            return None
        is_same = as_text(routine.extra.get(grid.title)) == listed.extra[grid.title]
        return None if is_same and routine.first_due else grid.first_from(turn.slots, self.start)

    def _updated(self, had: Routine | None, name: str, listed: ListedRoutine) -> Routine:
        """A cell follows the list unless it has been changed here since the last import."""
        routine, before = had or Routine(name), self.memory.get(name, {})
        cells = {"stem": listed.stem, "turn": listed.turn.label, "list": self._source()}
        changed, kept = [], []
        for fields, theirs in self._said(listed, routine).items():
            header = "Frequency" if fields == _FREQUENCY else _COLUMNS[fields[0]].header
            mine, new, old = _text(routine, fields), _text(theirs, fields), before.get(header, "")
            cells[header] = new[:_LONGEST_REMEMBERED]
            if fields == ("last_done",):
                follows = not routine.last_done or routine.last_done < listed.said["last_done"]
            else:
                is_guess = fields == ("duration_hours",) and _is_assumed(routine)
                is_lacking = fields == _FREQUENCY and not mine
                follows = mine[:_LONGEST_REMEMBERED] == old or is_guess or is_lacking
            if mine != new and follows:
                changed.append(f"{header}: {mine or 'blank'} → {new or 'blank'}")
                routine = routine.changed(**{each: getattr(theirs, each) for each in fields})
            elif mine != new:
                kept.append(f"{header}: {mine or 'blank'} (the list says {new or 'blank'})")
        routine = self._with_own_columns(routine, listed, before, cells)
        self.memory[name] = before | cells
        if had and changed:
            self.result.changed[name] = changed
        if kept:
            self.result.kept[name] = kept
        return routine

    def _with_own_columns(
        self, routine: Routine, listed: ListedRoutine, before: dict[str, str], cells: dict[str, str]
    ) -> Routine:
        stale = {LISTED_FREQUENCY, *[ASSUMED_DURATION] * ("duration_hours" in listed.said)}
        extra: dict[str, Cell] = {h: c for h, c in routine.extra.items() if h not in stale}
        for header, cell in listed.extra.items():
            header = self.own_headers.get(header.casefold(), header)
            key, mine = f"+{header}", as_text(extra.get(header))[:_LONGEST_REMEMBERED]
            cells[key] = as_text(cell)[:_LONGEST_REMEMBERED]
            if mine == before.get(key, "") or header == LISTED_FREQUENCY:
                extra[header] = cell
        return routine if extra == routine.extra else replace(routine, extra=extra)

    def _assume_durations(self) -> None:
        """No new guess takes the place of an earlier one, unless the planner gives it."""
        found, routines = self.found, self.result.listed
        is_given = found.reader.choices.default_hours is not None
        lacking = [
            place
            for place, routine in enumerate(routines)
            if not _text(routine, ("duration_hours",)) or (is_given and _is_assumed(routine))
        ]
        known = [each.said.get("duration_hours") for each in found.routines]
        hours = assumed_hours(found.reader, known) if lacking else None
        for place in lacking:
            extra = {**routines[place].extra, ASSUMED_DURATION: hours}
            routines[place] = routines[place].changed(duration_hours=hours, extra=extra)
        self.result.assumed = list(filter(_is_assumed, routines))


def _is_assumed(routine: Routine) -> bool:
    assumed = routine.extra.get(ASSUMED_DURATION)
    return assumed is not None and assumed == routine.duration_hours
