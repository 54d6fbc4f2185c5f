"""Levelling: move work that can wait, so that each crew's load is even."""

import math
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any

from wrenchtime.core import wording
from wrenchtime.core.methods.bucket_loads import Aim, BucketLoads
from wrenchtime.core.methods.load_levelling import Spread
from wrenchtime.core.methods.schedule_levelling import Leveller, urgent_tasks, with_aims
from wrenchtime.core.methods.weekly.baseline import moves_as_data, moves_between
from wrenchtime.core.plan.assumed_costs import PriorityCosts
from wrenchtime.core.plan.columns import Record, column
from wrenchtime.core.plan.dates import short_moment
from wrenchtime.core.plan.horizon import horizon_of, with_horizon_written
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.records import Job
from wrenchtime.core.plan.spans import Time
from wrenchtime.core.plan.value_kinds import Choice, Hours, Kind, Number
from wrenchtime.core.progress import Progress
from wrenchtime.core.scheduling.model.step_model import Task
from wrenchtime.core.scheduling.model.supply import Costs
from wrenchtime.core.scheduling.outcome import Outcome, assess
from wrenchtime.core.scheduling.scheduler import schedule
from wrenchtime.core.studies.common.question_columns import seconds_column
from wrenchtime.core.studies.common.schedule_tables import moves_table, side_by_side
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
    urgent_cost: float | None = column(
        "Urgent from (cost/h)",
        Number(above_zero=True),
        "A job with this Waiting cost/h or more stays. Blank is as for priority 2.",
    )
    seconds: float = seconds_column(2, "For a first schedule, if the plan has none.")


def _pressing(word: str, question: LevelQuestion) -> LevelQuestion:
    return question.changed(steps=f"{question.steps} {word}".strip() if word else "")


def _date(buckets: BucketLoads, bucket: int) -> str:
    horizon = buckets.model.horizon
    moment = horizon.moment(bucket * buckets.bucket_steps)
    has_time = bool(buckets.bucket_steps * horizon.step_minutes % 1440)
    return f"{moment.day} {moment:%b}" + f" {moment:%H:%M}" * has_time


def _picture(buckets: BucketLoads, crew: int, before: Costs, after: Costs) -> list[Picture]:
    places = list(range(len(buckets.firsts)))
    series = [
        Series("Before", places, before[crew], "bars"),
        Series("After", places, after[crew], "bars"),
        Series("Hours present", places, buckets.present[crew]),
    ]
    ticks = [(place, _date(buckets, place)) for place in places[:: math.ceil(len(places) / 13)]]
    return [Chart(buckets.model.crews[crew].name, "", "Work (h)", series, x_ticks=ticks)]


def _by_hand(leveller: Leveller, words: list[str], progress: Progress) -> Table:
    rows, states, crews, model = [], [leveller.loads], list[int](), leveller.model
    for word in words:
        for task in islice(leveller.moves_toward(_PRESSES[word], progress), _STEPS_A_PRESS):
            crews.append(crew := task.needs[0][0])
            states.append(leveller.loads)
            start = short_moment(model.horizon.moment(leveller.occupancy.starts[task.index]))
            ends = (wording.hours(x[crew]) for x in leveller.extremes(leveller.loads, slice(None)))
            rows.append([word.title(), task.name, model.crews[crew].name, start, *ends])
    return Table(
        "Steps",
        ("Step", "Job", "Crew", "Goes to", "Peak", "Valley"),
        rows,
        lambda row: _picture(leveller, crews[row], states[row], states[row + 1]),
    )


def _crews_at_work(buckets: BucketLoads) -> list[int]:
    needed = {crew for task in buckets.model.tasks for crew, _ in task.needs}
    return sorted(crew for crew in needed if buckets.is_open[crew].any())


def _crew_data(buckets: BucketLoads, before: Costs) -> list[dict[str, Any]]:
    data = []
    for crew in _crews_at_work(buckets):
        old, new = (x[crew, buckets.is_open[crew]].round(9) + 0.0 for x in (before, buckets.loads))
        data.append(
            {
                "crew": buckets.model.crews[crew].name,
                "peak_before": float(old.max()),
                "peak": float(new.max()),
                "valley_before": float(old.min()),
                "valley": float(new.min()),
                "size_before": buckets.people_needed(crew, before),
                "size": buckets.people_needed(crew, buckets.loads),
                "loads": buckets.loads[crew].round(9).tolist(),
            }
        )
    return data


def _crew_table(title: str, buckets: BucketLoads, before: Costs) -> Table:
    """Weighed, so that it adds up to the headline. The crew that changes most comes first."""
    crews, sides = _crews_at_work(buckets), (before, buckets.loads)
    peaks, valleys = zip(*(buckets.extremes(loads, slice(None)) for loads in sides), strict=True)
    change = abs(peaks[0] - peaks[1]) + abs(valleys[0] - valleys[1])
    crews.sort(key=lambda crew: -change[crew])
    rows = [
        [
            buckets.model.crews[crew].name,
            *(wording.hours(each[crew]) for each in (*peaks, *valleys)),
            *(f"{buckets.people_needed(crew, loads):,}" for loads in sides),
        ]
        for crew in crews
    ]
    figures = ("Peak", "Valley", "People needed")
    headers = ("Crew", *(f"{x} {when}" for x in figures for when in ("before", "after")))
    return Table(title, headers, rows, lambda row: _picture(buckets, crews[row], *sides))


def _bucket_steps(plan: Plan, bucket_hours: float) -> int:
    horizon = horizon_of(plan)
    steps = horizon.steps_down(bucket_hours)
    if not steps or steps != horizon.steps_up(bucket_hours):
        raise PlanError(
            f"Bucket (h) must be a whole number of {horizon.step_minutes}-minute steps."
        )
    if horizon.steps / steps > _MOST_BUCKETS:
        raise PlanError(f"Bucket (h) must cut the horizon into at most {_MOST_BUCKETS} buckets.")
    return steps


def _if_split(
    start: Outcome, steps: int, urgent: list[Task], aim: Aim, progress: Progress
) -> tuple[dict[str, Any], Table, str]:
    """What an unscheduled backlog would allow, with each job spread from Release to Due."""
    placed, stays = start.occupancy.placed(), set(urgent)
    fixed = {t: start.starts[t.index] for t in placed if t in stays or t.pin is not None}
    spread = Spread(start.model, steps, fixed)
    before, bound = spread.loads.copy(), spread.bound(aim)
    spread.improve(aim, progress)
    is_proven = abs(spread.value(aim) - bound) < 1e-6 or spread.prove(aim, _EXACT_SECONDS, progress)
    value = spread.value(aim)
    data = {"value": value, "bound": value if is_proven else bound, "proven": is_proven}
    note = (
        "There was no schedule, so one was made to start from. If every job were done, and could "
        f"be split over buckets, the {_WORDS[aim]} would be {wording.hours(value)}"
        + (" at best." if is_proven else f", and no better than {wording.hours(bound)}.")
    )
    table = _crew_table("If jobs could be split", spread, before)
    return {"crews": _crew_data(spread, before), **data}, table, note


def _notes(leveller: Leveller, urgent: list[Task], before: Outcome) -> list[str]:
    names = [t.name for t in sorted(urgent, key=lambda t: -t.waiting_cost) if t.needs]
    weights = leveller.weights[_crews_at_work(leveller)]
    notes = {
        "A move adds no lateness, downtime, set-up or overtime. "
        + f"Urgent work stays: {wording.listed(names)}." * bool(names): True,
        "Jobs in the frozen baseline stay.": bool(before.model.plan.baseline),
        "Loads are weighed: where half the usual hours are present, work counts double.": (
            weights > 1
        ).any(),
    }
    return [note.rstrip() for note, applies in notes.items() if applies]


def _level(plan: Plan, question: LevelQuestion, progress: Progress) -> Finding:
    plan, aim = with_horizon_written(plan), question.goal
    words = question.steps.replace(",", " ").lower().split()
    if unknown := set(words) - _PRESSES.keys():
        raise PlanError(f"By hand: write cut or fill, not {min(unknown)}.")
    steps, before = _bucket_steps(plan, question.bucket_hours), assess(plan)
    if not before.model.crews or not _crews_at_work(BucketLoads(before.model, steps)):
        raise PlanError("There is nothing to level: no job needs a crew that is present.")
    has_schedule = any(row.start and row.job in before.model.task_named for row in plan.schedule)
    if not has_schedule:
        part = progress.part(0, 0.5, "Scheduling")
        before = assess(schedule(plan, seconds=question.seconds, progress=part).plan)
        progress.check(0.5, "Levelling")
    dear_from = question.urgent_cost or PriorityCosts(plan).waiting(Job(priority=2))
    urgent = urgent_tasks(before.model, dear_from)
    leveller = Leveller(before, steps, urgent)
    old_loads, was = leveller.loads, leveller.value(aim)
    tables = [_by_hand(leveller, words, progress)] if words else []
    if not words and not leveller.improve(aim, progress):
        leveller = Leveller(before, steps, urgent)  # Smoothing alone is not worth the moves.
    applied = before.model.plan
    if leveller.outcome.starts != before.starts:
        applied = with_aims(leveller, urgent)
    after, value, bound = assess(applied), leveller.value(aim), leveller.bound(aim)
    moves = moves_between(plan, before.plan.schedule, after.plan.schedule)
    crews, notes = _crew_data(leveller, old_loads), _notes(leveller, urgent, before)
    data = {"crews": crews, "value": value, "bound": bound, "proven": abs(value - bound) < 1e-6}
    tables += [
        _crew_table("By crew", leveller, old_loads),
        side_by_side({"Before": before, "After": after}, {}),
        moves_table(plan, moves),
    ]
    if not has_schedule:
        data, table, note = _if_split(before, steps, urgent, aim, progress)
        tables, notes = [*tables, table], [*notes, note]
    data["applied"] = {"crews": crews, "value_before": was, "value": value}
    data |= {"total_before": round(before.total, 2), "total": round(after.total, 2)}
    return Finding(
        f"The crews' {_WORDS[aim]} go from {wording.hours(was)} to {wording.hours(value)} in all, "
        f"by moving {wording.counted(len(moves), 'job')}. The {after.model.total_noun} goes from "
        f"{wording.money(before.total)} to {wording.money(after.total)}."
        if moves
        else f"No move improves the crews' {_WORDS[aim]}, which come to {wording.hours(was)}.",
        data | moves_as_data(moves),
        tables,
        notes=notes,
        proposals=[Proposal("levelled", applied)],
    )


LEVELLING = Study(
    "Moves work that can wait, so that the crews' loads are even. Apply writes the schedule, and "
    "sets Aim from and Aim to so that the next one keeps to it.",
    _level,
    LevelQuestion,
    "Apply",
    buttons={
        "Optimise": partial(_pressing, ""),
        "Cut hills": partial(_pressing, "cut"),
        "Fill valleys": partial(_pressing, "fill"),
    },
    prices_jobs=True,
)
