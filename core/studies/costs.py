"""Costs: where the total comes from, for the command line."""

from dataclasses import dataclass

from wrenchtime.core import wording
from wrenchtime.core.plan.columns import Record, column
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.value_kinds import Choice
from wrenchtime.core.progress import Progress
from wrenchtime.core.scheduling.explanations.cost_shares import Grouping, grouped, shares, total_of
from wrenchtime.core.scheduling.outcome import assess
from wrenchtime.core.studies.common.study import Finding, Study, Table


@dataclass(frozen=True)
class CostQuestion(Record):
    by: Grouping = column("By", Choice(Grouping), "What to add the cost up by.", Grouping.PART)


def _costs(plan: Plan, question: CostQuestion, _: Progress) -> Finding:
    outcome = assess(plan)
    totals = {
        name: total_of(each)
        for name, each in grouped(shares(outcome.occupancy), question.by).items()
    }
    ranked = sorted(totals.items(), key=lambda item: -item[1])
    noun = outcome.model.total_noun
    total = f"{noun}s {wording.money(outcome.total)}."
    title = plan.asset_title if question.by == Grouping.ASSET else str
    return Finding(
        f"The schedule {total}"
        if outcome.occupancy.placed()
        else f"Nothing is scheduled yet. Leaving it all out {total}",
        {
            "total": round(outcome.total, 2),
            "costs": {name: round(cost, 2) for name, cost in ranked},
        },
        [
            Table(
                "Costs",
                (question.by.title(), noun.title()),
                [[title(n), wording.money(c)] for n, c in ranked],
            )
        ],
    )


COSTS = Study(
    "Breaks the schedule's cost down.",
    _costs,
    CostQuestion,
    prices_jobs=True,
)
