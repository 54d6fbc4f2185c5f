"""A routine's coming turns, worked out from its history. It has one of two rhythms."""

import math
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from itertools import chain, count

from wrenchtime.core.methods.routines.turn_history import History, OpenTurn
from wrenchtime.core.plan.records import Status
from wrenchtime.core.plan.routine_clocks import RoutineClock
from wrenchtime.core.plan.routine_records import Routine
from wrenchtime.core.plan.spans import later

_WINDOW_SHARE, _WIDEST_WINDOW_SHARE, _SHORTEST_WINDOW_HOURS = 0.15, 0.75, 96
_MINUTE = timedelta(minutes=1)


def end_of(day: date) -> datetime:
    return datetime.combine(day + timedelta(days=1), time())


def day_of(due: datetime) -> date:
    """A midnight belongs to the day that it ends."""
    return (due - _MINUTE).date()


def earliest(*moments: datetime | None) -> datetime | None:
    return min(filter(None, moments), default=None)


@dataclass
class Turn:
    release: datetime
    due: datetime
    deadline: datetime | None
    has: OpenTurn | None = None
    """The job that it already has."""
    takes_in: tuple[str, ...] = ()

    @property
    def is_waiting(self) -> bool:
        return self.has is not None and self.has.job.status == Status.WAITING

    def holds_any(self, dates: list[datetime]) -> bool:
        """Whether one of these dates, which are in order, lies in its window."""
        return bisect_right(dates, self.release) < bisect_right(dates, self.due)


class Rhythm:
    def __init__(
        self, routine: Routine, clock: RoutineClock, history: History, now: datetime, end: datetime
    ) -> None:
        self.routine, self.clock, self.history = routine, clock, history
        self.now, self._end = now, end
        self.interval = clock.interval
        self.window = self._window()
        self.first_by: datetime | None = None
        """Where its package brings its first turn forward to."""
        self.lapsed = [turn for turn in history.open if turn.may_lapse and self._is_overtaken(turn)]
        """Open turns that later ones have overtaken. They are not made up."""
        self.open = [turn for turn in history.open if turn not in self.lapsed]

    @property
    def has_a_date(self) -> bool:
        return bool(self.history.last_done or self.routine.first_due or self.history.skipped)

    def _window(self) -> float:
        typed, repeat = self.routine.window_hours, self.routine.repeat
        if typed is not None and (hours := self.clock.hours_of(typed)) < math.inf:
            return hours
        if repeat and repeat.weekdays:
            return 24
        interval = self.interval if self.interval < math.inf else 0
        hours = max(_WINDOW_SHARE * interval, _SHORTEST_WINDOW_HOURS)
        hours = min(hours, _WIDEST_WINDOW_SHARE * interval) or _SHORTEST_WINDOW_HOURS
        return 24 * max(1, round(hours, 6) // 24) if repeat else hours

    def _opens(self, due: datetime) -> datetime:
        hours = max(self.window, self.routine.duration_hours or 0)
        return later(due, -hours).replace(second=0, microsecond=0)

    def _is_overtaken(self, turn: OpenTurn) -> bool:
        raise NotImplementedError

    def turns(self, hosts: list[Turn]) -> Iterator[Turn]:
        """In order, without end. `hosts` are the turns of the routines that replace this one."""
        raise NotImplementedError

    def _by_every(self, moment: datetime) -> datetime | None:
        every = self.routine.every_hours
        return self.clock.after(moment, every) if every else None

    def _joins(self, host: Turn, turn: Turn) -> bool:
        """Let a host that is due about now take a turn in. It then keeps that turn's dates too."""
        reach = later(turn.due, min(self.window, self.interval / 2))
        if (
            not (turn.release < host.due < reach or host.due == turn.due)
            or host.release >= turn.due
        ):
            return False
        host.takes_in += (self.routine.name,)
        if not (host.has and host.has.expected):
            host.release, host.due = max(host.release, turn.release), min(host.due, turn.due)
            host.deadline = earliest(host.deadline, turn.deadline)
        return True


class FromLastDone(Rhythm):
    """Each turn is an interval after the one before was done, skipped or expected."""

    def _is_overtaken(self, turn: OpenTurn) -> bool:
        history = self.history
        latest = max((each.due for each in history.open if each.due <= self.now), default=turn.due)
        # One whose date was still to come when a later job was taken up is the next turn.
        worked = max(history.last_done or datetime.min, history.last_begun)
        return turn.due < latest or turn.due < min(history.served_through, worked)

    def _due_after(self, moment: datetime, *, is_due: bool = False) -> datetime | None:
        repeat, history = self.routine.repeat, self.history
        since = moment.date() if moment == self.now and not is_due else day_of(moment)
        since = history.done_day if moment == history.last_done and history.done_day else since
        day = repeat.day_after(since) if repeat else None
        by_repeat = end_of(day) if day else None
        return earliest(by_repeat, self._by_every(moment), self.clock.limit_after(moment))

    def _skips(self) -> list[datetime]:
        """Less those that a turn done since has made moot, as when a part was renewed anyway."""
        history, since = self.history, self.history.last_done or datetime.min
        if history.last_done and not self.routine.package and self.interval < math.inf:
            since = later(since, self.interval / 2)
            if not history.was_a_turn and (due := self._due_after(history.last_done)):
                since = max(since, self._opens(due))
        dates = sorted([*history.skipped, *(turn.due for turn in self.lapsed)])
        return [due for due in dates if due > since]

    def _first(self, skips: list[datetime]) -> tuple[datetime | None, datetime | None]:
        """The first date that nothing has dealt with, and its limit."""
        history, routine, done = self.history, self.routine, self.history.last_done
        limit = self.clock.limit_after(done) if done else None
        if routine.first_due:
            first = end_of(routine.first_due)
            dealt_with = max(done or datetime.min, history.served_through)
            if dealt_with <= self._opens(first):
                # The list's own date stands against an implied limit, though not a typed one.
                limit = limit if routine.limit_hours else None
                return earliest(first, limit, self._by_meter(done)), limit
        if done:
            return self._due_after(done), limit
        known = earliest(*skips[:1], *(turn.due for turn in self.open[:1]))
        due = known or earliest(self._due_after(self.now, is_due=True), self._end) or self._end
        spare = self.clock.hours_of(self.clock.limit or math.inf) - self.interval
        return due, later(due, spare) if spare < math.inf else None

    def _by_meter(self, done: datetime | None) -> datetime | None:
        every = self.routine.every_hours
        return self._by_every(done) if done and every and self.clock.is_metered(every) else None

    def turns(self, hosts: list[Turn]) -> Iterator[Turn]:
        skips, waiting, hosts = self._skips(), list(self.open), list(hosts)
        (due, limit), is_undated = self._first(skips), not self.has_a_date
        first_by, until = self.first_by, min([self.now, *(turn.due for turn in waiting[:1])])
        while due:
            half = later(due, min(self.interval, 1e6) / 2)
            is_under_way = bool(waiting and waiting[0].job.is_under_way)
            if skips and skips[0] <= max(half, until) and not is_under_way:
                base = skips.pop(0)
                # A typed limit is not waived while there is still time to keep it.
                kept = limit if self.routine.limit_hours and limit and limit > base else None
                due = earliest(self._due_after(base, is_due=True), kept)
                limit = kept or self.clock.limit_after(base)
                continue
            due = waiting[0].due if is_under_way else min(due, first_by or due)
            turn, is_held = Turn(self._opens(due), due, limit), waiting and waiting[0].expected
            if hosts and not is_held and (self._joins(hosts[0], turn) or hosts[0].due <= due):
                base = max(hosts.pop(0).due, self.now)
            else:
                turn.has = waiting.pop(0) if waiting else None
                if is_undated:  # For all that is known it is overdue, so it need not wait.
                    record = turn.has.released if turn.has else None
                    turn.release = min(turn.release, (record and record.release) or self.now)
                base = (turn.has and turn.has.expected) or max(due, self.now)
                yield turn
            skips = [skip for skip in skips if skip > base]
            due, limit = self._due_after(base), self.clock.limit_after(base)
            first_by, is_undated = None, False


class OnTheCalendar(Rhythm):
    """Its dates are fixed. Doing it once deals with each date whose window has opened."""

    @property
    def needs_no_anchor(self) -> bool:
        repeat = self.routine.repeat
        return repeat is not None and repeat.names_its_days and repeat.count == 1

    @property
    def anchor(self) -> date:
        """A day on which it falls due, or from which its named days are counted."""
        routine, history, done = self.routine, self.history, self.history.last_done
        if routine.first_due:
            return routine.first_due
        if routine.repeat and self.needs_no_anchor:
            begun = [history.last_begun] if history.last_done else []
            return min([self.now, *begun, *(each.due - _MINUTE for each in history.open)]).date()
        if routine.repeat:
            since = history.done_day or self.now.date() - timedelta(days=1)
            day = routine.repeat.day_after(since) or date.max - timedelta(days=1)
            is_open = not done and not routine.repeat.names_its_days
            return min(day, day_of(self._end)) if is_open else day
        return day_of(
            earliest(self._by_every(done or self.now), None if done else self._end) or self._end
        )

    def _dates(self, since: datetime) -> Iterator[Turn]:
        """From a little before `since`. No window reaches back past the date before."""
        anchor, repeat, every = self.anchor, self.routine.repeat, self.routine.every_hours
        dues: Iterator[datetime | None] = iter(())
        if repeat:
            back = later(since, -2 * repeat.mean_hours - 168).date()
            dues = map(end_of, repeat.days_from(anchor, max(anchor, back)))
        elif every:
            passed = (since - end_of(anchor)) / timedelta(hours=1) / self.clock.hours_of(every)
            first = 0 if self.clock.is_metered(every) else max(0, int(passed) - 2)
            dues = (
                self.clock.after(end_of(anchor), every, n) if n else end_of(anchor)
                for n in count(first)
            )
        before = datetime.min
        for due in dues:
            if not due or due <= before:
                return
            yield Turn(max(self._opens(due), before), due, None)
            before = due

    def _coming(self) -> Iterator[Turn]:
        """Those not dealt with. Of those that were missed, only the last is still to be done."""
        history = self.history
        missed = None
        for turn in self._dates(self.now):
            if missed and turn.release > self.now:
                yield missed
            missed = None
            if turn.release < history.last_begun or turn.holds_any(history.served):
                continue
            if turn.due <= self.now:
                missed = turn
            else:
                yield turn

    def _is_overtaken(self, turn: OpenTurn) -> bool:
        first, history = next(self._coming(), None), self.history
        if first is None or turn.due > first.release:
            return False
        if self._opens(turn.due) < history.last_begun:
            return True
        # One that a meter or a limit asks for is wanted until the next window opens.
        sooner = history.last_done and self._sooner(history.last_done)
        is_wanted = sooner and sooner <= self.now < first.release
        return turn.due <= self.now and not is_wanted

    def turns(self, hosts: list[Turn]) -> Iterator[Turn]:
        skips, base, since = self.history.skipped, self.history.last_done, self.now
        waiting = [turn for turn in self.open if not turn.job.is_under_way]
        for begun in (turn for turn in self.open if turn.job.is_under_way):
            yield Turn(self._opens(begun.due), begun.due, None, begun)
            base = begun.expected
        for dated in self._coming():
            whole, since = Turn(dated.release, dated.due, None), min(since, dated.release)
            while base and (sooner := self._sooner(base)) and sooner < dated.due:
                if sooner > dated.release:
                    dated.due = sooner
                if sooner > dated.release or dated.release <= self.now:
                    break
                extra = Turn(self._opens(sooner), sooner, self.clock.limit_after(base))
                if not extra.holds_any(skips):
                    between = (each for each in waiting if each.due <= dated.release)
                    extra.has = _take(waiting, between)
                    yield extra
                base = max(sooner, self.now)
            dated.deadline = self.clock.limit_after(base) if base else None
            if whole.holds_any(skips):
                base = base if dated.deadline and dated.deadline > dated.due else dated.due
                continue
            if dated.due < whole.due:
                dated.release = min(dated.release, self._opens(dated.due))
            hosts = [host for host in hosts if host.due > dated.release]
            if not (hosts and self._joins(hosts[0], dated)):
                dated.has = self._claim(waiting, whole, since)
                yield dated
            base = max(dated.due, self.now)

    def _claim(self, waiting: list[OpenTurn], turn: Turn, since: datetime) -> OpenTurn | None:
        """The open job for this date, or else one due after `since` that its own date has left."""

        def may_serve(each: OpenTurn) -> bool:
            if each.expected and not each.is_unreported:
                return turn.holds_any([each.expected])
            return each.due > since and self._opens(each.due) >= self.history.last_begun

        own = (each for each in waiting if turn.holds_any([each.due]))
        strays = (each for each in waiting if each.due <= turn.release and may_serve(each))
        return _take(waiting, chain(own, strays))

    def _sooner(self, base: datetime) -> datetime | None:
        """A meter or a limit may come before the calendar's date."""
        by_every = self._by_every(base) if self.routine.repeat else None
        return earliest(by_every, self.clock.limit_after(base))


def _take(waiting: list[OpenTurn], choices: Iterator[OpenTurn]) -> OpenTurn | None:
    if found := next(choices, None):
        waiting.remove(found)
    return found
