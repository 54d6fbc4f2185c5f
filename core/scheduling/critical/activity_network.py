"""A schedule as a network: its jobs and set-up work, and all that ties one to the next."""

from collections import defaultdict
from enum import StrEnum
from itertools import pairwise
from typing import NamedTuple

from wrenchtime.core.scheduling.model.details import UNNAMED
from wrenchtime.core.scheduling.model.step_model import LEFT_OUT, StepLink, Task
from wrenchtime.core.scheduling.names import NamedWork


class Cause(StrEnum):
    LINK = "link"
    CREW = "crew"
    PERSON = "person"
    ASSET = "asset"
    SETUP = "setup"


class Tie(NamedTuple):
    link: StepLink
    cause: Cause
    name: str = ""
    """Of the crew, person, asset or set-up."""


class ActivityNetwork:
    """Nodes are the model's tasks by their index, and then the work on set-ups."""

    def __init__(self, work: NamedWork) -> None:
        self.occupancy = occupancy = work.occupancy
        self.model, self.finish = occupancy.model, occupancy.finish
        setup_work = list(occupancy.stretches.work())
        self.tasks: list[Task] = [*self.model.tasks, *setup_work]
        self.starts = [*occupancy.starts, *(each.span[0] for each in setup_work)]
        self.ends = [*occupancy.ends, *(each.span[1] for each in setup_work)]
        self.nodes = [node for node, start in enumerate(self.starts) if start != LEFT_OUT]
        self.into: list[list[Tie]] = [[] for _ in self.tasks]
        self.out_of: list[list[StepLink]] = [[] for _ in self.tasks]
        self.heads: dict[int, dict[int, int]] = {n: dict(self.tasks[n].needs) for n in self.nodes}
        """By node and crew, the people who are only counted, and so could be anyone."""
        self._tie_links()
        self._tie_production()
        self._tie_setups()
        if self.model.by_name:
            self._tie_people(work)

    def tie(self, before: int, after: int, cause: Cause, name: str) -> None:
        """From end to start. Work that overlaps, as clashing pins do, stays untied."""
        if self.ends[before] <= self.starts[after] and before != after:
            self.out_of[before].append(link := StepLink(before, after, True, False, 0))
            self.into[after].append(Tie(link, cause, name))

    def time_of(self, node: int, at_end: bool) -> int:
        return self.ends[node] if at_end else self.starts[node]

    def _tie_links(self) -> None:
        for task in self.occupancy.placed():
            for link in task.follows:
                if self.starts[link.before] != LEFT_OUT and self.occupancy.keeps(link):
                    self.out_of[link.before].append(link)
                    self.into[link.after].append(Tie(link, Cause.LINK))

    def _tie_production(self) -> None:
        """A production job has its asset to itself."""
        users = defaultdict(list)
        for node in sorted(self.nodes, key=self.starts.__getitem__):
            if (asset := self.tasks[node].asset) in self.occupancy.producing:
                users[asset or 0].append(node)
        for asset, nodes in users.items():
            since_last_run: list[int] = []
            for node in nodes:
                produces = self.tasks[node].produces
                for other in since_last_run:
                    if produces or self.tasks[other].produces:
                        self.tie(other, node, Cause.ASSET, self.model.assets[asset].name)
                since_last_run = [node] if produces else [*since_last_run, node]

    def _tie_setups(self) -> None:
        """Up, then all that it serves, then down, and only then up again."""
        node_of = {task: node for node, task in enumerate(self.tasks)}
        for setup, stretches in self.occupancy.stretches.of.items():
            use = self.model.setups[setup]
            under = [
                node_of[work]
                for child in (use.timing.children if use.timing else ())
                for stretch in self.occupancy.stretches.of.get(child, ())
                for work in (stretch.up, stretch.down)
                if work in node_of
            ]
            for stretch in stretches:
                inner = (n for n in under if stretch.first <= self.starts[n] <= stretch.last)
                for node in (*(job.index for job in stretch.jobs), *inner):
                    if stretch.up in node_of:
                        self.tie(node_of[stretch.up], node, Cause.SETUP, use.name)
                    if stretch.down in node_of:
                        self.tie(node, node_of[stretch.down], Cause.SETUP, use.name)
            for sooner, later in pairwise(stretches):
                if sooner.down in node_of and later.up in node_of:
                    self.tie(node_of[sooner.down], node_of[later.up], Cause.SETUP, use.name)

    def _tie_people(self, work: NamedWork) -> None:
        """Where not just anyone will do, each person keeps the order of their own jobs."""
        jobs_of = defaultdict(set)
        for node in self.nodes:
            spells = work.spells.get(self.tasks[node], ())
            for crew in self.model.by_name.intersection(self.heads[node]):
                own = [spell for spell in spells if spell.crew == crew]
                unnamed = (s for s in own if s.person == UNNAMED and s.end >= self.ends[node])
                self.heads[node][crew] = sum(1 for _ in unnamed)
                for spell in own:
                    jobs_of[spell.person].add((spell.start, node))
        jobs_of.pop(UNNAMED, None)
        for person, jobs in jobs_of.items():
            for (_, before), (_, after) in pairwise(sorted(jobs)):
                self.tie(before, after, Cause.PERSON, self.model.people[person].name)
