"""Crew organisation: one crew or two, a contractor, or interrupting planned work."""

from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

import numpy as np

from wrenchtime.core import wording
from wrenchtime.core.methods.estimates import Estimate, Values, mean_of
from wrenchtime.core.methods.queues import crew_arrangements
from wrenchtime.core.methods.queues.breakdown_queue import Queue, free_waiting, queues_of
from wrenchtime.core.methods.queues.crew_arrangements import breakdown_crew, contractor
from wrenchtime.core.methods.queues.crew_shifts import Shifts, heads_by_timetable
from wrenchtime.core.methods.simulation.crew_weeks import (
    BATCHES,
    Hire,
    Piece,
    Week,
    draw_weeks,
    hired,
    planned_work,
    work_weeks,
)
from wrenchtime.core.plan.calendars import weekly_hours
from wrenchtime.core.plan.columns import Record, column
from wrenchtime.core.plan.horizon import horizon_of
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.spans import Time
from wrenchtime.core.plan.value_kinds import Hours, Number, Reference
from wrenchtime.core.progress import Progress
from wrenchtime.core.studies.common.study import Finding, Proposal, Study, Table, bars

ONE_CREW = "One crew"
_COARSER_FROM = 50
_TITLES = ("Breakdowns waiting", "Planned work undone", "Wages and contractor")


@dataclass(frozen=True)
class OrganisationQuestion(Record):
    crew: str = column("Crew", Reference("Crews"), "Blank is the first with breakdowns.", "")
    contractor_rate: float | None = column(
        "Contractor's rate/h", Number(), "Blank is its row's in Crews, or else 1.5 times Rate/h."
    )
    restart_hours: float = column(
        "Lost on an interruption (h)",
        Hours(Time.WORKING, most=168),
        "To put down a job and take it up again.",
        0.5,
    )


class Option(NamedTuple):
    name: str
    plan: Plan
    interrupts: bool
    costs: Values
    """[batch, part of the cost]. Neighbouring weeks share a queue, so a batch is several."""

    def over(self, other: "Option") -> Estimate:
        return mean_of(self.costs.sum(axis=1) - other.costs.sum(axis=1))


def _cheapest(options: list[Option]) -> Option:
    return min(options, key=lambda option: option.costs.sum())


@dataclass(frozen=True)
class Trial:
    """Plays any arrangement of one crew's people, as its plan has it, on the same weeks."""

    queue: Queue
    """Of the crew as one."""
    weeks: list[Week]
    restart_hours: float
    progress: Progress

    def _hires(self, plan: Plan, crew: str) -> list[Hire]:
        """The contractor's rows, or the crew's own that are not already among its shifts."""
        start, is_own = horizon_of(plan).start, crew == self.queue.crew
        is_hourly = self.queue.shifts.rows[0].extra_cost
        return [
            Hire(row.extra_cost, (row.size or 0) * weekly_hours(plan, row.timetable, start))
            for row in plan.crew_rows
            if row.name == crew and (not is_own or (row.extra_cost and not is_hourly))
        ]

    def options(self, plan: Plan) -> list[Option]:
        """Without interruptions, and then with them if one crew does both kinds of work."""
        crew, shifts, weeks = self.queue.crew, self.queue.shifts, self.weeks
        length = shifts.duty_hours
        out = {job.name for job in plan.jobs if contractor(crew) in dict(job.needs)}
        own = [([p for p in pieces if p.job not in out], broken) for pieces, broken in weeks]
        firm = self._hires(plan, contractor(crew))
        bills = [hired([p for p in pieces if p.job in out], firm) for pieces, _ in weeks]
        fixed = np.array([(0, undone, bill) for undone, bill in bills])
        fixed[:, 2] += shifts.wage * shifts.mean_heads * length
        apart = heads_by_timetable(Shifts(plan, breakdown_crew(crew)).rows)
        heads = shifts.heads(shifts.staff - apart)
        names = ["Contract out preventive", "Contract out and interrupt"]
        if not any(piece.job in out for pieces, _ in weeks for piece in pieces):
            names = [ONE_CREW, "Interrupt planned work"]
        if is_split := any(row.crew == breakdown_crew(crew) for row in plan.breakdowns):
            fixed += work_weeks([([], b) for _, b in own], length, shifts.heads(apart), None)
            own = [(pieces, []) for pieces, _ in own]
            names = [f"Split: {shifts.heads(apart).min()} on breakdowns"]
        found, hires = [], self._hires(plan, crew)
        for name, restart in zip(names, (None, self.restart_hours)[: 2 - is_split], strict=True):
            self.progress.check(0.5, "Simulating")
            costs = fixed + work_weeks(own, length, heads, restart, hires)
            batches = costs.reshape(BATCHES, -1, len(_TITLES)).mean(axis=1)
            found.append(Option(name, plan, restart is not None, batches))
        return found


def _contractor_rate(plan: Plan, queue: Queue, question: OrganisationQuestion) -> float:
    if question.contractor_rate is not None:
        return question.contractor_rate
    rows = (row for row in plan.crews if row.name == contractor(queue.crew))
    return next((row.extra_cost for row in rows), round(1.5 * queue.shifts.wage, 2))


def _best_split(trial: Trial) -> list[Option]:
    """More go to breakdowns for as long as that pays. Empty if the crew is too small."""
    queue, best = trial.queue, list[Option]()
    for people in count(queue.fewest, 1 + queue.fewest // _COARSER_FROM):
        if not (plan := crew_arrangements.split(queue.plan, queue.crew, people)):
            break
        (option,) = trial.options(plan)
        if best and option.costs.sum() >= best[0].costs.sum():
            break
        best = [option]
    return best


def _others(trial: Trial, pieces: list[Piece], rate: float) -> list[Option]:
    """The best split, and the contractor, where the crew allows them."""
    queue = trial.queue
    # A job that is not worth the contractor's price would never be done there.
    worth_it = {piece.job for piece in pieces if piece.worth > rate}
    firm = crew_arrangements.contracted(queue.plan, queue.crew, rate, worth_it)
    return _best_split(trial) + (trial.options(firm) if firm else [])


def _what_apply_does(best: Option, crew: str, rate: float) -> str:
    if any(row.crew == breakdown_crew(crew) for row in best.plan.breakdowns):
        heads = Shifts(best.plan, breakdown_crew(crew)).staff.total()
        return f"Apply moves {heads:,} of the crew, and its breakdowns, to {breakdown_crew(crew)}."
    if jobs := sum(contractor(crew) in dict(job.needs) for job in best.plan.jobs):
        return (
            f"Apply gives {wording.counted(jobs, 'preventive job')} to {contractor(crew)}, "
            f"at {wording.money(rate)} an hour."
        )
    return "Apply makes it one crew again, with no contractor."


def _headline(best: Option, today: Option, crew: str, rate: float) -> str:
    if best is today:
        how = "one crew that takes breakdowns first" if best.name == ONE_CREW else f"“{best.name}”"
        return (
            f"For {crew}, nothing is clearly better than {how}, as today. The plan needs no change."
        )
    saved = today.over(best).shown(wording.money)
    against = "one crew" if today.name == ONE_CREW else f"“{today.name}”"
    return f"Best for {crew} is “{best.name}”: it saves {saved} a week over {against}. " + (
        "That is a way of working, and needs no change in the plan."
        if best.plan is today.plan
        else _what_apply_does(best, crew, rate)
    )


def _organise(plan: Plan, question: OrganisationQuestion, progress: Progress) -> Finding:
    crew = crew_arrangements.main_crew(plan, question.crew or queues_of(plan)[0].crew)
    (queue,) = queues_of(crew_arrangements.as_one_crew(plan, crew), crew)
    queue.require_to_keep_up(queue.shifts.mean_heads)
    queue.require_few_enough_to_play()
    rate = _contractor_rate(plan, queue, question)
    pieces, share = planned_work(queue)
    trial = Trial(queue, draw_weeks(queue, pieces, share), question.restart_hours, progress)
    plain = trial.options(queue.plan)
    staying = plain if queue.plan is plan else trial.options(plan)
    moving = [
        option
        for option in (*plain, *_others(trial, pieces, rate))
        if option.plan is not plan
        and not any(o.name == option.name and np.allclose(o.costs, option.costs) for o in staying)
    ]
    taken = {option.name for option in moving}
    staying = [o._replace(name=o.name + ", as it is" * (o.name in taken)) for o in staying]
    best = today = staying[0]
    for rival in map(_cheapest, filter(None, (staying, moving))):
        if rival.over(best).high < 0:
            best = rival
    ranked = sorted([*staying, *moving], key=lambda option: option.costs.sum())
    parts = [[mean_of(part) for part in option.costs.T] for option in ranked]
    totals = [(mean_of(option.costs.sum(axis=1)), option.over(plain[0])) for option in ranked]
    names, changes = [option.name for option in ranked], best.plan is not plan
    notes = [
        *free_waiting(queue),
        *["Then schedule again, since the crews have changed."] * changes,
        *["A breakdown that finds nobody free stops the least valuable job."] * best.interrupts,
        "Every option keeps today's people, and takes this plan's jobs as those of every week.",
        "± is a 95% confidence interval. Planned work undone is priced at its deferral cost.",
        *["No preventive job is free to go to a contractor and worth its rate."]
        * all("Contract" not in name for name in names),
        *["The crew is too small to split."] * all("Split" not in name for name in names),
    ]
    return Finding(
        _headline(best, today, crew, rate),
        {
            "crew": crew,
            "today": today.name,
            "best": best.name,
            "saving_per_week": today.over(best).as_data(),
            "changes_plan": changes,
            "options": [
                {"option": name, "cost_per_week": t.as_data(), "against_one_crew": a.as_data()}
                for name, (t, a) in zip(names, totals, strict=True)
            ],
        },
        [
            Table(
                "Cost a week",
                ("", *_TITLES, "Total", "Against one crew"),
                [
                    [name, *(each.shown(wording.money) for each in (*own, *total))]
                    for name, own, total in zip(names, parts, totals, strict=True)
                ],
            )
        ],
        [
            bars(
                "Cost a week",
                "",
                names,
                {title: [own[n].value for own in parts] for n, title in enumerate(_TITLES)},
            )
        ],
        notes,
        [Proposal(best.name, best.plan)] * changes,
    )


ORGANISATION = Study(
    "Simulates ways to share a crew between breakdowns and this plan's jobs. It reads "
    "Breakdowns and Rate/h.",
    _organise,
    OrganisationQuestion,
    "Apply",
    prices_jobs=True,
)
