"""Release: the routines that fall due become jobs."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta

from wrenchtime.core import wording
from wrenchtime.core.methods.routines.rhythms import day_of
from wrenchtime.core.methods.routines.turn_calendar import Outlook
from wrenchtime.core.methods.routines.turn_jobs import Release, release
from wrenchtime.core.plan.columns import Record, column
from wrenchtime.core.plan.dates import short_day, short_moment
from wrenchtime.core.plan.horizon import horizon_of, with_horizon_written
from wrenchtime.core.plan.past_work import known_now
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.value_kinds import Number
from wrenchtime.core.progress import Progress
from wrenchtime.core.studies.common.study import (
    Block,
    Dates,
    Finding,
    Proposal,
    Strip,
    Study,
    Table,
)

_STRIP_ROWS = 16


@dataclass(frozen=True)
class ReleaseQuestion(Record):
    days_ahead: float = column(
        "Also due within (days)",
        Number(most=3660),
        "After End, so that they can join this horizon's set-ups.",
        0,
    )


def _due_text(due: datetime | None) -> str:
    if due and (due.hour, due.minute) == (0, 0):
        return f"{short_day(day_of(due))} {day_of(due).year}"
    return f"{short_day(due)} {due:%Y %H:%M}" if due else ""


def _release(plan: Plan, question: ReleaseQuestion, progress: Progress) -> Finding:
    plan = with_horizon_written(plan)
    horizon = horizon_of(plan)
    until = horizon.end + timedelta(days=question.days_ahead)
    done = release(plan, until, lambda share: progress.check(share, "Releasing"))
    upcoming = sorted((each for each in done.outlooks if each.turns), key=lambda o: o.turns[0].due)
    work = wording.hours(sum(job.work_hours for job in done.new))
    headline = [
        f"{wording.counted(len(done.new), 'new job')}, with {work} of work."
        if done.new
        else "Nothing new falls due in this horizon.",
        f"{wording.counted(len(done.redated), 'open job')} re-dated." * bool(done.redated),
        f"{wording.counted(len(done.lapsed), 'missed turn')} cancelled." * bool(done.lapsed),
    ]
    return Finding(
        " ".join(filter(None, headline)),
        {
            "jobs": len(done.new),
            "released": [job.name for job in done.new],
            "next_due": {each.name: each.turns[0].due for each in upcoming},
            "redated": [job.name for job, _ in done.redated],
            "missed": [job.name for job in done.lapsed],
        },
        list(_tables(done, upcoming)),
        [_windows(done, horizon.start)] * bool(done.new),
        list(_notes(done, upcoming, known_now(plan))),
        [Proposal("released", done.plan)],
    )


def _tables(done: Release, upcoming: list[Outlook]) -> Iterator[Table]:
    headers = "Job", "Description", "Release", "Due", "Deadline", "Early cost/h", "Late cost/h"
    yield Table(
        "New jobs",
        headers,
        [
            [
                job.name,
                job.description,
                short_moment(job.release) if job.release else "",
                *map(_due_text, (job.due, job.deadline)),
                *("" if cost is None else f"{cost:g}" for cost in (job.early_cost, job.late_cost)),
            ]
            for job in done.new
        ],
    )
    changes = [(job, _due_text(due)) for job, due in done.redated]
    changes += [(job, "cancelled: a later turn has overtaken it") for job in done.lapsed]
    if changes:
        rows = [[job.name, job.description, _due_text(job.due), now] for job, now in changes]
        yield Table("Changed jobs", ("Job", "Description", "Was due", "Now"), rows)
    rows = [
        [each.name, routine.description, routine.package, _due_text(each.turns[0].due)]
        for each in upcoming
        for routine in [each.rhythm.routine]
    ]
    yield Table("Next dates", ("Routine", "Description", "Package", "Next due"), rows)


def _notes(done: Release, upcoming: list[Outlook], now: datetime) -> Iterator[str]:
    def told(text: str, names: list[str]) -> list[str]:
        return [f"{text}: {wording.listed(names, 5)}."] * bool(names)

    def names_its_days(each: Outlook) -> bool:
        return bool((repeat := each.rhythm.routine.repeat) and repeat.names_its_days)

    undated = [
        each.name for each in upcoming if not (each.rhythm.has_a_date or names_its_days(each))
    ]
    yield from told("With no Last done, these count as due in this horizon", undated)
    overdue = (each for each in upcoming if each.turns[0].due < now)
    yield from told(
        "Already overdue", [f"{o.name} (since {o.turns[0].due:%Y-%m-%d})" for o in overdue]
    )
    limits = ((o.name, o.rhythm.clock, o.rhythm.history) for o in upcoming)
    yield from told(
        "A skipped turn takes these past their limit",
        [
            name
            for name, clock, history in limits
            if history.last_done and (limit := clock.limit_after(history.last_done))
            if any(skipped >= limit for skipped in history.skipped)
        ],
    )
    waiting = [job.name for job in done.held_up]
    yield from told("No later turn is released while these are Waiting", waiting)
    idle = [each for each in done.outlooks if not each.turns]
    is_timed = {each.name: bool(each.rhythm.routine.every_hours) for each in idle}
    untimed = [name for name, has_interval in is_timed.items() if not has_interval]
    yield from told("With no Every (h) or Repeat, these never fall due", untimed)
    standing = [name for name, has_interval in is_timed.items() if has_interval]
    yield from told("With no Readings that show use, these have no date yet", standing)


def _windows(done: Release, start: datetime) -> Strip:
    shown, day = (
        list(dict.fromkeys(job.routine for job in done.new))[:_STRIP_ROWS],
        timedelta(days=1),
    )
    blocks = [
        Block(
            shown.index(j.routine),
            (j.release - start) / day,
            (j.due - start) / day,
            j.setup or "No set-up",
        )
        for j in done.new
        if j.routine in shown and j.release and j.due
    ]
    return Strip("From release to due", "", shown, blocks, dates=Dates(start, 24))


RELEASE = Study(
    "Makes jobs of the routines that fall due by End, and brings the dates of their open jobs up "
    "to date.",
    _release,
    ReleaseQuestion,
    "Release",
    is_instant=True,
)
