"""S-curve: planned against earned hours, and when the rest will be done."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta

from wrenchtime.core import wording
from wrenchtime.core.methods.earned_hours import EarnedHours, Standing
from wrenchtime.core.methods.estimates import Estimate, percent, percentile_of
from wrenchtime.core.methods.job_earnings import (
    Earning,
    Earnings,
    PlannedBy,
    planned_dates,
    usual_source,
)
from wrenchtime.core.methods.work_to_go import schedule_from_now
from wrenchtime.core.plan.columns import Record, column
from wrenchtime.core.plan.dates import short_moment
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.records import Status
from wrenchtime.core.plan.value_kinds import Choice
from wrenchtime.core.progress import Progress
from wrenchtime.core.scheduling.outcome import Outcome
from wrenchtime.core.studies.common.earned_tables import EarnedTables, figures_of
from wrenchtime.core.studies.common.finishes import booked_or_by_priority, in_days
from wrenchtime.core.studies.common.question_columns import plays_column, seed_column, spread_column
from wrenchtime.core.studies.common.study import Finding, Mark, Study

_PERCENTILES = {"P50": 0.5, "P80": 0.8}
_SOURCES = {
    PlannedBy.BASELINE: "Planned hours follow the frozen baseline.",
    PlannedBy.LISTED: "Planned hours follow the list's own dates.",
    PlannedBy.SCHEDULE: "Planned hours follow the schedule, so rescheduling hides a slip.",
}
_LACKING = {
    PlannedBy.BASELINE: "There is no baseline yet. Schedule, and choose Week, Freeze baseline.",
    PlannedBy.LISTED: "No job has a Listed start.",
}

_JOBS_TO_TELL_AN_OUTSIZE = 30


@dataclass(frozen=True)
class SCurveQuestion(Record):
    against: PlannedBy | None = column(
        "Against",
        Choice(PlannedBy),
        "Whose dates are the plan. Blank is the baseline, else the list's, else the schedule's.",
    )
    spread: float = spread_column(20)
    plays: int = plays_column(1000)
    seed: int = seed_column()


def _likely_finishes(
    forecast: Outcome, question: SCurveQuestion, progress: Progress
) -> dict[str, Estimate]:
    from wrenchtime.core.methods.simulation.monte_carlo import MonteCarlo
    from wrenchtime.core.methods.simulation.play_batches import played_finishes

    if not forecast.occupancy.placed():
        return {}
    simulation = MonteCarlo(forecast, question.spread / 100)
    finishes = played_finishes(simulation, question.plays, question.seed, progress)
    return {name: percentile_of(finishes, share) for name, share in _PERCENTILES.items()}


def _standing_in_words(now: datetime, standing: Standing) -> str:
    if not (standing.planned or standing.earned):
        return f"At {short_moment(now)} none of {wording.hours(standing.total)} is due or done."
    gap = round(abs(standing.ahead), 1)
    side = f"{wording.hours(gap)} of work {'ahead' if standing.ahead > 0 else 'behind'}"
    return (
        f"At {short_moment(now)}, {percent(standing.share(standing.earned))} complete against "
        f"{percent(standing.share(standing.planned))} planned: {side if gap else 'on plan'}"
        + ("." if standing.spi is None else f", SPI {standing.spi:.2f}.")
    )


def _against(finish: float, planned: float | None) -> str:
    if planned is None:
        return ""
    gap = round(finish - planned, 2)
    return f", {in_days(abs(gap))} {'late' if gap > 0 else 'early'}" if gap else ", as planned"


def _changes_in_words(earnings: Earnings, standing: Standing) -> Iterator[str]:
    added = sum(not each.planned for each in earnings.jobs)
    cancelled = sum(each.is_cancelled for each in earnings.jobs)
    if added:
        whole = (standing.earned + standing.earned_on_added) / (
            standing.total + standing.added or 1
        )
        yield (
            f"Added: {wording.counted(added, 'job')}, {wording.hours(standing.added)}, in the "
            f"forecast but not in SPI. With that, {percent(whole)} is complete."
        )
    if cancelled:
        hours = wording.hours(standing.cancelled)
        yield f"Cancelled: {wording.counted(cancelled, 'job')}, {hours}, taken off the plan."
    if gone := [name for name in earnings.dates if name not in earnings.plan.job_named]:
        yield f"Planned but no longer in Jobs, so not counted: {wording.listed(gone)}."


def _misses_a_date(earnings: Earnings, each: Earning) -> bool:
    job, time_of = each.job, earnings.clock.time_of
    pin = None if job.is_under_way else job.pinned_start
    step_hours = earnings.forecast.model.horizon.step_hours
    return any(
        (job.deadline and end > time_of(job.deadline))
        or (pin and start >= time_of(pin) + step_hours)
        for start, end, _ in each.forecast
    )


def _doubts(booked: Outcome, earnings: Earnings, standing: Standing) -> Iterator[str]:
    jobs = earnings.jobs
    if stuck := [each.job.name for each in jobs if not (each.job.is_closed or each.forecast)]:
        yield (
            f"The forecast lacks {wording.hours(standing.not_forecast)} that is Waiting or cannot "
            f"be scheduled: {wording.listed(stuck)}."
        )
    if names := booked.unreported:
        yield (
            f"Booked before Now and not reported, so taken as not started: {wording.listed(names)}."
            " See Week, Progress to now."
        )
    if missed := [each.job.name for each in jobs if _misses_a_date(earnings, each)]:
        yield f"Forecast to miss a Deadline or a pin: {wording.listed(missed)}."
    done = (each.job for each in jobs if each.job.status == Status.DONE)
    if blank := [job.name for job in done if job.duration_hours is None]:
        yield f"Done with no Duration, so earning nothing: {wording.listed(blank)}."


def _outsized(plan: Plan) -> Iterator[str]:
    """A slip of the keyboard in one Duration would otherwise pass for progress."""
    hours = {
        job.name: (job.duration_hours or 0) * (sum(need.people for need in job.needs) or 1)
        for job in plan.jobs
        if not (job.is_overhead or job.status == Status.CANCELLED)
    }
    largest, total = max(hours, key=hours.__getitem__, default=""), sum(hours.values())
    if len(hours) >= _JOBS_TO_TELL_AN_OUTSIZE and hours[largest] > total / 4:
        yield f"{largest} alone is {hours[largest] / total:.0%} of the hours. Check its Duration."


def _assumptions(forecast: Outcome, spread: float) -> str:
    jobs = [task.job for task in forecast.occupancy.placed() if task.length]
    blank = sum(job.duration_sd_hours is None for job in jobs)
    varying = f"an SD of {spread:g}% for {wording.counted(blank, 'job')} with no Duration SD"
    return (
        "The forecast keeps the booked order of work; Schedule may do better. P50 and P80 assume "
        f"{varying if blank else 'each Duration SD'}, and that no job starts early."
    )


def _s_curve(plan: Plan, question: SCurveQuestion, progress: Progress) -> Finding:
    source = question.against or usual_source(plan)
    if source in _LACKING and not planned_dates(plan, source):
        raise PlanError(_LACKING[source])
    booked, notes = booked_or_by_priority(plan, progress)
    if booked.by_rule:
        plan = booked.plan
    forecast = schedule_from_now(booked, progress.part(0, 0.1, "Scheduling what is left"))
    earnings = Earnings(plan, source, forecast)
    if not earnings.jobs:
        raise PlanError("There is no work to follow yet. Import or enter jobs, and Schedule.")
    hours = EarnedHours(earnings)
    likely = _likely_finishes(forecast, question, progress.part(0.1, 1, "Playing the schedule"))
    standing = hours.whole.standing
    planned = max((p.end for e in earnings.jobs for p in e.planned), default=None)
    finishes = {name: each.value for name, each in likely.items()}

    dated = earnings.forecast.model.horizon.text

    def moment(time: float) -> datetime:
        return forecast.model.horizon.start + timedelta(minutes=round(60 * time))

    if likely:
        finish = forecast.finish_hours
        finishes = {"Forecast": finish} | finishes
        each = ", ".join(f"{name} {dated(moment(finishes[name]))}" for name in likely)
        outlook = f"Forecast finish {dated(moment(finish))}{_against(finish, planned)}; {each}."
    elif all(each.job.is_closed for each in earnings.jobs):
        finish = max((piece.end for e in earnings.jobs for piece in e.earned), default=0)
        outlook = f"The work ended {dated(moment(finish))}{_against(finish, planned)}."
    else:
        finish, outlook = None, "None of what is left can be scheduled."
    tables = EarnedTables(earnings, hours, [Mark(*each) for each in finishes.items()])
    basis = _SOURCES[source] + " No baseline is frozen." * (not plan.baseline)
    notes += [
        *_outsized(plan),
        *_doubts(booked, earnings, standing),
        " ".join([basis, *_changes_in_words(earnings, standing)]),
        *[_assumptions(forecast, question.spread)] * bool(likely),
    ]
    earned = hours.whole.earned + hours.whole.earned_on_added
    return Finding(
        f"{_standing_in_words(earnings.now, standing)} {outlook}",
        {
            "now": earnings.now,
            "against": source.value,
            **figures_of(standing),
            "planned_finish": None if planned is None else moment(planned),
            "finish": None if finish is None else moment(finish),
            **{n.lower(): moment(finishes[n]) if likely else None for n in _PERCENTILES},
            "finish_hours": {name.lower(): each.as_data() for name, each in likely.items()},
            "crews": [{"crew": name, **figures_of(c.standing)} for name, c in tables.crews],
            "added": [each.job.name for each in earnings.jobs if not each.planned],
            "cancelled": [each.job.name for each in earnings.jobs if each.is_cancelled],
            "curve": [
                {
                    "time": moment(time),
                    "planned": round(hours.whole.planned[n], 2),
                    "earned": round(hours.whole.earned[n], 2) if n <= hours.now else None,
                    "forecast": round(earned[n] + hours.whole.forecast[n], 2)
                    if n >= hours.now
                    else None,
                }
                for n, time in enumerate(hours.times)
            ],
        },
        [tables.by_crew(), tables.behind(), tables.changes()],
        notes=notes,
    )


S_CURVE = Study(
    "Sets the hours earned so far against the hours planned, and forecasts the finish from the "
    "progress reported.",
    _s_curve,
    SCurveQuestion,
    is_instant=True,
)
