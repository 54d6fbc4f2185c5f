"""The chain of work that sets the finish, and what each step of it waited for."""

from bisect import bisect_left
from collections import defaultdict
from functools import cached_property
from typing import NamedTuple

from wrenchtime.core import wording
from wrenchtime.core.scheduling.critical.activity_network import Cause, Tie
from wrenchtime.core.scheduling.critical.floats import Floats
from wrenchtime.core.scheduling.model.step_model import StepLink, Task

_FROM_THE_START = "Nothing: it starts as soon as it can"
_LOOSE = "Nothing: it could start sooner"


class ChainStep(NamedTuple):
    task: Task
    start: int
    end: int
    float_hours: float
    tie: Tie | None
    """To the step before. The first has none."""
    waited_for: str

    @property
    def busy_people(self) -> str:
        """The crew or person that it waited for. Empty if it waited for something else."""
        return self.tie.name if self.tie and self.tie.cause in (Cause.CREW, Cause.PERSON) else ""


class _Tracer:
    def __init__(self, floats: Floats) -> None:
        self._floats, self._network = floats, floats.network
        self._model = floats.network.model

    def chain(self) -> list[ChainStep]:
        """Where several lead to the finish, the one that goes furthest back with no slack in it."""
        network = self._network
        pending: list[tuple[int, Tie | None]] = [
            (node, None) for node in network.nodes if network.ends[node] == network.finish
        ]
        leads_to: dict[int, Tie | None] = {}
        roots = []
        while pending:
            node, onward = pending.pop()
            if node not in leads_to:
                leads_to[node] = onward
                drivers = [tie for tie in self._drivers(node) if tie.link.before not in leads_to]
                pending += [(tie.link.before, tie) for tie in reversed(drivers)]
                roots += [node] * (not drivers)
        if not roots:
            return []
        node = min(roots, key=lambda n: (network.starts[n], self._own_reason(n) == _LOOSE))
        steps = [self._step(node, None, self._own_reason(node))]
        while tie := leads_to[node]:
            steps.append(self._step(node := tie.link.after, tie, self._words(tie)))
        return steps

    def _step(self, node: int, tie: Tie | None, words: str) -> ChainStep:
        network, hours = self._network, self._floats.hours(node)
        return ChainStep(
            network.tasks[node], network.starts[node], network.ends[node], hours, tie, words
        )

    def _sooner(self, node: int) -> tuple[int, int]:
        """The start and end of the opening before its own; (-1, -1) if there is none."""
        task = self._network.tasks[node]
        starts, ends, _ = task.calendar.openings(task.length, task.can_pause)
        place = bisect_left(starts, self._network.starts[node]) - 1
        return (int(starts[place]), int(ends[place])) if place >= 0 else (-1, -1)

    def _allowed(self, link: StepLink) -> int:
        return link.soonest(self._network.time_of(link.before, link.from_end))

    def _drivers(self, node: int) -> list[Tie]:
        """The ties that allow it no sooner start. Links first."""
        sooner, ties = self._sooner(node), self._network.into[node]
        tight = [tie for tie in ties if self._allowed(tie.link) > sooner[tie.link.to_end]]
        tight.sort(key=lambda tie: (tie.cause != Cause.LINK, self._floats.hours(tie.link.before)))
        return tight or self._short_shifts(node, sooner[0])

    def _short_shifts(self, node: int, sooner: int) -> list[Tie]:
        """It may have waited for a larger shift, while the smaller one was busy."""
        network, task = self._network, self._network.tasks[node]
        if self._own_reason(node) != _LOOSE or sooner >= self._model.steps:
            return []
        return [
            Tie(StepLink(other, node, False, False, 0), Cause.CREW, self._model.crews[crew].name)
            for crew, people in task.needs
            if network.occupancy.free(crew)[sooner] < people
            for other in self._work_of[crew]
            if network.starts[other] <= sooner < network.ends[other]
        ]

    @cached_property
    def _work_of(self) -> dict[int, list[int]]:
        nodes = defaultdict(list)
        for node, heads in self._network.heads.items():
            for crew in heads:
                nodes[crew].append(node)
        return nodes

    def _own_reason(self, node: int) -> str:
        task, horizon = self._network.tasks[node], self._model.horizon
        if task.in_progress:
            return "Nothing: it is under way"
        if task.pin is not None and task.can_be_moved:
            return "Its pin" if task.job.pinned_start else "Nothing: it was booked before Now"
        sooner, _ = self._sooner(node)
        if sooner >= task.earliest:
            return _LOOSE
        if sooner < self._model.now:
            return _FROM_THE_START
        if sooner < task.release:
            return "Its Release"
        if sooner < horizon.steps_up(task.job.lead_hours or 0):
            return "Its Lead time"
        return "Its set-up" if task.waits_for_setups else "A lag after work that has begun"

    def _words(self, tie: Tie) -> str:
        link, before = tie.link, self._network.tasks[tie.link.before].name
        if tie.cause == Cause.CREW and not link.from_end:
            return f"More of {tie.name} to come in, with the others on {before}"
        if tie.cause in (Cause.CREW, Cause.PERSON):
            words = f"{tie.name}, busy on {before}"
        elif tie.cause == Cause.ASSET:
            words = f"{tie.name}, taken by {before}"
        else:
            words = f"The {'end' if link.from_end else 'start'} of {before}"
        if link.lag:
            lag = wording.hours(abs(link.lag) * self._model.horizon.step_hours)
            kind = " of working time" * bool(link.calendar)
            words += f", {'plus' if link.lag > 0 else 'less'} {lag}{kind}"
        if link.to_end:
            return f"{words}, before it can end"
        idle = (
            self._network.starts[link.after] - self._allowed(link)
        ) * self._model.horizon.step_hours
        return words + f"; then {wording.hours(idle)} until its next shift" * (idle > 0)


def critical_chain(floats: Floats) -> list[ChainStep]:
    """From start to finish."""
    return _Tracer(floats).chain()
