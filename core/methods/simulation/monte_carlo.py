"""Monte Carlo simulation of a schedule: lays it on a fine grid, and draws for each play."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from wrenchtime.core.methods.estimates import Values, gamma_draws
from wrenchtime.core.methods.queues.breakdown_queue import Queue, queues_of
from wrenchtime.core.methods.simulation import monte_carlo_kernel
from wrenchtime.core.methods.simulation.monte_carlo_kernel import FineSchedule, PlayDraws, Scratch
from wrenchtime.core.plan.calendars import Calendars
from wrenchtime.core.plan.graphs import in_order
from wrenchtime.core.plan.plan import JOBS
from wrenchtime.core.plan.problems import PlanError, problem_at
from wrenchtime.core.scheduling.goal import Goal
from wrenchtime.core.scheduling.model.step_model import Calendar, Model, StepLink, Task
from wrenchtime.core.scheduling.outcome import Outcome
from wrenchtime.core.scheduling.rules.prices import cost_of_leaving_out
from wrenchtime.core.scheduling.search.flat_arrays import NOBODY, Array, extend, records, rows_of
from wrenchtime.core.scheduling.search.linked_goal import LinkedGoal

_FINE_MINUTES = 15
_MOST_SD_HOURS = 10_000
_MOST_STEPS, _STEPS_A_DRAW = 2e10, 1000
_USUAL_PLAYS = 5000
"""Whoever asks for more has chosen to wait."""


def _with_setup_work_as_jobs(outcome: Outcome) -> Outcome:
    if not (outcome.model.has_setup_work and outcome.model.tasks):
        return outcome
    goal = Goal(outcome.model, is_plain=True)
    linked = LinkedGoal(goal, outcome.occupancy, np.random.default_rng(0), pulls=False)
    isolates = [setup.timing.isolates if setup.timing else None for setup in linked.model.setups]
    for task in (task for task in linked.model.tasks if task.asset is None):
        task.asset = next((isolates[s] for s in task.setups if isolates[s] is not None), None)
        task.stops = task.asset is not None
    return Outcome(linked.model, tuple(linked.first.starts), details=linked.first.details)


def _counted(model: Model, span: int) -> tuple[list[Array], list[list[tuple[int, int]]]]:
    """The rows of heads that a play counts, and what each task takes of them.

    The crews come first. Each pool of shared people then has a row, and so has anyone Assigned.
    """
    calendars = Calendars(model.plan, model.horizon, span)
    rows = [calendars.able(crew.name) for crew in model.crews]
    shifts = [calendars.shifts(crew.name) for crew in model.crews]
    needs = [list(task.needs) for task in model.tasks]
    for crews in model.loaded[len(model.crews) :]:
        for task in model.tasks:
            if people := sum(people for crew, people in task.needs if crew in crews):
                needs[task.index].append((len(rows), people))
        rows.append(np.sum([shift.heads for crew in crews for shift in shifts[crew]], axis=0))
    for hand in model.people:
        if own := [task for task in model.tasks if hand.index in task.assigned]:
            for task in own:
                needs[task.index].append((len(rows), 1))
            rows += [shift.heads for shift in shifts[hand.skills[0]] if shift.person == hand.name]
    return rows, needs


class MonteCarlo:
    def __init__(self, outcome: Outcome, spread: float) -> None:
        """`spread` is the SD, as a share of the duration, of jobs that state none."""
        planned, outcome = outcome, _with_setup_work_as_jobs(outcome)
        self.outcome, self.model = outcome, outcome.model
        # An overrun of ten minutes must not count as a whole step of an hour.
        self.parts = max(1, self.model.horizon.step_minutes // _FINE_MINUTES)
        self.step_hours = self.model.horizon.step_hours / self.parts
        self.tasks, self._step_links = self._in_turn()
        self.sds = np.array([self._sd(task, spread) for task in self.tasks])
        self.is_job = np.array([task.index < len(planned.starts) for task in self.tasks])
        """The others put set-ups up or take them down."""
        self.schedule = self._fine_schedule()
        self.fixed_cost = planned.parts["deferral"] + planned.parts["setups"]
        if not planned.occupancy.is_counted:
            # A play counts heads and sees no stop between jobs. What it misses stays as planned.
            lengths = self.schedule.jobs["length"][None].astype(np.int32)
            self.fixed_cost = planned.total - float(self._played(lengths, np.zeros((0, 5)))[0][0])

    def _is_unworkable(self, task: Task) -> bool:
        """Pinned although its crews can never work it. It is played exactly as planned."""
        calendar, start = task.calendar, self.outcome.starts[task.index]
        return bool(calendar.rank[start] + task.length > len(calendar.steps))

    def _sd(self, task: Task, spread: float) -> float:
        typed, left = task.job.duration_sd_hours, task.job.hours_left
        # The part that is done takes its share of the variance with it.
        share = min(1, left / whole) if (whole := task.job.duration_hours) else 1
        sd = spread * left if typed is None else typed * share**0.5
        return 0.0 if self._is_unworkable(task) else sd

    def _in_turn(self) -> tuple[list[Task], dict[int, list[StepLink]]]:
        """By planned start, but after what they follow. Added links keep production apart."""
        occupancy, turn = self.outcome.occupancy, dict[int, int]()
        links = {
            task.index: list(filter(occupancy.keeps, task.follows)) for task in occupancy.placed()
        }
        links = {i: [link for link in own if link.before in links] for i, own in links.items()}
        for index in in_order({i: [link.before for link in own] for i, own in links.items()}):
            before = (turn.get(link.before, 0) for link in links[index])
            turn[index] = max([occupancy.starts[index], *before])
        tasks = [self.model.tasks[index] for index in sorted(turn, key=turn.__getitem__)]
        on_asset: dict[int, list[Task]] = {asset: [] for asset in occupancy.producing}
        for task in (task for task in tasks if task.asset in on_asset):
            earlier = on_asset[task.asset or 0]
            rivals = (
                StepLink(other.index, task.index, True, False, 0)
                for other in earlier
                if task.produces or other.produces
            )
            links[task.index] += filter(occupancy.keeps, rivals)
            earlier[:] = [task] if task.produces else [*earlier, task]
        return tasks, links

    def _fine_schedule(self) -> FineSchedule:
        model, parts, occupancy = self.model, self.parts, self.outcome.occupancy
        span = len(self.tasks[0].calendar.workable)
        turn = {task.index: place for place, task in enumerate(self.tasks)}
        always = Calendar(np.ones(span, bool))
        used = dict.fromkeys([always, *model.calendars])
        calendars = {calendar: number for number, calendar in enumerate(used)}
        heads, takes = _counted(model, span)
        needs: list[Any] = []
        links: list[Any] = []
        jobs = []
        for task in self.tasks:
            start, end, has_due = (
                occupancy.starts[task.index],
                occupancy.ends[task.index],
                task.due is not None,
            )
            promise = task.job.due or task.job.deadline
            job = {
                "waiting": task.waiting_cost / parts,
                "late": task.late_cost / parts * has_due,
                "early": task.early_cost / parts * has_due,
                "due": (task.due or 0) * parts,
                "omitted": cost_of_leaving_out(task, model.steps),
                "start": start * parts,
                "length": task.length * parts,
                "span": (end - start) * parts,
                "release": task.release * parts,
                "calendar": calendars[always if self._is_unworkable(task) else task.calendar],
                "asset": task.asset if task.stops else -1,
                "promise": int(
                    (model.horizon.position(promise) if promise else max(end, model.steps)) * parts
                ),
                "can_pause": task.can_pause,
            }
            job["needs_from"], job["needs_to"] = extend(needs, takes[task.index])
            own = (
                (
                    turn[t.before],
                    t.lag * parts,
                    calendars[t.calendar] if t.calendar else NOBODY,
                    t.from_end,
                    t.to_end,
                )
                for t in self._step_links[task.index]
            )
            job["links_from"], job["links_to"] = extend(links, own)
            jobs.append(job)
        present = rows_of(heads, span)
        # Where the planner has overloaded a crew on purpose, the plan is taken at its word.
        planned = np.zeros_like(present)
        for task in self.tasks:
            for crew, people in takes[task.index]:
                planned[crew, task.worked(occupancy.starts[task.index])] += people
        pool_of = np.arange(len(heads))
        supplies = dict(enumerate(model.crews))
        for row, crews in list(enumerate(model.loaded))[len(model.crews) :]:
            pool_of[list(crews)] = row
            shifts = [shift for crew in crews for shift in supplies.pop(crew).shifts]
            supplies[row] = replace(model.crews[crews[0]], shifts=shifts)
        levels = [(n, *level) for n, crew in supplies.items() for level in crew.surcharges]

        def fine(rows: list[Array], width: int) -> Array:
            return np.repeat(rows_of(rows, width), parts, axis=1)

        return FineSchedule(
            steps=model.steps * parts,
            jobs=records(monte_carlo_kernel.JOB, jobs),
            needs=np.array(needs, monte_carlo_kernel.NEED),
            links=np.array(links, monte_carlo_kernel.LINK),
            assets=np.array(
                [(a.downtime_cost / parts, n) for n, a in enumerate(model.assets)],
                monte_carlo_kernel.ASSET,
            ),
            workable=fine([calendar.workable for calendar in calendars], span) > 0,
            present=fine(list(np.maximum(present, planned)), span),
            pool_of=pool_of,
            needed=fine([asset.needed for asset in model.assets], model.steps) > 0,
            surcharge_crew=np.array([level[0] for level in levels], np.int64),
            surcharge_cost=np.array([level[1] for level in levels], float) * self.step_hours,
            surcharge_heads=fine([level[2] for level in levels], model.steps),
        )

    @cached_property
    def _queues(self) -> list[tuple[Queue, int, Array]]:
        """Each crew's breakdowns, its place in the model, and its fine steps on duty."""
        model, found = self.model, []
        names = [crew.name for crew in model.crews]
        has_any = any(row.per_week for row in model.plan.breakdowns)
        for queue in queues_of(model.plan) if has_any else ():
            crew = model.crews[place := names.index(queue.crew)]
            on_duty = np.repeat(crew.regular if crew.regular.any() else crew.able, self.parts)
            found.append((queue, place, np.flatnonzero(on_duty)))
        return found

    def require_within_reach(self, plays: int) -> None:
        """Raises PlanError if an overrun would run off the calendar, or the plays not end."""
        plan = self.model.plan
        for task, sd in zip(self.tasks, self.sds, strict=True):
            if (
                task.job.duration_sd_hours
                and sd > min(_MOST_SD_HOURS, 100 * task.job.hours_left) > 0
            ):
                index = plan.jobs.index(plan.job_named[task.name])
                why = f"must be at most 100 times the duration, and {_MOST_SD_HOURS:,} hours"
                raise PlanError([problem_at(plan, JOBS, index, "duration_sd_hours", why)])
        span = self.schedule.present.shape[1]
        for queue, _, duty in self._queues:
            queue.require_few_enough_to_play()
            # Each looks for a free person: not far, unless the crew is swamped.
            repair = queue.load / queue.arrivals / self.step_hours
            steps = _STEPS_A_DRAW + (min(span, 5 * repair) if queue.keeps_up else 10 * span)
            most = _MOST_STEPS / max(1, queue.arrivals * len(duty) * self.step_hours * steps)
            if min(plays, _USUAL_PLAYS) > most:
                fewer = f"; try {int(most) // 100 * 100:,} runs" * (most >= 100)
                raise queue.refusal("per_week", f"is too many to simulate {plays:,} times{fewer}")

    def _breakdowns(self, rng: np.random.Generator, plays: int) -> Values:
        """Rows of play, step, crew, repair steps and waiting cost per step, in time order."""
        found = [np.zeros((0, 5))]
        for queue, place, duty in self._queues:
            count = rng.poisson(queue.arrivals * len(duty) * self.step_hours * plays)
            _, hours, costs = queue.draw(rng, count)
            steps = np.floor(hours / self.step_hours + rng.random(count))  # Rounded without bias.
            columns = [
                rng.integers(0, plays, count),
                duty[rng.integers(0, max(len(duty), 1), count)],
                np.full(count, place),
                steps,
                costs * self.step_hours,
            ]
            found.append(np.column_stack(columns))
        table = np.vstack(found)
        return np.asarray(table[np.lexsort((table[:, 1], table[:, 0]))])

    def play(self, rng: np.random.Generator, plays: int) -> tuple[Values, Array, Values]:
        """Each play's cost, its jobs' ends in fine steps, and its draws.

        The draws are each job's overrun, then each crew's breakdown work, in hours.
        """
        schedule, means = self.schedule, np.array([task.job.hours_left for task in self.tasks])
        overruns = gamma_draws(rng, means, self.sds, (plays, len(means))) - means
        planned = schedule.jobs["length"]
        lengths = np.maximum(planned + np.rint(overruns / self.step_hours), planned > 0).astype(
            np.int32
        )
        broken = self._breakdowns(rng, plays)
        costs, ends = self._played(lengths, broken)
        repairs = np.zeros((plays, len(self.model.crews)))
        play, _, crew, steps = broken.T[:4].astype(np.int64)
        np.add.at(repairs, (play, crew), steps * self.step_hours)
        return costs + self.fixed_cost, ends, np.hstack([overruns, repairs])

    def _played(self, lengths: Array, broken: Values) -> tuple[Values, Array]:
        schedule, (plays, jobs) = self.schedule, lengths.shape
        play, arrival, crew, repair = (np.ascontiguousarray(c, np.int64) for c in broken.T[:4])
        firsts = play.searchsorted(np.arange(plays + 1))
        draws = PlayDraws(lengths, firsts, arrival, crew, repair, broken[:, 4].copy())
        scratch = Scratch(
            schedule.present.copy(), np.zeros(schedule.needed.shape, bool), np.zeros(jobs, np.int64)
        )
        costs, ends = np.zeros(plays), np.zeros((plays, jobs), np.int64)
        monte_carlo_kernel.play_all(schedule, draws, scratch, costs, ends)
        return costs, ends
