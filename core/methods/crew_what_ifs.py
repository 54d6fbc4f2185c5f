"""A plan with other crews: more or fewer people on each shift, or a second shift."""

from dataclasses import replace
from datetime import time

from wrenchtime.core.plan.calendars import DAY_MINUTES, minute_of_day, weekly_hours
from wrenchtime.core.plan.edits import unused_id
from wrenchtime.core.plan.horizon import horizon_of
from wrenchtime.core.plan.needs_and_links import MOST_PEOPLE
from wrenchtime.core.plan.plan import TIMETABLES, Plan
from wrenchtime.core.plan.records import Crew, CrewKind, Period

_LONGEST_SHIFT_MINUTES = 16 * 60


def regular_rows(plan: Plan, crew: str) -> list[Crew]:
    """Of Crews and People alike. Those paid by the hour count only if there is nobody else."""
    rows = [row for row in plan.crew_rows if row.name == crew]
    rows = [row for row in rows if row.size] or rows
    return [row for row in rows if not row.extra_cost] or rows


def shift_sizes(plan: Plan, crew: str) -> dict[str, int]:
    """By timetable, its regular people."""
    sizes: dict[str, int] = {}
    for row in regular_rows(plan, crew):
        sizes[row.timetable] = sizes.get(row.timetable, 0) + (row.size or 0)
    return sizes


def with_people(plan: Plan, crew: str, timetable: str, more: int) -> Plan:
    """On one shift. Nobody who is named in People is taken off."""
    regular = [row for row in regular_rows(plan, crew) if row.timetable == timetable]
    own = {id(row) for row in regular}
    rows = list(plan.crews)
    for place, row in enumerate(rows):
        if id(row) in own and more:
            size = min(max((row.size or 0) + more, 0), MOST_PEOPLE)
            rows[place], more = row.changed(size=size), min(more - size + (row.size or 0), 0)
    if more > 0:
        like = regular[0]
        rows.append(Crew(crew, timetable, more, like.rate, like.extra_cost, like.kind))
    return replace(plan, crews=tuple(rows))


def with_one_more(plan: Plan, crew: str) -> Plan:
    """On its largest shift."""
    sizes = shift_sizes(plan, crew)
    return with_people(plan, crew, max(sizes, key=sizes.__getitem__), 1)


def with_second_shift(plan: Plan, crew: str) -> Plan | None:
    """As many again, straight after the first. None if it has two already, or no hours to spare.

    A project plan keeps the hours on its jobs and not its crews, so there the jobs get both shifts.
    """
    sizes, like = shift_sizes(plan, crew), regular_rows(plan, crew)[0]
    if len(sizes) > 1:
        return None
    ((own, size),) = sizes.items()
    is_always = weekly_hours(plan, own, horizon_of(plan).start) >= 168
    jobs = {job.name for job in plan.jobs if not job.is_closed and crew in dict(job.needs)}
    limits = {plan.job_named[name].timetable for name in jobs} - {""}
    after, doubled = plan, {}
    for timetable in sorted(limits if is_always else limits & {own}):
        after, doubled[timetable] = _with_timetable(after, timetable, with_first=True)
    if not is_always:
        after, second = _with_timetable(after, own, with_first=False)
        if second == own:
            return None
        size = size if like.kind == CrewKind.PEOPLE else like.size or 0
        added = Crew(crew, second, size, like.rate, like.extra_cost, like.kind)
        after = replace(after, crews=(*after.crews, added))
    changed = tuple(
        job.changed(timetable=doubled.get(job.timetable, job.timetable))
        if job.name in jobs
        else job
        for job in plan.jobs
    )
    return None if after is plan else replace(after, jobs=changed)


def _with_timetable(plan: Plan, first: str, *, with_first: bool) -> tuple[Plan, str]:
    """The name of the shift that follows this one, or of both. Its own if none can follow."""
    rows = [row for row in plan.timetables if row.name == first]
    usual = [row for row in rows if row.open and not row.last_day] or [r for r in rows if r.open]
    begins = min((minute_of_day(row.start) for row in usual), default=0)
    length = max((_closes(row) for row in usual), default=DAY_MINUTES) - begins
    if length >= _LONGEST_SHIFT_MINUTES:
        return plan, first
    name = f"{first}, {'two shifts' if with_first else 'second shift'}"
    later = [each for row in rows if (each := _moved_on(row, begins, length))]
    if with_first:  # A day off must close both shifts, so the rows take turns.
        later = [each for row in rows for each in (row, _moved_on(row, begins, length)) if each]
    made = [replace(row, name=name, row=None, extra={}) for row in later]
    if made == [row for row in plan.timetables if row.name == name]:
        return plan, name
    name = unused_id(name, plan.ids(TIMETABLES))
    return replace(plan, timetables=(*plan.timetables, *(r.changed(name=name) for r in made))), name


def _closes(row: Period) -> int:
    opens, closes = minute_of_day(row.start), minute_of_day(row.end)
    return closes + DAY_MINUTES * (closes <= opens)


def _moved_on(row: Period, begins: int, length: int) -> Period | None:
    """The same hours one shift later, up to when the first shift comes back."""
    opens = max(minute_of_day(row.start), begins) + length
    closes = min(min(_closes(row), begins + length) + length, begins + DAY_MINUTES)
    if closes <= opens or opens >= DAY_MINUTES:
        return None
    return row.changed(start=time(*divmod(opens, 60)), end=time(*divmod(closes % DAY_MINUTES, 60)))
