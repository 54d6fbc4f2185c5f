"""What the studies of a shutdown's finish share."""

from wrenchtime.core import wording
from wrenchtime.core.plan.plan import SETTINGS, Plan
from wrenchtime.core.plan.problems import PlanError, problem_at
from wrenchtime.core.plan.records import Objective
from wrenchtime.core.progress import Progress
from wrenchtime.core.scheduling.outcome import Outcome, assess, require_schedule
from wrenchtime.core.scheduling.scheduler import schedule
from wrenchtime.core.scheduling.search.compilation import wait_until_compiled


def schedule_to_read(plan: Plan, progress: Progress) -> tuple[Outcome, list[str]]:
    """The plan's own or, with none yet, the priority rule's; and what to bear in mind about it."""
    notes = []
    if any(row.start for row in plan.schedule):
        outcome = assess(plan)
    else:
        outcome = schedule(plan, method="priority", progress=progress)
        notes.append("This is by priority number, as there is no schedule yet. Schedule first.")
    require_schedule(outcome, "read")
    if outcome.left_out:
        notes.append(f"Not scheduled, and so not counted: {wording.listed(outcome.left_out)}.")
    if broken := list(dict.fromkeys(b.job for b in outcome.breaches if not b.is_excused)):
        notes.append(f"These break a rule, so the finish may not hold: {wording.listed(broken)}.")
    return outcome, notes


def in_days(hours: float) -> str:
    """Clock time, such as 9 h or 2 days 5 h."""
    if hours < 48:
        return wording.hours(hours)
    days, rest = divmod(round(hours), 24)
    return f"{days:,} days" + f" {rest} h" * bool(rest)


def shutdown_to_shorten(plan: Plan, progress: Progress) -> tuple[Outcome, list[str]]:
    """The same, mended where it breaks a rule, and with the search ready."""
    if plan.settings.objective != Objective.FINISH:
        why = "must be finish for this study, as it is in a shutdown"
        raise PlanError([problem_at(plan, SETTINGS, 0, "objective", why)])
    if not any(job.needs for job in plan.jobs if job.is_to_be_scheduled and not job.is_overhead):
        raise PlanError("No job needs a crew, so people make no difference. Fill in Needs in Jobs.")
    outcome, notes = schedule_to_read(plan, progress)
    if outcome.breaches or outcome.left_out:
        mended = schedule(outcome.plan, iterations=0, progress=progress.part(0, 0, "Mending"))
        outcome, notes = schedule_to_read(mended.plan, progress)
    wait_until_compiled(progress)
    progress.check(0, "")
    return assess(outcome.plan), notes
