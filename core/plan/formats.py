"""Which Format a plan needs, so that no older release will misread it."""

from collections.abc import Sequence
from typing import Any

from wrenchtime.core.plan.columns import Column, Sheet
from wrenchtime.core.plan.plan import JOBS, SHEETS, Plan
from wrenchtime.core.plan.spans import Span, Time, WorkingLag
from wrenchtime.core.plan.value_kinds import Hours


def spans_in(sheet: Sheet, records: Sequence[Any]) -> list[tuple[int, str, str]]:
    """Each Span's position, field and text. Comparing records sees only its number."""
    kinds = {c.field: c.kind.time for c in sheet.columns if isinstance(c.kind, Hours)}
    found = [
        (index, field, value.text)
        for field in kinds
        if kinds[field] != Time.WORKING
        for index, record in enumerate(records)
        if isinstance(value := getattr(record, field), Span)
    ]
    links = ((n, link) for n, job in enumerate(records) if sheet is JOBS for link in job.after)
    return found + [(n, "after", str(x)) for n, x in links if isinstance(x.lag_hours, Span)]


def is_same_as_typed(plan: Plan, other: Plan) -> bool:
    return plan == other and all(
        spans_in(sheet, plan.records(sheet)) == spans_in(sheet, other.records(sheet))
        for sheet in SHEETS
    )


def _is_filled(column: Column, records: Sequence[Any]) -> bool:
    return any(getattr(each, column.field) or column.field in each.bad for each in records)


def format_for(plan: Plan) -> int:
    least = 2 if plan.settings.whole_days else 1
    if plan.readings or any(spans_in(sheet, plan.records(sheet)) for sheet in SHEETS):
        least = 3
    if any(isinstance(link.lag_hours, WorkingLag) for job in plan.jobs for link in job.after):
        least = 7
    if not plan.routines:  # With nothing to price, an older release cannot misread this.
        plan = plan.with_settings(cost_holds=None)
    for sheet in SHEETS:
        least = max(least, sheet.since) if plan.records(sheet) else least
        for column in sheet.columns:
            if column.since > least and _is_filled(column, plan.records(sheet)):
                least = column.since
    # From 3 on, a Format says only what the plan uses today.
    return least if plan.settings.format >= 3 else max(least, plan.settings.format)
