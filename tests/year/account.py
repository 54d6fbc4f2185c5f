"""When each routine is due, by docs/routines.md and a diary. It shares no code with the product."""

import calendar
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from itertools import count, pairwise

HOUR, DAY = timedelta(hours=1), timedelta(days=1)


@dataclass
class Rule:
    """A routine. `repeat` is its cell, and the four fields after it say what those words mean."""

    name: str
    crew: str = "Fitter"
    hours: int = 2
    asset: str = ""
    every: float | None = None
    repeat: str = ""
    days: int = 0
    months: int = 0
    falls_on: object = None
    season: range = range(1, 13)
    on_calendar: bool = False
    first_due: date | None = None
    last_done: datetime | None = None
    limit: float | None = None
    window: float | None = None
    has_policy: bool = False
    replaces: str = ""
    package: str = ""


@dataclass
class Diary:
    """What became of one routine's turns, each of which is known by its Due."""

    done: list = field(default_factory=list)
    """Start, end and Due. A repair has no Due."""
    skipped: list = field(default_factory=list)
    waiting: datetime | None = None
    begun: tuple | None = None
    """The start and Due of a turn that is under way."""
    hours_left: float = 0
    given: list = field(default_factory=list)
    """The dates of the last release that are still to be done."""


@dataclass
class Turn:
    due: datetime
    opens: datetime
    is_held: bool = False
    """Waiting, or under way."""


def end_of(day):
    return datetime.combine(day + DAY, time())


def day_of(moment):
    """Midnight belongs to the day that it ends."""
    return (moment - timedelta(seconds=1)).date()


def months_on(day, months):
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, calendar.monthrange(year, month + 1)[1]))


class Account:
    def __init__(self, rules, hours_a_week, readings):
        self.rules = {rule.name: rule for rule in rules}
        self.diaries = {rule.name: Diary() for rule in rules}
        self.hours_a_week, self.readings = hours_a_week, readings

    # Use: hours, running hours or a meter's unit.

    def _meter(self, asset):
        """The readings, and one far beyond them at the rate of the last 90 days."""
        points = self.readings[asset]
        last, reading = points[-1]
        since = max(points[0][0], last - 90 * DAY)
        return [
            *points,
            (last + 20 * (last - since), reading + 20 * (reading - _on(points, since))),
        ]

    def after_use(self, rule, moment, use):
        if rule.asset in self.readings:
            points = self._meter(rule.asset)
            return _on([(reading, at) for at, reading in points], _on(points, moment) + use)
        return moment + use * HOUR * 168 / self.hours_a_week.get(rule.asset, 168)

    # One interval, window and limit.

    def one_after(self, rule, moment, now=None):
        dues = [self.after_use(rule, moment, rule.every)] if rule.every else []
        if rule.repeat:
            day = (
                months_on(now.date() if moment == now else day_of(moment), rule.months)
                + rule.days * DAY
            )
            while day.month not in rule.season:
                day += DAY
            dues.append(end_of(day))
        return min(dues)

    def interval(self, rule, moment):
        """At today's rate of use."""
        if rule.asset in self.readings:
            moment = self.readings[rule.asset][-1][0]
        spans = [self.after_use(rule, moment, rule.every) - moment] if rule.every else []
        return min(spans + [(rule.days + rule.months * 365.25 / 12) * DAY] * bool(rule.repeat))

    def opens(self, rule, due, interval):
        if rule.window is not None:
            return due - rule.window * HOUR
        if rule.falls_on:
            return due - DAY
        window = min(max(0.15 * interval, 4 * DAY), 0.75 * interval)
        return due - (window.days * DAY if rule.repeat else window)

    def limit_after(self, rule, end):
        is_implied = not (rule.has_policy or rule.on_calendar)
        limit = rule.limit or (rule.every if is_implied else None)
        return self.after_use(rule, end, limit) if limit else None

    # What was done.

    def includers(self, rule):
        """The routines that replace this one, directly or not."""
        above = [each for each in self.rules.values() if each.replaces == rule.name]
        return [*above, *(higher for each in above for higher in self.includers(each))]

    def work_on(self, rule):
        family = rule, *self.includers(rule)
        typed = [(each.last_done, each.last_done, None) for each in family if each.last_done]
        return typed + [work for each in family for work in self.diaries[each.name].done]

    def last_end(self, rule):
        return max((end for _, end, _ in self.work_on(rule)), default=None)

    def note_done(self, name, start, end, due):
        diary = self.diaries[name]
        diary.done.append((start, end, due))
        diary.given = [each for each in diary.given if each != due]
        if diary.begun and diary.begun[1] == due:
            diary.begun = None

    def missed(self, rule, now):
        """The turns that Release cancels, counting from last done: those that others overtook."""
        diary = self.diaries[rule.name]
        past = [due for due in diary.given if due <= now]
        taken_up = [(end, due) for _, end, due in self.work_on(rule) if due]
        taken_up += [diary.begun] * bool(diary.begun)
        return [
            day
            for day in past
            if day not in (diary.waiting, diary.begun and diary.begun[1])
            if day != past[-1] or any(day < min(pair) for pair in taken_up)
        ]

    def skips(self, rule, now):
        """Less those that are forgotten, because the work was done after all."""
        dates = sorted(self.diaries[rule.name].skipped + self.missed(rule, now))
        if not (end := self.last_end(rule)):
            return dates
        due = self.one_after(rule, end)
        interval = self.interval(rule, end)
        since = end + interval / 2
        by_turns = [end for _, end, due in self.diaries[rule.name].done if due]
        if end not in (*by_turns, rule.last_done):
            since = max(since, self.opens(rule, due, interval))
        return [day for day in dates if day > (end if rule.package else since)]

    # What is due.

    def turns(self, rule, now, until):
        """The turns that should have a job."""
        family = [*reversed(self.includers(rule)), rule]
        while family[-1].replaces:
            family.append(self.rules[family[-1].replaces])
        far, bigger, found = until + 60 * DAY * (len(family) > 1), [], {}
        for each in family:
            walk = self._by_calendar if each.on_calendar else self._from_last_done
            found[each.name] = list(walk(each, now, far, bigger))
            diary = self.diaries[each.name]
            is_waiting = bool(diary.waiting)
            held = sum(turn.is_held for turn in found[each.name])
            if each.on_calendar and held < is_waiting + bool(diary.begun):
                found[each.name].insert(0, Turn(diary.waiting, now, is_held=True))  # It stays.
            bigger += [turn for turn in found[each.name] if not (turn.is_held and is_waiting)]
            bigger.sort(key=lambda turn: turn.due)
        return [turn for turn in found[rule.name] if turn.due <= until or turn.is_held]

    def dates(self, rule, until):
        """Its fixed dates, up to the first that is beyond `until`."""
        first = rule.first_due
        if rule.falls_on:
            days = (first + n * DAY for n in count())
            dues = (end_of(day) for day in days if rule.falls_on(day))
        elif rule.every:
            dues = (end_of(first) + n * rule.every * HOUR for n in count())
        else:
            dues = (
                end_of(months_on(first, n * rule.months) + n * rule.days * DAY) for n in count()
            )
        for due in dues:
            yield Turn(due, self.opens(rule, due, self.interval(rule, due)))
            if due > until:
                return

    def _by_calendar(self, rule, now, until, bigger):
        diary = self.diaries[rule.name]
        work = [(start, due) for start, _, due in self.work_on(rule)]
        work += [diary.begun] * bool(diary.begun)
        started = max((start for start, _ in work), default=datetime.min)
        before = now + diary.hours_left * HOUR if diary.begun else self.last_end(rule)
        if diary.begun:
            yield Turn(diary.begun[1], diary.begun[0], is_held=True)
        is_spare = False
        for turn, following in pairwise(self.dates(rule, until + 40 * DAY)):
            opens, day_ends = turn.opens, turn.due
            turn.is_held = bool(diary.waiting) and opens < diary.waiting <= day_ends
            is_missed = day_ends <= now and following.opens <= now
            if (
                opens <= started
                or is_missed
                or any(due and opens < due <= day_ends for _, due in work)
            ):
                continue
            limit = before and self.limit_after(rule, before)
            if limit and limit <= opens and now < opens:  # A turn between two dates.
                extra = Turn(limit, self.opens(rule, limit, self.interval(rule, limit)))
                if not any(extra.opens < day <= limit for day in diary.skipped):
                    extra.is_held = bool(diary.waiting) and diary.waiting <= opens
                    yield extra
                before = max(limit, now)
            elif limit and opens < limit < day_ends:
                turn.due, turn.opens = limit, limit - (day_ends - opens)
            if any(opens < day <= day_ends for day in diary.skipped):
                before = before if limit and limit > turn.due else turn.due
                continue
            turn.is_held |= is_spare
            is_taken_in = bool(_taken_in(turn, bigger, turn.opens))
            is_spare = turn.is_held and is_taken_in  # Its job is for a later turn.
            if not is_taken_in:
                yield turn
            before = max(turn.due, now)

    def _from_last_done(self, rule, now, until, bigger):
        diary, before = self.diaries[rule.name], self.last_end(rule)
        skips, covered = self.skips(rule, now), datetime.min
        due = self.one_after(rule, before) if before else end_of(rule.first_due)
        if diary.begun:
            yield Turn(diary.begun[1], diary.begun[0], is_held=True)
            before = now + diary.hours_left * HOUR
            due, skips = self.one_after(rule, before), [day for day in skips if day > before]
        is_held = bool(diary.waiting)
        behind = min([now, *(day for day in diary.given if day not in self.missed(rule, now))])
        while due <= until:
            interval = self.interval(rule, due)
            if skips and skips[0] <= max(due + interval / 2, behind):
                skip, limit = skips.pop(0), rule.limit and self.limit_after(rule, before)
                due = self.one_after(rule, skip)
                due, before = (min(due, limit), before) if limit and limit > skip else (due, skip)
                continue
            turn = Turn(due, self.opens(rule, due, interval), is_held)
            if by := _taken_in(turn, bigger, covered):
                covered = by.due
            else:
                yield turn
            before, is_held = max(by.due if by else due, now), is_held and bool(by)
            due, skips = self.one_after(rule, before, now), [day for day in skips if day > before]

    def note_release(self, rule, now, dues):
        diary = self.diaries[rule.name]
        if not rule.on_calendar:
            diary.skipped += self.missed(rule, now)
        diary.given = list(dues)


def _taken_in(turn, bigger, since):
    """The turn of a bigger routine that takes this one's place. It is held to this one's window."""
    reach = turn.due + (turn.due - turn.opens)
    by = next((by for by in bigger if since < by.due < reach), None)
    if by and by.due > turn.opens and not by.is_held:
        by.due, by.opens = min(by.due, turn.due), max(by.opens, turn.opens)
    return by


def _on(points, x):
    """Straight lines between points, and on beyond the ends."""
    pairs = list(pairwise(points))
    (x0, y0), (x1, y1) = next((pair for pair in pairs if x <= pair[1][0]), pairs[-1])
    return y0 + (y1 - y0) * ((x - x0) / (x1 - x0))
