"""What every report starts from, whatever its form."""

from dataclasses import replace
from datetime import timedelta

from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.scheduling.outcome import Outcome, assess, require_schedule, rule_outcome
from wrenchtime.core.views.job_columns import JobColumns


def columns_to_report(plan: Plan) -> JobColumns:
    outcome = require_schedule(assess(plan), "report")
    return JobColumns(replace(outcome, by_rule=rule_outcome(outcome.model)))


def title_of(outcome: Outcome) -> str:
    horizon, plant = outcome.model.horizon, outcome.model.plan.settings.plant
    last = horizon.end - timedelta(minutes=1)
    return f"{plant or 'Maintenance'}, {horizon.start:%Y-%m-%d} to {last:%Y-%m-%d}"
