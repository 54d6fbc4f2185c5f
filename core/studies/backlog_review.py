"""Where the week stands: the backlog in crew-weeks, what has moved, and compliance."""

from wrenchtime.core import wording
from wrenchtime.core.methods.weekly.baseline import moves_as_data, moves_between
from wrenchtime.core.methods.weekly.compliance import (
    CrewBacklog,
    backlog,
    preventive_compliance,
    schedule_compliance,
)
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.progress import Progress
from wrenchtime.core.studies.common.schedule_tables import moves_table
from wrenchtime.core.studies.common.study import Finding, NoQuestion, Study, Table, bars


def _review(plan: Plan, _: NoQuestion, __: Progress) -> Finding:
    crews = backlog(plan)
    kept, preventive = schedule_compliance(plan), preventive_compliance(plan)
    moves = moves_between(plan, plan.baseline, plan.schedule) if plan.baseline else []

    def weeks(row: CrewBacklog, hours: float) -> str:
        return "no regular hours" if row.weeks(hours) is None else f"{row.weeks(hours):.1f}"

    rows = [
        [
            row.crew,
            *map(wording.hours, (row.ready_hours, row.waiting_hours, row.hours_a_week)),
            weeks(row, row.ready_hours),
            weeks(row, row.ready_hours + row.waiting_hours),
        ]
        for row in crews
    ]
    tables = [
        Table(
            "Backlog",
            ("Crew", "Ready", "Waiting", "A week holds", "Weeks ready", "Weeks in all"),
            rows,
        )
    ]
    if plan.baseline:
        tables.append(moves_table(plan, moves, "Changed since the baseline"))
    chart = bars(
        "Backlog by crew",
        "Crew-weeks",
        [row.crew for row in crews],
        {
            "Ready": [row.weeks(row.ready_hours) or 0 for row in crews],
            "Waiting": [row.weeks(row.waiting_hours) or 0 for row in crews],
        },
    )
    return Finding(
        f"{wording.hours(sum(row.ready_hours for row in crews))} of work is ready. "
        f"Schedule compliance: {kept}. Preventive compliance: {preventive}.",
        {
            "backlog": [
                row._asdict() | {"crew_weeks": row.weeks(row.ready_hours)} for row in crews
            ],
            "schedule_compliance": kept.share,
            "preventive_compliance": preventive.share,
            **moves_as_data(moves),
        },
        tables,
        [chart],
        []
        if plan.baseline
        else ["Freeze a baseline to measure schedule compliance and list moves."],
    )


REVIEW = Study(
    "Shows each crew's backlog in weeks, what has moved since the baseline, and what was done.",
    _review,
    is_instant=True,
)
