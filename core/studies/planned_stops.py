"""The Slots study: does an asset stop long enough, often enough, for the defects that need it?"""

import math
from dataclasses import dataclass
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from scipy import optimize, special

from wrenchtime.core import wording
from wrenchtime.core.plan.columns import Record, column
from wrenchtime.core.plan.kinds import Number, Reference
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.timetable_week import ordinary_week, runs
from wrenchtime.core.plan.trouble_records import Defect, Stop
from wrenchtime.core.progress import Progress
from wrenchtime.core.studies.common.study import Finding, Study, Table, bars

TODAY = "Today"


@dataclass(frozen=True)
class SlotsQuestion(Record):
    asset: str = column(
        "Asset", Reference("Assets", must_exist=False), "Blank is the first in Defects.", ""
    )
    people: float = column(
        "People in a stop", Number(above_zero=True), "Who work on the backlog.", 2
    )


class Slot(NamedTuple):
    hours: float
    usable_hours: float
    per_week: float
    chance_usable: float = 1


class Wait(NamedTuple):
    hours: float
    share_overdue: float


def _gaps(plan: Plan, timetable: str) -> list[Slot]:
    week = ordinary_week(plan, timetable) if timetable else np.ones(1, bool)
    return [
        Slot((b - a) / 60, (b - a) / 60, 1) for a, b in runs(~np.roll(week, -int(week.argmax())))
    ]


def _slots(plan: Plan, rows: list[Stop]) -> list[Slot]:
    typed = [
        Slot(
            r.hours,
            r.hours if r.usable_hours is None else r.usable_hours,
            r.per_week or 0,
            r.usable_percent / 100,
        )
        for r in rows
        if r.hours
    ]
    return typed + [gap for row in rows if row.timetable for gap in _gaps(plan, row.timetable)]


def waits(defects: list[Defect], slots: list[Slot]) -> list[Wait]:
    """A stop mends one defect: of those that need the longest stop, the most urgent.

    Stops and defects come at random. Each class of stop is then a pre-emptive priority queue,
    served by the stops that longer defects leave over, and a Gamma is fitted to each wait.
    """
    found, taken = {}, 0.0
    ranked = sorted(defects, key=lambda d: (-(d.stop_hours or 0), d.allowed_hours))
    for needed, same_stop in groupby(ranked, key=lambda d: d.stop_hours or 0):
        rate = (
            sum(s.per_week * s.chance_usable for s in slots if s.usable_hours >= needed) - taken
        ) / 168
        before = 0.0
        for allowed, alike in groupby(same_stop, key=lambda d: d.allowed_hours or 0):
            upto = (
                before + sum(d.per_week or 0 for d in alike) / 168 / rate
                if rate > 1e-12
                else math.inf
            )
            found[needed, allowed] = Wait(math.inf, 1)
            if upto < 1 - 1e-9:
                mean = 1 / (rate * (1 - before) * (1 - upto))
                variance = mean**2 + 2 * before / (rate**2 * (1 - before) ** 3 * (1 - upto))
                found[needed, allowed] = Wait(
                    mean, float(special.gammaincc(mean**2 / variance, allowed * mean / variance))
                )
            before = upto
        taken += 168 * max(rate, 0) * min(before, 1)
    return [found[defect.stop_hours or 0, defect.allowed_hours or 0] for defect in defects]


def backlog_hours(work_a_week: float, slots: list[Slot], people: float) -> float:
    """What is left after a stop, on average, if the work between two stops is exponential."""
    if not work_a_week:
        return 0.0
    if sum(s.per_week * s.chance_usable * s.usable_hours for s in slots) * people <= work_a_week * (
        1 + 1e-6
    ):
        return math.inf
    stops = sum(slot.per_week for slot in slots)
    mean = work_a_week / stops

    def excess(root: float) -> float:
        cleared = (
            s.per_week * s.chance_usable * math.expm1(-(1 - root) * s.usable_hours * people / mean)
            for s in slots
        )
        return sum(cleared) / stops / (1 - root) + 1

    root = optimize.brentq(excess, 0, 1 - 1e-12) if excess(0) > 0 else 0
    return float(mean * root / (1 - root))


def _finite(value: float) -> float | None:
    return value if value < math.inf else None


def _hours(value: float) -> str:
    return wording.hours(value) if value < math.inf else "without end"


def _study(plan: Plan, question: SlotsQuestion, _: Progress) -> Finding:
    asset = question.asset or next((defect.asset for defect in plan.defects), "")
    defects = [defect for defect in plan.defects if defect.asset == asset and defect.per_week]
    if not defects:
        raise PlanError(
            f"Defects has no row for {asset or 'any asset'}. Add how many arise a week, the "
            "stop they need and the time allowed."
        )
    stops = [stop for stop in plan.stops if stop.asset == asset]
    timetable = next((each.timetable for each in plan.assets if each.name == asset), "")
    today = _slots(plan, [stop for stop in stops if not stop.option]) or _gaps(plan, timetable)
    options = {TODAY: today}
    for name in dict.fromkeys(stop.option for stop in stops if stop.option):
        rows = [stop for stop in stops if stop.option == name]
        options[name] = _slots(plan, rows) + ([] if any(row.timetable for row in rows) else today)
    rates = np.array([defect.per_week for defect in defects], float)
    work = rates * [defect.work_hours or defect.stop_hours for defect in defects]
    for_parts = float(work @ [defect.lead_hours / 168 for defect in defects])
    data: list[dict[str, Any]] = []
    summary, details = [], []
    for name, slots in options.items():
        each, count = waits(defects, slots), sum(slot.per_week for slot in slots)
        wait, overdue = (
            float(np.average(column, weights=rates)) for column in zip(*each, strict=True)
        )
        backlog = for_parts + backlog_hours(float(work.sum()), slots, question.people)
        length, usable = (
            sum(s.per_week * s[part] for s in slots) / (count or 1) for part in (0, 1)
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


SLOTS = Study(
    "Slots",
    "Sets an asset's stops against the defects that need one. It reads Defects, and the asset's "
    "timetable or Stops.",
    _study,
    SlotsQuestion,
    is_instant=True,
)
