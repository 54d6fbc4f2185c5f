"""The reasons that come down to one person, or to how people's trades overlap."""

from dataclasses import replace

from wrenchtime.core import wording
from wrenchtime.core.plan.calendars import Calendars
from wrenchtime.core.plan.dates import short_moment
from wrenchtime.core.scheduling.model.occupancy import Occupancy
from wrenchtime.core.scheduling.model.staffed_hours import StaffedHours
from wrenchtime.core.scheduling.model.step_model import Calendar, Model, Task
from wrenchtime.core.scheduling.model.supply import Hand

_FEW = 3


def _with_skill(model: Model, crew: int) -> list[Hand]:
    """Nobody, if the crew has unnamed heads too: a reason that named some would mislead."""
    return [] if model.crews[crew].unnamed else [h for h in model.people if crew in h.skills]


def _title(model: Model, hand: Hand, task: Task) -> str:
    """Such as "the only Welder, Kim,"."""
    for crew, _ in task.needs:
        if _with_skill(model, crew) == [hand]:
            return f"the only {model.crews[crew].name}, {hand.name},"
    return f"{hand.name}, who is assigned," if hand.index in task.assigned else hand.name


def who_is_on_leave(model: Model, task: Task) -> str:
    """Whose leave keeps a job from starting when it otherwise could. Empty if nobody's does."""
    plan, crews = model.plan, {crew for crew, _ in task.needs}
    theirs = {hand.name: hand for hand in model.people if not crews.isdisjoint(hand.skills)}
    if not any(absence.person in theirs for absence in plan.absences):
        return ""
    others = tuple(absence for absence in plan.absences if absence.person not in theirs)
    back = replace(plan, absences=others)
    calendars = Calendars(back, model.horizon, len(task.calendar.workable))
    unhindered = replace(task, calendar=Calendar(StaffedHours(back, calendars).workable(task.job)))
    if not len(starts := unhindered.openings().starts):
        return ""
    wanted = unhindered.worked(starts[0])[: 1 if task.can_pause else None]
    missed = wanted[~task.calendar.workable[wanted] & (wanted < model.steps)]
    if not len(missed):
        return ""
    step = int(missed[0])
    due_in = (h for h in theirs.values() if calendars.open(plan.people[h.index].timetable)[step])
    away = [hand for hand in due_in if not hand.heads[step]]
    away = [hand for hand in away if hand.index in task.assigned] or away
    again = task.calendar.steps[task.calendar.rank[step] :][:1]
    until = "after End"
    if len(again) and again[0] < model.steps:
        until = short_moment(model.horizon.moment(again[0]))
    if len(away) == 1:
        return f"{_title(model, away[0], task)} is on leave until {until}"
    return f"{wording.listed([h.name for h in away])} are on leave until {until}" if away else ""


def who_is_busy(model: Model, crew: int) -> str:
    """For a crew of a few people, that they have no gap. Empty for any other."""
    names = [hand.name for hand in _with_skill(model, crew)]
    if len(names) == 1:
        return f"the only one, {names[0]}, has no such gap"
    return f"{wording.listed(names)} have no such gap" if 0 < len(names) <= _FEW else ""


def why_never_staffed(model: Model, task: Task) -> str:
    """For a job that can work in no step."""
    if task.assigned:
        names = wording.listed([model.people[person].name for person in task.assigned])
        return f"is assigned to {names}, who cannot be there at any time that it could work"
    crews = [crew for crew, _ in task.needs if _with_skill(model, crew)]
    able = {hand for crew in crews for hand in _with_skill(model, crew)}
    twice = [hand.name for hand in model.people if len({*crews} & {*hand.skills}) > 1]
    if twice and len(able) < sum(people for crew, people in task.needs if crew in crews):
        needs = wording.listed([wording.people(need.people, need.crew) for need in task.job.needs])
        return f"needs {needs} at once; {wording.listed(twice)} can only be one of them"
    return ""


def why_nobody_stays(occupancy: Occupancy, task: Task, period: str) -> str:
    """For a job that has been tried at a start with room by the counts, and is short there."""
    model, duration = occupancy.model, wording.hours(task.job.hours_left)
    if task.assigned:
        names = wording.listed([model.people[person].name for person in task.assigned])
        return f"is assigned to {names}; other jobs leave them no gap of {duration} {period}"
    needs = wording.listed([wording.people(need.people, need.crew) for need in task.job.needs])
    return f"needs {needs} for {duration}; the same people are never free so long {period}"
