"""A job in a few lines, for its tooltip."""

from wrenchtime.core import wording
from wrenchtime.core.plan.dates import short_moment
from wrenchtime.core.scheduling.model import Task
from wrenchtime.core.scheduling.outcome import Outcome
from wrenchtime.core.scheduling.rules import when


def job_card(outcome: Outcome, task: Task) -> list[str]:
    job, occupancy = task.job, outcome.occupancy
    plan = outcome.model.plan
    location = plan.asset_named[job.asset].location if job.asset in plan.asset_named else ""
    facts = [
        plan.asset_title(job.asset),
        location,
        job.type or "",
        f"priority {task.rank}",
        "pinned" * bool(job.pinned_start),
    ]
    crews = wording.listed([wording.people(need.people, need.crew) for need in job.needs])
    start, end = (when(occupancy, occupancy.time_of(task.index, at)) for at in (False, True))
    duration = wording.hours(job.hours_left) + " (assumed)" * job.has_assumed_duration
    dates = (
        ("Release", job.release),
        ("Due", job.due),
        ("Deadline", job.deadline),
        ("Listed", job.listed_start),
    )
    return [
        f"{job.name}  {job.description}",
        " · ".join(filter(None, facts)),
        f"{start} to {end}",
        f"{duration}{', ' if crews else ''}{crews}",
        " · ".join(f"{title} {short_moment(moment)}" for title, moment in dates if moment),
        f"Set-up: {job.setup}" if job.setup else "",
        f"After {wording.listed([str(link) for link in job.after])}" if job.after else "",
        f"Late: {outcome.reason(job.name)}" if outcome.is_late(task) else "",
        *(f"✖ It {breach.text}" for breach in outcome.breaches if breach.job == job.name),
    ]
