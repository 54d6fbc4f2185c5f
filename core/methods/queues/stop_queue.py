"""An asset's kinds of stop, today and under each option, and who is rostered for them."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wrenchtime.core.plan.breakdown_records import Defect, Stop
from wrenchtime.core.plan.calendars import usual_minutes
from wrenchtime.core.plan.cells import plain
from wrenchtime.core.plan.horizon import horizon_of
from wrenchtime.core.plan.needs_and_links import Need
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.timetable_week import runs

Roster = tuple[Need, ...]


class StopKind(NamedTuple):
    hours: float
    usable_hours: float
    per_week: float
    chance_usable: float = 1
    roster: Roster | None = None
    """None where it is not known."""
    starts: tuple[float, ...] = ()
    """Hours into each round of its timetable. A kind with none comes at random."""
    place: int | None = None
    """Of its row in Stops."""

    @property
    def usable_a_week(self) -> float:
        return self.per_week * self.chance_usable * self.usable_hours


def _as_typed(kind: StopKind, row: Stop, place: int) -> StopKind:
    return kind._replace(
        usable_hours=kind.hours if row.usable_hours is None else row.usable_hours,
        chance_usable=row.usable_percent / 100,
        roster=row.roster or None,
        place=place,
    )


def _gaps(plan: Plan, timetable: str, rows: dict[int, Stop]) -> list[StopKind]:
    """Gaps of one length are one kind, of which a row with that Gap may say more."""
    (is_open,) = usual_minutes(plan, [timetable], horizon_of(plan).start)
    first, starts = int(is_open.argmax()), dict[int, list[float]]()
    for since, until in runs(~np.roll(is_open, -first)):
        starts.setdefault(until - since, []).append((since + first) / 60)
    told = {round(60 * row.gap_hours): place for place, row in rows.items() if row.gap_hours}
    weeks, kinds = len(is_open) / 60 / 168, []
    for minutes, own in sorted(starts.items()):
        kind = StopKind(minutes / 60, minutes / 60, len(own) / weeks, starts=tuple(own))
        place = told.get(minutes)
        kinds.append(kind if place is None else _as_typed(kind, rows[place], place))
    return kinds


def _kinds(plan: Plan, rows: dict[int, Stop]) -> list[StopKind]:
    typed = [
        _as_typed(StopKind(row.hours, row.hours, row.per_week or 0), row, place)
        for place, row in rows.items()
        if row.hours
    ]
    timetables = dict.fromkeys(row.timetable for row in rows.values() if row.timetable)
    return typed + [gap for name in timetables for gap in _gaps(plan, name, rows)]


def is_of_asset(plan: Plan, row: Defect | Stop, asset: str) -> bool:
    """An asset that is not in Assets has nothing to settle its spelling."""
    return row.asset == asset or (
        row.asset not in plan.asset_named and plain(row.asset) == plain(asset)
    )


def stop_options(plan: Plan, asset: str) -> dict[str, list[StopKind]]:
    """By Option; today's is blank. Once one of today's stops has a Roster, a blank is nobody."""
    rows: dict[str, dict[int, Stop]] = {"": {}}
    for place, row in enumerate(plan.stops):
        if is_of_asset(plan, row, asset):
            rows.setdefault(row.option, {})[place] = row
    timetable = plan.asset_named[asset].timetable if asset in plan.asset_named else ""
    today = _kinds(plan, rows[""]) or _gaps(plan, timetable, rows[""])
    if any(kind.roster for kind in today):
        today = [kind._replace(roster=kind.roster or ()) for kind in today]
    return {"": today} | {
        name: ([] if any(row.timetable for row in own.values()) else today) + _kinds(plan, own)
        for name, own in rows.items()
        if name
    }


def with_rosters(plan: Plan, asset: str, kinds: list[StopKind]) -> Plan:
    """Today's stops with these rosters. A timetable's gap gets a row if it needs one."""
    stops = list(plan.stops)
    for kind in kinds:
        if kind.place is not None:
            stops[kind.place] = stops[kind.place].changed(roster=kind.roster or ())
        elif kind.roster:
            stops.append(Stop(asset, gap_hours=round(kind.hours, 4), roster=kind.roster))
    return replace(plan, stops=tuple(stops))
