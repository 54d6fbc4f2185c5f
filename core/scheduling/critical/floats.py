"""How late each job could start without moving the finish, if people keep their order of work."""

from functools import cached_property

import numpy as np

from wrenchtime.core.garbage_collection import without_collecting_garbage
from wrenchtime.core.plan.calendars import Counts
from wrenchtime.core.plan.graphs import in_order
from wrenchtime.core.scheduling.critical.activity_network import ActivityNetwork, Cause
from wrenchtime.core.scheduling.critical.crew_flow import CrewFlow
from wrenchtime.core.scheduling.model.step_model import Calendar, Task
from wrenchtime.core.scheduling.names import NamedWork


class Floats:
    @without_collecting_garbage()
    def __init__(self, work: NamedWork) -> None:
        self.network = network = ActivityNetwork(work)
        self.late_starts = list(network.starts)
        self._times = list(network.starts), list(network.ends)
        """The late start and end that the jobs before it must allow for. A pin's are its own."""
        for node in reversed(network.nodes):
            self._set(node, self._latest(node))
        self._free = {crew: network.occupancy.free(crew) for crew in self._tie_crews()}
        self._times = list(network.starts), list(network.ends)
        for node in in_order(
            {n: [link.after for link in network.out_of[n]] for n in network.nodes}
        ):
            self._set(node, self._slid(node, self._latest(node)))

    def hours(self, node: int) -> float:
        """In the job's own working time."""
        rank_at = self._hours_of(node).rank_at
        steps = rank_at(self.late_starts[node]) - rank_at(self.network.starts[node])
        return round(steps * self.network.model.horizon.step_hours, 4)

    @cached_property
    def by_name(self) -> dict[str, float]:
        """Of every job that is scheduled."""
        jobs = self.network.occupancy.placed()
        return {task.name: self.hours(task.index) for task in jobs}

    def _hours_of(self, node: int) -> Calendar:
        """A milestone has the hours of the work that it is linked with."""
        network = self.network
        if not network.tasks[node].length:
            before = (tie.link.before for tie in network.into[node])
            linked = (*before, *(link.after for link in network.out_of[node]))
            node = next((other for other in linked if network.tasks[other].length), node)
        return network.tasks[node].calendar

    def _set(self, node: int, start: int) -> None:
        self.late_starts[node], task = start, self.network.tasks[node]
        if not _stays(task):
            self._times[0][node], self._times[1][node] = start, task.end(start)

    def _latest(self, node: int) -> int:
        network, task = self.network, self.network.tasks[node]
        last = [network.finish, min(network.finish, task.latest_end)]
        for link in network.out_of[node]:
            bound = link.latest(self._times[link.to_end][link.after])
            if bound < last[link.from_end]:
                last[link.from_end] = bound
        return _last_start(task, network.starts[node], *last)

    def _tie_crews(self) -> list[int]:
        """Gives the crews for which the ties are not enough, as with shifts of different sizes."""
        network, model = self.network, self.network.model
        flows = [
            CrewFlow((crew.unnamed or crew).present if index in model.by_name else crew.present)
            for index, crew in enumerate(model.crews)
        ]
        for node in sorted(network.nodes, key=lambda n: (-network.ends[n], -n)):
            task, end = network.tasks[node], network.ends[node]
            needs = [need for need in network.heads[node].items() if need[1]]
            next_step = task.calendar.first_after(end, 1) - 1 if needs else end
            latest = self._latest(node)
            for crew, people in needs:
                for taker in flows[crew].takers_from(end, people, task.end(latest), next_step):
                    network.tie(node, taker.node, Cause.CREW, model.crews[crew].name)
                    if taker.wanted_by < task.end(latest):
                        latest = _last_start(task, network.starts[node], latest, taker.wanted_by)
            self._set(node, latest)
            for crew, people in needs:
                flows[crew].enter(node, network.starts[node], self._times[0][node], people)
        return [
            crew
            for crew, flow in enumerate(flows)
            if not flow.is_steady
            or crew in model.by_name
            or (crew in model.held and model.held[crew][model.now :].any())
        ]

    def _slid(self, node: int, latest: int) -> int:
        """As far towards that start as its crews have room, with later jobs at their latest."""
        task, start = self.network.tasks[node], self.network.starts[node]
        needs = [(self._free[crew], people) for crew, people in task.needs if crew in self._free]
        if latest == start or not needs:
            return latest
        steps = self._up_to_end(task, self.network.ends[node], task.end(latest))
        for free, people in needs:
            if len(full := np.flatnonzero(free[steps] < people)):
                latest = _last_start(task, start, latest, int(steps[full[0]]))
        for free, people in () if _stays(task) else needs:
            free[self._up_to_end(task, start, task.end(start))] += people
            free[self._up_to_end(task, latest, task.end(latest))] -= people
        return latest

    def _up_to_end(self, task: Task, since: int, until: int) -> Counts:
        return task.calendar.steps_between(since, min(until, self.network.model.steps))


def _stays(task: Task) -> bool:
    return task.pin is not None and task.can_be_moved


def _last_start(task: Task, start: int, last_start: int, last_end: int) -> int:
    """The last start within these limits that its calendar allows. Never before its own."""
    if last_start <= start or last_end <= start:
        return start
    steps, length, first = task.calendar.steps, task.length, task.calendar.rank_at(start)
    rank = task.calendar.rank_at(min(last_start, last_end) + 1) - 1
    if length:
        rank = min(rank, task.calendar.rank_at(last_end) - length)
    while not task.can_pause and rank > first and steps[rank + length - 1] >= steps[rank] + length:
        rank -= 1
    return int(steps.item(rank)) if rank > first else start
