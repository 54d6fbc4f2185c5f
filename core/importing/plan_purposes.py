"""What is being planned, and what a list's dates then mean."""

from collections.abc import Sequence
from datetime import datetime, time

from wrenchtime.core.importing.header_words import ideas_in
from wrenchtime.core.importing.importer import Backlog
from wrenchtime.core.importing.starting_values import WEEK, main_cluster, monday_of
from wrenchtime.core.importing.vocabulary import words_for, words_in
from wrenchtime.core.plan.horizon import next_monday
from wrenchtime.core.plan.records import Job, JobType, Purpose, Status

_SATURDAY = 5


def suggested_purpose(backlog: Backlog) -> Purpose:
    table = backlog.table
    if backlog.reader.choices.is_history:
        return Purpose.DATES
    is_one_revision = any(
        "revision" in ideas_in(profile.header) and len(profile.counts) == 1 and profile.fill > 0.9
        for profile in map(table.profiles.__getitem__, table.unread)
    )
    is_named = words_in(f"{backlog.file.name} {table.sheet}") & words_for("shutdowns")
    is_shutdown = table.is_project_plan or is_named or (is_one_revision and backlog.chains)
    return Purpose.SHUTDOWN if is_shutdown else Purpose.WEEK


def jobs_for(backlog: Backlog, purpose: Purpose) -> list[Job]:
    """In a shutdown, what looks like an overhead is taken as one."""
    guessed = backlog.overheads.guessed if purpose == Purpose.SHUTDOWN else ()
    return [
        job.changed(is_overhead=True) if backlog.row_of[job.name] in guessed else job
        for job in backlog.jobs
    ]


def suggested_shifts(backlog: Backlog, purpose: Purpose) -> str:
    """A project plan counts its days as 8 hours, so it keeps to a day shift."""
    is_nonstop = purpose == Purpose.SHUTDOWN and not backlog.table.is_project_plan
    return "Continuous" if is_nonstop else "Days"


def suggested_start(backlog: Backlog, purpose: Purpose) -> datetime:
    """For a week or a shutdown."""
    jobs = [
        job for job in jobs_for(backlog, purpose) if job.is_to_be_scheduled and not job.is_overhead
    ]
    starts = main_cluster(sorted(job.listed_start for job in jobs if job.listed_start))
    if purpose == Purpose.SHUTDOWN:
        return datetime.combine(starts[0], time()) if starts else next_monday()
    # A list that lies wholly ahead, or that was made after today, is for a later week.
    first = min((job.listed_start or datetime.min for job in jobs), default=datetime.min)
    after_making = monday_of(backlog.made_on) + WEEK if backlog.made_on else datetime.min
    return max(next_monday(), monday_of(max(first, next_monday())), after_making)


def dated(jobs: Sequence[Job], purpose: Purpose, start: datetime = datetime.min) -> list[Job]:
    """The jobs with the Release, Due and Status that their listed dates give them."""
    changes = (_changes(job, purpose, start) for job in jobs)
    return [job.changed(**each) if each else job for job, each in zip(jobs, changes, strict=True)]


def _changes(job: Job, purpose: Purpose, start: datetime) -> dict[str, object]:
    changes: dict[str, object] = {}
    begins = job.listed_start or job.release
    # Some sites set "in progress" when they issue an order.
    has_begun = job.actual_start or job.remaining_hours is not None
    if job.status == Status.IN_PROGRESS and not has_begun and begins and begins >= start:
        changes["status"] = Status.READY
    if purpose == Purpose.SHUTDOWN:
        return changes
    if job.listed_start and not job.release and (purpose == Purpose.DATES or _holds(job, start)):
        changes["release"] = job.listed_start
    if job.listed_end and not job.due:
        changes["due"] = job.listed_end
    return changes


def _holds(job: Job, start: datetime) -> bool:
    """In a week, Wednesday's round waits for Wednesday, and next month's PM for next month.

    A repair waits for nothing, and nor does the weekend's work, when there may be no shift.
    """
    assert job.listed_start
    if job.listed_start >= start + WEEK:
        return job.type == JobType.PREVENTIVE
    is_repair = job.type in (JobType.CORRECTIVE, JobType.EMERGENCY)
    return job.listed_start >= start and job.listed_start.weekday() < _SATURDAY and not is_repair
