"""The scheduling rules written out a second time, hour by hour and with no cleverness.

It shares no code with the scheduler. It reads plans with an hourly step and typed-in costs.
"""

import itertools
from collections import Counter, defaultdict

from plans import at, hour_of

BEYOND = 48


def is_open(plan, timetable, hour):
    state = not timetable
    for row in (row for row in plan.timetables if row.name == timetable):
        first, last = (clock.hour if clock else 0 for clock in (row.start, row.end))
        since_opening = (hour - first) % 24
        if (
            since_opening < ((last - first) % 24 or 24)
            and at(hour - since_opening).weekday() in row.days
        ):
            state = row.open
    return state


def people(plan, crew, hour):
    """The extra cost of each person present, cheapest first."""
    rows = [row for row in plan.crews if row.name == crew and is_open(plan, row.timetable, hour)]
    away = sum(a.people for a in plan.absences if a.crew == crew and a.start <= at(hour) < a.end)
    return sorted(row.extra_cost for row in rows for _ in range(row.size))[away:]


class Oracle:
    def __init__(self, plan):
        self.plan, self.end = plan, int(hour_of(plan.settings.end))
        hours = range(self.end + BEYOND)
        self.people = {(c.name, h): people(plan, c.name, h) for c in plan.crews for h in hours}
        self.needed = {
            (a.name, h): is_open(plan, a.timetable, h) for a in plan.assets for h in hours
        }
        self.ways = {job.name: dict(self._ways(job)) for job in plan.jobs}

    def _ways(self, job):
        """Each start that the job's own rules allow, with the hours that it then works."""
        workable = [
            hour
            for hour in range(self.end + BEYOND)
            if is_open(self.plan, job.timetable, hour)
            and all(len(self.people[crew, hour]) >= count for crew, count in job.needs)
        ]
        length = int(job.duration_hours)
        for start in range(max(0, int(hour_of(job.release or at(0)))), self.end + (length == 0)):
            worked = [hour for hour in workable if hour >= start][:length]
            if length and (len(worked) < length or worked[0] != start):
                continue
            end = worked[-1] + 1 if length else start
            in_time = end <= self.end or self.plan.settings.carry_over
            if in_time and (job.can_pause or end - start == length):
                yield start, worked

    def gap(self, job, other, lag, since, until):
        """The hours between two times that count for this lag."""
        pair = [job, self.plan.job_named[other]]
        pair = pair[::-1] if self.plan.settings.lags_follow == "Job before" else pair
        workers = [each for each in pair if each.timetable or each.needs]
        if not (workers and type(lag).__name__ == "WorkingLag"):
            return until - since
        timetable, needs = workers[0].timetable, workers[0].needs

        def counts(hour):
            if timetable:
                return is_open(self.plan, timetable, hour)
            return all(len(self.people[crew, hour]) >= count for crew, count in needs)

        return sum(map(counts, range(until))) - sum(map(counts, range(since)))

    def price(self, starts):
        """The cost parts and the finish; None if a rule is broken."""
        if any(start not in self.ways[name] for name, start in starts.items()):
            return None
        worked = {name: self.ways[name][start] for name, start in starts.items()}
        ends = {name: hours[-1] + 1 if hours else starts[name] for name, hours in worked.items()}
        parts = Counter()
        busy, users, spans = Counter(), defaultdict(list), defaultdict(list)
        for job in self.plan.jobs:
            start, end = starts.get(job.name, self.end), ends.get(job.name, self.end)
            waiting = job.waiting_cost * max(0, start - hour_of(job.release or at(0)))
            lateness = end - hour_of(job.due) if job.due else 0
            if job.name not in starts:
                parts["deferral"] += job.deferral_cost + waiting + job.late_cost * max(0, lateness)
                continue
            parts.update(waiting=waiting, late=job.late_cost * max(0, lateness))
            parts.update(early=job.early_cost * max(0, -lateness))
            for other, kind, lag in job.after:
                times = {"S": starts, "F": ends}
                if other not in starts:
                    return None
                since, until = times[kind[0]][other], times[kind[1]][job.name]
                if self.gap(job, other, lag, since, until) < lag + 0:
                    return None
            for (crew, count), hour in itertools.product(job.needs, worked[job.name]):
                busy[crew, hour] += count * (hour < self.end)
            for hour in range(start, min(end, self.end)):
                if job.asset and (job.stops_asset or job.type == "Production"):
                    users[job.asset, hour].append(job)
            for setup in self.plan.setup_chain(job.setup) if end > start else ():
                spans[setup].append((start, end))
        for key, count in busy.items():
            if count > len(self.people[key]):
                return None
            parts["extra"] += sum(self.people[key][:count])
        for (name, hour), jobs in users.items():
            if len(jobs) > 1 and any(job.type == "Production" for job in jobs):
                return None
            if self.needed.get((name, hour)) and any(job.stops_asset for job in jobs):
                parts["downtime"] += next(
                    a.downtime_cost for a in self.plan.assets if a.name == name
                )
        for setup, each in spans.items():
            each.sort()
            for number, (start, _) in enumerate(each):
                if all(start - end > setup.stays_up_hours for _, end in each[:number]):
                    parts["setups"] += setup.cost
        return parts, max(ends.values(), default=0)

    def schedules(self):
        """Every schedule that keeps the rules, with its parts and finish."""
        for choice in itertools.product(*([None, *ways] for ways in self.ways.values())):
            starts = {name: s for name, s in zip(self.ways, choice, strict=True) if s is not None}
            if priced := self.price(starts):
                yield starts, *priced

    def least_cost(self):
        return min(sum(parts.values()) for _, parts, _ in self.schedules())

    def soonest_finish(self):
        """The fewest jobs left out, and the earliest finish with that few."""
        return min((len(self.ways) - len(starts), finish) for starts, _, finish in self.schedules())
