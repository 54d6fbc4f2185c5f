"""The scheduling rules as a time-indexed MILP: one yes or no for each job and start."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pulp

from wrenchtime.core.milp import Solved, Variable, is_on, minimise
from wrenchtime.core.progress import Progress
from wrenchtime.core.scheduling.goal import Goal
from wrenchtime.core.scheduling.model.occupancy import Occupancy
from wrenchtime.core.scheduling.model.step_model import LEFT_OUT, StepLink, Task
from wrenchtime.core.scheduling.rules.prices import charges, own_cost

Cover = dict[int, dict[Task, list[Variable]]]
"""For each step, the variables that would put each job there."""


class ExactModel:
    """Chooses among the given starts of some jobs. All other jobs stay as `current` has them.

    `current` must be workable. No answer leaves out more required jobs than it does, holds a
    rushed job back further, or fills more beyond Loading.
    """

    def __init__(
        self,
        goal: Goal,
        current: Sequence[int],
        choices: Mapping[Task, Sequence[int]],
        progress: Progress,
    ) -> None:
        self.goal, self.progress = goal, progress
        # It counts heads, so its answer may need mending for names and for the work on set-ups.
        self.model = goal.model.by_heads_alone()
        self.current = Occupancy(self.model, current)
        self.fixed = Occupancy(
            self.model, [LEFT_OUT if t in choices else current[t.index] for t in self.model.tasks]
        )
        self.problem = pulp.LpProblem("schedule")
        self._count = 0
        self.starts = {
            task: {
                s: self._variable("Binary")
                for s in self._in_time(task, [*starts, current[task.index]])
            }
            for task, starts in choices.items()
        }
        self._cost: list[tuple[Variable, float]] = []
        self._constant = 0.0
        for rule in (self._one_start_each, self._links, self._crews, self._assets, self._setups):
            progress.check(0, "Building the exact model")
            rule()

    def _variable(self, kind: str = "Continuous", most: float | None = 1) -> Variable:
        self._count += 1
        return self.problem.add_variable(f"v{self._count}", 0, most, kind)

    def _in_time(self, task: Task, starts: list[int]) -> list[int]:
        latest = max(self.goal.rush_by.get(task.index, np.inf), self.current.ends[task.index])
        return sorted(
            start for start in {*starts, LEFT_OUT} if start == LEFT_OUT or task.end(start) <= latest
        )

    def _placings(self, task: Task) -> Iterator[tuple[int, int, Variable]]:
        return ((s, task.end(s), x) for s, x in self.starts[task].items() if s != LEFT_OUT)

    def _one_start_each(self) -> None:
        for task, starts in self.starts.items():
            self.problem += pulp.lpSum(starts.values()) == 1
            for start, chosen in starts.items():
                moved = self.goal.cost_of_move(task, start)
                self._cost.append((chosen, own_cost(task, start, self.model.steps) + moved))

    def _times(self, index: int, at_end: bool) -> list[tuple[int, Variable]]:
        """When a job may start or end, and what says that it does."""
        task = self.model.tasks[index]
        if task in self.starts:
            return [
                (end if at_end else start, chosen) for start, end, chosen in self._placings(task)
            ]
        return [(self.fixed.time_of(index, at_end), 1)] if self.fixed.is_placed(task) else []

    def _links(self) -> None:
        links: set[StepLink] = {
            link for task in self.starts for link in (*task.follows, *task.leads)
        }
        for link in sorted(links, key=lambda link: (*link[:5], bool(link.calendar))):
            before, after = (
                self._times(link.before, link.from_end),
                self._times(link.after, link.to_end),
            )
            follower, leader = self.model.tasks[link.after], self.model.tasks[link.before]
            for place, (time, _) in enumerate(after):
                in_time = [chosen for moment, chosen in before if link.soonest(moment) <= time]
                if follower.pin is not None:  # A pin stays, even if what it follows is left out.
                    in_time.append(self.starts[leader][LEFT_OUT])
                self.problem += pulp.lpSum(
                    chosen for _, chosen in after[: place + 1]
                ) <= pulp.lpSum(in_time)

    def _crews(self) -> None:
        model = self.model
        shared = {crew: pool.crews for pool in model.pools if pool.crews[1:] for crew in pool.crews}
        at_work: dict[tuple[int, int], list[Any]] = defaultdict(list)
        in_pool: dict[tuple[tuple[int, ...], int], list[Any]] = defaultdict(list)
        in_week: dict[tuple[int, int], list[Any]] = defaultdict(list)
        for task in self.starts:
            loads = model.loads(task)
            for start, _, chosen in self._placings(task):
                steps = task.worked(start)
                for step in steps[steps < model.steps].tolist():
                    for index, people in task.needs:
                        at_work[index, step].append((chosen, people))
                        if index in shared:
                            in_pool[shared[index], step].append(people * chosen)
                    for index, people in loads:
                        in_week[index, step // model.week_steps].append(people * chosen)
        for (crews, step), terms in in_pool.items():
            free = sum(int(model.crews[c].present[step] - self.fixed.busy[c, step]) for c in crews)
            self.problem += pulp.lpSum(terms) <= max(0, free)
        for (index, step), terms in at_work.items():
            crew, used = model.crews[index], pulp.LpAffineExpression(terms)
            free = max(0, int(crew.able[step] - self.fixed.busy[index, step]))
            self.problem += used <= free
            for rise, heads in () if index in shared else crew.surcharges:
                if heads[step]:
                    paid = self._variable(most=None)
                    self.problem += paid >= used - max(0, free - int(heads[step]))
                    self._cost.append((paid, rise * model.horizon.step_hours))
        for (index, week), filled in in_week.items():
            overfilled = min(0, self.current.weekly_room(index)[week])
            self.problem += pulp.lpSum(filled) <= int(
                self.fixed.weekly_room(index)[week] - overfilled
            )

    def _cover(self, tasks: list[Task], beyond: int = 0) -> Cover:
        cover: Cover = defaultdict(lambda: defaultdict(list))
        for task in tasks:
            for start, end, chosen in self._placings(task):
                for step in range(start, min(end + beyond, self.model.steps)):
                    cover[step][task].append(chosen)
        return cover

    def _any_of(self, jobs: dict[Task, list[Variable]]) -> Variable:
        """At least 1 if any of the jobs is there."""
        anyone = self._variable()
        for choices in jobs.values():
            self.problem += anyone >= pulp.lpSum(choices)
        return anyone

    def _assets(self) -> None:
        for index, asset in enumerate(self.model.assets):
            stopping, producing = self.fixed.stopping[index], self.fixed.producing[index]
            for step, jobs in self._cover(
                [task for task in self.starts if task.asset == index]
            ).items():
                stops = {task: choices for task, choices in jobs.items() if task.stops}
                if stops and asset.downtime_cost and asset.needed[step] and not stopping[step]:
                    self._cost.append((self._any_of(stops), asset.downtime_cost))
                runs = pulp.lpSum(
                    x for task, choices in jobs.items() if task.produces for x in choices
                )
                if runs:
                    self.problem += runs <= int(not producing[step] and not stopping[step])
                for task in stops if runs or producing[step] else ():
                    if not task.produces:
                        self.problem += runs + pulp.lpSum(jobs[task]) <= int(not producing[step])

    def _setups(self) -> None:
        """A set-up is paid wherever it is up and was not in the step before."""
        for index, setup in enumerate(self.model.setups):
            held = self.fixed.holding[index] > 0
            cover = self._cover(
                [task for task in self.starts if index in task.setups], setup.stays_up
            )
            is_up = {step: self._any_of(jobs) for step, jobs in cover.items() if not held[step]}
            for step, up in is_up.items():  # It cannot be kept up by no job at all.
                self.problem += up <= pulp.lpSum(
                    x for choices in cover[step].values() for x in choices
                )
            for step in sorted({*is_up, *(step + 1 for step in is_up)} - {self.model.steps}):
                was_up = is_up.get(step - 1, int(step > 0 and held[step - 1]))
                begins = self._variable()
                self.problem += begins >= is_up.get(step, int(held[step])) - was_up
                self._cost.append((begins, setup.cost))
                self._constant -= setup.cost * int(
                    held[step]
                )  # Counted among the fixed jobs' cost.

    def _total_cost(self) -> Any:
        others = [task for task in self.model.tasks if task not in self.starts]
        shared = (
            c.amount
            for c in charges(self.fixed, others)
            if c.part in ("downtime", "setups", "extra")
        )
        fixed = sum(shared) + sum(
            own_cost(t, self.fixed.starts[t.index], self.model.steps) for t in others
        )
        moved = sum(self.goal.cost_of_move(task, self.fixed.starts[task.index]) for task in others)
        return pulp.LpAffineExpression(self._cost) + self._constant + fixed + moved

    def _finish(self) -> Any:
        finish = self._variable("Integer", most=None)
        self.problem += finish >= max([0, *self.fixed.ends])
        for task in self.starts:
            self.problem += finish >= pulp.lpSum(
                end * chosen for _, end, chosen in self._placings(task)
            )
        return finish + 0

    def solve(self, seconds: float) -> tuple[list[int], Solved]:
        """The best starts found, and how sure that is. The bound is in steps for `finish`."""
        best = list(self.current.starts)
        required = [task for task in self.starts if task.must_be_placed]
        missing = pulp.lpSum(self.starts[task][LEFT_OUT] for task in required)
        is_sure = True
        if any(best[task.index] == LEFT_OUT for task in required):
            best, solved = self._minimise(missing, seconds := seconds / 2, best)
            is_sure = solved.is_proven
        if required:
            self.problem += missing <= sum(best[task.index] == LEFT_OUT for task in required)
        objective = self._finish() if self.goal.wants_finish else self._total_cost()
        best, solved = self._minimise(objective, seconds, best)
        # A bound among schedules that leave out too many required jobs says nothing of the best.
        return best, solved if is_sure else Solved(solved.has_answer, False, -np.inf)

    def _minimise(
        self, objective: Any, seconds: float, known: list[int]
    ) -> tuple[list[int], Solved]:
        self.problem.setObjective(objective)
        start = {
            x.name: float(s == known[t.index])
            for t, xs in self.starts.items()
            for s, x in xs.items()
        }
        solved, best = minimise(self.problem, seconds, self.progress, start), list(known)
        for task, starts in self.starts.items() if solved.has_answer else ():
            best[task.index] = next(start for start, chosen in starts.items() if is_on(chosen))
        return best, solved
