"""A planner and crews who work a plant through a year, and tell both the product and the diary."""

import random
from collections import Counter
from dataclasses import replace

from plans import due_of
from year import checks
from year.account import DAY, HOUR
from year.plant import METERED_A_WEEK, is_on_duty, new_plant, readings_of, routine_of

from wrenchtime.core import (
    Job,
    JobType,
    Link,
    Need,
    Status,
    read_plan,
    run_study,
    schedule,
    write_plan,
)

_FATES = {"as booked": 62, "early": 10, "late": 9, "in part": 4, "never": 10, "cancelled": 5}


class Year:
    def __init__(self, seed, weeks_ahead, folder):
        self.dice, self.path = random.Random(seed), folder / f"year-{seed}.xlsx"
        self.account, self.plan = new_plant(self.dice, weeks_ahead)
        self.now = self.plan.settings.start
        self.worked, self.waiting, self.seen = {}, {}, Counter()

    def require(self, faults, step):
        faults = list(faults)
        assert not faults, f"{self.now:%a %d %b %Y %H:%M}, {step}: " + "\n".join(faults)

    def study(self, name, **answers):
        self.plan = run_study(self.plan, name, **answers).proposals[0].plan

    def edit(self, name, **cells):
        jobs = (job.changed(**cells) if job.name == name else job for job in self.plan.jobs)
        self.plan = replace(self.plan, jobs=tuple(jobs))

    def add(self, *jobs):
        self.plan = replace(self.plan, jobs=(*self.plan.jobs, *jobs))

    # The planner.

    def run(self, weeks=52):
        for week in range(weeks):
            self.week(week)
        return self.seen

    def week(self, week):
        dice, monday = self.dice, self.now
        self.update_backlog(week)
        self.release()
        self.schedule()
        if week % 5 == 2:
            self.tick_off_ahead(monday + 7 * DAY)
            self.add(Job(f"Rush {week}", duration_hours=4, needs=(Need("Fitter", 3),), priority=1))
            self.schedule()
        self.study("freeze")
        kind = dice.choices(["usual", "mid-week", "smooth", "silent"], [8, 8, 2, 1])[0]
        self.seen[f"{kind} week"] += 1
        if kind == "mid-week":
            self.work_until(monday + dice.randint(1, 3) * DAY + dice.randint(6, 18) * HOUR)
            self.study("progress", now=self.now, unreported="not started")
            self.release()
            self.schedule()
            if dice.random() < 0.5:
                self.break_in()
        if kind == "smooth":
            self.work_as_booked_until(monday + 7 * DAY)
        elif kind != "silent":
            self.work_until(monday + 7 * DAY)
        self.study("roll")
        self.now = monday + 7 * DAY
        self.clear_out()
        if week % 13 == 6:
            write_plan(self.plan, self.path)
            self.plan = read_plan(self.path)

    def clear_out(self):
        """Old rounds are most of the rows, and no date rests on them."""
        old = {
            job.name
            for job in self.plan.jobs
            if job.routine in ("Daily", "Round")
            and job.is_closed
            and due_of(job) < self.now - 35 * DAY
        }
        self.plan = replace(
            self.plan,
            jobs=tuple(job for job in self.plan.jobs if job.name not in old),
            schedule=tuple(row for row in self.plan.schedule if row.job not in old),
        )

    def update_backlog(self, week):
        dice, account = self.dice, self.account
        for asset, rate in METERED_A_WEEK.items():
            points = account.readings[asset]
            if week and dice.random() < 0.9:
                use = round(rate * dice.uniform(0.3, 1.7))
                points.append((self.now - dice.randint(0, 60) * HOUR, points[-1][1] + use))
        if week in (15, 33):
            account.rules["Limited"].every = dice.choice([168, 200, 290])
            account.rules["Seal"].every = dice.choice([400, 900])
            grease, weeks = account.rules["Grease"], dice.choice([1, 3, 4])
            grease.repeat, grease.days = f"{weeks} weeks", 7 * weeks
        rows = zip(self.plan.routines, map(routine_of, account.rules.values()), strict=True)
        routines = (
            old.changed(every_hours=new.every_hours, repeat=new.repeat) for old, new in rows
        )
        self.plan = replace(self.plan, readings=readings_of(account), routines=tuple(routines))
        for name in [name for name, until in self.waiting.items() if until <= week]:
            del self.waiting[name]
            self.edit(name, status=Status.READY)
            account.diaries[self.plan.job_named[name].routine].waiting = None
        for rule in account.rules.values():
            diary, jobs = account.diaries[rule.name], checks.open_turns(self.plan, rule.name)
            if jobs and not (diary.waiting or diary.begun) and dice.random() < 0.04:
                self.waiting[jobs[0].name], diary.waiting = (
                    week + dice.randint(1, 4),
                    due_of(jobs[0]),
                )
                self.edit(jobs[0].name, status=Status.WAITING)
                self.seen["waiting"] += 1
        links = ()
        for step in range(dice.randint(1, 3)):
            name, needs = f"WO {week}.{step}", (Need("Fitter", dice.randint(1, 2)),)
            self.add(Job(name, duration_hours=dice.randint(2, 10), needs=needs, after=links))
            links = (Link(name, "FS", dice.choice([0, 0, 20])),)

    def release(self):
        before = self.plan
        self.study("release")
        once, account = self.plan, self.account
        self.study("release")
        self.require(checks.differences(once, self.plan), "a second release")
        for rule in account.rules.values():
            diary, jobs = account.diaries[rule.name], checks.open_turns(once, rule.name)
            check = checks.package_faults if rule.package else checks.turn_faults
            self.require(check(once, account, rule, self.now), "release")
            if diary.waiting and not rule.on_calendar:
                new = (job for job in jobs if job.name not in before.job_named)
                self.require((f"{job.name} follows a Waiting turn" for job in new), "release")
            account.note_release(rule, self.now, [due_of(job) for job in jobs])
            diary.waiting = next(
                (due_of(job) for job in jobs if job.status == Status.WAITING), None
            )
            self.seen["turns checked"] += len(jobs)

    def schedule(self):
        self.plan = schedule(self.plan, iterations=150, seed=self.dice.randrange(99)).plan
        self.check_schedule("schedule")

    def check_schedule(self, step):
        self.require(checks.schedule_faults(self.plan, self.account, self.now, self.worked), step)

    def tick_off_ahead(self, until):
        """A job marked Done with no times stays where it was booked, and holds its crew."""
        for row in self.bookings():
            job = self.plan.job_named[row.job]
            if not (job.routine or job.actual_start or job.after) and row.end <= until:
                self.finish(job, row.start, row.end, with_times=False)
                self.seen["done, and still booked"] += 1

    def break_in(self):
        hours, needs = self.dice.randint(2, 8), f"Fitter {self.dice.randint(1, 3)}"
        self.study("break-in", hours=hours, needs=needs, now=self.now, seconds=0.02)
        self.check_schedule("break-in")
        self.seen["break-in"] += 1

    # The crews.

    def bookings(self):
        rows = sorted((row for row in self.plan.schedule if row.start), key=lambda row: row.start)
        return [row for row in rows if not self.plan.job_named[row.job].is_closed]

    def work_as_booked_until(self, until):
        """Nobody reports, and the planner says that it was all done as scheduled."""
        for row in (row for row in self.bookings() if row.start < until):
            job = self.plan.job_named[row.job]
            if row.end <= until:
                note = self.finish if job.actual_start else self.note_done
                note(job, job.actual_start or row.start, row.end)
            elif job.routine and not job.actual_start:
                diary = self.account.diaries[job.routine]
                diary.begun = row.start, due_of(job)
                diary.hours_left = len(checks.hours_worked(job, until, row.end))
        self.study("progress", now=until, unreported="done")

    def work_until(self, until):
        dice = self.dice
        for row in self.bookings():
            job, start, end = self.plan.job_named[row.job], row.start, row.end
            fate = dice.choices(list(_FATES), list(_FATES.values()))[0]
            if job.actual_start:
                if end <= until:
                    self.finish(job, job.actual_start, end)
                continue
            if fate in ("early", "late"):
                shift = dice.randint(1, 6) * DAY * (1 if fate == "late" else -1)
                start = max(start + shift, self.now)
                while not is_on_duty(job.needs[0].crew, start):
                    start += HOUR
                end = start + job.duration_hours * HOUR - dice.choice([0, 0, 0.25]) * HOUR
            if fate == "cancelled" and (start < until or dice.random() < 0.3):
                self.cancel(job)
            elif fate in ("never", "cancelled") or start >= until or not self.is_free(job, start):
                fate = "never" if start < until else "not yet"
            elif fate == "in part" or end > until:
                self.begin(job, start)
            else:
                is_ticked = (
                    fate == "as booked" and start.date() == end.date() and dice.random() < 0.2
                )
                self.finish(job, start, end, with_times=not is_ticked)
                self.seen["before its window"] += bool(job.routine and start < job.release)
            self.seen[fate] += 1
        if dice.random() < 0.15:
            self.repair(until)
        self.now = until

    def is_free(self, job, start):
        """Crews begin nothing until what it follows, or the routine's last turn, is over."""
        if job.routine:
            diary = self.account.diaries[job.routine]
            return not diary.begun and all(end <= start for _, end, _ in diary.done)
        leaders = (self.plan.job_named[link.job] for link in job.after)
        return all(j.is_closed and self.worked.get(j.name, (0, start))[1] <= start for j in leaders)

    def begin(self, job, start):
        left = self.dice.randint(1, int(job.duration_hours))
        self.edit(job.name, status=Status.IN_PROGRESS, actual_start=start, remaining_hours=left)
        if job.routine:
            diary = self.account.diaries[job.routine]
            diary.begun, diary.hours_left = (start, due_of(job)), left

    def finish(self, job, start, end, with_times=True):
        times = {"actual_start": start, "actual_end": end, "remaining_hours": None}
        self.edit(job.name, status=Status.DONE, **(times if with_times else {}))
        self.note_done(job, start, end)

    def note_done(self, job, start, end):
        self.worked[job.name] = start, end
        if job.routine:
            self.account.note_done(job.routine, start, end, due_of(job))
            self.seen["turns done"] += 1

    def cancel(self, job):
        self.edit(job.name, status=Status.CANCELLED)
        if job.routine:
            diary = self.account.diaries[job.routine]
            diary.skipped.append(due_of(job))
            diary.given = [due for due in diary.given if due != due_of(job)]

    def repair(self, until):
        """A failure's repair renews the part."""
        name, end = self.dice.choice(["Seal", "Press oil", "Tyres", "Grease"]), until - HOUR
        job = Job(f"Repair {end:%j}", type=JobType.CORRECTIVE, duration_hours=2, routine=name)
        job = job.changed(needs=(Need("Fitter"),))
        if self.is_free(job, end - 2 * HOUR):
            self.add(job)
            self.finish(job, end - 2 * HOUR, end)
            self.seen["repair"] += 1
