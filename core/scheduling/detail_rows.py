"""A schedule's names and set-up work, as rows of the Assignments and Setup work sheets."""

from collections.abc import Iterator
from dataclasses import replace

from wrenchtime.core.plan.people_records import Assignment
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.setup_records import SetupBooking, Way
from wrenchtime.core.scheduling.model.details import UNNAMED
from wrenchtime.core.scheduling.model.occupancy import Occupancy
from wrenchtime.core.scheduling.model.step_model import Model, PastTask
from wrenchtime.core.scheduling.names import NamedWork


def with_details(plan: Plan, named: NamedWork) -> Plan:
    """A row that is as it was stays the same record, and so keeps the planner's own cells."""
    occupancy = named.occupancy
    assignments = (*_of_past_work(occupancy.model), *_assignments(named))
    setup_work = tuple(_setup_work(occupancy)) if occupancy.model.has_setup_work else ()
    assignments = assignments if plan.people else plan.assignments
    return replace(plan, assignments=assignments, setup_work=setup_work)


def _assignments(named: NamedWork) -> Iterator[Assignment]:
    model = named.occupancy.model
    old = {(row.job, row.person, row.start): row for row in model.plan.assignments}
    for start, job, person, end, crew in sorted(
        (start, task.name, spell.person, end, spell.crew)
        for task, spells in named.spells.items()
        for spell in spells
        if spell.person != UNNAMED and not isinstance(task, PastTask)
        for start, end in named.pieces(task, spell)
    ):
        key = job, model.people[person].name, model.horizon.moment(start)
        row = old.get(key) or Assignment(*key[:2], start=key[2])
        yield row.changed(crew=model.crews[crew].name, end=model.horizon.moment(end))


def _of_past_work(model: Model) -> Iterator[Assignment]:
    now = model.horizon.moment(model.now)
    for row in model.plan.assignments:
        job = model.plan.job_named.get(row.job)
        if not (job and row.job in model.past and row.start and row.end):
            continue
        if job.is_closed:
            yield row
        elif row.start < now:
            yield row.changed(end=min(row.end, now))


def _setup_work(occupancy: Occupancy) -> Iterator[SetupBooking]:
    """What still stands from before Start keeps the row that says when it went up."""
    model, moment = occupancy.model, occupancy.model.horizon.moment
    rows = [row for row in model.plan.setup_work if row.start]
    earlier = sorted(
        (r for r in rows if r.start and r.start < moment(0)), key=lambda r: r.start or 0
    )
    yield from (row for row in {r.setup: r for r in earlier}.values() if row.work == Way.UP)
    old = {(row.setup, row.work, row.start): row for row in rows}
    for work in sorted(occupancy.setup_work(), key=lambda work: work.span):
        key = model.setups[work.setup].name, work.way, moment(work.start)
        yield (old.get(key) or SetupBooking(*key)).changed(end=moment(work.span[1]))
