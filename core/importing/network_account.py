"""What an import says of its overheads and its lags. A doubt is given as its text and its count."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from wrenchtime.core import wording
from wrenchtime.core.importing.importer import Backlog
from wrenchtime.core.importing.lag_hours import has_working_lag, lags_with_no_hours, usual_timetable
from wrenchtime.core.importing.plan_merge import Merge
from wrenchtime.core.plan.records import Job, LagHours, Purpose

_LONGEST_TITLE = 40
_UNIT_NAMES = {1 / 3600: "seconds", 1 / 60: "minutes", 1: "hours", 8: "days", 40: "weeks"}


class ListedJob(NamedTuple):
    job: Job
    """As the plan now has it."""
    row: int
    order: str


def open_jobs_of(backlog: Backlog, merge: Merge) -> list[ListedJob]:
    pairs = zip(backlog.jobs, map(merge.plan.job_named.__getitem__, merge.listed), strict=True)
    return [
        ListedJob(job, backlog.row_of[listed.name], backlog.order_of[listed.name])
        for listed, job in pairs
        if job.is_to_be_scheduled
    ]


def _titles(backlog: Backlog, jobs: list[ListedJob]) -> str:
    """The longest first. An order stands for its operations if they are all here."""
    sizes, here = Counter(backlog.order_of.values()), Counter(each.order for each in jobs)
    titles: dict[str, str] = {}
    for job, row, order in sorted(jobs, key=lambda each: -each.job.hours_left):
        name, text, size = job.name, job.description, wording.hours(job.hours_left)
        if order and 1 < here[order] == sizes[order]:
            name, size = order, wording.counted(sizes[order], "operation")
            text = backlog.table.text(row, "description")
        text = " ".join(text.split())
        text = text if len(text) <= _LONGEST_TITLE else f"{text[: _LONGEST_TITLE - 1]}…"
        titles.setdefault(name, f"{name} ({', '.join(filter(None, (text, size)))})")
    return wording.listed(list(titles.values()), 4)


def overhead_doubts(backlog: Backlog, merge: Merge) -> Iterator[tuple[str, int]]:
    found, jobs = backlog.overheads, open_jobs_of(backlog, merge)
    edited = [e for e in jobs if found.answered.get(e.row, e.job.is_overhead) != e.job.is_overhead]
    if edited:
        yield (
            f"Spans shutdown stays as you set it in Jobs: {_titles(backlog, edited)}.",
            len(edited),
        )
    if (backlog.reader.choices.purpose or merge.plan.settings.purpose) != Purpose.SHUTDOWN:
        return
    if guessed := [each for each in jobs if each.row in found.guessed and each.job.is_overhead]:
        text = (
            f"Guessed to be overheads: {_titles(backlog, guessed)}. They last as long as the other "
            "work, take nobody from it and do not set the finish."
        )
        yield text, len(guessed)
    if asked := [each for each in jobs if each.row in found.suspected and not each.job.is_overhead]:
        text = (
            f"Scheduled as work, and long enough to decide the finish: {_titles(backlog, asked)}. "
            "Mark as overheads any that only last as long as the other work."
        )
        yield text, len(asked)


def overhead_notes(backlog: Backlog, merge: Merge) -> list[str]:
    guessed, jobs = backlog.overheads.guessed, open_jobs_of(backlog, merge)
    stated = [each for each in jobs if each.job.is_overhead and each.row not in guessed]
    text = f"Overheads, which last as long as the other work: {_titles(backlog, stated)}."
    return [text] * bool(stated)


def _bare_lags(backlog: Backlog) -> str:
    unit = backlog.lag_units[0]
    name = _UNIT_NAMES.get(unit) or f"steps of {wording.hours(unit)}"
    return f"A lag that names no unit was read in working {name}"


def lag_doubts(backlog: Backlog, merge: Merge) -> Iterator[tuple[str, int]]:
    if len(backlog.lag_units) > 1:
        yield f"{_bare_lags(backlog)}, like most of the durations. Check After.", 1
    pairs = lags_with_no_hours(merge.plan, merge.listed) if usual_timetable(merge.plan) else ()
    if names := list(dict.fromkeys(job.name for job, _ in pairs)):
        text = (
            f"The lags before {wording.listed(names)} go by the clock, since neither job has a "
            "crew or a Timetable."
        )
        yield text, len(names)


def lag_notes(backlog: Backlog, merge: Merge) -> list[str]:
    notes = [f"{_bare_lags(backlog)}, like the durations."] if len(backlog.lag_units) == 1 else []
    is_as_in_p6 = backlog.table.is_p6 and merge.plan.settings.lags_follow == LagHours.JOB_BEFORE
    if is_as_in_p6 and any(map(has_working_lag, backlog.jobs)):
        notes.append(
            "Lags count the hours of the job before, as in P6. See Lags follow in Settings."
        )
    return notes
