"""A schedule with its price, the rules it breaks and its reasons."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from typing import Any, Self

from wrenchtime.core import wording
from wrenchtime.core.plan.dates import short_moment
from wrenchtime.core.plan.edits import with_jobs_changed
from wrenchtime.core.plan.horizon import with_horizon_written
from wrenchtime.core.plan.plan import JOBS, ROUTINES, SCHEDULE, SETTINGS, Plan
from wrenchtime.core.plan.problems import PlanError, Problem, problem_at
from wrenchtime.core.plan.records import Booking, Objective, Status
from wrenchtime.core.plan.validation import require_valid
from wrenchtime.core.plan.work_orders import split_orders
from wrenchtime.core.scheduling.critical.critical_chain import ChainStep, critical_chain
from wrenchtime.core.scheduling.critical.floats import Floats
from wrenchtime.core.scheduling.detail_rows import with_details
from wrenchtime.core.scheduling.explanations import reasons
from wrenchtime.core.scheduling.explanations.measures import Measures, listed_measures, measures_of
from wrenchtime.core.scheduling.goal import Goal, starts_of
from wrenchtime.core.scheduling.model.details import NO_DETAILS, UNNAMED, Details
from wrenchtime.core.scheduling.model.model_builder import build_model
from wrenchtime.core.scheduling.model.occupancy import Occupancy
from wrenchtime.core.scheduling.model.step_model import LEFT_OUT, Model, OverheadTask, Task
from wrenchtime.core.scheduling.model.supply import CrewSupply
from wrenchtime.core.scheduling.names import NamedWork, preferred_names
from wrenchtime.core.scheduling.overheads import stretched_overheads
from wrenchtime.core.scheduling.rules.breaches import Breach, breaches, when
from wrenchtime.core.scheduling.rules.idle_time import idle_and_delay, utilisation
from wrenchtime.core.scheduling.rules.limit_rule import lapse
from wrenchtime.core.scheduling.rules.prices import assumed_price, price


def reaches(objective: float, bound: float | None) -> bool:
    return bound is not None and objective <= bound + 1e-6 * max(1, abs(bound))


@dataclass(frozen=True, eq=False, repr=False)
class Outcome:
    """A schedule, with its price and its reasons. `plan` is the plan with it written in."""

    model: Model
    starts: tuple[int, ...]
    by_rule: "Outcome | None" = None
    """The priority rule's schedule for the same plan, if it was worked out."""
    bound: float | None = None
    """No schedule has a lower objective than this."""
    details: Details = NO_DETAILS
    stopped_early: bool = False
    """The search had time left, and was finding nothing better."""

    def __repr__(self) -> str:
        placed = len(self.starts) - len(self.left_out)
        return f"<Outcome: {placed} of {len(self.starts)} jobs scheduled, total {self.total:.2f}>"

    @cached_property
    def occupancy(self) -> Occupancy:
        return Occupancy(self.model, self.starts, self.details)

    @cached_property
    def overheads(self) -> dict[str, OverheadTask]:
        return {task.name: task for task in stretched_overheads(self.occupancy)}

    @cached_property
    def named_work(self) -> NamedWork:
        return NamedWork(self.occupancy, self.details.names)

    def with_preferred_names(self) -> Self:
        if not self.model.people:
            return self
        return replace(self, details=self.details._replace(names=preferred_names(self.occupancy)))

    @cached_property
    def by_name_throughout(self) -> "Outcome":
        """The same schedule, with no crew of People merely counted. A drag to a person needs it."""
        crews = frozenset(crew for pool in self.model.pools for crew in pool.crews)
        if crews == self.model.by_name:
            return self
        details = self.occupancy.schedule.details._replace(names=self.named_work.names())
        return Outcome(replace(self.model, by_name=crews), self.starts, details=details)

    @cached_property
    def crews(self) -> list[CrewSupply]:
        """The model's, with each hour that someone is lent counted in the trade that they work."""
        is_shared = any(crew.lent for crew in self.model.crews)
        return self.named_work.crews() if is_shared else self.model.crews

    @cached_property
    def parts(self) -> dict[str, float]:
        return price(self.occupancy)

    @property
    def total(self) -> float:
        """Its cost, or a score if any job's costs are assumed. See `money`."""
        return sum(self.parts.values())

    @cached_property
    def assumed_parts(self) -> dict[str, float]:
        return assumed_price(self.occupancy)

    @property
    def money(self) -> float:
        """What of the total rests on costs that someone entered."""
        return max(0.0, round(self.total - sum(self.assumed_parts.values()), 4))

    @cached_property
    def measures(self) -> Measures:
        return measures_of(self.occupancy)

    @cached_property
    def listed_measures(self) -> Measures | None:
        """What the imported list's own dates come to."""
        return listed_measures(self.model)

    @property
    def unpinned(self) -> "Outcome":
        """For the priority rule's schedule: the same with no job pinned or kept out.

        Savings are measured against this. A drag pins, and must not move what it is measured by.
        """
        return self._rule_with_pins_lifted or self

    @cached_property
    def _rule_with_pins_lifted(self) -> "Outcome | None":
        lifted = {
            task.name: {"pinned_start": None, "keep_out": False}
            for task in self.model.tasks
            if task.job.pinned_start or task.job.keep_out
        }
        plan = self.model.plan
        return rule_outcome(build_model(with_jobs_changed(plan, lifted))) if lifted else None

    @property
    def finish_hours(self) -> float:
        return self.occupancy.finish * self.model.horizon.step_hours

    @property
    def finish(self) -> datetime:
        return self.model.horizon.moment(self.occupancy.finish)

    @cached_property
    def floats(self) -> Floats:
        return Floats(self.named_work)

    @cached_property
    def chain(self) -> list[ChainStep]:
        """The critical path."""
        return critical_chain(self.floats)

    @cached_property
    def chain_step(self) -> dict[str, int]:
        """By job on the critical path, its place in it from 1."""
        return {step.task.name: place for place, step in enumerate(self.chain, 1)}

    @property
    def objective(self) -> float:
        objective = self.model.plan.settings.objective
        if objective == Objective.IDLE:
            return idle_and_delay(self.occupancy)
        return self.finish_hours if objective == Objective.FINISH else self.total

    @property
    def is_proven_best(self) -> bool:
        return reaches(self.objective, self.bound)

    @cached_property
    def left_out(self) -> tuple[str, ...]:
        return tuple(task.name for task in self.model.tasks if self.starts[task.index] == LEFT_OUT)

    @cached_property
    def required_left_out(self) -> tuple[str, ...]:
        return tuple(name for name in self.left_out if self.model.task_named[name].required)

    @cached_property
    def late(self) -> tuple[str, ...]:
        return tuple(task.name for task in self.model.tasks if self.is_late(task))

    @cached_property
    def split_orders(self) -> list[str]:
        """The work orders of which only some operations are scheduled."""
        others = *self.left_out, *self.model.set_aside
        scheduled = (task.name for task in self.occupancy.placed())
        return split_orders(self.model.plan, scheduled, others) if others else []

    def is_late(self, task: Task) -> bool:
        start, end = self.occupancy.span(task)
        return task.due is not None and end > task.due and start != LEFT_OUT

    @property
    def jobs_with_assumed_costs(self) -> int:
        return self.model.jobs_with_assumed_costs

    @property
    def wages(self) -> float:
        """Rate/h for everyone present, busy or not. No part of the total."""
        shifts = [shift for crew in self.model.crews for shift in crew.shifts]
        return sum(s.row.rate * int(s.heads.sum()) for s in shifts) * self.model.horizon.step_hours

    @property
    def figures(self) -> dict[str, Any]:
        """What the commands print of any schedule."""
        return {
            "total": round(self.total, 2),
            "parts": {part: round(cost, 2) for part, cost in self.parts.items()},
            "money": round(self.money, 2),
            "measures": self.measures.as_data(),
            "left_out": len(self.left_out),
            "required_left_out": len(self.required_left_out),
            "finish_hours": self.finish_hours,
            "objective": round(self.objective, 2),
            "utilisation": {
                kind.lower(): each.share for kind, each in utilisation(self.occupancy).items()
            },
        }

    @cached_property
    def breaches(self) -> tuple[Breach, ...]:
        return tuple(breaches(self.occupancy, self.model.tasks))

    def worked_out(self) -> Self:
        """Do the slow sums now, on this thread, so that the thread that shows them need not."""
        _ = self.parts, self.breaches, self.left_out, self.late, self.jobs_with_assumed_costs
        _ = self.named_work, self.crews
        if self.model.plan.settings.objective == Objective.FINISH:
            _ = self.floats.by_name, self.chain_step
        if self.by_rule:
            rule = self.by_rule.unpinned
            _ = self.money, self.measures, rule.money, rule.measures, rule.listed_measures
            _ = rule.required_left_out, self.split_orders
        return self

    def reason(self, job: str) -> str:
        """Why an open job is not scheduled, or is late. Empty if it is neither."""
        if job in self.model.set_aside:
            return self.model.set_aside[job]
        if self.model.plan.job_named[job].is_overhead:
            return "" if job in self.overheads else "no job is scheduled for it to span"
        task = self.model.task_named[job]
        if self.starts[task.index] == LEFT_OUT:
            return reasons.why_left_out(self.occupancy, task)
        return reasons.why_late(self.occupancy, task) if self.is_late(task) else ""

    def explanation(self, job: str) -> list[str]:
        """Where a job is, and then why, a sentence a line."""
        task, occupancy = self.model.task_named.get(job), self.occupancy
        if self.model.plan.job_named[job].is_closed:
            done, closed = self.model.past.get(job), self.model.plan.job_named[job]
            times = " to ".join(when(occupancy, step) for step in done.span) if done else ""
            return [f"{job} is {closed.status.lower()}{': ' * bool(times)}{times}."]
        if job in self.overheads:
            times = " to ".join(when(occupancy, step) for step in self.overheads[job].span)
            return [f"{job} runs from {times}.", "It spans the other jobs, and holds none up."]
        if not task or not occupancy.is_placed(task):
            return [f"{job} is not scheduled.", f"Reason: {self.reason(job)}."]
        start, end = (when(occupancy, occupancy.time_of(task.index, at)) for at in (False, True))
        return [
            f"{job} runs from {start} to {end}.",
            *self._who(task),
            *(f"Flagged: it {breach.text}." for breach in self.breaches if breach.job == job),
            *([f"Late: {self.reason(job)}."] if self.is_late(task) else []),
            *reasons.why_here(occupancy, task),
        ]

    def _who(self, task: Task) -> Iterator[str]:
        crews, people, who = self.model.crews, self.model.people, dict[str, None]()
        for person, crew, _, _ in self.named_work.spells.get(task, ()):
            if person != UNNAMED:
                is_lent, is_chosen = people[person].skills[0] != crew, person in task.assigned
                about = [f"as {crews[crew].name}"] * is_lent + ["assigned"] * is_chosen
                who[people[person].name + f" ({', '.join(about)})" * bool(about)] = None
        if who:
            yield f"On it: {wording.listed(list(who), 8)}."

    @cached_property
    def plan(self) -> Plan:
        """The plan with this schedule in its Schedule sheet."""
        plan, moment, span = self.model.plan, self.model.horizon.moment, self.occupancy.span
        before = {booking.job: booking for booking in plan.schedule}
        bookings = {
            task.name: before.get(task.name, Booking(task.name)).changed(
                start=moment(span(task)[0]), end=moment(span(task)[1])
            )
            for task in sorted(
                [*self.occupancy.placed(), *self.overheads.values()],
                key=lambda task: (span(task)[0], task.row_index),
            )
        }
        # Rows keep their order, since the planner's own cells and formulas may stand beside them.
        rows = [
            bookings.pop(old.job)
            if old.job in bookings
            else (old if self._is_only_record(old) else old.changed(start=None, end=None))
            for old in plan.schedule
            if old.job in bookings or old.extra or self._is_only_record(old)
        ]
        plan = with_details(replace(plan, schedule=(*rows, *bookings.values())), self.named_work)
        return with_horizon_written(plan)

    def _is_only_record(self, booking: Booking) -> bool:
        """Whether nothing but this row says when a done job was done."""
        job = self.model.plan.job_named.get(booking.job)
        return (
            job is not None
            and job.status == Status.DONE
            and not (job.actual_start and job.actual_end)
        )

    def problems(self) -> list[Problem]:
        """The broken rules and the warnings, each at its cell."""
        plan = self.model.plan
        booked = {b.job: index for index, b in enumerate(plan.schedule) if b.start}
        problems = []
        for job, text, is_excused in self.breaches:
            task = self.model.task_named[job]
            sheet, index, field = SCHEDULE, booked.get(job, 0), "start"
            if is_excused or task.job.pinned_start or job not in booked:
                sheet, index = JOBS, task.row_index
                field = "deadline" if is_excused else "pinned_start"
            found = problem_at(plan, sheet, index, field, f"{job} {text}", is_warning=is_excused)
            problems.append(replace(found, job=job))
        for job in self.required_left_out if booked else ():
            text = f"{job} is required, but left out: {self.reason(job)}"
            index = self.model.task_named[job].row_index
            found = problem_at(plan, JOBS, index, "name", text, is_warning=True)
            problems.append(replace(found, job=job))
        lapses = self._lapses() if booked else ()
        if jobs := self.unreported:
            text = f"is past the start of {wording.listed(jobs, 5)}, which nobody has reported on"
            found = problem_at(plan, SETTINGS, 0, "now", text, is_warning=True)
            problems.append(replace(found, job=jobs[0]))
        return [*problems, *lapses, *_stray_bookings(self.model)]

    def _lapses(self) -> Iterator[Problem]:
        for limit in self.model.limits:
            if (step := lapse(self.occupancy, limit)) is not None:
                passes = f"{limit.routine} passes its limit on {when(self.occupancy, step)}"
                text = f"{passes}, with no later turn in the schedule"
                yield problem_at(
                    self.model.plan, ROUTINES, limit.row_index, "name", text, is_warning=True
                )

    @cached_property
    def unreported(self) -> list[str]:
        """The open jobs that are booked before Now, with no word of whether they began."""
        return [task.name for task in self.model.tasks if task.is_unreported]


def _stray_bookings(model: Model) -> Iterator[Problem]:
    """Rows of the Schedule sheet that cannot be taken as they stand."""
    plan, horizon = model.plan, model.horizon
    for index, booking in enumerate(plan.schedule):
        task = model.task_named.get(booking.job)
        if not booking.start or not (task or booking.job in model.set_aside):
            continue
        position, is_warning = horizon.position(booking.start), False
        if not task:
            text = f"is booked, but {model.set_aside[booking.job]}"
            is_warning = plan.job_named[booking.job].status == Status.WAITING
        elif not 0 <= round(position) <= task.latest_start:
            text = f"starts {short_moment(booking.start)}, outside the horizon"
        elif position % 1 and task.pin is None:
            text = f"starts between the {horizon.step_minutes}-minute steps"
        else:
            continue
        found = problem_at(
            plan, SCHEDULE, index, "start", f"{booking.job} {text}", is_warning=is_warning
        )
        yield replace(found, job=booking.job)


def booked_outcome(model: Model) -> Outcome:
    """The plan's own schedule. A pinned job that is not booked stands at its pin."""
    starts = starts_of(model, model.plan.schedule)
    for task in model.tasks:
        if task.pin is not None and starts[task.index] == LEFT_OUT:
            starts[task.index] = task.pin
        elif task.in_progress and task.pin is None and 0 <= starts[task.index] < model.now:
            rest = task.openings().starts  # What is left of it goes on after Now.
            starts[task.index] = int(rest[0]) if len(rest) else LEFT_OUT
    return Outcome(model, tuple(starts), details=model.booked)


def rule_outcome(model: Model) -> Outcome:
    """The priority rule's schedule."""
    starts, details = Goal(model).rule_schedule
    return Outcome(model, tuple(starts), details=details)


def assess(plan: Plan) -> Outcome:
    """Price and check the schedule that a plan holds. Raises PlanError on bad data."""
    require_valid(plan)
    return booked_outcome(build_model(plan))


def require_schedule(outcome: Outcome, to: str) -> Outcome:
    """`to` says what a schedule is wanted for, as in "freeze"."""
    if not outcome.occupancy.placed():
        raise PlanError(f"There is no schedule to {to} yet. Schedule first.")
    return outcome


def with_ends_worked_out(plan: Plan) -> Plan:
    """The plan with Ends, names and set-up work brought up to date, where the data allow that."""
    try:
        outcome = assess(plan)
    except PlanError:
        return plan
    moment, occupancy = outcome.model.horizon.moment, outcome.occupancy
    ends = {task.name: moment(occupancy.ends[task.index]) for task in occupancy.placed()}
    times = {name: {"end": end} for name, end in ends.items()} | {
        name: {"start": moment(task.span[0]), "end": moment(task.span[1])}
        for name, task in outcome.overheads.items()
    }
    rows = (
        row.changed(**times[row.job]) if row.start and row.job in times else row
        for row in plan.schedule
    )
    return with_details(replace(plan, schedule=tuple(rows)), outcome.named_work)
