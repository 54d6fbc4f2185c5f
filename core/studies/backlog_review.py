"""Where the week stands: the backlog in crew-weeks, what has moved, and compliance."""

import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta

from wrenchtime.core import wording
from wrenchtime.core.methods.weekly.baseline import moves_as_data, moves_between
from wrenchtime.core.methods.weekly.compliance import (
    Compliance,
    CrewBacklog,
    backlog,
    preventive_compliance,
    schedule_compliance,
)
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.week_records import PastWeek
from wrenchtime.core.progress import Progress
from wrenchtime.core.studies.common.schedule_tables import moves_table
from wrenchtime.core.studies.common.study import (
    Chart,
    Dates,
    Finding,
    NoQuestion,
    Series,
    Study,
    Table,
    bars,
)


def _trend(weeks: Sequence[PastWeek]) -> Table:
    """Each week is plotted at its start."""
    dated = sorted(((week.start, week) for week in weeks if week.start), key=lambda pair: pair[0])
    origin, weeks = dated[0][0], [week for _, week in dated]
    dates, places = (
        Dates(origin, 168),
        [(start - origin) / timedelta(weeks=1) for start, _ in dated],
    )
    shares = {
        "Schedule": [Compliance(week.kept, week.promised) for week in weeks],
        "Preventive": [Compliance(week.pms_on_time, week.pms_due) for week in weeks],
    }
    percents = {
        title: [math.nan if each.share is None else 100 * each.share for each in values]
        for title, values in shares.items()
    }
    work = {"Ready": [w.ready_work for w in weeks], "Waiting": [w.waiting_work for w in weeks]}
    pictures = [
        Chart(
            title,
            "",
            unit,
            [Series(name, places, y, "marked") for name, y in each.items()],
            dates=dates,
        )
        for title, unit, each in (
            ("Compliance", "%", percents),
            ("Backlog as each week ended", "Hours of work", work),
        )
    ]
    headers = "Week from", "Schedule compliance", "Preventive compliance", "Break-ins", "Open jobs"
    rows = [
        [
            f"{start.day} {start:%b %Y}",
            *(str(each[place]) for each in shares.values()),
            f"{week.break_ins:,}",
            f"{week.open_jobs:,}",
            *map(wording.hours, (week.ready_work, week.waiting_work)),
            "" if week.crew_weeks is None else f"{week.crew_weeks:.1f}",
        ]
        for place, (start, week) in enumerate(dated)
    ]
    return Table(
        "Trend", (*headers, "Ready", "Waiting", "Crew-weeks"), rows[::-1], lambda _: pictures
    )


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
    tables[0] = replace(tables[0], pictures_of=lambda _: [chart])
    if plan.past_weeks:  # One week is no trend, so the backlog stays in front.
        tables.insert(len(tables) * (len(plan.past_weeks) < 2), _trend(plan.past_weeks))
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
            "past_weeks": [
                {each.field: getattr(week, each.field) for each in week.columns()}
                for week in plan.past_weeks
            ],
        },
        tables,
        tables[0].pictures_of(0) if tables[0].pictures_of else [],
        []
        if plan.baseline
        else ["Freeze a baseline to measure schedule compliance and list moves."],
    )


REVIEW = Study(
    "Shows each crew's backlog in weeks, what has moved since the baseline, and what was done.",
    _review,
    is_instant=True,
)
