"""Planned stops: does an asset stop long enough, often enough, for the defects that need it?"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from wrenchtime.core import wording
from wrenchtime.core.methods.queues.stop_queue import backlog_hours, gaps_in, stops_of, waits
from wrenchtime.core.plan.columns import Record, column
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.value_kinds import Number, Reference
from wrenchtime.core.progress import Progress
from wrenchtime.core.studies.common.study import Finding, Study, Table, bars

TODAY = "Today"


@dataclass(frozen=True)
class StopsQuestion(Record):
    asset: str = column(
        "Asset", Reference("Assets", must_exist=False), "Blank is the first in Defects.", ""
    )
    people: float = column(
        "People in a stop", Number(above_zero=True), "Who work on the backlog.", 2
    )


def _finite(value: float) -> float | None:
    return value if value < math.inf else None


def _hours(value: float) -> str:
    return wording.hours(value) if value < math.inf else "without end"


def _study(plan: Plan, question: StopsQuestion, _: Progress) -> Finding:
    asset = question.asset or next((defect.asset for defect in plan.defects), "")
    defects = [defect for defect in plan.defects if defect.asset == asset and defect.per_week]
    if not defects:
        raise PlanError(
            f"Defects has no row for {asset or 'any asset'}. Add how many arise a week, the "
            "stop they need and the time allowed."
        )
    stops = [stop for stop in plan.stops if stop.asset == asset]
    timetable = next((each.timetable for each in plan.assets if each.name == asset), "")
    today = stops_of(plan, [stop for stop in stops if not stop.option]) or gaps_in(plan, timetable)
    options = {TODAY: today}
    for name in dict.fromkeys(stop.option for stop in stops if stop.option):
        rows = [stop for stop in stops if stop.option == name]
        options[name] = stops_of(plan, rows) + ([] if any(row.timetable for row in rows) else today)
    rates = np.array([defect.per_week for defect in defects], float)
    work = rates * [defect.work_hours or defect.stop_hours for defect in defects]
    for_parts = float(work @ [defect.lead_hours / 168 for defect in defects])
    data: list[dict[str, Any]] = []
    summary, details = [], []
    for name, stop_kinds in options.items():
        each, count = (
            waits(defects, stop_kinds),
            sum(stop_kind.per_week for stop_kind in stop_kinds),
        )
        wait, overdue = (
            float(np.average(column, weights=rates)) for column in zip(*each, strict=True)
        )
        backlog = for_parts + backlog_hours(float(work.sum()), stop_kinds, question.people)
        length, usable = (
            sum(s.per_week * s[part] for s in stop_kinds) / (count or 1) for part in (0, 1)
        )
        data.append(
            {
                "option": name,
                "stops_per_week": count,
                "mean_length": length,
                "mean_usable": usable,
                "wait_hours": _finite(wait),
                "share_overdue": overdue,
                "backlog_hours": _finite(backlog),
            }
        )
        summary.append(
            [
                name,
                f"{count:.2f}",
                wording.hours(length),
                wording.hours(usable),
                _hours(wait),
                f"{overdue:.1%}",
                _hours(backlog),
            ]
        )
        details += [
            [
                name,
                wording.hours(d.stop_hours or 0),
                wording.hours(d.allowed_hours or 0),
                _hours(w.hours),
                f"{w.share_overdue:.1%}",
            ]
            for d, w in zip(defects, each, strict=True)
        ]
    best = min(data, key=lambda each: each["share_overdue"])
    better = f" With {best['option']}: {best['share_overdue']:.0%}." * (best is not data[0])
    notes = [
        "Stops are taken to come at random, so on a regular timetable the real waits are shorter."
    ]
    if not data[0]["stops_per_week"]:
        notes = [
            f"{plan.asset_title(asset)} never stops. "
            "Give it a Timetable in Assets, or add rows to Stops."
        ]
    elif data[0]["wait_hours"] is None:
        notes.append("Some defects come faster than the stops that they need.")
    return Finding(
        f"On {plan.asset_title(asset)}, "
        f"{data[0]['share_overdue']:.0%} of defects go overdue today.{better}",
        {"asset": asset, "options": data},
        [
            Table(
                "Side by side",
                (
                    "",
                    "Stops a week",
                    "Mean length",
                    "Usable",
                    "Mean wait",
                    "Overdue",
                    "Deferred backlog",
                ),
                summary,
            ),
            Table(
                "By kind of defect",
                ("", "Stop needed", "Time allowed", "Mean wait", "Overdue"),
                details,
            ),
        ],
        [
            bars(
                "Defects that go overdue",
                "%",
                list(options),
                {"": [100 * each["share_overdue"] for each in data]},
            )
        ],
        notes,
    )


PLANNED_STOPS = Study(
    "Sets an asset's stops against the defects that need one. It reads Defects, and the asset's "
    "timetable or Stops.",
    _study,
    StopsQuestion,
    is_instant=True,
)
