"""What the studies of a shutdown's finish share."""

from collections.abc import Iterator

from wrenchtime.core import wording
from wrenchtime.core.plan.plan import SETTINGS, Plan
from wrenchtime.core.plan.problems import PlanError, problem_at
from wrenchtime.core.plan.records import Objective
from wrenchtime.core.progress import Progress
from wrenchtime.core.scheduling.outcome import Outcome, assess, require_schedule
from wrenchtime.core.scheduling.scheduler import schedule
from wrenchtime.core.scheduling.search.compilation import wait_until_compiled


def booked_or_by_priority(plan: Plan, progress: Progress) -> tuple[Outcome, list[str]]:
    """The plan's own schedule or, with none yet, the priority rule's and a note that says so."""
    if any(row.start for row in plan.schedule):
        return assess(plan), []
    outcome = schedule(plan, method="priority", progress=progress)
    note = "This is by priority number, as there is no schedule yet. Schedule first."
    return outcome, [note] * bool(outcome.model.tasks)


def schedule_to_read(plan: Plan, progress: Progress) -> tuple[Outcome, list[str]]:
    """The same, for a study that needs some job scheduled; and what to bear in mind about it."""
    outcome, notes = booked_or_by_priority(plan, progress)
    return require_schedule(outcome, "read"), [*notes, *_flaws(outcome)]


def _flaws(outcome: Outcome) -> Iterator[str]:
    if outcome.left_out:
        yield f"Not scheduled, and so not counted: {wording.listed(outcome.left_out)}."
    if broken := list(dict.fromkeys(b.job for b in outcome.breaches if not b.is_excused)):
        yield f"These break a rule, so the finish may not hold: {wording.listed(broken)}."


def in_days(hours: float) -> str:
    """Clock time, such as 9 h or 2 days 5 h."""
    if hours < 48:
        return wording.hours(hours)
    days, rest = divmod(round(hours), 24)
    return f"{days:,} days" + f" {rest} h" * bool(rest)


def shutdown_to_shorten(plan: Plan, progress: Progress) -> tuple[Outcome, list[str]]:
    """The schedule to read, mended where it breaks a rule, and with the search ready."""
    if plan.settings.objective != Objective.FINISH:
        why = "must be finish for this study, as it is in a shutdown"
        raise PlanError([problem_at(plan, SETTINGS, 0, "objective", why)])
    if not any(job.needs for job in plan.jobs if job.is_to_be_scheduled and not job.is_overhead):
        raise PlanError("No job needs a crew, so people make no difference. Fill in Needs in Jobs.")
    outcome, notes = schedule_to_read(plan, progress)
    if outcome.breaches or outcome.left_out:
        outcome = schedule(outcome.plan, iterations=0, progress=progress.part(0, 0, "Mending"))
        notes = list(_flaws(require_schedule(outcome, "read")))
    wait_until_compiled(progress)
    progress.check(0, "")
    return outcome, notes
