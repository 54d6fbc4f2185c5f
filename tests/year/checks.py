"""What must hold of a plan after each release and each schedule. Each check yields its faults."""

from collections import Counter
from datetime import timedelta

from plans import due_of
from year.account import HOUR
from year.plant import CREWS, is_on_duty

from wrenchtime.core import Status, assess

ROUNDING = timedelta(minutes=2)


def open_turns(plan, name):
    jobs = (job for job in plan.jobs if job.routine == name and not job.is_closed)
    return sorted(jobs, key=lambda job: (not job.actual_start, due_of(job)))


def is_near(one, other):
    return abs(one - other) <= ROUNDING


def _shown(moments):
    return "[" + ", ".join(f"{moment:%a %d %b %H:%M}" for moment in moments) + "]"


def differences(once, twice):
    if once != twice:
        changed = [job for job in twice.jobs if job != once.job_named.get(job.name)]
        yield f"it changes {[(job.name, job.status.value, due_of(job)) for job in changed]}"


def turn_faults(plan, account, rule, now):
    jobs, turns = open_turns(plan, rule.name), account.turns(rule, now, plan.settings.end)
    # A job that was put off beyond End stays in the backlog.
    turns += account.turns(rule, now, max([now, *(due_of(j) + ROUNDING for j in jobs)]))[
        len(turns) :
    ]
    if account.diaries[rule.name].waiting and not rule.on_calendar:
        turns = turns[: max(1, len(jobs))]  # Only those that were released before it had to wait.
    jobs, turns = (sorted(each, key=lambda turn: turn.due) for each in (jobs, turns))
    end = plan.settings.end
    for job, turn in zip(jobs, turns, strict=False):
        if rule.replaces and end < turn.due <= due_of(job):
            turn.due = due_of(
                job
            )  # It is held to a smaller turn's window once that comes into view.
    have, want = [due_of(job) for job in jobs], [turn.due for turn in turns]
    if len(have) != len(want) or not all(map(is_near, have, want)):
        extra = [due for due in have if not any(is_near(due, each) for each in want)]
        lost = [due for due in want if sum(is_near(due, each) for each in have) != 1]
        yield f"{rule.name} has jobs due {_shown(extra)}, and not one each for {_shown(lost)}"
        return
    for job, turn in zip(jobs, turns, strict=True):
        is_open_to_change = turn.is_held or turn.due > end
        if not (is_open_to_change or is_near(max(job.release, now), max(turn.opens, now))):
            yield f"{job.name} opens {job.release}, not {turn.opens}"


def package_faults(plan, account, rule, now):
    """Never put off, and brought forward only onto the date of one that may hold it."""
    mates = [r for r in account.rules.values() if r.package == rule.package and r is not rule]
    holding = [
        due_of(job)
        for mate in mates
        for job in open_turns(plan, mate.name)
        if job.status != Status.WAITING and due_of(job) >= now
    ]
    diary, jobs = account.diaries[rule.name], open_turns(plan, rule.name)
    before = account.last_end(rule)
    skipped = account.skips(rule, now)
    for job in [*jobs, None]:
        while skipped and (not job or skipped[0] < due_of(job)):
            before = max(before, skipped.pop(0))
        own = account.one_after(rule, before)
        if not job:
            if own <= plan.settings.end and not diary.waiting:
                yield f"{rule.name} has no job for {own}"
            return
        if due_of(job) > own + ROUNDING:
            yield f"{job.name} is put off from {own} to {due_of(job)}"
        elif not is_near(due_of(job), own) and job.status == Status.READY:
            if due_of(job) not in holding and now <= due_of(job) <= plan.settings.end:
                yield f"{job.name} is brought forward from {own} to {due_of(job)}, to no purpose"
            if own - due_of(job) >= min(mate.every for mate in (rule, *mates)) * HOUR:
                yield f"{job.name} is brought forward by a whole turn, from {own} to {due_of(job)}"
        before = now + diary.hours_left * HOUR if job.actual_start else max(due_of(job), now)


def limit_faults(plan, account, problems):
    """Each gap beyond a limit is flagged, and no other."""
    for rule in account.rules.values():
        family = rule, *account.includers(rule)
        rows = [
            row
            for each in family
            for job in open_turns(plan, each.name)
            if (row := plan.booking_of.get(job.name)) and row.start and job.status != Status.WAITING
        ]
        last = account.last_end(rule)
        for row in sorted(rows, key=lambda row: row.end):
            limit = last and account.limit_after(rule, last)
            said = [p.message for p in problems if p.job == row.job]
            is_flagged = any("limit" in text or "Deadline" in text for text in said)
            if limit and row.end > limit + ROUNDING and not is_flagged:
                yield f"{row.job} ends {row.end}, past the limit of {limit}, unflagged"
            if limit and row.end <= limit - ROUNDING and any("limit" in text for text in said):
                yield f"{row.job} ends {row.end}, within the limit of {limit}, but {said}"
            last = row.end
        limit = last and account.limit_after(rule, last)
        if limit and any(job.routine == rule.name for job in plan.jobs):
            warned = any(p.message.startswith(f"{rule.name} passes its limit") for p in problems)
            if not is_near(limit, plan.settings.end) and warned != (limit < plan.settings.end):
                yield f"{rule.name} reaches its limit on {limit}, and warned is {warned}"


def hours_worked(job, start, end):
    first = start.replace(minute=0)
    hours = (first + n * HOUR for n in range(-((first - end) // HOUR)))
    return [hour for hour in hours if is_on_duty(job.needs[0].crew, hour)]


def booking_faults(plan, now, worked):
    """`worked` has the true start and end of every job that is done."""
    spans, booked, busy = dict(worked), set(), Counter()
    for row in (row for row in plan.schedule if row.start):
        job = plan.job_named[row.job]
        if job.is_closed:
            continue
        if job.status == Status.WAITING:
            yield f"{job.name} is Waiting, and booked"
        if row.start < now and not job.actual_start:
            yield f"{job.name} is booked in the past, {row.start}"
        if job.release and row.start < job.release and not job.actual_start:
            yield f"{job.name} is booked before its Release"
        spans[job.name] = max(row.start, now), row.end
        booked.add(job.name)
    for job in (plan.job_named[name] for name in sorted(booked)):
        for link in job.after if not job.actual_start else ():
            if plan.job_named[link.job].status == Status.CANCELLED:
                continue
            if link.job not in spans:
                yield f"{job.name} is booked, and {link.job} is not"
            elif (leader := plan.job_named[link.job]).is_closed and not leader.actual_end:
                continue  # It was done at a time that nobody gave.
            elif spans[job.name][0] < spans[link.job][1] + link.lag_hours * HOUR:
                yield f"{job.name} starts before {link.job} is over"
    wanted = set()
    for name, (start, end) in (item for item in spans.items() if item[1][1] > now):
        job = plan.job_named[name]
        for hour in hours_worked(job, start, end):
            busy[job.needs[0].crew, hour] += job.needs[0].people
            if name in booked and not job.actual_start:
                wanted.add((job.needs[0].crew, hour))
    for crew, hour in sorted(wanted):
        if busy[crew, hour] > CREWS[crew]:
            yield f"{crew} is overbooked on {hour}"


def _follows_a_skip(plan, account, problem):
    """Whether the planner's own cancelling opened this gap, which is then only to be flagged."""
    job = plan.job_named.get(problem.job)
    if not (job and job.routine and "the limit of" in problem.message):
        return False
    earlier = [due_of(each) for each in open_turns(plan, job.routine) if due_of(each) < due_of(job)]
    since = earlier[-1] if earlier else account.last_end(account.rules[job.routine])
    return any(since < day < due_of(job) for day in account.diaries[job.routine].skipped)


def schedule_faults(plan, account, now, worked):
    problems = assess(plan).problems()
    for problem in problems:
        if not (problem.is_warning or _follows_a_skip(plan, account, problem)):
            yield f"broken rule: {problem}"
    yield from limit_faults(plan, account, problems)
    yield from booking_faults(plan, now, worked)
