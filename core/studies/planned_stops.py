"""Planned stops: does an asset stop long and often enough, with enough people, for its defects?"""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from wrenchtime.core import wording
from wrenchtime.core.methods.estimates import Values
from wrenchtime.core.methods.queues.stop_queue import (
    StopKind,
    is_of_asset,
    stop_options,
    with_rosters,
)
from wrenchtime.core.methods.simulation.defect_years import DefectYears, Waits
from wrenchtime.core.methods.simulation.stop_rosters import (
    RosterSearch,
    heads_of,
    hours_a_week,
    rostered,
)
from wrenchtime.core.plan.columns import Record, column
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.skills import cover_by_skill
from wrenchtime.core.plan.value_kinds import Number, Reference
from wrenchtime.core.progress import Progress
from wrenchtime.core.studies.common.study import Finding, Proposal, Study, Table, bars

TODAY, ADVISED, ANYONE = "Today", "Advised roster", "Anyone"


@dataclass(frozen=True)
class StopsQuestion(Record):
    asset: str = column(
        "Asset", Reference("Assets", must_exist=False), "Blank is the first in Defects.", ""
    )
    people: float = column(
        "People in a stop",
        Number(most=10_000, above_zero=True),
        "Of each trade, where no Roster says.",
        2,
    )
    tolerance: float = column(
        "Overdue for lack of people (%)",
        Number(most=100),
        "How many points more of any kind of defect may go overdue, to save people.",
        2,
    )


def _finite(value: float) -> float | None:
    return float(value) if value < math.inf else None


def _hours(value: float | None) -> str:
    return wording.hours(value) if value is not None and value < math.inf else "without end"


def _share(value: float) -> str:
    return f"{value:.1%}" if 0.0005 <= value < 0.0995 else f"{value:.0%}"


class Case(NamedTuple):
    """Some stops, with some people."""

    name: str
    years: DefectYears
    heads: Values
    waits: Waits

    @property
    def overdue(self) -> float:
        return float(np.average(self.waits.share_overdue, weights=self._weights))

    @property
    def _weights(self) -> Values:
        return np.asarray(self.years.rates / self.years.rates.max())

    def backlog(self) -> list[tuple[str, float, float]]:
        """Each trade's person-hours that are released, and that wait for parts."""
        years = self.years
        for_parts = years.rates * years.leads / 168
        return [
            (trade or ANYONE, float(self.waits.left[work > 0] @ work[work > 0]), for_parts @ work)
            for trade, work in zip(years.trades, years.work.T, strict=True)
        ]

    def roster(self, number: int) -> dict[str, float]:
        heads = zip(self.years.trades, self.heads[number].tolist(), strict=True)
        return {trade or ANYONE: people for trade, people in heads if people}

    def as_data(self) -> dict[str, Any]:
        kinds, backlog = self.years.kinds, self.backlog()
        count = sum(kind.per_week for kind in kinds)
        return {
            "option": self.name,
            "stops_per_week": count,
            "mean_length": sum(k.per_week * k.hours for k in kinds) / (count or 1),
            "mean_usable": sum(k.per_week * k.usable_hours for k in kinds) / (count or 1),
            "wait_hours": _finite(np.average(self.waits.hours, weights=self._weights)),
            "share_overdue": self.overdue,
            "backlog_hours": _finite(sum(released + parts for _, released, parts in backlog)),
            "rostered_hours_per_week": hours_a_week(self.years, self.heads),
            "stops": [
                {"hours": kind.hours, "per_week": kind.per_week, "roster": self.roster(number)}
                for number, kind in enumerate(kinds)
            ],
            "trades": [
                {"trade": trade, "released_hours": _finite(released), "for_parts_hours": parts}
                for trade, released, parts in backlog
            ],
            "defects": [
                {"wait_hours": _finite(wait), "share_overdue": float(overdue)}
                for wait, overdue, _ in zip(*self.waits, strict=True)
            ],
        }


def _roster_words(case: Case, number: int) -> str:
    return "; ".join(f"{trade} {n:,.10g}" for trade, n in case.roster(number).items()) or "nobody"


def _tables(cases: list[Case], today: Case, advised: Case) -> list[Table]:
    summary = [
        [
            each["option"],
            f"{each['stops_per_week']:,.2f}",
            *(_hours(each[key]) for key in ("mean_length", "mean_usable", "wait_hours")),
            f"{each['share_overdue']:.1%}",
            _hours(each["backlog_hours"]),
        ]
        for each in map(Case.as_data, cases)
    ]
    rosters = [
        [
            _hours(kind.hours),
            f"{kind.per_week:,.2f}",
            _hours(kind.usable_hours),
            *(_roster_words(case, number) for case in (today, advised)),
        ]
        for number, kind in enumerate(today.years.kinds)
    ]
    trades = [[c.name, t, _hours(a), _hours(b)] for c in cases for t, a, b in c.backlog()]
    defects = [
        [
            case.name,
            "; ".join(map(str, defect.needs)) or ANYONE,
            *map(_hours, (defect.stop_hours, defect.allowed_hours, defect.lead_hours, wait)),
            f"{overdue:.1%}",
        ]
        for case in cases
        for defect, wait, overdue, _ in zip(case.years.defects, *case.waits, strict=True)
    ]
    outcome = ("Mean wait", "Overdue")
    return [
        Table(
            "Side by side",
            ("", "Stops a week", "Mean length", "Usable", *outcome, "Deferred backlog"),
            summary,
        ),
        Table("Roster", ("Stop", "A week", "Usable", TODAY, "Advised"), rosters),
        Table("Backlog by trade", ("", "Trade", "Released", "Waiting for parts"), trades),
        Table(
            "By kind of defect",
            ("", "Needs", "Stop needed", "Time allowed", "Lead time", *outcome),
            defects,
        ),
    ]


def _faults(plan: Plan, today: Case, unlimited: Waits) -> list[str]:
    """What keeps kinds of defect from being mended in time, by their rows."""
    years, is_endless = today.years, np.isinf(today.waits.hours)
    has_stop = years.is_long_enough[[kind.per_week > 0 for kind in years.kinds]].any(axis=0)
    is_hopeless = np.isinf(unlimited.hours)
    causes = {
        "No stop is long enough": ~has_stop,
        "The stops have too few people or hours to keep up": has_stop & is_endless & is_hopeless,
        "Today's people cannot keep up": is_endless & ~is_hopeless,
        "Parts take all of the time allowed": years.leads >= years.allowed,
    }
    rows = np.array([d.row or plan.defects.index(d) + 2 for d in years.defects])
    return [
        f"{cause} for Defects, row{'s' * bool(which.sum() > 1)} "
        f"{wording.listed([str(row) for row in rows[which]])}."
        for cause, which in causes.items()
        if which.any()
    ]


def _doubts(plan: Plan, asset: str, options: list[list[StopKind]], advised: Case) -> list[str]:
    kinds, trades = [kind for each in options for kind in each], advised.years.trades
    used, cover = {kind.place for kind in kinds}, cover_by_skill(plan)
    notes = [
        f"Stops, row {row.row or place + 2} is passed over: its timetable has no such Gap."
        for place, row in enumerate(plan.stops)
        if is_of_asset(plan, row, asset) and row.gap_hours and place not in used
    ]
    for trade, heads in zip(trades, advised.heads.max(axis=0, initial=0), strict=True):
        if trade and heads > (have := cover[trade].heads if trade in cover else 0):
            notes.append(f"That takes {wording.people(int(heads), trade)}; the plan has {have:,}.")
    if "" in trades:
        notes.append("Fill in Needs in Defects to be told how many of each trade to roster.")
    if any(kind.roster is None for kind in kinds):
        notes.append("A stop with no Roster is taken to have People in a stop, of each trade.")
    if any(not kind.starts for kind in kinds):
        notes.append("Typed stops are taken to come at random. On fixed dates, waits are shorter.")
    return notes


def _headline(title: str, today: Case, advised: Case, others: list[Case], changes: bool) -> str:
    text = f"On {title}, {_share(today.overdue)} of defects go overdue today."
    if changes:
        rosters = [
            f"{_roster_words(advised, number).replace(';', ',')} in the {_hours(kind.hours)} stop"
            for number, kind in enumerate(today.years.kinds)
        ]
        before, after = (wording.money(hours_a_week(c.years, c.heads)) for c in (today, advised))
        what = f"Roster {'; '.join(rosters)}" if len(rosters) <= 2 else "With the advised roster"
        text += (
            f" {what}: {_share(advised.overdue)} overdue, on {after} person-hours a week"
            + f" in place of {before}" * (before != after)
            + "."
        )
    elif any(today.years.trades) and any(kind.roster for kind in today.years.kinds):
        text += " The roster needs no change."
    best = min([advised, *others], key=lambda case: round(case.overdue, 2))
    return text + f" With {best.name}: {_share(best.overdue)}." * (best is not advised)


def _study(plan: Plan, question: StopsQuestion, progress: Progress) -> Finding:
    arising = [defect for defect in plan.defects if defect.per_week]
    asset = question.asset or next((defect.asset for defect in arising), "")
    defects = [defect for defect in arising if is_of_asset(plan, defect, asset)]
    if not defects:
        raise PlanError(
            f"Defects has no row for {asset or 'any asset'}. Add how many arise a week, the "
            "stop they need and the time allowed."
        )
    options, cases, title = stop_options(plan, asset), [], plan.asset_title(asset)
    for name, kinds in options.items():
        progress.check(0, "Simulating")
        years = DefectYears(plan, defects, kinds)
        heads = heads_of(years, question.people)
        cases.append(Case(name or TODAY, years, heads, years.play(heads)))
    today, *others = cases
    staff = {trade: cover.heads for trade, cover in cover_by_skill(plan).items()}
    search = RosterSearch(today.years, today.heads, staff, question.tolerance / 100, progress)
    advised, applied = today._replace(name=ADVISED), plan
    heads = search.best()
    if heads is not today.heads and hours_a_week(today.years, heads):
        advised = Case(ADVISED, today.years, heads, today.years.play(heads))
        applied = with_rosters(plan, asset, rostered(today.years, heads))
    changes = applied is not plan
    shown = [today, *[advised] * changes, *others]
    notes = _faults(plan, today, search.unlimited)
    most = advised._replace(waits=search.unlimited).overdue
    if advised.overdue - most > question.tolerance / 100 + 0.005:
        notes.append(f"With more people than the plan has, {_share(most)} would go overdue.")
    if not any(kind.per_week for kind in today.years.kinds):
        notes = [f"{title} never stops. Give it a Timetable in Assets, or add rows to Stops."]
    return Finding(
        _headline(title, today, advised, others, changes),
        {"asset": asset, "options": [c.as_data() for c in cases], "advised": advised.as_data()},
        _tables(shown, today, advised),
        [
            bars(
                "Defects that go overdue",
                "%",
                [case.name for case in shown],
                {"": [100 * case.overdue for case in shown]},
            )
        ],
        notes + _doubts(plan, asset, list(options.values()), advised),
        [Proposal(ADVISED, applied)] * changes,
    )


PLANNED_STOPS = Study(
    "Sets an asset's stops and their people against the defects that need one. It reads Defects, "
    "and the asset's timetable or Stops.",
    _study,
    StopsQuestion,
    "Apply the roster",
    is_instant=True,
)
