"""Crew organisation: one crew or two, a contractor, or interrupting planned work."""

import math
from dataclasses import dataclass

import numpy as np

from wrenchtime.core import wording
from wrenchtime.core.methods.estimates import Values, mean_of
from wrenchtime.core.methods.queues.breakdown_queue import free_waiting, queues_of
from wrenchtime.core.methods.simulation.crew_weeks import BATCHES, Week, draw_weeks, work_weeks
from wrenchtime.core.plan.columns import Record, column
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.spans import Time
from wrenchtime.core.plan.value_kinds import Hours, Number, Reference
from wrenchtime.core.progress import Progress
from wrenchtime.core.studies.common.study import Finding, Study, Table, bars

ONE_CREW = "One crew"


@dataclass(frozen=True)
class OrganisationQuestion(Record):
    crew: str = column("Crew", Reference("Crews"), "Blank is the first with breakdowns.", "")
    contractor_rate: float | None = column(
        "Contractor's rate/h", Number(), "Blank is 1.5 times Rate/h."
    )
    restart_hours: float = column(
        "Lost on an interruption (h)",
        Hours(Time.WORKING),
        "To put down a job and take it up again.",
        0.5,
    )


def _organise(plan: Plan, question: OrganisationQuestion, progress: Progress) -> Finding:
    queue = queues_of(plan, question.crew)[0]
    size, length, wage = queue.size, queue.duty_hours, queue.wage()
    if size < queue.fewest:
        raise PlanError(
            f"{queue.crew} cannot keep up with its breakdowns alone: that takes {queue.fewest} "
            "people."
        )
    weeks = draw_weeks(plan, queue)

    def costs(part: list[Week], people: int, restart: float | None = None) -> Values:
        """[week, (waiting, undone, wages)]"""
        progress.check(0.5, "Simulating")
        return np.column_stack(
            [work_weeks(part, length, people, restart), np.full(len(part), people * wage * length)]
        )

    def cheapest(tried: dict[str, Values]) -> dict[str, Values]:
        return dict(sorted(tried.items(), key=lambda each: each[1].sum())[:1])

    in_house: list[Week] = [
        ([p for p in pieces if not p.is_preventive], broken) for pieces, broken in weeks
    ]
    contracted = np.array([sum(p.hours for p in pieces if p.is_preventive) for pieces, _ in weeks])
    bill = np.outer(
        contracted * (1.5 * wage if question.contractor_rate is None else question.contractor_rate),
        [0, 0, 1],
    )
    freed = math.ceil(contracted.mean() / length)
    apart = [
        n
        for n in {queue.fewest, queue.best_size() - 1, queue.best_size()}
        if queue.fewest <= n < size
    ]
    options = {
        ONE_CREW: costs(weeks, size),
        "Interrupt planned work": costs(weeks, size, question.restart_hours),
        **cheapest(
            {
                f"Split: {n} on breakdowns": costs([([], b) for _, b in weeks], n)
                + costs([(p, []) for p, _ in weeks], size - n)
                for n in apart
            }
        ),
        **cheapest(
            {
                f"Contract out preventive, keep {n}": costs(in_house, n) + bill
                for n in {max(queue.fewest, size - cut) for cut in (freed, max(freed - 1, 0))}
            }
        ),
    }
    # Neighbouring weeks share a queue, so the confidence interval is over batches of them.
    totals = {
        name: each.sum(axis=1).reshape(BATCHES, -1).mean(axis=1) for name, each in options.items()
    }
    results = sorted(
        ((name, mean_of(each), mean_of(each - totals[ONE_CREW])) for name, each in totals.items()),
        key=lambda r: r[1].value,
    )
    parts = {
        name: [mean_of(column.reshape(BATCHES, -1).mean(axis=1)) for column in each.T]
        for name, each in options.items()
    }
    best, _, change = results[0]
    titles = ("Breakdowns waiting", "Planned work undone", "Wages and contractor")
    rows = [
        [name, *(each.shown(wording.money) for each in (*parts[name], total, against))]
        for name, total, against in results
    ]
    return Finding(
        f"Best for {queue.crew} is “{best}”: {change.shown(wording.money)} a week against one crew."
        if change.high < 0
        else f"For {queue.crew}, nothing is clearly better than one crew that takes breakdowns "
        "first.",
        {
            "crew": queue.crew,
            "options": [
                {"option": n, "cost_per_week": t.as_data(), "against_one_crew": a.as_data()}
                for n, t, a in results
            ],
        },
        [Table("Cost a week", ("", *titles, "Total", "Against one crew"), rows)],
        [
            bars(
                "Cost a week",
                "",
                [r[0] for r in results],
                {title: [parts[r[0]][p].value for r in results] for p, title in enumerate(titles)},
            )
        ],
        [
            *free_waiting(queue),
            "± is a 95% confidence interval. Planned work undone is priced at its deferral cost.",
            *["The crew is too small to split."] * (not apart),
        ],
    )


ORGANISATION = Study(
    "Simulates ways to share a crew between breakdowns and this plan's jobs. It reads "
    "Breakdowns and Rate/h.",
    _organise,
    OrganisationQuestion,
)
