"""All the routines' turns up to a date: packages lined up, and long services taking in short."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from wrenchtime.core.methods.grouping.setup_trees import common_base
from wrenchtime.core.methods.replacement.routine_terms import Terms, for_each, terms_of
from wrenchtime.core.methods.routines.rhythms import FromLastDone, OnTheCalendar, Rhythm, Turn
from wrenchtime.core.methods.routines.turn_history import histories_of
from wrenchtime.core.plan.graphs import in_order
from wrenchtime.core.plan.horizon import horizon_of
from wrenchtime.core.plan.past_work import known_now
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.routine_clocks import RoutineClock, replacers_of
from wrenchtime.core.plan.spans import later

_HOUR = timedelta(hours=1)
_MOST_TURNS = 9000
# A routine due this near its package's date is on it: a whole turn early would be waste.
_NEAR_ENOUGH = 0.15


@dataclass(eq=False)
class Outlook:
    """One routine's turns: all that are due by the date asked for or have a job, and one more."""

    terms: Terms
    rhythm: Rhythm
    turns: list[Turn] = field(default_factory=list)

    @property
    def name(self) -> str:
        return self.rhythm.routine.name

    def due_by(self, until: datetime) -> list[Turn]:
        return [turn for turn in self.turns if turn.due <= until]


def outlooks_of(plan: Plan, until: datetime) -> list[Outlook]:
    """For each routine, in the sheet's order. One with no interval has no turns."""
    histories, now, end = histories_of(plan), known_now(plan), horizon_of(plan).end
    outlooks: dict[str, Outlook] = {}
    for terms, routine in zip(terms_of(plan, needs_meters=False), plan.routines, strict=True):
        kind = OnTheCalendar if routine.keeps_to_calendar else FromLastDone
        rhythm = kind(routine, RoutineClock(plan, routine), histories[routine.name], now, end)
        outlooks[routine.name] = Outlook(terms, rhythm)
    timed = {
        name: each
        for name, each in outlooks.items()
        if each.rhythm.routine.repeat or each.rhythm.routine.every_hours or each.rhythm.clock.limit
    }
    packages = defaultdict(list)
    for each in timed.values():
        packages[each.rhythm.routine.package].append(each)
    for members in (members for name, members in packages.items() if name):
        _line_up(members, now)
    replacers = replacers_of(plan)

    def work_out(terms: Terms) -> None:
        names = (name for name in replacers.get(terms.name, ()) if name in timed)
        hosts = (turn for name in names for turn in timed[name].turns if not turn.is_waiting)
        _work_out(timed[terms.name], sorted(hosts, key=lambda turn: turn.due), until)

    hosts_first = in_order({name: replacers.get(name, ()) for name in timed})
    for_each((timed[name].terms for name in hosts_first), work_out)
    return list(outlooks.values())


def _work_out(outlook: Outlook, hosts: list[Turn], until: datetime) -> None:
    rhythm = outlook.rhythm
    if (until - rhythm.now) / _HOUR / rhythm.interval > _MOST_TURNS:
        why = f"is so short that it falls due over {_MOST_TURNS:,} times"
        raise outlook.terms.refuse("every_hours", why)
    last_open = max((turn.due for turn in rhythm.open), default=until)
    unplaced = len(rhythm.open)
    for turn in rhythm.turns(hosts):
        outlook.turns.append(turn)
        unplaced -= turn.has is not None
        has_placed_all = not unplaced or (turn.release > last_open and not turn.has)
        if (turn.due > until and has_placed_all) or len(outlook.turns) > 2 * _MOST_TURNS:
            break


def _line_up(members: list[Outlook], now: datetime) -> None:
    """Bring a package's routines forward onto each other's dates. None is ever put off.

    One whose job is waiting or overdue holds nobody else to its date.
    """
    firsts: dict[Terms, float] = {}
    for each in members:
        turn = next(each.rhythm.turns([]), None)
        is_stuck = turn and turn.has and (turn.is_waiting or turn.has.due <= now)
        if turn and not is_stuck and each.rhythm.interval < math.inf:
            firsts[each.terms] = (turn.due - now) / _HOUR
    rhythms = {each.terms: each.rhythm for each in members if each.terms in firsts}
    if not rhythms:
        return
    base, multiples = common_base({terms: each.interval for terms, each in rhythms.items()})
    grids, slack = {1: max(0, min(firsts.values()))}, _NEAR_ENOUGH * base
    for terms in sorted(rhythms, key=lambda terms: (rhythms[terms].interval, firsts[terms])):
        rhythm, first, multiple = rhythms[terms], firsts[terms], multiples[terms]
        divisor = max(
            k for k, at in grids.items() if k == 1 or (multiple % k == 0 and at <= first + slack)
        )
        turns = math.floor((first + slack - grids[divisor]) / (divisor * base))
        on_grid = grids[divisor] + max(0, turns) * divisor * base
        # It has had that date's turn already if it was done within the window before it.
        history, opens = rhythm.history, later(now, on_grid - rhythm.window)
        dealt_with = max([history.last_done or datetime.min, *history.skipped[-1:]])
        has_had_it = dealt_with >= opens and later(dealt_with, rhythm.interval / 2) > opens
        if on_grid < first and not has_had_it and isinstance(rhythm, FromLastDone):
            first = on_grid
            rhythm.first_by = later(now, first + 1e-6).replace(second=0, microsecond=0)
        grids.setdefault(multiple, max(0, first))
