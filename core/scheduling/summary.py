"""A schedule in a few sentences, beside the priority rule's."""

import math

from wrenchtime.core import wording
from wrenchtime.core.plan.dates import short_moment
from wrenchtime.core.plan.records import Objective
from wrenchtime.core.scheduling.outcome import Outcome, reaches


def summary_of(outcome: Outcome, rule: Outcome, bound: float | None = None) -> list[str]:
    """What is scheduled, then what that saves, then what the saving rests on."""
    model = outcome.model
    placed = len(model.tasks) - len(outcome.left_out)
    counts = f"{placed:,} of {wording.counted(len(model.tasks), 'job')} scheduled"
    if outcome.late:
        counts += f", {len(outcome.late):,} late"
    if outcome.required_left_out:
        counts += f", {len(outcome.required_left_out):,} required left out"
    lines = [f"{counts}.", _saving(outcome, rule)]
    if (more := len(rule.required_left_out) - len(outcome.required_left_out)) > 0:
        lines.append(f"The rule leaves out {wording.counted(more, 'more required job')}.")
    bound = outcome.bound if bound is None else bound
    if reaches(outcome.objective, bound):
        lines[1] += " Proven best."
    elif bound and bound >= 0.005 and outcome.objective > 0:
        gap = math.ceil(100 - 100 * bound / outcome.objective)
        shown = wording.money if model.plan.settings.objective == Objective.COST else wording.hours
        lines.append(f"Lower bound {shown(bound)}: nothing can be over {gap}% better.")
    if assumed := outcome.jobs_with_assumed_costs:
        lines.append(f"Costs are assumed from priorities for {wording.counted(assumed, 'job')}.")
    return lines


def _saving(outcome: Outcome, rule: Outcome) -> str:
    settings, horizon = outcome.model.plan.settings, outcome.model.horizon
    saved = rule.objective - outcome.objective
    if settings.objective == Objective.FINISH:
        end = short_moment(horizon.moment(outcome.finish_hours / horizon.step_hours))
        figure, change = (
            f"Finishes {end}",
            f"{wording.hours(abs(saved))} {'sooner' if saved > 0 else 'later'}",
        )
    else:
        share = f" ({abs(saved) / rule.objective:.0%})" if rule.objective else ""
        figure = f"Costs {wording.money(outcome.total)} {settings.currency}".rstrip()
        if settings.objective == Objective.IDLE:
            figure = f"Idle and delay come to {wording.hours(outcome.objective)}"
        change = f"{wording.money(abs(saved))}{share} {'less' if saved > 0 else 'more'}"
    if abs(saved) < 0.005:
        return f"{figure}, the same as by priority number."
    return f"{figure}: {change} than by priority number."
