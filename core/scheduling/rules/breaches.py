"""The rules that a schedule breaks, each in words."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from wrenchtime.core import wording
from wrenchtime.core.plan.calendars import Calendars
from wrenchtime.core.plan.dates import short_moment
from wrenchtime.core.plan.setup_records import Way
from wrenchtime.core.scheduling.model.occupancy import Occupancy
from wrenchtime.core.scheduling.model.step_model import StepLink, Task
from wrenchtime.core.scheduling.model.stretches import Stretch
from wrenchtime.core.scheduling.rules.limit_rule import overruns


class Breach(NamedTuple):
    job: str
    text: str
    is_excused: bool = False
    """Flagged, but no schedule could have done better."""


def breaches(occupancy: Occupancy, tasks: Iterable[Task]) -> Iterator[Breach]:
    """What is wrong with where these jobs are."""
    model = occupancy.model
    overloaded = {
        index
        for index, crew in enumerate(model.crews)
        if index not in model.by_name and (occupancy.busy[index] > crew.present).any()
    }
    tasks, setups = list(tasks), defaultdict(list)
    if model.has_setup_work:
        needed = {setup for task in tasks for setup in task.setups}
        for stretch, way, task in occupancy.stretches.faults(sorted(needed)):
            setups[task.index].append(setup_fault(occupancy, stretch, way))
    for task in tasks:
        if occupancy.is_placed(task):
            texts = [
                *_calendar(occupancy, task),
                *_dates(occupancy, task),
                *_links(occupancy, task),
                *_crews(occupancy, task, overloaded),
                *_people(occupancy, task),
                *_asset(occupancy, task),
                *setups[task.index],
            ]
            yield from (Breach(task.name, text) for text in texts)
            yield from _deadline(occupancy, task)
    for limit in dict.fromkeys(limit for task in tasks for limit in task.limits):
        for task, text, is_excused in overruns(occupancy, limit):
            if not any(_deadline(occupancy, task)):  # That says it already.
                yield Breach(task.name, text, is_excused)


def when(occupancy: Occupancy, step: float) -> str:
    return occupancy.model.horizon.text(occupancy.model.horizon.moment(step))


def _calendar(occupancy: Occupancy, task: Task) -> Iterator[str]:
    start, end = occupancy.starts[task.index], occupancy.ends[task.index]
    if not task.calendar.workable[start]:
        short = [
            f"fewer than {wording.people(people, crew.name)} are present"
            if crew.able[start]
            else f"no {crew.name} is present"
            for crew, people in ((occupancy.model.crews[c], p) for c, p in task.needs)
            if crew.able[start] < people
        ]
        away = (occupancy.model.people[person] for person in task.assigned)
        short += [f"{hand.name} is away" for hand in away if not hand.heads[start]]
        calendars = Calendars(occupancy.model.plan, occupancy.model.horizon, start + 1)
        if not calendars.open(task.job.timetable)[start]:
            short.append(f"{task.job.timetable} is closed")
        why = short[0] if short else "those present cannot fill all its needs at once"
        yield f"starts {when(occupancy, start)}, when {why}"
    elif not task.calendar.workable[task.worked(start)].all():
        yield "is longer than the working time that is left"
    elif not task.can_pause and end - start > task.length:
        yield "would have to pause, and Can pause is no"


def _dates(occupancy: Occupancy, task: Task) -> Iterator[str]:
    model, job = occupancy.model, task.job
    start, end = occupancy.starts[task.index], occupancy.ends[task.index]
    if start < task.earliest and not task.waits_for_setups:
        limit = (
            "its lead time is over" if job.lead_hours else "the wait after what it follows is over"
        )
        limit = {model.now: "Now", task.release: "its Release"}.get(task.earliest, limit)
        yield f"starts before {limit}, {when(occupancy, task.earliest)}"
    if task.pin is not None and start != task.pin:
        yield f"is pinned to {when(occupancy, task.pin)}, but starts {when(occupancy, start)}"
    if job.pinned_start and task.pin is None and not task.in_progress:
        yield f"is pinned to {short_moment(job.pinned_start)}, before Start"
    if end > model.steps and not (model.plan.settings.carry_over or task.in_progress):
        yield "ends after End; Carry over in Settings would allow that"


def _deadline(occupancy: Occupancy, task: Task) -> Iterator[Breach]:
    deadline = task.job.deadline
    if deadline and occupancy.ends[task.index] > occupancy.model.horizon.step_down(deadline):
        text = f"ends after its Deadline, {short_moment(deadline)}"
        if task.rushed:
            text += ", which is out of reach"
        yield Breach(task.name, text, is_excused=task.rushed)


def _links(occupancy: Occupancy, task: Task) -> Iterator[str]:
    model = occupancy.model
    if task.blocked_by:
        why = model.set_aside[task.blocked_by]
        yield f"follows {task.blocked_by}, which is not scheduled ({why})"
    lost = (
        [link for link in model.lost_ties if link.after == task.index]
        if task.pin is not None
        else []
    )
    for link in (*task.follows, *lost):
        if not occupancy.keeps(link):
            yield broken_link(occupancy, link)


def broken_link(occupancy: Occupancy, link: StepLink) -> str:
    before = occupancy.model.tasks[link.before]
    if not occupancy.is_placed(before):
        return f"follows {before.name}, which is left out"
    verbs = ("starts", "ends")
    text = f"{verbs[link.to_end]} before {before.name} {verbs[link.from_end]}"
    lag_hours = link.lag * occupancy.model.horizon.step_hours
    lag = wording.hours(lag_hours) + " of working time" * bool(link.calendar)
    return f"{text}, with a lag of {lag}" if link.lag else text


def _crews(occupancy: Occupancy, task: Task, overloaded: set[int]) -> Iterator[str]:
    for index, _ in task.needs:
        if index in overloaded:
            crew, busy, steps = (
                occupancy.model.crews[index],
                occupancy.busy[index],
                occupancy.worked(task),
            )
            steps = steps[steps >= occupancy.model.now]  # Nothing can be done about the past.
            for step in steps[busy[steps] > crew.present[steps]][:1]:
                yield (
                    f"overloads {crew.name} on {when(occupancy, step)}: "
                    f"{busy[step]} needed, {crew.present[step]} present"
                )


def _people(occupancy: Occupancy, task: Task) -> Iterator[str]:
    model = occupancy.model
    for gang in occupancy.roster.gangs_of(task):
        if not gang.short_at or not task.calendar.workable[gang.steps[0]]:
            continue
        (step, crew), staffing = gang.short_at, occupancy.roster.of[gang.short_at[1]]
        on_it = {spell.person for spell in gang.spells if spell.start <= step < spell.end}
        chosen = [model.people[p] for p in task.assigned if p in staffing.busy and p not in on_it]
        busy = [
            f"{hand.name} is on {others[0].task.name}"
            for hand in chosen or staffing.pool.with_skill[crew]
            if hand.index not in on_it and hand.heads[step]
            if (others := staffing.in_the_way(hand, gang.bits_of(gang.stay(hand, crew, step))))
        ]
        lacking = chosen[0].name if chosen else wording.people(1, model.crews[crew].name)
        yield f"lacks {lacking} on {when(occupancy, step)}{': ' * bool(busy)}{wording.listed(busy)}"


def setup_fault(occupancy: Occupancy, stretch: Stretch, way: Way | None) -> str:
    model = occupancy.model
    row = model.plan.setups[stretch.setup]
    if way is None:
        return f"needs {row.name}, which stops {model.plan.asset_title(row.isolates)} in production"
    crews = wording.listed([wording.people(need.people, need.crew) for need in row.needs])
    work = f"{wording.hours(row.hours(way))}{' of ' * bool(crews)}{crews}"
    if way == Way.UP:
        return f"needs {row.name}, and there is no room to put it up in time ({work})"
    return f"needs {row.name}, and there is no room to take it down afterwards ({work})"


def _asset(occupancy: Occupancy, task: Task) -> Iterator[str]:
    if task.asset is None or task.asset not in occupancy.producing:
        return
    span = slice(occupancy.starts[task.index], occupancy.ends[task.index])
    others = occupancy.producing[task.asset][span] - task.produces
    if task.produces:
        others = others + occupancy.stopping[task.asset][span] - task.stops
    for offset in np.flatnonzero(others)[:1]:
        moment = when(occupancy, span.start + offset)
        rival = "another job that needs it" if task.produces else "a production job"
        yield f"shares {occupancy.model.plan.asset_title(task.job.asset)} with {rival} on {moment}"
