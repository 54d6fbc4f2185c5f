"""A schedule laid out in rows and lanes, as arrays from which the part in view is quickly cut."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from heapq import heappop, heappush
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wrenchtime.core.plan.calendars import Counts, Mask
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.timetable_week import runs
from wrenchtime.core.scheduling.model.step_model import Task
from wrenchtime.core.scheduling.outcome import Outcome

ROW_MODES = ("Crew", "Asset", "Set-up", "Job")


@dataclass
class Row:
    title: str
    tasks: list[Task] = field(default_factory=list)
    is_open: Mask | None = None
    stretches: list[tuple[int, int]] = field(default_factory=list)
    """When its set-up is up."""
    depth: int = 0
    first_lane: int = 0
    lanes: int = 1


class Scene:
    def __init__(self, outcome: Outcome, mode: str, words: str = "") -> None:
        self.outcome, self.mode = outcome, mode
        self.occupancy, self.model = outcome.occupancy, outcome.model
        self.breached = {self.model.task_named[breach.job].index for breach in outcome.breaches}
        starts, ends = self.occupancy.starts, self.occupancy.ends
        placed = sorted(self.occupancy.placed(), key=lambda t: (starts[t.index], -ends[t.index]))
        plan = self.model.plan
        self.found = {t.index for t in placed if matches(plan, t, words)} if words else None
        """The jobs that the search box matches; None if it is empty."""
        people = [crew.present > 0 for crew in self.model.crews if crew.kind == "People"]
        self.anyone: Mask | None = np.logical_or.reduce(people) if people else None
        build = {"Crew": self._by_crew, "Asset": self._by_asset, "Set-up": self._by_setup}
        self.rows = build.get(mode, self._by_job)(placed)
        self._per_bar: dict[str, NDArray[Any]] = {}
        bars, self.lanes = [], 0
        for row in self.rows:
            row.first_lane, row.lanes = self.lanes, 1
            free, taken = [self.lanes], list[tuple[int, int]]()
            for task in row.tasks:  # Each takes the top lane that is free at its start.
                start, end = starts[task.index], ends[task.index]
                while taken and taken[0][0] <= start:
                    heappush(free, heappop(taken)[1])
                if not free:
                    free, row.lanes = [row.first_lane + row.lanes], row.lanes + 1
                heappush(taken, (max(end, start + 1), lane := heappop(free)))
                bars.append((task.index, start, end, lane))
            self.lanes += row.lanes
        self.task, self.start, self.end, self.lane = np.array(bars, np.int64).reshape(-1, 4).T
        self.first_lanes = np.array([row.first_lane for row in self.rows])
        self.bar_of = {index: bar for bar, index in reversed(list(enumerate(self.task.tolist())))}

    @cached_property
    def pieces(self) -> NDArray[np.int64]:
        """The bar, start and end of each unbroken piece of work."""
        tasks, bars = (
            self.model.tasks,
            zip(self.task.tolist(), self.start.tolist(), self.end.tolist(), strict=True),
        )
        pieces = [
            (bar, *span)
            for bar, (index, start, end) in enumerate(bars)
            if end > start
            for span in (
                [(start, end)]
                if end - start == tasks[index].length
                else worked_spans(tasks[index], start)
            )
        ]
        return np.array(pieces, np.int64).reshape(-1, 3).T

    def per_bar(self, key: str, value_of: Callable[[Task], object]) -> NDArray[Any]:
        """Something about each bar's job, worked out once under this key."""
        if key not in self._per_bar:
            self._per_bar[key] = np.array(
                [value_of(self.model.tasks[i]) for i in self.task.tolist()], int
            )
        return self._per_bar[key]

    def _by_job(self, placed: list[Task]) -> list[Row]:
        shown = (task for task in placed if self.found is None or task.index in self.found)
        return [
            Row(f"{task.name} {task.job.description}", [task], task.calendar.workable)
            for task in shown
        ]

    def _by_crew(self, placed: list[Task]) -> list[Row]:
        rows = [Row(crew.name, is_open=crew.present > 0) for crew in self.model.crews]
        rest = Row("No crew", [task for task in placed if not task.needs])
        for task in placed:
            for crew, _ in task.needs:
                rows[crew].tasks.append(task)
        return rows + [rest] * bool(rest.tasks)

    def _by_asset(self, placed: list[Task]) -> list[Row]:
        on_asset = defaultdict(list)
        for task in placed:
            on_asset[task.job.asset].append(task)
        title = self.model.plan.asset_title
        names = sorted(on_asset, key=lambda name: (not name, title(name).casefold()))
        return [Row(title(name) or "No asset", on_asset[name], self.anyone) for name in names]

    def _by_setup(self, placed: list[Task]) -> list[Row]:
        plan, under = self.model.plan, defaultdict(list)
        for task in placed:
            under[task.job.setup].append(task)
        paths = {
            s.name: [each.name for each in plan.setup_chain(s.name)][::-1] for s in plan.setups
        }
        used = {above for name in under if name for above in paths[name]}
        places = {setup.name: place for place, setup in enumerate(self.model.setups)}
        rows = [
            Row(name, under[name], self.anyone, self.stretches(places[name]), len(paths[name]) - 1)
            for name in sorted(used, key=paths.__getitem__)
        ]
        return rows + [Row("No set-up", under[""], self.anyone)] * bool(under[""])

    def stretches(self, setup: int) -> list[tuple[int, int]]:
        """From the first job's start to the last job's end, for each time the set-up is paid."""
        if setup not in self.occupancy.holding:
            return []
        stays_up, steps = self.model.setups[setup].stays_up, self.model.steps
        held = runs(self.occupancy.holding[setup] > 0)
        return [(start, end if end == steps else end - stays_up) for start, end in held]

    def bars_within(self, steps: tuple[float, float], lanes: tuple[float, float]) -> Counts:
        inside: Any = (self.end >= steps[0]) & (self.start <= steps[1])
        inside &= (self.lane + 1 > lanes[0]) & (self.lane <= lanes[1])
        return np.flatnonzero(inside).astype(np.int32)

    def rows_within(self, first_lane: float, last_lane: float) -> list[Row]:
        first, last = self.first_lanes.searchsorted([first_lane, last_lane], "right")
        return self.rows[max(0, first - 1) : last]


def matches(plan: Plan, task: Task, words: str) -> bool:
    job, asset = task.job, plan.asset_title(task.job.asset)
    texts = (job.name, job.description, asset, job.setup, job.type or "", *map(str, job.needs))
    line = " ".join(texts).casefold()
    return all(word in line for word in words.casefold().split())


def worked_spans(task: Task, start: int) -> list[tuple[int, int]]:
    """The unbroken pieces of a job, between its pauses."""
    steps = task.worked(start).tolist()
    if not steps or steps[-1] - start == task.length - 1:
        return [(start, start + task.length)]
    breaks = [n for n in range(1, len(steps)) if steps[n] != steps[n - 1] + 1]
    return [
        (steps[a], steps[b - 1] + 1)
        for a, b in zip([0, *breaks], [*breaks, len(steps)], strict=True)
    ]
