"""What could be done on an asset during a stop that nobody planned."""

from datetime import datetime
from itertools import islice

from wrenchtime.core.methods.routines.turn_calendar import outlooks_of
from wrenchtime.core.methods.routines.turn_jobs import job_maker
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.records import Job
from wrenchtime.core.scheduling.model.occupancy import Occupancy
from wrenchtime.core.scheduling.model.step_model import LEFT_OUT, Task
from wrenchtime.core.scheduling.rules.prices import cost_of_placing

_OTHER_PLACES = 4


def routines_as_jobs(plan: Plan, asset: str, until: datetime) -> list[Job]:
    """Those whose window is open by then, and that have no job yet.

    Leaving one for later costs the downtime and set-ups that it would then need.
    """
    taken, jobs = set(plan.job_named), []
    has_routines = any(routine.asset == asset for routine in plan.routines)
    for outlook in outlooks_of(plan, until) if has_routines else ():
        terms, routine, turns = outlook.terms, outlook.rhythm.routine, outlook.turns
        if routine.asset == asset and turns and turns[0].release < until and not turns[0].has:
            job = job_maker(outlook, taken)(turns[0])
            sharing = (
                sum(each.package == routine.package for each in plan.routines)
                if routine.package
                else 1
            )
            later = (
                sum(terms.chain.values()) / sharing
                + routine.stops_asset * job.hours_left * terms.asset.downtime_cost
            )
            jobs.append(job.changed(deferral_cost=later, deadline=None))
    return jobs


def _starts_in_stop(occupancy: Occupancy, task: Task, first: int, last: int) -> list[int]:
    """A job waits for its chain of set-ups, which go up one after another from the stop's start."""
    plan, horizon = occupancy.model.plan, occupancy.model.horizon
    ready = first + horizon.steps_up(
        sum(setup.duration_hours for setup in plan.setup_chain(task.job.setup))
    )
    return [] if task.is_barred else task.openings().between(ready, last, 0, last).starts.tolist()


def starts_to_choose_from(
    current: Occupancy, asset: str, first: int, last: int
) -> dict[Task, list[int]]:
    """The asset's jobs may come into the stop, and jobs that hold their crews then may give way."""
    model = current.model
    free = [
        t
        for t in model.tasks
        if t.pin is None and not t.in_progress and not 0 <= current.starts[t.index] < first
    ]
    choices = {
        t: starts
        for t in free
        if t.job.asset == asset
        and not t.produces
        and (starts := _starts_in_stop(current, t, first, last))
    }
    crews = {crew for task in choices for crew, _ in task.needs}
    for task in free:
        if first <= current.starts[task.index] < last and not crews.isdisjoint(dict(task.needs)):
            with current.trying([(task, LEFT_OUT)]):
                later = current.fitting(task)
                later = later.where(later.starts >= first)
                cheapest = later.starts[
                    cost_of_placing(current, task, later).argsort(kind="stable")
                ]
            after = islice((start for start in cheapest.tolist() if start >= last), _OTHER_PLACES)
            choices[task] = [*choices.get(task, []), *after]
    return choices
