"""Jobs and loads in a few words, for tooltips and headings."""

from datetime import datetime, timedelta

from wrenchtime.core import wording
from wrenchtime.core.plan.dates import short_day, short_moment
from wrenchtime.core.plan.plan import JOBS
from wrenchtime.core.plan.records import Objective
from wrenchtime.core.plan.value_kinds import Until
from wrenchtime.core.scheduling.model.step_model import PastTask, Task
from wrenchtime.core.scheduling.outcome import Outcome
from wrenchtime.core.scheduling.rules.breaches import when
from wrenchtime.core.views.crew_days import CrewDays, DayLoad, Stint


def _day_or_moment(moment: datetime, is_through_day: bool) -> str:
    if is_through_day and Until.as_whole_day(moment) != moment:
        return short_day(moment - timedelta(minutes=1))
    return short_moment(moment)


def setup_work_card(days: CrewDays, task: Task) -> list[str]:
    start, end = (when(days.outcome.occupancy, step) for step in days.outcome.occupancy.span(task))
    crews = wording.listed([wording.people(need.people, need.crew) for need in task.job.needs])
    return [
        task.job.description,
        f"{start} to {end}",
        f"{wording.hours(task.job.hours_left)}{', ' if crews else ''}{crews}",
        wording.listed(days.people_on(task), 8),
        days.setup_work.purpose(task),
        "It follows its jobs: move them to move it.",
    ]


def job_card(days: CrewDays, task: Task) -> list[str]:
    if task in days.setup_work.original:
        return setup_work_card(days, task)
    outcome = days.outcome
    job, occupancy = task.job, outcome.occupancy
    people = [f"{name}{' (assigned)' * (name in job.assigned)}" for name in days.people_on(task)]
    plan, is_past = outcome.model.plan, isinstance(task, PastTask)
    location = plan.asset_named[job.asset].location if job.asset in plan.asset_named else ""
    facts = [
        plan.asset_title(job.asset),
        location,
        job.type or "",
        f"priority {task.rank}",
        "pinned" * bool(job.pinned_start),
    ]
    crews = wording.listed([wording.people(need.people, need.crew) for need in job.needs])
    start, end = (when(occupancy, step) for step in occupancy.span(task))
    baseline = next((row.start for row in plan.baseline if row.job == job.name), None)
    duration = wording.hours(job.hours_left) + " (assumed)" * job.has_assumed_duration
    links = [JOBS.column("after").text(str(link)) for link in job.after]
    dates = (
        ("Release", job.release, False),
        ("Due", job.due, plan.settings.whole_days),
        ("Deadline", job.deadline, plan.settings.whole_days),
        ("Listed", job.listed_start, False),
        ("Baseline", baseline, False),
    )
    return [
        f"{job.name}  {job.description}",
        " · ".join(filter(None, facts)),
        f"{'Worked ' * is_past}{start} to {end}",
        "Overdue to start: booked before Now, and not reported" * task.is_unreported,
        f"{duration}{', ' if crews else ''}{crews}",
        wording.listed(people, 8),
        " · ".join(f"{title} {_day_or_moment(at, through)}" for title, at, through in dates if at),
        f"Set-up: {job.setup}" if job.setup else "",
        f"After {wording.listed(links)}" if job.after else "",
        _float_line(outcome, task),
        f"Late: {outcome.reason(job.name)}" if outcome.is_late(task) and not is_past else "",
        *(f"✖ It {breach.text}" for breach in outcome.breaches if breach.job == job.name),
    ]


def _float_line(outcome: Outcome, task: Task) -> str:
    if task.job.is_overhead:
        return "It spans the other jobs, and holds none up"
    if outcome.model.plan.settings.objective != Objective.FINISH or not task.can_be_moved:
        return ""
    if place := outcome.chain_step.get(task.name):
        return f"Critical. It waited for: {outcome.chain[place - 1].waited_for}"
    return f"Float {wording.hours(outcome.floats.by_name.get(task.name, 0))}"


def _figure(hours: float) -> str:
    return f"{round(hours, 0 if hours >= 20 else 1):,.10g}"


def progress_sign(task: Task) -> str:
    is_under_way = task.in_progress and not isinstance(task, PastTask)
    return "▶ " if is_under_way else "⚠ " * task.is_unreported


def duration_text(hours: float) -> str:
    """45 min, 1:40 h or 1.5 h."""
    minutes = round(hours * 60)
    if 0 < minutes < 60:
        return f"{minutes} min"
    return f"{wording.clock(60 * minutes)} h" if minutes % 30 else wording.hours(minutes / 60)


def stint_hours(days: CrewDays, stint: Stint) -> str:
    """2 h, or 2 of 6 h ×3 for part of a job that three people do."""
    text = duration_text(days.hours_of(stint.task)) if stint.task.length else "◆"
    if stint.is_continued or stint.goes_on:
        part = duration_text(stint.hours)
        text = f"{part.removesuffix(' ' + text.split()[-1])} of {text}"
    return text + f" ×{stint.people}" * (stint.people > 1)


def hours_against(load: DayLoad) -> str:
    return f"{_figure(load.booked)}/{_figure(load.present)} h"


def load_in_words(load: DayLoad) -> str:
    parts = (
        f"{_figure(load.booked)} h booked of {_figure(load.present)} h present",
        f"{_figure(load.overtime)} h at extra cost" * bool(load.overtime),
        f"{_figure(load.overload)} h with nobody free" * bool(load.overload),
    )
    return ", ".join(filter(None, parts))
