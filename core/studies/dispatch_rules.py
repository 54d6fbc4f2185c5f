"""Dispatch rules: each on the same simulated breakdowns."""

from dataclasses import dataclass

import numpy as np

from wrenchtime.core import wording
from wrenchtime.core.methods.estimates import Values, mean_of, percent, share_of
from wrenchtime.core.methods.queues.breakdown_queue import (
    Queue,
    best_of_all_orders,
    free_waiting,
    queues_of,
)
from wrenchtime.core.plan.columns import Record, column
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.value_kinds import Number, Reference
from wrenchtime.core.progress import Progress
from wrenchtime.core.studies.common.study import Finding, Study, Table, bars

_RUNS, _JOBS_A_RUN, _SETTLING = 40, 22_000, 2000
_SMALL_QUEUES, _SMALL_QUEUE = 400, 5
_MOST_BUSY, _MOST_SHARE_BUSY = 100, 0.98


@dataclass(frozen=True)
class RuleQuestion(Record):
    crew: str = column("Crew", Reference("Crews"), "Blank is the first with breakdowns.", "")
    people: int | None = column(
        "People",
        Number(least=1, most=10_000, whole=True),
        "On breakdowns. Blank is the crew, or its best share if it has planned work.",
    )
    cost_spread: float = column(
        "Costs vary by (%)", Number(most=100), "Evenly, either side of Waiting cost/h.", 100
    )


def _which_rule(plan: Plan, question: RuleQuestion, progress: Progress) -> Finding:
    from wrenchtime.core.methods.queues.priority_queue import RULES, play

    queue: Queue = queues_of(plan, question.crew)[0]
    people = question.people or (
        min(queue.best_size, queue.size) if queue.has_planned_work else queue.size
    )
    queue.require_to_keep_up(people)
    if queue.load > _MOST_BUSY:
        raise queue.refusal_of_load(f"keeps over {_MOST_BUSY} people busy, too many to simulate")
    # Any more would never be called on, and only slow the play.
    playing = min(people, 3 * queue.fewest + 20)
    rng, spread = np.random.default_rng(0), question.cost_spread / 100

    def draw(count: int) -> tuple[Values, Values, Values]:
        arrivals, hours, costs = queue.draw(rng, count)
        return arrivals, hours, costs * rng.uniform(1 - spread, 1 + spread, count)

    per_job = np.zeros((len(RULES), _RUNS))
    for run in range(_RUNS):
        arrivals, hours, costs = draw(_JOBS_A_RUN)
        for rule in range(len(RULES)):
            progress.check(run / _RUNS, "Simulating")
            per_job[rule, run] = (play(rule, playing, arrivals, hours, costs)[0] * costs)[
                _SETTLING:
            ].mean()
    hits, gang = np.zeros(len(RULES)), min(people, _SMALL_QUEUE - 2)
    for _ in range(_SMALL_QUEUES):
        _, hours, costs = draw(_SMALL_QUEUE)
        least = best_of_all_orders(gang, hours, costs)
        hits += [
            play(rule, gang, 0 * hours, hours, costs)[0] @ costs <= least * (1 + 1e-9)
            for rule in range(len(RULES))
        ]
    order = np.argsort(per_job.mean(axis=1), kind="stable").tolist()
    results = [
        (
            RULES[r],
            mean_of(per_job[r]),
            mean_of(per_job[r] - per_job[order[0]]),
            share_of(hits[r], _SMALL_QUEUES),
        )
        for r in order
    ]
    saved = mean_of(per_job[0] - per_job[order[0]])
    headers = (
        "Rule",
        "Waiting cost per job",
        "More than the best",
        f"Best of all orders of {_SMALL_QUEUE} jobs",
    )
    return Finding(
        f"{RULES[order[0]]} is best for {wording.people(people, queue.crew)}: it saves "
        f"{saved.shown(wording.money)} a breakdown, compared with first come."
        if saved.low > 0
        else f"For {wording.people(people, queue.crew)} no rule does clearly better than first "
        "come.",
        {
            "crew": queue.crew,
            "people": people,
            "rules": [
                {
                    "rule": r,
                    "cost_per_job": c.as_data(),
                    "over_best": o.as_data(),
                    "best_of_all_orders": h.as_data(),
                }
                for r, c, o, h in results
            ],
        },
        [
            Table(
                "Rules",
                headers,
                [
                    [r, c.shown(wording.money), o.shown(wording.money), h.shown(percent)]
                    for r, c, o, h in results
                ],
            )
        ],
        [
            bars(
                "Waiting cost by rule",
                "Per breakdown",
                [each[0] for each in results],
                {"": [each[1].value for each in results]},
            )
        ],
        [
            *free_waiting(queue),
            *["The crew is so busy that its queue does not settle: real costs would be higher."]
            * (queue.load > _MOST_SHARE_BUSY * people),
            "± is a 95% confidence interval. All rules meet the same breakdowns, so differences "
            "are surer than the costs.",
        ],
    )


DISPATCH_RULES = Study(
    "Simulates six rules for which waiting breakdown to repair next. It reads Breakdowns.",
    _which_rule,
    RuleQuestion,
)
