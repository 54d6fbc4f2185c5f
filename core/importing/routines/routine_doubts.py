"""What could be wrong with an import of routines, gravest first."""

from collections import defaultdict
from collections.abc import Iterator

from wrenchtime.core import wording
from wrenchtime.core.importing.doubts import (
    Doubt,
    Remedy,
    about_cells,
    about_columns,
    about_new_crews,
    about_other_sheets,
)
from wrenchtime.core.importing.effort import DEFAULT_CREW
from wrenchtime.core.importing.routines.frequencies import NO_UNIT
from wrenchtime.core.importing.routines.routine_merge import RoutineMerge
from wrenchtime.core.importing.routines.routine_rows import LISTED_FREQUENCY, RoutineList
from wrenchtime.core.importing.value_maps import Basis
from wrenchtime.core.plan.horizon import horizon_of
from wrenchtime.core.plan.problems import Problem

_MOST_WORDINGS_NAMED = 6


def routine_doubts(found: RoutineList, merge: RoutineMerge) -> list[Doubt]:
    return [
        *about_other_sheets(found.file, found.reader),
        *_about_frequencies(found, merge),
        *_about_what_is_active(found, merge),
        *_about_dates(found, merge),
        *_about_meters(found, merge),
        *_about_the_layout(found),
        *_about_sizes(found, merge),
        *about_cells(found.reader, len(merge.listed), found.skipped, Remedy.ROUTINES),
        *about_columns(found.reader, "routines"),
        *about_new_crews(merge.added),
    ]


def _routines(count: int) -> str:
    return wording.counted(count, "routine")


def _about_frequencies(found: RoutineList, merge: RoutineMerge) -> Iterator[Doubt]:
    pairs = list(zip(found.routines, merge.listed, strict=True))
    alike: dict[str, list[Problem]] = defaultdict(list)
    for problem in found.frequencies.problems:
        alike[NO_UNIT if problem.message == NO_UNIT else str(problem.value)].append(problem)
    for first, *rest in list(alike.values())[:_MOST_WORDINGS_NAMED]:
        others = f", and {wording.counted(len(rest), 'more row')}" * bool(rest)
        text = (
            f'Row {first.row}, under "{first.column}"{others}: "{str(first.value)[:60]}" '
            f"{first.message}. It is kept under {LISTED_FREQUENCY}, and not used."
        )
        remedy = Remedy.FREQUENCY_UNIT if first.message == NO_UNIT else Remedy.FREQUENCY
        yield Doubt(text, 1 + len(rest), remedy)
    if more := sum(map(len, list(alike.values())[_MOST_WORDINGS_NAMED:])):
        text = f"Other frequencies that were not understood: {wording.counted(more, 'cell')}."
        yield Doubt(text, more, Remedy.FREQUENCY)
    blank = [r.name for each, r in pairs if not (each.turn.label or r.repeat or r.every_hours)]
    if blank and len(blank) == len(pairs):
        text = "No column that was read gives a frequency, so none of these comes round."
        yield Doubt(text, len(blank), Remedy.COLUMNS)
    elif blank:
        text = f"No frequency for {_routines(len(blank))}: {wording.listed(blank)}."
        yield Doubt(text, len(blank), Remedy.FREQUENCY)
    if count := found.frequencies.tally["two of a kind"]:
        text = f"Two frequencies that differ, of which the first was taken: {_routines(count)}."
        yield Doubt(text, count, Remedy.COLUMNS)
    if count := found.frequencies.tally["from marks"]:
        text = f"How often was worked out from the calendar's marks: {_routines(count)}."
        yield Doubt(text, count, Remedy.FREQUENCY)
    if count := found.frequencies.tally["from headings"]:
        text = f"How often was taken from a heading or the sheet's name: {_routines(count)}."
        yield Doubt(text, count, Remedy.FREQUENCY)


def _about_what_is_active(found: RoutineList, merge: RoutineMerge) -> Iterator[Doubt]:
    if unknown := [value for value in found.statuses.values() if value.basis == Basis.UNKNOWN]:
        texts = wording.listed([f'"{value.text[:40]}" ({value.rows:,})' for value in unknown], 6)
        text = f"These statuses are not known, and are taken as Active: {texts}."
        yield Doubt(text, sum(value.rows for value in unknown), Remedy.STATUS)
    if merge.gone and not merge.are_gone_removed:
        text = (
            f"Inactive or gone from the list, but still in the plan: {wording.listed(merge.gone)}."
        )
        yield Doubt(text, len(merge.gone), Remedy.GONE)
    if merge.kept:
        text = f"The plan's own cells stand against the list's in {_routines(len(merge.kept))}."
        yield Doubt(text, len(merge.kept), Remedy.ROUTINES)


def _about_dates(found: RoutineList, merge: RoutineMerge) -> Iterator[Doubt]:
    start, done = horizon_of(merge.plan).start, {job.routine for job in merge.plan.jobs}
    if undated := sum(
        not (r.last_done or r.first_due or r.name in done or (r.repeat and r.repeat.names_its_days))
        for r in merge.listed
    ):
        is_read = not found.table.columns.keys().isdisjoint(("last_done", "first_due"))
        text = f"No date to count from for {_routines(undated)}. Give a Last done or a First due."
        yield Doubt(text, undated, Remedy.ROUTINES if is_read else Remedy.COLUMNS)
    if ahead := sum(
        bool(r.last_done and r.last_done > start) for r in merge.listed if not merge.is_update
    ):
        text = f"Last done after the plan's start, {start:%Y-%m-%d}: {_routines(ahead)}."
        yield Doubt(text, ahead, Remedy.START)


def _about_meters(found: RoutineList, merge: RoutineMerge) -> Iterator[Doubt]:
    plan = merge.plan
    metered = {*plan.meters, *(asset.name for asset in plan.assets if asset.running_hours)}
    units: dict[str, set[str]] = defaultdict(set)
    unread = 0
    for each, routine in zip(found.routines, merge.listed, strict=True):
        if each.turn.frequency and (meter := each.turn.frequency.meter):
            units[routine.asset].add(meter)
            unread += routine.asset not in (metered if meter == "hours" else plan.meters)
    if unread:
        text = (
            f"No meter readings for {_routines(unread)}. Until the asset has Readings, running "
            "hours are counted round the clock, and kilometres or cycles give no due date."
        )
        yield Doubt(text, unread, Remedy.ASSETS)
    if mixed := [asset for asset, each in units.items() if asset and len(each) > 1]:
        text = f"An asset has one meter, and the list goes by several on {wording.listed(mixed)}."
        yield Doubt(text, len(mixed), Remedy.ROUTINES)


def _about_the_layout(found: RoutineList) -> Iterator[Doubt]:
    groups = found.layout.group_of
    if headed := [group.asset for group in groups.values() if group.asset]:
        names = wording.listed(list(dict.fromkeys(headed)))
        text = f"Headings were taken as the assets of the rows under them: {names}."
        yield Doubt(text, len(headed), Remedy.GROUPS)
    if count := len(found.layout.asset_row):
        text = f"A blank asset was taken as the one above it: {wording.counted(count, 'row')}."
        yield Doubt(text, count, Remedy.GROUPS)


def _about_sizes(found: RoutineList, merge: RoutineMerge) -> Iterator[Doubt]:
    if found.guessed_unit:
        unit = "minutes" if found.guessed_unit == 1 / 60 else "seconds"
        text = f"The durations name no unit. By their size, they were read as {unit}."
        yield Doubt(text, len(merge.listed), Remedy.UNIT)
    if long := [
        r.name
        for r in merge.listed
        if (interval := r.repeat.mean_hours if r.repeat else r.every_hours)
        and (r.duration_hours or 0) >= interval
    ]:
        text = f"Taking longer than from one turn to the next: {wording.listed(long)}."
        yield Doubt(text, len(long), Remedy.COLUMNS)
    if assumed := merge.assumed:
        each = wording.hours(assumed[0].duration_hours or 0)
        text = f"No estimate for {_routines(len(assumed))}. Each is assumed to take {each}."
        yield Doubt(text, len(assumed), Remedy.DEFAULT_HOURS)
    if count := sum(
        not each.names_crew and [need.crew for need in routine.needs] == [DEFAULT_CREW]
        for each, routine in zip(found.routines, merge.listed, strict=True)
    ):
        text = f"No crew is named for {_routines(count)}, which went to {DEFAULT_CREW}."
        yield Doubt(text, count, Remedy.COLUMNS)
