"""Each job's work spread evenly over consecutive buckets, for the most even loads."""

from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

import numpy as np

from wrenchtime.core.methods.bucket_loads import TINY, Aim, BucketLoads
from wrenchtime.core.progress import Progress
from wrenchtime.core.scheduling.model.step_model import Model, Task
from wrenchtime.core.scheduling.model.supply import Costs

_MOST_WIDTHS = 8
_MOST_EXACT_CHOICES = 1500


class Work(NamedTuple):
    task: Task
    crews: list[int]
    hours: Costs
    """For each of its crews."""
    ways: Costs
    """[way, bucket]: the share of it done there. The first way is the widest."""


def _ways_over(open_buckets: tuple[int, ...], count: int) -> Costs:
    size = len(open_buckets)
    widths = (
        range(size, 0, -1)
        if size <= 16
        else np.unique(np.geomspace(1, size, _MOST_WIDTHS).round().astype(int))[::-1]
    )
    spans = [(first, width) for width in widths for first in range(size - width + 1)]
    ways = np.zeros((len(spans), count))
    for row, (first, width) in enumerate(spans):
        ways[row, list(open_buckets[first : first + width])] = 1 / width
    return ways


class Spread(BucketLoads):
    def __init__(self, model: Model, bucket_steps: int, fixed: Mapping[Task, int]) -> None:
        """`fixed` has the starts of the jobs that are to stay where they are."""
        super().__init__(model, bucket_steps)
        self._ways_over, self._fixed = cache(_ways_over), fixed
        tasks = (task for task in model.tasks if task.needs and not task.is_barred)
        self.works = [work for work in map(self._work, tasks) if work]
        self.chosen = [0] * len(self.works)
        for work in self.works:
            self.loads[work.crews] += np.outer(work.hours, work.ways[0])

    def _work(self, task: Task) -> Work | None:
        model, count, crews = self.model, len(self.firsts), [crew for crew, _ in task.needs]
        hours = task.job.hours_left * np.array([people for _, people in task.needs], float)
        if task in self._fixed:
            worked = task.worked(self._fixed[task])
            shares = (
                np.bincount(worked[worked < model.steps] // self.bucket_steps, minlength=count)
                / task.length
            )
            return Work(task, crews, hours, shares[None, :])
        usable = task.calendar.workable[: model.steps] & self.on_duty[crews].all(axis=0)
        usable[: task.earliest] = False
        steps = np.flatnonzero(usable)
        in_time = steps[steps < min(task.latest_end, np.inf if task.due is None else task.due)]
        # Work that is already overdue goes in its first open bucket.
        buckets = np.unique((in_time if len(in_time) else steps[:1]) // self.bucket_steps)
        return (
            Work(task, crews, hours, self._ways_over(tuple(buckets.tolist()), count))
            if len(buckets)
            else None
        )

    def _best_way(self, place: int, aim: Aim | None) -> tuple[int, float]:
        """A job's best way as things stand, and what changing to it would gain."""
        work = self.works[place]
        loads = (
            self.loads[work.crews]
            + work.hours[:, None] * (work.ways - work.ways[self.chosen[place]])[:, None, :]
        )
        badness = self.badness(loads, work.crews, aim)
        return int(badness.argmin()), float(badness[self.chosen[place]] - badness.min())

    def choose(self, place: int, way: int) -> None:
        work = self.works[place]
        self.loads[work.crews] += np.outer(
            work.hours, work.ways[way] - work.ways[self.chosen[place]]
        )
        self.chosen[place] = way

    def improve(self, aim: Aim, progress: Progress) -> None:
        """Smooth the loads, and then go for the aim: each job in turn takes its best way."""
        order = sorted(range(len(self.works)), key=lambda place: -self.works[place].hours.sum())
        for stage, sweeps in ((None, 5), (aim, 3)):
            for _ in range(sweeps):
                before = list(self.chosen)
                for turn, place in enumerate(order):
                    if turn % 200 == 0:
                        progress.check(0.5, "Levelling")
                    way, gain = self._best_way(place, stage)
                    if gain > TINY:
                        self.choose(place, way)
                if self.chosen == before:
                    break

    def bound(self, aim: Aim) -> float:
        """What could be reached if work could be cut up at will.

        Work that must lie within some run of buckets lifts their peak, and work that can
        reach them is all that can lift their valley.
        """
        count, crews = len(self.firsts), len(self.loads)
        by_window = np.zeros((crews, count, count))
        for work in self.works:
            reach = np.flatnonzero(work.ways[0])
            if len(work.ways) == 1:
                by_window[np.array(work.crews)[:, None], reach, reach] += np.outer(
                    work.hours, work.ways[0, reach]
                )
            else:
                by_window[work.crews, reach[0], reach[-1]] += work.hours
        within = by_window[:, ::-1].cumsum(axis=1)[:, ::-1].cumsum(axis=2)
        touching = (
            by_window.cumsum(axis=1)[:, :, ::-1].cumsum(axis=2)[:, :, ::-1].transpose(0, 2, 1)
        )
        room = np.pad(
            np.divide(1, self.weights, out=np.zeros(self.weights.shape), where=self.is_open),
            ((0, 0), (1, 0)),
        ).cumsum(axis=1)
        room = room[:, None, 1:] - room[:, :-1, None]
        has_room = room > TINY
        peaks = np.where(has_room, within / np.maximum(room, TINY), 0).max(axis=(1, 2))
        valleys = np.where(has_room, touching / np.maximum(room, TINY), peaks[:, None, None]).min(
            axis=(1, 2)
        )
        return float({Aim.PEAK: peaks, Aim.VALLEY: valleys, Aim.EVEN: peaks - valleys}[aim].sum())

    def prove(self, aim: Aim, seconds: float, progress: Progress) -> bool:
        """Solve a small case exactly. Returns whether the spread is now proven best."""
        if sum(len(work.ways) for work in self.works) > _MOST_EXACT_CHOICES:
            return False
        import pulp

        from wrenchtime.core.milp import is_on, minimise

        problem, objective = pulp.LpProblem("level"), 0
        picks = [
            [problem.add_variable(f"x_{p}_{w}", cat="Binary") for w in range(len(work.ways))]
            for p, work in enumerate(self.works)
        ]
        for each in picks:
            problem += pulp.lpSum(each) == 1
        for crew in np.flatnonzero(self.is_open.any(axis=1)).tolist():
            peak, valley = (
                problem.add_variable(f"{name}_{crew}", 0) for name in ("peak", "valley")
            )
            objective += peak * (aim != Aim.VALLEY) - valley * (aim != Aim.PEAK)
            own = [
                (work.hours[work.crews.index(crew)] * work.ways, each)
                for work, each in zip(self.works, picks, strict=True)
                if crew in work.crews
            ]
            for bucket in np.flatnonzero(self.is_open[crew]):
                load = pulp.LpAffineExpression(
                    [
                        (x, h * self.weights[crew, bucket])
                        for hours, each in own
                        for h, x in zip(hours[:, bucket], each, strict=True)
                        if h
                    ]
                )
                problem += load <= peak
                problem += load >= valley
        problem.setObjective(objective)
        start = {
            x.name: float(way == chosen)
            for each, chosen in zip(picks, self.chosen, strict=True)
            for way, x in enumerate(each)
        }
        solved = minimise(problem, seconds, progress, start)
        progress.check(1, "")
        for place, each in enumerate(picks) if solved.has_answer else ():
            self.choose(place, next(way for way, x in enumerate(each) if is_on(x)))
        return solved.is_proven
