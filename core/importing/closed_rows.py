"""Which of a list's closed rows a plan needs. The rest are history, and are skipped."""

import re
from collections import defaultdict
from collections.abc import Hashable
from datetime import datetime, timedelta

from wrenchtime.core.importing.choices import Choices
from wrenchtime.core.importing.importer import Backlog, ClosedWork, backlog_in
from wrenchtime.core.importing.plan_purposes import suggested_start
from wrenchtime.core.plan.horizon import horizon_of
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.records import Job, Purpose, Status

LONGEST_SHUTDOWN = timedelta(weeks=26)


def unpadded(name: str) -> str:
    return re.sub(r"(?<!\d)0+(?=\d)", "", name)


def read_for(
    backlog: Backlog, choices: Choices, plan: Plan | None = None, gone: Status | None = None
) -> Backlog:
    """The list with the closed work that this plan, or a new one, needs. Raises QuestionError."""
    jobs = plan.jobs if plan else ()
    known = {unpadded(job.name) for job in jobs}
    ended = {unpadded(job.name) for job in jobs if job.is_closed or gone}
    wanted = ClosedWork(
        frozenset(name for name in backlog.closed if unpadded(name) in known),
        frozenset(name for name in backlog.linked_elsewhere if unpadded(name) in ended),
    )
    purpose = choices.purpose or (plan.settings.purpose if plan else None)
    if purpose == Purpose.SHUTDOWN and Status.DONE in backlog.closed.values():
        start = horizon_of(plan).start if plan else choices.start
        start = start or suggested_start(backlog, purpose)
        wanted = wanted._replace(jobs=wanted.jobs | _done_in_shutdown(backlog, start))
    return _read_with(backlog, wanted)


def _read_with(backlog: Backlog, wanted: ClosedWork) -> Backlog:
    if wanted == backlog.wanted:
        return backlog
    again = backlog_in(backlog.file, backlog.table, backlog.reader.choices, wanted)
    again.all_work = backlog.all_work
    return again


def _when_done(job: Job) -> datetime | None:
    return job.actual_end or job.actual_start or job.listed_end or job.listed_start


def _done_in_shutdown(backlog: Backlog, start: datetime) -> frozenset[str]:
    """Work done since the start, and recent or undated work that is tied to the shutdown's."""
    if backlog.all_work is None:
        done = frozenset(name for name, status in backlog.closed.items() if status == Status.DONE)
        whole = _read_with(backlog, ClosedWork(done))
        backlog.all_work = [(job, whole.order_of[job.name]) for job in whole.jobs]
    ties: dict[Hashable, list[Hashable]] = defaultdict(list)
    waiting: list[Hashable] = []
    too_far = set()
    for job, order in backlog.all_work:
        when = _when_done(job)
        if job.is_closed and when and abs(when - start) > LONGEST_SHUTDOWN:
            too_far.add(job.name)
        elif not job.is_closed or (when and when >= start):
            waiting.append(job.name)
        # An order is a tuple, since a job may have the same id.
        for other in (*(link.job for link in job.after), *[(order,)] * bool(order)):
            ties[job.name].append(other)
            ties[other].append(job.name)
    reached = set(waiting)
    while waiting:
        for tied in ties[waiting.pop()]:
            if tied not in reached and tied not in too_far:
                reached.add(tied)
                waiting.append(tied)
    return frozenset(j.name for j, _ in backlog.all_work if j.is_closed and j.name in reached)
