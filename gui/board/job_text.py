"""A job in a few lines, for its tooltip."""

from datetime import datetime

from wrenchtime.core import wording
from wrenchtime.core.plan.dates import short_moment
from wrenchtime.core.plan.plan import JOBS
from wrenchtime.core.plan.value_kinds import Until
from wrenchtime.core.scheduling.model.step_model import Task
from wrenchtime.core.scheduling.outcome import Outcome
from wrenchtime.core.scheduling.rules.breaches import when


def _day_or_moment(moment: datetime, is_through_day: bool) -> str:
    if is_through_day and (day := Until.as_whole_day(moment)) != moment:
        return f"{day:%a %d %b}".replace(" 0", " ")
    return short_moment(moment)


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
    links = [JOBS.column("after").text(str(link)) for link in job.after]
    dates = (
        ("Release", job.release, False),
        ("Due", job.due, plan.settings.whole_days),
        ("Deadline", job.deadline, plan.settings.whole_days),
        ("Listed", job.listed_start, False),
    )
    return [
        f"{job.name}  {job.description}",
        " · ".join(filter(None, facts)),
        f"{start} to {end}",
        f"{duration}{', ' if crews else ''}{crews}",
        " · ".join(f"{title} {_day_or_moment(at, through)}" for title, at, through in dates if at),
        f"Set-up: {job.setup}" if job.setup else "",
        f"After {wording.listed(links)}" if job.after else "",
        f"Late: {outcome.reason(job.name)}" if outcome.is_late(task) else "",
        *(f"✖ It {breach.text}" for breach in outcome.breaches if breach.job == job.name),
    ]
