"""All the routines' turns up to a date: packages lined up, and long services taking in short."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from itertools import islice, takewhile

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
_MOST_BASES = 4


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

    One that is waiting, under way or overdue holds nobody else to its date.
    """
    firsts = {
        each: turn.due
        for each in (member.rhythm for member in members)
        if each.interval < math.inf and (turn := next(each.turns([]), None)) and turn.due > now
        if not (turn.is_waiting or (turn.has and turn.has.job.is_under_way))
    }
    if not firsts:
        return
    timed = [each for each in members if each.rhythm.interval < math.inf]
    base, counts = common_base({each.terms: each.rhythm.interval for each in timed})
    multiples = {each.rhythm: counts[each.terms] for each in timed}
    # Intervals of 2 and 3 weeks are meant to meet only now and then. Unrelated ones always do.
    shortest = min(multiples.values())
    step = base if shortest <= _MOST_BASES else base * shortest
    ordered = sorted(firsts, key=lambda each: (each.interval, firsts[each]))
    for place, rhythm in enumerate(ordered):
        first, shorter = firsts[rhythm], ordered[:place]
        last = later(first, _NEAR_ENOUGH * step)
        dates = {each: list(_dues(each, last)) for each in shorter}
        divisors = [each for each in shorter if multiples[rhythm] % multiples[each] == 0]
        if followed := [each for each in divisors if dates[each]]:
            onto = dates[followed[-1]][-1]
        else:
            onto = max([min(firsts.values()), *(due for dues in dates.values() for due in dues)])
            if (first - onto) / _HOUR > (1 - _NEAR_ENOUGH) * step:
                continue
        if onto < first and isinstance(rhythm, FromLastDone) and not _has_had(rhythm, onto):
            rhythm.first_by = onto


def _dues(rhythm: Rhythm, last: datetime) -> Iterator[datetime]:
    dues = (turn.due for turn in islice(rhythm.turns([]), _MOST_TURNS))
    return takewhile(lambda due: due <= last, dues)


def _has_had(rhythm: Rhythm, due: datetime) -> bool:
    """Whether it was done or skipped within the window before this date, or since."""
    history = rhythm.history
    dealt_with = max([history.last_done or datetime.min, *history.skipped[-1:]])
    return dealt_with >= later(due, -rhythm.window)
