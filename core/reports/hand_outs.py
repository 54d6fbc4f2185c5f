"""Everything that a choice of hand-outs holds, in the order in which it is printed."""

from collections.abc import Iterator
from itertools import chain

from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.reports.asset_stops import asset_stops, stops_table
from wrenchtime.core.reports.crew_sheets import crew_lists, day_sheets
from wrenchtime.core.reports.hand_out_choice import HandOut
from wrenchtime.core.reports.hand_out_tables import Table
from wrenchtime.core.reports.look_ahead import look_ahead
from wrenchtime.core.reports.overview_tables import gantt_table, not_scheduled_table
from wrenchtime.core.reports.person_sheets import person_sheets
from wrenchtime.core.reports.selection import Selection
from wrenchtime.core.reports.week_pages import WeekPage, week_pages

_TABLES = {
    HandOut.DAY: day_sheets,
    HandOut.PERSON: person_sheets,
    HandOut.LIST: crew_lists,
    HandOut.STOPS: stops_table,
    HandOut.GANTT: gantt_table,
    HandOut.LEFT_OUT: not_scheduled_table,
    HandOut.AHEAD: look_ahead,
}


def usual_sheets(selection: Selection) -> tuple[HandOut, ...]:
    """Whoever names days wants day sheets, and whoever names people wants theirs."""
    if selection.choice.look_ahead:
        return (HandOut.AHEAD,)
    if selection.choice.people is not None:
        return (HandOut.PERSON,)
    if not selection.has_all_days:
        return (HandOut.DAY,)
    return (
        HandOut.DAY,
        HandOut.WEEK,
        *[HandOut.STOPS] * bool(asset_stops(selection)),
        *[HandOut.LEFT_OUT] * bool(selection.not_scheduled),
    )


def _parts(selection: Selection, sheet: HandOut) -> Iterator[Table | WeekPage]:
    if sheet is HandOut.WEEK:
        yield from week_pages(selection)
    elif (table := _TABLES[sheet](selection)).sections:
        yield table


def hand_outs(selection: Selection) -> Iterator[Table | WeekPage]:
    """Raises PlanError if there is nothing to hand out."""
    sheets = selection.choice.sheets
    sheets = usual_sheets(selection) if sheets is None else sheets
    sheets += (HandOut.AHEAD,) * bool(selection.choice.look_ahead)
    parts = (part for sheet in HandOut if sheet in sheets for part in _parts(selection, sheet))
    if not (selection.crews and selection.days and (first := next(parts, None))):
        raise PlanError(selection.why_empty())
    return chain([first], parts)
