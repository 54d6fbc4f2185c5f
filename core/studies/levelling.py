"""Levelling: spread the work between Release and Due so that each crew's load is even."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from wrenchtime.core import wording
from wrenchtime.core.methods.load_levelling import Aim, Spread
from wrenchtime.core.plan.columns import Record, column
from wrenchtime.core.plan.edits import with_jobs_changed
from wrenchtime.core.plan.horizon import with_horizon_written
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.spans import Time
from wrenchtime.core.plan.value_kinds import Choice, Hours, Kind
from wrenchtime.core.progress import Progress
from wrenchtime.core.scheduling.model.model_builder import build_model
from wrenchtime.core.scheduling.model.supply import Costs
from wrenchtime.core.studies.common.study import (
    Chart,
    Finding,
    Picture,
    Proposal,
    Series,
    Study,
    Table,
)

_MOST_BUCKETS, _STEPS_A_PRESS, _EXACT_SECONDS = 400, 30, 4
_PRESSES = {"cut": Aim.PEAK, "fill": Aim.VALLEY}
_WORDS = {Aim.PEAK: "peaks", Aim.VALLEY: "valleys", Aim.EVEN: "gaps from peak to valley"}


@dataclass(frozen=True)
class LevelQuestion(Record):
    bucket_hours: float = column(
        "Bucket (h)", Hours(Time.CALENDAR, above_zero=True), "24 is by day, and 168 by week.", 24
    )
    goal: Aim = column(
        "Goal", Choice(Aim), "The lowest peak, the highest valley, or the most even.", Aim.EVEN
    )
    steps: str = column(
        "By hand", Kind(), "Such as: cut fill cut. Blank optimises for the goal.", ""
    )


def _pressing(word: str, question: LevelQuestion) -> LevelQuestion:
    return question.changed(steps=f"{question.steps} {word}".strip() if word else "")


def _date(spread: Spread, bucket: int) -> str:
    moment = spread.model.horizon.moment(bucket * spread.bucket_steps)
    return f"{moment.day} {moment:%b}" + f" {moment:%H:%M}" * bool(
        spread.bucket_steps * spread.model.horizon.step_hours % 24
    )


def _picture(spread: Spread, crew: int, before: Costs, after: Costs) -> list[Picture]:
    places = list(range(len(spread.firsts)))
    series = [
        Series("Before", places, before[crew], "bars"),
        Series("After", places, after[crew], "bars"),
        Series("Hours present", places, spread.present[crew]),
    ]
    ticks = [(place, _date(spread, place)) for place in places[:: math.ceil(len(places) / 13)]]
    return [Chart(spread.model.crews[crew].name, "", "Work (h)", series, x_ticks=ticks)]


def _people_needed(spread: Spread, crew: int, loads: Costs) -> int:
    """The size, on the same shifts, at which the fullest bucket just fits."""
    supply, peak = spread.model.crews[crew], spread.extremes(loads, slice(None))[0][crew]
    rows = [shift.row for shift in supply.shifts if not shift.row.extra_cost] or [
        shift.row for shift in supply.shifts
    ]
    busiest_share = float(peak / spread.present[crew].max())
    return math.ceil(sum(row.size or 0 for row in rows) * busiest_share - 1e-9)


def _by_hand(spread: Spread, words: list[str], progress: Progress) -> Table:
    if unknown := set(words) - _PRESSES.keys():
        raise PlanError(f"By hand: write cut or fill, not {unknown.pop()}.")
    rows, states, crews = [], [spread.loads.copy()], list[int]()
    for word in words:
        for place in spread.steps_toward(_PRESSES[word], _STEPS_A_PRESS, progress):
            work = spread.works[place]
            buckets = np.flatnonzero(work.ways[spread.chosen[place]])
            peak, valley = (
                each[work.crews[0]] for each in spread.extremes(spread.loads, slice(None))
            )
            span = " to ".join(
                dict.fromkeys(_date(spread, int(bucket)) for bucket in buckets[[0, -1]])
            )
            rows.append(
                [
                    word.title(),
                    work.task.name,
                    spread.model.crews[work.crews[0]].name,
                    span,
                    *map(wording.hours, (peak, valley)),
                ]
            )
            states.append(spread.loads.copy())
            crews.append(work.crews[0])
    return Table(
        "Steps",
        ("Step", "Job", "Crew", "Goes to", "Peak", "Valley"),
        rows,
        lambda row: _picture(spread, crews[row], states[row], states[row + 1]),
    )


def _level(plan: Plan, question: LevelQuestion, progress: Progress) -> Finding:
    model = build_model(plan := with_horizon_written(plan))
    bucket_steps = question.bucket_hours / model.horizon.step_hours
    if bucket_steps % 1 or model.steps / bucket_steps > _MOST_BUCKETS:
        raise PlanError(
            f"Bucket must be a whole number of {model.horizon.step_minutes}-minute steps, and "
            f"make at most {_MOST_BUCKETS} buckets."
        )
    if not model.crews or not (spread := Spread(model, int(bucket_steps))).works:
        raise PlanError("There is nothing to level: no job needs a crew that is present.")
    aim, before, was = question.goal, spread.loads.copy(), spread.value(question.goal)
    tables, bound, is_proven = [], spread.bound(aim), False
    if question.steps:
        tables.append(_by_hand(spread, question.steps.replace(",", " ").lower().split(), progress))
    else:
        spread.improve(aim, progress)
        is_proven = abs(spread.value(aim) - bound) < 1e-6 or spread.prove(
            aim, _EXACT_SECONDS, progress
        )
    crews = sorted(
        {crew for work in spread.works for crew in work.crews if spread.is_open[crew].any()}
    )
    data, rows = [], []
    for crew in crews:
        old, new = (loads[crew, spread.is_open[crew]] for loads in (before, spread.loads))
        sizes = [_people_needed(spread, crew, loads) for loads in (before, spread.loads)]
        figures = {
            "peak_before": old.max(),
            "peak": new.max(),
            "valley_before": old.min(),
            "valley": new.min(),
        }
        figures = {name: round(float(hours), 9) + 0.0 for name, hours in figures.items()}
        data.append(
            {
                "crew": model.crews[crew].name,
                **figures,
                "size_before": sizes[0],
                "size": sizes[1],
                "loads": spread.loads[crew].round(9).tolist(),
            }
        )
        rows.append(
            [model.crews[crew].name, *map(wording.hours, figures.values()), *map(str, sizes)]
        )
    headers = (
        "Crew",
        "Peak before",
        "Peak after",
        "Valley before",
        "Valley after",
        "People needed before",
        "People needed after",
    )
    tables.append(
        Table(
            "By crew", headers, rows, lambda row: _picture(spread, crews[row], before, spread.loads)
        )
    )
    notes = [
        "Proven best." if is_proven else f"No spread could do better than {wording.hours(bound)}."
    ]
    notes += ["Loads are weighed against the hours present in each bucket."] * bool(
        (spread.weights[crews] > 1).any()
    )
    if spread.homeless:
        notes.append(
            "Left aside, with no regular hours to go in: "
            f"{wording.listed([t.name for t in spread.homeless])}."
        )
    moment = model.horizon.moment
    aims = {
        t.name: {"aim_from": moment(b * bucket_steps), "aim_to": moment((b + 1) * bucket_steps)}
        for t, b in spread.whole_buckets().items()
    }
    return Finding(
        f"The crews' {_WORDS[aim]} go from {wording.hours(was)} to "
        f"{wording.hours(spread.value(aim))} in all.",
        {
            "crews": data,
            "value": spread.value(aim),
            "bound": spread.value(aim) if is_proven else bound,
            "proven": is_proven,
        },
        tables,
        notes=notes,
        proposals=[Proposal("levelled", with_jobs_changed(plan, aims))],
    )


LEVELLING = Study(
    "Spreads each job between Release and Due so that the crews' loads are even. Apply sets Aim "
    "from and Aim to; then schedule again.",
    _level,
    LevelQuestion,
    "Apply",
    buttons={
        "Optimise": partial(_pressing, ""),
        "Cut hills": partial(_pressing, "cut"),
        "Fill valleys": partial(_pressing, "fill"),
    },
)
