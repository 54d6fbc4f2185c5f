"""A routine's next dates by its Repeat, to show while that is typed."""

from datetime import date, timedelta

from wrenchtime.core import wording
from wrenchtime.core.plan.cells import CellError, Reading
from wrenchtime.core.plan.dates import short_day
from wrenchtime.core.plan.horizon import next_monday
from wrenchtime.core.plan.past_work import last_done
from wrenchtime.core.plan.plan import ROUTINES, Plan
from wrenchtime.core.plan.repeats import Repeat
from wrenchtime.core.plan.routine_records import Routine

_SHOWN = 3


def preview(plan: Plan, routine: Routine, text: str) -> str:
    """The next dates if this text were its Repeat, or what is wrong. Empty for a blank."""
    try:
        repeat = ROUTINES.column("repeat").parse(text, Reading())
    except CellError as error:
        return f'"{text.strip()}" {error}'
    if repeat is None:
        return ""
    done = last_done(plan).get(routine.name, routine.last_done)
    start = (plan.settings.start or next_monday()).date()
    days, source = _next_days(routine.changed(repeat=repeat), repeat, done and done.date(), start)
    if not days:
        return f'"{text.strip()}" never falls, counting from {source}'
    listed = wording.listed([f"{short_day(day)} {day.year}" for day in days])
    sooner = " Every may bring one sooner." * bool(routine.every_hours)
    return f"next on {listed}, counting from {source}.{sooner}"


def _next_days(
    routine: Routine, repeat: Repeat, done: date | None, start: date
) -> tuple[list[date], str]:
    first_due = routine.first_due
    if first_due and not (done and done >= first_due):
        later = _days_after(routine, repeat, first_due, first_due)
        return [first_due, *later][:_SHOWN], "First due"
    if done:
        return _days_after(routine, repeat, first_due or done, done), "Last done"
    return repeat.next_days(start, start, _SHOWN), "Start"


def _days_after(routine: Routine, repeat: Repeat, anchor: date, done: date) -> list[date]:
    if routine.keeps_to_calendar:
        return repeat.next_days(anchor, done + timedelta(days=1), _SHOWN)
    days = [done]
    while len(days) <= _SHOWN and (day := repeat.day_after(days[-1])):
        days.append(day)
    return days[1:]
