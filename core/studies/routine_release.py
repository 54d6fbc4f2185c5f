"""Release: the routines that fall due become jobs."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta

from wrenchtime.core import wording
from wrenchtime.core.methods.routines.first_dates import with_first_dates_spread
from wrenchtime.core.methods.routines.turn_calendar import Outlook, outlooks_of
from wrenchtime.core.methods.routines.turn_jobs import Release, due_as_written, release
from wrenchtime.core.plan.calendars import Calendars
from wrenchtime.core.plan.columns import Record, column
from wrenchtime.core.plan.dates import short_day, short_moment
from wrenchtime.core.plan.horizon import (
    MOST_ROUNDING,
    MOST_STEPS,
    fitting_step_minutes,
    horizon_of,
    rounding_adds,
    with_horizon_written,
)
from wrenchtime.core.plan.past_work import known_now
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.value_kinds import Number, YesNo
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

_STRIP_ROWS, _FEW = 16, 10


@dataclass(frozen=True)
class ReleaseQuestion(Record):
    days_ahead: float = column(
        "Also due within (days)",
        Number(most=3660),
        "After End, so that they can join this horizon's set-ups.",
        0,
    )
    spread: bool = column(
        "Spread those with no date",
        YesNo(),
        "Gives each routine with no Last done a First due within its interval.",
        False,
    )


def _due_text(due: datetime | None) -> str:
    """With no time, if it is the end of a day."""
    return f"{short_day(due)} {due:%Y %H:%M}".removesuffix(" 23:59") if due else ""


def _next_due(outlook: Outlook) -> datetime:
    return due_as_written(outlook, outlook.turns[0])


def _undated(outlooks: list[Outlook]) -> list[str]:
    def names_its_days(each: Outlook) -> bool:
        return bool((repeat := each.rhythm.routine.repeat) and repeat.names_its_days)

    unknown = (each for each in outlooks if each.turns and not each.rhythm.has_a_date)
    return [each.name for each in unknown if not (names_its_days(each) or each.rhythm.open)]


def _with_a_step_to_suit(done: Release) -> tuple[Plan, list[str]]:
    """A plan that had no jobs has hours for steps, and would give a short check a whole one."""
    step, suited = horizon_of(done.plan).step_minutes, fitting_step_minutes(done.plan)
    if suited < step and not step % suited and rounding_adds(done.new, step) > MOST_ROUNDING:
        finer = done.plan.with_settings(step_minutes=suited)
        if horizon_of(finer).steps <= MOST_STEPS:
            return finer, [f"Step is now {suited} minutes, to suit the short jobs."]
    return done.plan, []


def _release(plan: Plan, question: ReleaseQuestion, progress: Progress) -> Finding:
    plan = with_horizon_written(plan)
    horizon = horizon_of(plan)
    until = horizon.end + timedelta(days=question.days_ahead)
    if question.spread:
        plan = with_first_dates_spread(plan, set(_undated(outlooks_of(plan, until))))
    done = release(plan, until, lambda share: progress.check(share, "Releasing"))
    upcoming = sorted((each for each in done.outlooks if each.turns), key=lambda o: o.turns[0].due)
    after, step_notes = _with_a_step_to_suit(done)
    unbooked = sum(
        not after.booking_of.get(j.name) and j.name in plan.booking_of for j, _ in done.redated
    )
    work = wording.hours(sum(job.work_hours for job in done.new))
    headline = [
        f"{wording.counted(len(done.new), 'new job')}, with {work} of work."
        if done.new
        else "Nothing new falls due in this horizon.",
        f"{wording.counted(len(done.redated), 'open job')} re-dated." * bool(done.redated),
        f"Of those, {unbooked:,} must be scheduled again." * bool(unbooked),
        f"{wording.counted(len(done.lapsed), 'missed turn')} cancelled." * bool(done.lapsed),
    ]
    return Finding(
        " ".join(filter(None, headline)),
        {
            "jobs": len(done.new),
            "released": [job.name for job in done.new],
            "next_due": {each.name: _next_due(each) for each in upcoming},
            "redated": [job.name for job, _ in done.redated],
            "missed": [job.name for job in done.lapsed],
        },
        list(_tables(done, upcoming)),
        [_windows(done, horizon.start)] * bool(done.new),
        [*_notes(done, upcoming, known_now(plan)), *step_notes],
        [Proposal("released", after)],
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
        [each.name, routine.description, routine.package, _due_text(_next_due(each))]
        for each in upcoming
        for routine in [each.rhythm.routine]
    ]
    yield Table("Next dates", ("Routine", "Description", "Package", "Next due"), rows)


def _notes(done: Release, upcoming: list[Outlook], now: datetime) -> Iterator[str]:
    def told(text: str, names: list[str]) -> list[str]:
        return [f"{text}: {wording.listed(names, 5)}."] * bool(names)

    undated = _undated(upcoming)
    yield from told("With no Last done, these count as due in this horizon", undated)
    if len(undated) > _FEW:
        yield "Spread those with no date would share them out over their intervals."
    overdue = ((o.name, _next_due(o)) for o in upcoming if o.turns[0].due <= now)
    yield from told("Already overdue", [f"{name} (since {due:%Y-%m-%d})" for name, due in overdue])
    yield from told(
        "Some turns fall when their crew is away; Repeat weekdays leaves weekends out",
        _with_no_crew_present(done),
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


def _with_no_crew_present(done: Release) -> list[str]:
    """The routines with a new job in whose window its crews are never all there."""
    horizon = horizon_of(done.plan)
    calendars = Calendars(done.plan, horizon, horizon.steps)
    crews = {crew for job in done.new for crew, _ in job.needs}
    present = {crew: calendars.able(crew) > 0 for crew in crews}
    names = (
        job.routine
        for job in done.new
        if job.release and job.due and horizon.start <= job.release and job.due <= horizon.end
        for window in [slice(horizon.step_down(job.release), horizon.step_up(job.due))]
        if any(not present[crew][window].any() for crew, _ in job.needs)
    )
    return list(dict.fromkeys(names))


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
