"""Moving jobs to a day, and perhaps to another crew: each takes that day's cheapest start."""

from contextlib import ExitStack
from datetime import date

import numpy as np

from wrenchtime.core import wording
from wrenchtime.core.plan.dates import short_day, short_moment
from wrenchtime.core.plan.needs_and_links import Need
from wrenchtime.core.scheduling.manual_moves import Move
from wrenchtime.core.scheduling.model.model_builder import with_gang
from wrenchtime.core.scheduling.model.occupancy import Occupancy
from wrenchtime.core.scheduling.model.step_model import LEFT_OUT, Model, Openings, Task
from wrenchtime.core.scheduling.outcome import Outcome
from wrenchtime.core.scheduling.rules.prices import cost_of_placing


def needs_under(model: Model, needs: tuple[Need, ...], old: str, new: str) -> tuple[Need, ...]:
    """A job's needs once it is taken from one crew's row, or from none, to another's.

    The new crew stands in for one of its own kind: a fitter's work does not go to a crane.
    """
    kinds = {crew.name: crew.kind for crew in model.crews}
    people = dict(needs)
    if new not in kinds or new == old or (old not in people and new in people):
        return needs
    if not needs:
        return (Need(new, 1),)
    givers = (crew for crew in people if old in (crew, "") and kinds[crew] == kinds[new])
    if (giver := next(givers, None)) is None:
        return needs
    joined = Need(new, people[giver] + people.get(new, 0))
    return tuple(joined if need.crew == giver else need for need in needs if need.crew != new)


def best_start(occupancy: Occupancy, task: Task, since: int, until: int) -> int | None:
    """For a job that is not placed: the cheapest start that fits, or else the least bad.

    None if it cannot work at all from `since` to before `until`.
    """

    def in_day(openings: Openings) -> Openings:
        return openings.between(
            max(since, occupancy.model.now), min(until - 1, task.latest_start), 0, 2**30
        )

    own = task.openings()
    choices = (
        occupancy.fitting(task),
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
        lacking = occupancy.busy[crew] + people - occupancy.model.crews[crew].present
        short += occupancy.over_work(task, openings, np.clip(lacking, 0, people))
    costs = cost_of_placing(occupancy, task, openings).round(6)
    return int(openings.starts[np.lexsort((costs, short))[0]])


def why_not_on(model: Model, task: Task, day: date) -> str:
    job, now = task.job, model.horizon.moment(model.now)
    if model.now and day <= now.date():
        return f"{job.name} cannot start on {short_day(day)}: it is now {short_moment(now)}"
    wants = [f"{wording.people(need.people, need.crew)} present" for need in job.needs]
    wants += [f"{job.timetable} to be open"] * bool(job.timetable)
    return f"{job.name} cannot work on {short_day(day)}: it needs {wording.listed(wants)}"


class DayMove(Move):
    def __init__(self, outcome: Outcome, tasks: list[Task], crew: str) -> None:
        """`crew` is the row that they are taken from, and empty for the backlog."""
        super().__init__(outcome, tasks)
        self._crew, self._lifted = crew, self.tasks
        self._under: dict[str, list[Task]] = {}
        self.put_back()

    def put_back(self) -> None:
        self.tasks, self.start = self._lifted, self.origin
        self._starts = [self.outcome.starts[task.index] for task in self.tasks]

    def leave_out(self) -> None:
        self.put_back()
        self._starts, self.start = [LEFT_OUT] * len(self.tasks), LEFT_OUT

    def placing(self) -> list[tuple[Task, int]]:
        return list(zip(self.tasks, self._starts, strict=True))

    def go_to_day(self, crew: str, since: int, until: int) -> Task | None:
        """Gives a job that cannot work on that day, if there is one. Then nothing moves."""
        tasks, starts, occupancy = self._tasks_under(crew), {}, self.occupancy
        with ExitStack() as tried:
            tried.enter_context(occupancy.trying((task, LEFT_OUT) for task in self.originals))
            for task in sorted(tasks, key=lambda task: task.index):  # Predecessors first.
                if (start := best_start(occupancy, task, since, until)) is None:
                    self.put_back()
                    return task
                starts[task.index] = start
                tried.enter_context(occupancy.trying([(task, start)]))
        self.tasks, self._starts = tasks, [starts[task.index] for task in tasks]
        self.start = self._starts[0]
        return None

    def _tasks_under(self, crew: str) -> list[Task]:
        model = self.outcome.model
        if crew not in self._under:
            self._under[crew] = [
                with_gang(
                    model,
                    task,
                    needs_under(model, task.job.needs, self._crew, crew),
                    task.job.assigned,
                )
                for task in self._lifted
            ]
        return self._under[crew]
