"""The rules for named people and for set-ups that take time, hour by hour and with no cleverness.

Like `oracle`, it shares no code with the scheduler. `check` judges what a workbook holds, and
`least_cost` and `soonest_finish` try every start and every way to staff it.
"""

import itertools
from collections import Counter, defaultdict
from functools import cache

from oracle import BEYOND, is_open, people
from plans import at, hour_of

from wrenchtime.core import Job


class BrokenRuleError(AssertionError):
    pass


def require(holds, why):
    if not holds:
        raise BrokenRuleError(why)


def whole(moment):
    return int(hour_of(moment))


def seatings(seats, skills):
    """Every way to put different people in all of these seats, as (person, crew) pairs."""
    if not seats:
        yield ()
        return
    for name in (name for name in skills if seats[0] in skills[name]):
        others = {other: skills[other] for other in skills if other != name}
        for rest in seatings(seats[1:], others):
            if not rest or rest[0][1] != seats[0] or name < rest[0][0]:
                yield ((name, seats[0]), *rest)


class StaffedOracle:
    def __init__(self, plan):
        self.plan, self.end = plan, whole(plan.settings.end)
        self.hours = range(self.end + BEYOND)
        self.person = {each.name: each for each in plan.people}
        self.crews = {row.name for row in plan.crews} | {s for p in plan.people for s in p.skills}
        self.present = {name: set(filter(self._is_there(name), self.hours)) for name in self.person}
        self.rows = {(c, h): people(plan, c, h) for c in self.crews for h in self.hours}
        self.is_timed = plan.settings.setups_take_time
        self.setup = {each.name: each for each in plan.setups}
        for method in ("workable", "worked", "work_on", "stays_until", "chain", "_gangs"):
            setattr(self, method, cache(getattr(self, method)))

    def _is_there(self, name):
        leave = [each for each in self.plan.absences if each.person == name]
        return lambda hour: (
            is_open(self.plan, self.person[name].timetable, hour)
            and not any(each.start <= at(hour) < each.end for each in leave)
        )

    def chain(self, setup):
        return [setup, *self.chain(self.setup[setup].parent)] if setup else []

    def muster(self, hour):
        """Everyone there, with their skills. The heads of Crews rows are numbered."""
        named = {n: each.skills for n, each in self.person.items() if hour in self.present[n]}
        heads = ((c, n) for c in self.crews for n in range(len(self.rows[c, hour])))
        return named | {f"~{n} {crew}": (crew,) for crew, n in heads}

    def workable(self, timetable, needs, assigned):
        seats = [crew for crew, count in needs for _ in range(count)]
        return [
            hour
            for hour in self.hours
            if is_open(self.plan, timetable, hour)
            and any(dict(way).keys() >= {*assigned} for way in seatings(seats, self.muster(hour)))
        ]

    def worked(self, job, start):
        """The hours that it works from this start; None if it cannot start there."""
        length = int(job.duration_hours)
        hours = [h for h in self.workable(job.timetable, job.needs, job.assigned) if h >= start]
        hours = hours[:length]
        if length and (len(hours) < length or hours[0] != start):
            return None
        end = hours[-1] + 1 if length else start
        is_in_time = self.plan.settings.carry_over or end <= self.end
        return hours if is_in_time and (job.can_pause or end - start == length) else None

    def work_on(self, setup, way):
        row = self.setup[setup]
        title, hours = {
            "Up": ("Put up", row.duration_hours),
            "Down": ("Take down", row.take_down_hours),
        }[way]
        return Job(f"{title}: {setup}", duration_hours=hours, needs=row.needs if hours else ())

    def _timed(self, job, start):
        require(
            (hours := self.worked(job, start)) is not None, f"{job.name} cannot start at {start}"
        )
        return job, start, hours[-1] + 1 if hours else start, hours

    def price_of_times(self, starts, setup_work):
        """All but the people: the cost parts, and all work with its start, end and hours."""
        placed = {
            j.name: self._timed(j, starts[j.name]) for j in self.plan.jobs if j.name in starts
        }
        parts, stopped, running = Counter(), defaultdict(int), defaultdict(int)
        for job in self.plan.jobs:
            release = whole(job.release or at(0))
            _, start, end, _ = placed.get(job.name, (job, self.end, self.end, ()))
            waiting = job.waiting_cost * max(0, start - release)
            lateness = end - hour_of(job.due) if job.due else 0
            if job.name not in placed:
                parts["deferral"] += job.deferral_cost + waiting + job.late_cost * max(0, lateness)
                continue
            require(release <= start < self.end + (start == end), f"{job.name} is out of its dates")
            require(
                not job.pinned_start or at(start) == job.pinned_start, f"{job.name} left its pin"
            )
            parts.update(waiting=waiting, late=job.late_cost * max(0, lateness))
            parts.update(early=job.early_cost * max(0, -lateness))
            for other, kind, lag in job.after:
                require(other in placed, f"{job.name} goes without {other}")
                before, after = placed[other][1 + (kind[0] == "F")], (start, end)[kind[1] == "F"]
                require(before + lag <= after, f"{job.name} does not follow {other}")
            for hour in range(start, min(end, self.end)) if job.asset else ():
                is_production = job.type == "Production"
                running[job.asset, hour] += is_production
                if job.stops_asset:
                    stopped[job.asset, hour] += not is_production
        works = list(placed.values())
        if self.is_timed:
            works += self._setups(placed, setup_work, parts, stopped)
        else:
            self._setups_at_no_time(placed, parts)
        for key, count in running.items():
            require(not count or count + stopped.get(key, 0) == 1, f"production shares {key}")
        for asset in self.plan.assets:
            lost = (h for name, h in stopped if name == asset.name)
            hours = sum(is_open(self.plan, asset.timetable, hour) for hour in lost)
            parts["downtime"] += asset.downtime_cost * hours
        return parts, works

    def _spans_under(self, setup, placed):
        under = (each for each in placed.values() if setup in self.chain(each[0].setup))
        return sorted((start, end) for _, start, end, _ in under if end > start)

    def _setups_at_no_time(self, placed, parts):
        for name, row in self.setup.items():
            spans = self._spans_under(name, placed)
            for number, (start, _) in enumerate(spans):
                if all(start - end > row.stays_up_hours for _, end in spans[:number]):
                    parts["setups"] += row.cost

    def _setups(self, placed, setup_work, parts, stopped):
        stretches = {}
        for name, row in self.setup.items():
            ups, downs = (
                [
                    self._timed(self.work_on(name, way), s)
                    for n, w, s in sorted(setup_work)
                    if (n, w) == (name, way)
                ]
                for way in ("Up", "Down")
            )
            require(len(ups) == len(downs), f"{name} goes up and down unequally often")
            times = [t for up, down in zip(ups, downs, strict=True) for t in (*up[1:3], *down[1:3])]
            require(
                times == sorted(times) and min(times, default=0) >= 0, f"{name} overlaps itself"
            )
            stretches[name] = list(zip(ups, downs, strict=True))
            parts["setups"] += row.cost * len(ups)
            for up, down in stretches[name] if row.isolates else ():
                for hour in range(up[1], min(down[2], self.end)):
                    stopped[row.isolates, hour] += 1
        for name, row in self.setup.items():
            jobs = self._spans_under(name, placed)
            within = [
                [(s, e) for s, e in jobs if up[2] <= s and e <= down[1]]
                for up, down in stretches[name]
            ]
            require(sum(map(len, within)) == len(jobs), f"a job runs while {name} is not up")
            require(all(within), f"{name} is put up for nothing")
            for up, down in stretches[name] if row.parent else ():
                around = (u[2] <= up[1] and down[2] <= d[1] for u, d in stretches[row.parent])
                require(any(around), f"{name} lacks its parent")
            self._check_gaps(name, within)
        return [work for pairs in stretches.values() for pair in pairs for work in pair]

    def _soonest_end(self, setup, way, ready):
        job = self.work_on(setup, way)
        hours = [h for h in self.workable("", job.needs, ()) if h >= ready]
        length = int(job.duration_hours)
        return ready if not length else hours[length - 1] + 1 if len(hours) >= length else 10**6

    def stays_until(self, setup, end):
        """The last start that shares a stretch with a job that ends then."""
        used = {
            name for job in self.plan.jobs if job.duration_hours for name in self.chain(job.setup)
        }

        def below(name):
            children = (n for n in used if self.setup[n].parent == name)
            return [
                n
                for n in children
                if self.workable("", self.work_on(n, "Up").needs, ())
                and self.workable("", self.work_on(n, "Down").needs, ())
            ]

        def down(name):
            return self._soonest_end(name, "Down", max([end, *map(down, below(name))]))

        def up(name, ready):
            ready = self._soonest_end(name, "Up", ready)
            return max([ready, *(up(child, ready) for child in below(name))])

        row = self.setup[setup]
        stays = min(
            [
                end + row.stays_up_hours,
                *(self.stays_until(p, end) for p in self.chain(row.parent)[:1]),
            ]
        )
        return max(stays, up(setup, down(setup)) - 1)

    def _check_gaps(self, setup, stretches):
        kept_until = -1
        for spans in stretches:
            for number, (start, end) in enumerate(spans):
                is_shared = start <= kept_until
                require(is_shared == (number > 0), f"{setup} is not kept up as Stays up says")
                kept_until = max(kept_until, self.stays_until(setup, end))

    def extra_in(self, hour, on):
        """`on` holds each piece of work with its named people. Crews rows make up the rest."""
        names = [name for _, gang in on for name, _ in gang]
        require(len(set(names)) == len(names), f"someone is in two places at {hour}")
        unnamed = Counter()
        for job, gang in on:
            seats = Counter(dict(job.needs))
            seats.subtract(crew for _, crew in gang)
            require(min(seats.values(), default=0) >= 0, f"{job.name} has too many at {hour}")
            require(dict(gang).keys() >= {*job.assigned}, f"{job.name} lacks who is assigned")
            unnamed += seats
            for name, crew in gang:
                require(crew in self.person[name].skills, f"{name} is no {crew}")
                require(hour in self.present[name], f"{name} is not there at {hour}")
        for crew, count in unnamed.items():
            require(count <= len(self.rows[crew, hour]), f"{crew} is short at {hour}")
        rows = sum(sum(self.rows[crew, hour][:count]) for crew, count in unnamed.items())
        return rows + sum(self.person[name].extra_cost for name in names)

    def must_stay(self, gang, hour, next_hour):
        return {seat for seat in gang if self.present[seat[0]] >= {*range(hour, next_hour + 1)}}

    def check(self, scheduled):
        """The cost parts and the finish of a plan's schedule. Raises BrokenRuleError."""
        starts = {row.job: whole(row.start) for row in scheduled.schedule if row.start}
        setup_work = [(row.setup, row.work, whole(row.start)) for row in scheduled.setup_work]
        parts, works = self.price_of_times(starts, setup_work)
        gangs = defaultdict(list)
        for row in scheduled.assignments:
            for hour in range(whole(row.start), whole(row.end)):
                gangs[row.job, hour].append((row.person, row.crew))
        on = defaultdict(list)
        for job, _, _, hours in works:
            hours = [hour for hour in hours if hour < self.end]
            for hour, next_hour in itertools.pairwise(hours):
                stayers = self.must_stay(gangs[job.name, hour], hour, next_hour)
                require(stayers <= {*gangs[job.name, next_hour]}, f"someone walks off {job.name}")
            for hour in hours:
                on[hour].append((job, gangs.pop((job.name, hour), [])))
        require(not any(gangs.values()), f"people are on jobs that are not at work: {gangs}")
        parts["extra"] = sum(self.extra_in(hour, each) for hour, each in on.items())
        return parts, max((end for _, _, end, _ in works), default=0)

    def least_extra(self, works):
        """Over every way to staff this work; None if there is none."""
        states = {(frozenset(),) * len(works): 0}
        for hour in range(self.end):
            active = [
                n for n, (job, _, _, hours) in enumerate(works) if hour in hours and job.needs
            ]
            ways = [self._gangs(works[n][0], hour) for n in active]
            after = {}
            for gangs in itertools.product(*ways):
                try:
                    cost = self.extra_in(
                        hour, [(works[n][0], g) for n, g in zip(active, gangs, strict=True)]
                    )
                except BrokenRuleError:
                    continue
                for state, before in states.items():
                    if all(state[n] <= gang for n, gang in zip(active, gangs, strict=True)):
                        new = list(state)
                        for n, gang in zip(active, gangs, strict=True):
                            later = [h for h in works[n][3] if hour < h < self.end]
                            new[n] = frozenset(
                                self.must_stay(gang, hour, later[0]) if later else ()
                            )
                        after[tuple(new)] = min(after.get(tuple(new), 1e18), before + cost)
            if not (states := after):
                return None
        return min(states.values())

    def require_staffable(self, starts):
        _, works = self.price_of_times(starts, ())
        require(self.least_extra(works) is not None, "it cannot be staffed")

    def _gangs(self, job, hour):
        seats = [crew for crew, count in job.needs for _ in range(count)]
        ways = seatings(seats, self.muster(hour))
        return {frozenset(seat for seat in way if seat[0] in self.person) for way in ways}

    def _setup_works(self, placed, setups, chosen=()):
        """Every choice of when to put up and take down that could serve. Children come first."""
        if not setups:
            yield chosen
            return
        name, groups, kept_until = setups[0], [], -1
        for start, end in self._spans_under(name, placed):
            groups += [[start, end]] * (start > kept_until)
            groups[-1][1] = max(groups[-1][1], end)
            kept_until = max(kept_until, self.stays_until(name, end))
        firsts = [first for first, _ in groups]
        for child, way, start in (work for work in chosen if self.setup[work[0]].parent == name):
            end = self._timed(self.work_on(child, way), start)[2]
            if way == "Up":
                group = next(group for group in groups if group[1] > start)
            else:
                group = groups[sum(first < start for first in firsts) - 1]
            group[:] = min(group[0], start), max(group[1], end)
        choices, borders = [], [0, *itertools.chain(*groups), self.end]
        for gap, (since, until) in enumerate(zip(borders[::2], borders[1::2], strict=True)):
            for way in ["Down"] * (gap > 0) + ["Up"] * (gap < len(groups)):
                job = self.work_on(name, way)
                hours = [h for h in range(since, until + 1) if self.worked(job, h) is not None]
                if not job.duration_hours:  # It takes nobody, so the nearest is as good as any.
                    hours = hours[:1] if way == "Down" else hours[-1:]
                choices.append([(name, way, hour) for hour in hours])
        for choice in itertools.product(*choices):
            yield from self._setup_works(placed, setups[1:], (*chosen, *choice))

    def _timings(self):
        own = [
            [job.pinned_start and whole(job.pinned_start)]
            if job.pinned_start
            else [None, *(h for h in range(self.end + 1) if self.worked(job, h) is not None)]
            for job in self.plan.jobs
        ]
        setups = sorted(self.setup, key=lambda name: -len(self.chain(name)))
        for choice in itertools.product(*own):
            starts = {
                j.name: s for j, s in zip(self.plan.jobs, choice, strict=True) if s is not None
            }
            jobs = (job for job in self.plan.jobs if job.name in starts)
            placed = {job.name: self._timed(job, starts[job.name]) for job in jobs}
            for setup_work in self._setup_works(placed, setups if self.is_timed else []):
                try:
                    yield starts, *self.price_of_times(starts, setup_work)
                except BrokenRuleError:
                    continue

    def least_cost(self):
        least = float("inf")
        for cost, works in sorted(
            ((parts.total(), w) for _, parts, w in self._timings()), key=lambda each: each[0]
        ):
            if cost >= least:
                break
            if (extra := self.least_extra(works)) is not None:
                least = min(least, cost + extra)
        return least

    def soonest_finish(self):
        """The fewest jobs left out, and the earliest finish with that few."""
        ranked = [
            ((len(self.plan.jobs) - len(starts), max((w[2] for w in works), default=0)), works)
            for starts, _, works in self._timings()
        ]
        ranked.sort(key=lambda each: each[0])
        return next(rank for rank, works in ranked if self.least_extra(works) is not None)
