"""Why a job is left out, late, or where it is. Each reason names the blocker."""

import numpy as np

from wrenchtime.core import wording
from wrenchtime.core.plan.dates import short_moment
from wrenchtime.core.plan.timetable_week import runs
from wrenchtime.core.scheduling.explanations.people_reasons import (
    who_is_busy,
    who_is_on_leave,
    why_never_staffed,
    why_nobody_stays,
)
from wrenchtime.core.scheduling.explanations.setup_reasons import why_no_setup, why_setups_wait
from wrenchtime.core.scheduling.model.occupancy import Occupancy
from wrenchtime.core.scheduling.model.step_model import LEFT_OUT, Model, Openings, Task
from wrenchtime.core.scheduling.rules.breaches import when
from wrenchtime.core.scheduling.rules.prices import (
    PART_TITLES,
    Charge,
    change_from,
    cheapest_start,
    cost_of_leaving_out,
)

_CHANGES = {
    "setups": ("shares {}", "pays for {}"),
    "downtime": ("less downtime on {}", "more downtime on {}"),
    "extra": ("less {} overtime", "more {} overtime"),
    "waiting": ("waits less", "waits longer"),
    "late": ("less late", "later than due"),
    "early": ("nearer its due date", "earlier than due"),
    "deferral": ("no longer deferred", "deferred"),
}


def change_in_words(charge: Charge) -> str:
    """Such as "−420: shares Open Unit 1.3"."""
    words = _CHANGES[charge.part][charge.amount > 0].format(charge.owner)
    return f"{wording.signed_money(charge.amount)}: {words}"


def why_left_out(occupancy: Occupancy, task: Task) -> str:
    model = occupancy.model
    if task.job.keep_out:
        return "kept out by the planner"
    if task.blocked_by:
        return f"waits for {task.blocked_by} ({model.set_aside[task.blocked_by]})"
    openings = task.openings()
    if not len(openings.starts):
        return _why_nowhere(occupancy, task)
    period = "before its Deadline" if task.latest_end < model.steps else "before End"
    if obstacle := _obstacle(occupancy, task, openings, period):
        return obstacle
    start = cheapest_start(occupancy, task, occupancy.fitting(task))
    if start is None:
        return "the hours that it could have are held free by Loading"
    deferring, changes = (
        cost_of_leaving_out(task, model.steps),
        change_from(occupancy, [(task, start)]),
    )
    doing = deferring + sum(charge.amount for charge in changes)
    compared = f"doing it costs {wording.money(doing)}, deferring it {wording.money(deferring)}"
    if model.jobs_with_assumed_costs:
        compared = (
            f"doing it adds {wording.money(doing)} to the score, "
            f"deferring it {wording.money(deferring)}"
        )
    if doing < deferring and any(each.job.buffer_hours for each in model.tasks):
        return f"fits on {when(occupancy, start)}, but only without the gaps that Buffer keeps free"
    if doing < deferring or task.must_be_placed:
        return f"not placed yet, but fits on {when(occupancy, start)}: {compared}"
    dearest = max(changes, key=lambda c: c.amount, default=None)
    return f"{compared} (mostly {PART_TITLES[dearest.part].lower()})" if dearest else compared


def why_late(occupancy: Occupancy, task: Task) -> str:
    assert task.due is not None
    assert task.job.due is not None
    if task.due <= 0:
        return f"was already due on {short_moment(task.job.due)} when the schedule starts"
    if task.pin is not None and not task.job.pinned_start:
        return f"{'began' if task.in_progress else 'was booked'} on {when(occupancy, task.pin)}"
    if task.pin is not None:
        return f"pinned to {when(occupancy, task.pin)}"
    openings = task.openings()
    on_time = openings.where(openings.ends <= task.due)
    if not len(on_time.starts):
        soonest = openings.ends[0] if len(openings.ends) else occupancy.ends[task.index]
        return f"cannot end before {when(occupancy, soonest)}: {_why_no_sooner(occupancy, task)}"
    with occupancy.trying([(task, LEFT_OUT)]):
        if obstacle := _obstacle(occupancy, task, on_time, "before it is due"):
            return obstacle
        fitting = occupancy.fitting(task)
        start = cheapest_start(occupancy, task, fitting.where(fitting.ends <= task.due))
    if start is None:
        return "the hours before it is due are held free by Loading"
    return f"on time, {_alternative(occupancy, task, start)}"


def why_here(occupancy: Occupancy, task: Task) -> list[str]:
    """What keeps a placed job from starting sooner, and what the next best start would cost."""
    here, openings = occupancy.starts[task.index], task.openings()
    sooner = openings.where(openings.starts < here)
    if task.is_unreported:
        return ["It was due to start before Now, and nobody has said whether it did."]
    pinned = "Pinned here by the planner." if task.job.pinned_start else "It is under way."
    lines = [pinned] * (task.pin is not None or task.in_progress)
    with occupancy.trying([(task, LEFT_OUT)]):
        if len(sooner.starts):
            obstacle = _obstacle(occupancy, task, sooner, "any sooner")
            lines.append(f"No sooner: {obstacle}." if obstacle else "A sooner start would fit.")
        else:
            lines.append(f"This is its first chance: {_why_no_sooner(occupancy, task)}.")
        fitting = occupancy.fitting(task)
        start = cheapest_start(occupancy, task, fitting.where(fitting.starts != here))
    if start is None:
        lines.append("No other start fits unless other jobs move.")
    else:
        lines.append(f"Next best: {_alternative(occupancy, task, start)}.")
    left_out = change_from(occupancy, [(task, LEFT_OUT)])
    shared = {c.owner for c in left_out if c.part == "setups"}
    free = [
        s.name for s in map(occupancy.model.setups.__getitem__, task.setups) if s.name not in shared
    ]
    if free:
        lines.append(f"Here it shares {wording.listed(free)} with other jobs.")
    change = wording.signed_money(sum(charge.amount for charge in left_out))
    lines.append("It is required." if task.required else f"Leaving it out: {change}.")
    return lines


def _alternative(occupancy: Occupancy, task: Task, start: int) -> str:
    changes = change_from(occupancy, [(task, start)])
    total = sum(charge.amount for charge in changes)
    would = f"starting {when(occupancy, start)} would {occupancy.model.total_noun}"
    if abs(total) < 0.005:
        return f"{would} the same"
    amount = f"{wording.money(abs(total))} {'more' if total > 0 else 'less'}"
    details = "; ".join(map(change_in_words, changes[:2]))
    return f"{would} {amount} ({details})"


def _why_no_sooner(occupancy: Occupancy, task: Task) -> str:
    if on_leave := who_is_on_leave(occupancy.model, task):
        return on_leave
    if task.waits_for_setups:
        return why_setups_wait(occupancy, task)
    if task.earliest > 0:
        if task.earliest == occupancy.model.now != task.release:
            return f"it is now {when(occupancy, task.earliest)}"
        wait = (
            "its lead time ends" if task.job.lead_hours else "the wait after what it follows ends"
        )
        cause = "it is released" if task.earliest == task.release else wait
        return f"{cause} on {when(occupancy, task.earliest)}"
    crews = [wording.people(need.people, need.crew) for need in task.job.needs]
    within = f" within {task.job.timetable}" if task.job.timetable else ""
    taken = f"it takes {wording.hours(task.job.hours_left)}"
    return f"{taken}{' of ' if crews else ''}{wording.listed(crews)}{within}"


def _why_nowhere(occupancy: Occupancy, task: Task) -> str:
    """Why a job has no start even with every crew free."""
    model, job = occupancy.model, task.job
    if on_leave := who_is_on_leave(model, task):
        return on_leave
    for index, people in task.needs:
        crew = model.crews[index]
        if (most := int(crew.able.max())) < people:
            present = f"at most {most} {'is' if most == 1 else 'are'}" if most else "none is"
            return f"needs {wording.people(people, crew.name)}; {present} ever present"
    workable = int(task.calendar.rank[model.steps])
    if not workable:
        return why_never_staffed(model, task) or _why_never_workable(task)
    if task.earliest > task.latest_start:
        return f"{_why_no_sooner(occupancy, task)}, too late for this horizon"
    every = task.calendar.openings(task.length, task.can_pause)
    if not task.can_pause and not (every.starts < model.steps).any():
        longest = _longest_run(task, model) * model.horizon.step_hours
        return (
            f"needs {wording.hours(job.hours_left)} without a pause; "
            f"the longest stretch is {wording.hours(longest)}"
        )
    if job.deadline and model.horizon.step_down(job.deadline) == task.latest_end != model.steps:
        return f"cannot end by its Deadline, {short_moment(job.deadline)}"
    left = (workable - int(task.calendar.rank[task.earliest])) * model.horizon.step_hours
    text = f"takes {wording.hours(job.hours_left)}; {wording.hours(left)} can be worked before End"
    if task.earliest:
        text += f" once {_why_no_sooner(occupancy, task)}"
    if left >= job.hours_left:
        text += ", but not in one stretch"
    return (
        text
        if model.plan.settings.carry_over or not left
        else f"{text}. Try Carry over in Settings"
    )


def _why_never_workable(task: Task) -> str:
    crews = wording.listed([wording.people(need.people, need.crew) for need in task.job.needs])
    if not crews:
        return f"{task.job.timetable} is never open in this horizon"
    within = f"while {task.job.timetable} is open" if task.job.timetable else "together"
    return f"needs {crews}; they are never present {within}"


def _longest_run(task: Task, model: Model) -> int:
    return max(end - start for start, end in runs(task.calendar.workable[: model.steps]))


def _obstacle(occupancy: Occupancy, task: Task, openings: Openings, period: str) -> str:
    """What rules out all of these openings for a job that is not placed. Empty if one fits."""
    model = occupancy.model
    for link in task.follows:
        before = model.tasks[link.before]
        if not occupancy.is_placed(before):
            return f"waits for {before.name}, which is left out"
    latest_first = sorted(task.follows, key=lambda link: -occupancy.allowed_by(link))
    for link in latest_first:
        openings = occupancy.within(openings, [link], [])
        if not len(openings.starts):
            verb = "ends" if link.from_end else "starts"
            moment = when(occupancy, occupancy.time_of(link.before, link.from_end))
            return f"waits for {model.tasks[link.before].name}, which {verb} {moment}"
    for link in task.leads:
        openings = occupancy.within(openings, [], [link])
        if not len(openings.starts):
            return f"cannot be fitted in before {model.tasks[link.after].name}"
    waits = f" after {model.tasks[latest_first[0].before].name}" if latest_first else ""
    rooms = [occupancy.crew_has_room(task, openings, *need) for need in task.needs]
    crews = [wording.people(people, model.crews[crew].name) for crew, people in task.needs]
    duration = wording.hours(task.job.hours_left)
    for room, crew, (index, _) in zip(rooms, crews, task.needs, strict=True):
        if not room.any():
            busy = who_is_busy(model, index) or "other jobs leave no such gap"
            return f"needs {crew} for {duration}{waits}; {busy} {period}"
    fits = np.logical_and.reduce([np.ones(len(openings.starts), bool), *rooms])
    if not fits.any():
        return f"needs {wording.listed(crews)}; they are not free together for {duration} {period}"
    fits &= occupancy.asset_is_free(task, openings)
    if not fits.any():
        asset = model.plan.asset_title(task.job.asset)
        return f"{asset} is not free for {duration} {period}: production has it to itself"
    if obstacle := _why_unsettled(occupancy, task, openings.where(fits), period):
        return obstacle
    if not task.must_be_placed and not (fits & occupancy.keeps_loading(task, openings)).any():
        names = wording.listed([need.crew for need in task.job.needs])
        own = (model.crews[crew].shifts[0].row.loading_percent for crew, _ in task.needs)
        percent = min(each or model.plan.settings.loading_percent for each in own)
        return f"would load {names} beyond {percent:g}%"
    return ""


def _why_unsettled(occupancy: Occupancy, task: Task, openings: Openings, period: str) -> str:
    """For openings with room by the counts: whether names or set-ups rule them all out."""
    if occupancy.is_counted:
        return ""
    starts = openings.starts
    if occupancy.model.has_setup_work and task.setups:
        starts = starts[occupancy.stretches.may_hold(task, openings)]
    if occupancy.first_workable(task, starts) is not None:
        return ""
    with occupancy.journal.trial():
        occupancy.move_all(
            [(task, int((starts if len(starts) else openings.starts)[0]))], may_push=False
        )
        return why_no_setup(occupancy, task, period) or why_nobody_stays(occupancy, task, period)
