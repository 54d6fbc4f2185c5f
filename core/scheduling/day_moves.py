"""Moving jobs to a day, and perhaps to other hands: each takes that day's cheapest start."""

from datetime import date, datetime, time, timedelta

import numpy as np

from wrenchtime.core import wording
from wrenchtime.core.plan.dates import short_day, short_moment
from wrenchtime.core.scheduling.handing_over import given_to_crew
from wrenchtime.core.scheduling.manual_moves import Move
from wrenchtime.core.scheduling.model.occupancy import Occupancy
from wrenchtime.core.scheduling.model.step_model import LEFT_OUT, Model, Openings, Task
from wrenchtime.core.scheduling.outcome import Outcome
from wrenchtime.core.scheduling.rules.prices import cost_of_placing

_MOST_STARTS_TRIED = 32


def best_start(
    occupancy: Occupancy, task: Task, since: int, until: int, was_at: int = LEFT_OUT
) -> int | None:
    """For a job that is not placed: the cheapest start that fits, or else the least bad.

    None if it cannot work at all from `since` to before `until`.
    """

    def in_day(openings: Openings) -> Openings:
        return openings.between(
            max(since, occupancy.model.now), min(until - 1, task.latest_start), 0, 2**30
        )

    own = task.openings()
    choices = (
        occupancy.fitting(task, may_push=True),
        occupancy.within(own, task.follows, task.leads),
        occupancy.within(own, task.follows, ()),
        own,
        task.calendar.openings(task.length, can_pause=True),
    )
    openings = next((each for each in map(in_day, choices) if len(each.starts)), None)
    if openings is None:
        return None
    short = np.zeros(len(openings.starts))
    for crew, people in task.needs:
        lacking = occupancy.busy[crew] + people - occupancy.model.crews[crew].able
        short += occupancy.over_work(task, openings, np.clip(lacking, 0, people))
    costs = cost_of_placing(occupancy, task, openings).round(6)
    starts = openings.starts[np.lexsort((costs, short))].tolist()
    if occupancy.is_counted:
        return int(starts[0])
    # A job that only changes hands keeps its time if it can.
    starts.sort(key=lambda start: start != was_at)
    with occupancy.journal.trial():
        tried = starts[:_MOST_STARTS_TRIED]
        return int(next((s for s in tried if occupancy.settle(task, s, may_push=True)), starts[0]))


def _is_in(model: Model, person: int, day: date) -> bool:
    midnight = datetime.combine(day, time())
    since, until = (max(0, model.horizon.step_up(midnight + timedelta(days=n))) for n in (0, 1))
    return bool(model.people[person].heads[since:until].any())


def why_not_on(model: Model, task: Task, day: date) -> str:
    job, now = task.job, model.horizon.moment(model.now)
    if model.now and day <= now.date():
        return f"{job.name} cannot start on {short_day(day)}: it is now {short_moment(now)}"
    if away := [model.people[p].name for p in task.assigned if not _is_in(model, p, day)]:
        return f"{wording.listed(away)} is not in on {short_day(day)}"
    wants = [f"{wording.people(need.people, need.crew)} present" for need in job.needs]
    wants += [f"{job.timetable} to be open"] * bool(job.timetable)
    return f"{job.name} cannot work on {short_day(day)}: it needs {wording.listed(wants)}"


class DayMove(Move):
    def __init__(self, outcome: Outcome, tasks: list[Task], crew: str) -> None:
        """`crew` is the row that they are taken from, and empty for the backlog."""
        super().__init__(outcome, tasks)
        self._crew = crew
        self.put_back()

    def put_back(self) -> None:
        self.tasks, self.start = self.lifted, self.origin
        self._starts = [self.outcome.starts[task.index] for task in self.tasks]

    def leave_out(self) -> None:
        self.put_back()
        self._starts, self.start = [LEFT_OUT] * len(self.tasks), LEFT_OUT

    def placing(self) -> list[tuple[Task, int]]:
        return list(zip(self.tasks, self._starts, strict=True))

    def go_to_day(self, crew: str, since: int, until: int) -> Task | None:
        """Gives a job that cannot work on that day, if there is one. Then nothing moves."""
        model = self.outcome.model
        self.tasks = [given_to_crew(model, task, self._crew, crew) for task in self.lifted]
        return self.go_between(since, until)

    def go_between(self, since: int, until: int) -> Task | None:
        """The same, in the hands that the jobs are in."""
        tasks, starts, occupancy = self.tasks, {}, self.occupancy
        with occupancy.trying((task, LEFT_OUT) for task in self.originals):
            for task in sorted(tasks, key=lambda task: task.index):  # Predecessors first.
                was_at = self.outcome.starts[task.index]
                if (start := best_start(occupancy, task, since, until, was_at)) is None:
                    self.put_back()
                    return task
                starts[task.index] = start
                occupancy.move(task, start)
        self._starts = [starts[task.index] for task in tasks]
        self.start = self._starts[0]
        return None
