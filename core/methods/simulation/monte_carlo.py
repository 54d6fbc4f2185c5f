"""Monte Carlo simulation of a schedule: lays it on a fine grid, and draws for each play."""

from typing import Any

import numpy as np

from wrenchtime.core.methods.estimates import Values, gamma_draws
from wrenchtime.core.methods.simulation import monte_carlo_kernel
from wrenchtime.core.methods.simulation.monte_carlo_kernel import FineSchedule, PlayDraws, Scratch
from wrenchtime.core.plan.calendars import Calendars
from wrenchtime.core.scheduling.model.step_model import Calendar, StepLink, Task
from wrenchtime.core.scheduling.outcome import Outcome
from wrenchtime.core.scheduling.rules.prices import cost_of_leaving_out
from wrenchtime.core.scheduling.search.arrays import NEED, Array, extend, records, rows_of

_FINE_MINUTES = 15


class MonteCarlo:
    def __init__(self, outcome: Outcome, spread: float) -> None:
        """`spread` is the SD, as a share of the duration, of jobs that state none."""
        self.outcome, self.model = outcome, outcome.model
        # An overrun of ten minutes must not count as a whole step of an hour.
        self.parts = max(1, self.model.horizon.step_minutes // _FINE_MINUTES)
        self.step_hours = self.model.horizon.step_hours / self.parts
        self.tasks, self._step_links = self._in_turn()
        self.sds = np.array([self._sd(task, spread) for task in self.tasks])
        self.schedule = self._fine_schedule()
        self.fixed_cost = outcome.parts["deferral"] + outcome.parts["setups"]

    def _is_unworkable(self, task: Task) -> bool:
        """Pinned although its crews can never work it. It is played exactly as planned."""
        calendar, start = task.calendar, self.outcome.starts[task.index]
        return bool(calendar.rank[start] + task.length > len(calendar.steps))

    def _sd(self, task: Task, spread: float) -> float:
        typed = task.job.duration_sd_hours
        sd = spread * task.job.hours_left if typed is None else typed
        return 0.0 if self._is_unworkable(task) else sd

    def _in_turn(self) -> tuple[list[Task], dict[int, list[StepLink]]]:
        """By planned start, but after what they follow. Added links keep production apart."""
        occupancy, turn = self.outcome.occupancy, dict[int, int]()
        links = {
            task.index: list(filter(occupancy.keeps, task.follows)) for task in occupancy.placed()
        }
        for task in occupancy.placed():
            turn[task.index] = max(
                [occupancy.starts[task.index], *(turn[link.before] for link in links[task.index])]
            )
        tasks = sorted(occupancy.placed(), key=lambda task: (turn[task.index], task.index))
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
        used = dict.fromkeys([always, *(task.calendar for task in self.tasks)])
        calendars = {calendar: number for number, calendar in enumerate(used)}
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
            job["needs_from"], job["needs_to"] = extend(needs, task.needs)
            own = (
                (turn[t.before], t.lag * parts, t.from_end, t.to_end)
                for t in self._step_links[task.index]
            )
            job["links_from"], job["links_to"] = extend(links, own)
            jobs.append(job)
        whole = Calendars(model.plan, model.horizon, span)
        present = rows_of(
            [sum(s.heads for s in whole.shifts(crew.name)) for crew in model.crews], span
        )
        # Where the planner has overloaded a crew on purpose, the plan is taken at its word.
        planned = np.zeros_like(present)
        for task in self.tasks:
            for crew, people in task.needs:
                planned[crew, task.worked(occupancy.starts[task.index])] += people
        levels = [
            (n, rise, heads)
            for n, crew in enumerate(model.crews)
            for rise, heads in crew.surcharges
        ]

        def fine(rows: list[Array], width: int) -> Array:
            return np.repeat(rows_of(rows, width), parts, axis=1)

        return FineSchedule(
            steps=model.steps * parts,
            jobs=records(monte_carlo_kernel.JOB, jobs),
            needs=np.array(needs, NEED),
            links=np.array(links, monte_carlo_kernel.LINK),
            assets=np.array(
                [(a.downtime_cost / parts, n) for n, a in enumerate(model.assets)],
                monte_carlo_kernel.ASSET,
            ),
            workable=fine([calendar.workable for calendar in calendars], span) > 0,
            present=fine(list(np.maximum(present, planned)), span),
            needed=fine([asset.needed for asset in model.assets], model.steps) > 0,
            surcharge_crew=np.array([level[0] for level in levels], np.int64),
            surcharge_cost=np.array([level[1] for level in levels], float) * self.step_hours,
            surcharge_heads=fine([level[2] for level in levels], model.steps),
        )

    def _breakdowns(self, rng: np.random.Generator, plays: int) -> Values:
        """Rows of play, step, crew, repair steps and waiting cost per step, in time order."""
        from wrenchtime.core.methods.queues.breakdown_queue import queues_of

        model, found = self.model, [np.zeros((0, 5))]
        names = [crew.name for crew in model.crews]
        for queue in (
            queues_of(model.plan) if any(row.per_week for row in model.plan.breakdowns) else ()
        ):
            crew = model.crews[names.index(queue.crew)]
            duty = np.flatnonzero(
                np.repeat(crew.regular if crew.regular.any() else crew.present, self.parts)
            )
            count = rng.poisson(queue.arrivals * len(duty) * self.step_hours * plays)
            _, hours, costs = queue.draw(rng, count)
            steps = np.floor(hours / self.step_hours + rng.random(count))  # Rounded without bias.
            columns = [
                rng.integers(0, plays, count),
                duty[rng.integers(0, max(len(duty), 1), count)],
                np.full(count, names.index(queue.crew)),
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
        numbers = [np.ascontiguousarray(column, np.int64) for column in broken.T[:4]]
        draws = PlayDraws(
            lengths,
            numbers[0].searchsorted(np.arange(plays + 1)),
            *numbers[1:4],
            broken[:, 4].copy(),
        )  # type: ignore[call-arg]
        scratch = Scratch(
            schedule.present.copy(),
            np.zeros(schedule.needed.shape, bool),
            np.zeros(len(means), np.int64),
        )
        costs, ends = np.zeros(plays), np.zeros((plays, len(means)), np.int64)
        monte_carlo_kernel.play_all(schedule, draws, scratch, costs, ends)
        repairs = np.zeros((plays, len(self.model.crews)))
        np.add.at(repairs, (numbers[0], numbers[2]), numbers[3] * self.step_hours)
        return costs + self.fixed_cost, ends, np.hstack([overruns, repairs])
