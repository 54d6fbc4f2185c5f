"""Risk: the schedule played thousands of times."""

from dataclasses import dataclass, replace
from itertools import compress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wrenchtime.core import wording
from wrenchtime.core.methods.estimates import (
    Z_95,
    Estimate,
    Values,
    mean_of,
    percent,
    percentile_of,
    share_of,
)
from wrenchtime.core.plan.columns import Record
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.progress import Progress
from wrenchtime.core.scheduling.outcome import assess, require_schedule
from wrenchtime.core.studies.common.question_columns import plays_column, seed_column, spread_column
from wrenchtime.core.studies.common.study import Chart, Dates, Finding, Mark, Series, Study, Table

PERCENTILES = {"P50": 0.5, "P80": 0.8, "P95": 0.95}
_MOST_CAUSES = 15


@dataclass(frozen=True)
class RiskQuestion(Record):
    plays: int = plays_column(5000)
    spread: float = spread_column(0)
    seed: int = seed_column()


@dataclass
class Tally:
    """Each play's figures, and sums over the plays for each job and each random source."""

    costs: Values
    finishes: Values
    compliance: Values
    as_planned: Values
    on_time: Values
    draws: Values
    """Sums of x, x² and x · cost."""


def _spread_chart(title: str, values: Values, planned: float, shown: dict[str, Estimate]) -> Chart:
    low, high = np.quantile(values, [0, 0.995])
    counts, edges = np.histogram(
        values, min(40, len(np.unique(values))), (low, max(high, low + 1e-6))
    )
    marks = [Mark("Plan", planned), *(Mark(name, each.value) for name, each in shown.items())]
    return Chart(
        title,
        "",
        "Share of runs",
        [Series("", (edges[1:] + edges[:-1]) / 2, counts / len(values), "bars")],
        marks,
    )


def _risk(plan: Plan, question: RiskQuestion, progress: Progress) -> Finding:
    from wrenchtime.core.methods.simulation.monte_carlo import MonteCarlo
    from wrenchtime.core.methods.simulation.play_batches import in_batches

    outcome = require_schedule(assess(plan), "simulate")
    simulation, plays = MonteCarlo(outcome, question.spread / 100), question.plays
    jobs = simulation.schedule.jobs
    planned_ends, is_job = jobs["start"] + jobs["span"], simulation.is_job

    def tally(costs: Values, ends: NDArray[np.int64], draws: Values) -> Tally:
        done = (ends <= np.maximum(planned_ends, simulation.schedule.steps))[:, is_job].mean(axis=1)
        as_planned = (ends <= planned_ends + 1 / simulation.step_hours)[:, is_job].mean(axis=1)
        sums = np.stack(
            [draws.sum(axis=0), (draws**2).sum(axis=0), (costs - outcome.total) @ draws]
        )
        return Tally(
            costs,
            ends.max(axis=1) * simulation.step_hours,
            done,
            as_planned,
            (ends <= jobs["promise"]).sum(axis=0),
            sums,
        )

    parts = in_batches(simulation, plays, question.seed, progress, tally)
    costs, finishes, done, as_planned = (
        np.concatenate([getattr(p, name) for p in parts])
        for name in ("costs", "finishes", "compliance", "as_planned")
    )
    cost = {name: percentile_of(costs, share) for name, share in PERCENTILES.items()}
    finish = {name: percentile_of(finishes, share) for name, share in PERCENTILES.items()}
    counts = np.sum([part.on_time for part in parts], axis=0)
    chances = sorted(
        (
            (task, share_of(int(count), plays))
            for task, count in compress(zip(simulation.tasks, counts, strict=True), is_job)
        ),
        key=lambda each: each[1].value,
    )
    names = [(t.name, t.job.description) for t in simulation.tasks] + [
        (crew.name, "Breakdowns") for crew in outcome.model.crews
    ]
    causes = _causes(names, np.sum([part.draws for part in parts], axis=0), costs - outcome.total)
    horizon, compliance, punctual = outcome.model.horizon, mean_of(done), mean_of(as_planned)

    def moment(hours: float) -> str:
        return horizon.text(horizon.moment(hours / horizon.step_hours))

    spread_rows = [
        [
            "As planned",
            wording.money(outcome.total),
            wording.hours(outcome.finish_hours),
            moment(outcome.finish_hours),
        ],
        *(
            [
                name,
                cost[name].shown(wording.money),
                finish[name].shown(wording.hours),
                moment(finish[name].value),
            ]
            for name in PERCENTILES
        ),
    ]
    notes = [
        f"Expected compliance: {compliance.shown(percent)} done by End, "
        f"{punctual.shown(percent)} within an hour of the plan. ± is a 95% confidence interval."
    ]
    if not simulation.sds.any() and not plan.breakdowns:
        notes.append(
            "Nothing varies yet: fill in Duration SD in Jobs, or Breakdowns, or give a spread."
        )
    data: dict[str, Any] = {
        "plays": plays,
        "planned_total": round(outcome.total, 2),
        "cost": {
            name.lower(): each.as_data() for name, each in {"mean": mean_of(costs), **cost}.items()
        },
        "finish_hours": {name.lower(): each.as_data() for name, each in finish.items()},
        "compliance": compliance.as_data(),
        "within_an_hour": punctual.as_data(),
        "on_time": {task.name: chance.as_data() for task, chance in chances},
        "causes": [{"name": name, "cost": each.as_data()} for name, _, each in causes],
    }
    return Finding(
        f"Planned at a {outcome.model.total_noun} of {wording.money(outcome.total)}, expect "
        f"{mean_of(costs).shown(wording.money)}. Four times in five it finishes by "
        f"{moment(finish['P80'].value)}.",
        data,
        [
            Table("Cost and finish", ("", "Cost", "Hours from Start", "Finish"), spread_rows),
            Table(
                "Chance of being on time",
                ("Job", "Description", "On time"),
                [[t.name, t.job.description, c.shown(percent)] for t, c in chances],
            ),
            Table(
                "What causes the trouble",
                ("Job or crew", "Description", "Cost of a typical overrun"),
                [[n, d, e.shown(wording.money)] for n, d, e in causes],
            ),
        ],
        [
            _spread_chart("Cost", costs, outcome.total, cost),
            replace(
                _spread_chart("Finish", finishes, outcome.finish_hours, finish),
                dates=Dates(outcome.model.horizon.start),
            ),
        ],
        notes,
    )


def _causes(
    names: list[tuple[str, str]], sums: Values, costs: Values
) -> list[tuple[str, str, Estimate]]:
    """What one SD more of each job's duration, or of a crew's breakdowns, adds to the cost."""
    means, squares, products = sums / len(costs)
    sds = np.sqrt(np.maximum(squares - means**2, 0))
    effects = np.divide(
        products - means * costs.mean(), sds, out=np.zeros(len(sds)), where=sds > 1e-9
    )
    half = Z_95 * float(costs.std()) / len(costs) ** 0.5
    order = [
        int(place)
        for place in np.argsort(-effects)[:_MOST_CAUSES]
        if effects[place] > max(half, 1e-6)
    ]
    return [
        (*names[place], Estimate(effects[place], effects[place] - half, effects[place] + half))
        for place in order
    ]


RISK = Study(
    "Simulates the schedule thousands of times with overruns and breakdowns. It reads "
    "Duration SD and Breakdowns.",
    _risk,
    RiskQuestion,
    prices_jobs=True,
)
