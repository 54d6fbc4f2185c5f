"""How much of the people and equipment a schedule uses, and the objective `idle`."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wrenchtime.core.plan.calendars import Counts, Shift
from wrenchtime.core.plan.records import CrewKind, Settings
from wrenchtime.core.scheduling.model.occupancy import Occupancy
from wrenchtime.core.scheduling.model.step_model import Model, Task


class Use(NamedTuple):
    """Step by step, over all the crews of one kind."""

    used: Counts
    available: Counts

    @property
    def share(self) -> float | None:
        return float(self.used.sum() / self.available.sum()) if self.available.any() else None


def utilisation(occupancy: Occupancy) -> dict[CrewKind, Use]:
    model, uses = occupancy.model, {}
    for kind in CrewKind:
        places = [place for place, crew in enumerate(model.crews) if crew.kind == kind]
        present = sum(
            (model.crews[place].present for place in places), np.zeros(model.steps, np.int32)
        )
        uses[kind] = Use(occupancy.busy[places].sum(axis=0), present)
    return uses


def _weight(settings: Settings, kind: CrewKind) -> float:
    return (
        settings.idle_people_weight if kind == CrewKind.PEOPLE else settings.idle_equipment_weight
    )


def idle_and_delay(occupancy: Occupancy) -> float:
    """Weighted idle hours of equipment and people, plus the placed jobs' hours since Release."""
    settings = occupancy.model.plan.settings
    idle = sum(
        _weight(settings, kind) * int((use.available - use.used).sum())
        for kind, use in utilisation(occupancy).items()
    )
    waits = (occupancy.starts[t.index] - t.release for t in occupancy.placed() if not t.in_progress)
    return (
        idle + settings.delay_weight * sum(max(0, wait) for wait in waits)
    ) * occupancy.model.horizon.step_hours


def with_idle_costs(model: Model) -> Model:
    """The model with prices that differ from `idle_and_delay` by a constant only.

    A job that is left out, or works after End, leaves idle the hours that it would have used.
    """
    settings, hours = model.plan.settings, model.horizon.step_hours

    def repriced(task: Task) -> Task:
        per_step = hours * sum(
            _weight(settings, model.crews[crew].kind) * people for crew, people in task.needs
        )
        waiting = 0 if task.in_progress else settings.delay_weight * hours
        deferral = per_step * task.length - waiting * max(0, model.steps - task.release)
        return replace(
            task,
            waiting_cost=waiting,
            deferral_cost=deferral,
            spill_cost=per_step,
            due=None,
            setups=task.setups if model.has_setup_work else (),
        )

    def unpaid(shifts: list[Shift]) -> list[Shift]:
        return [
            replace(s, row=s.row.changed(extra_cost=0, loading_percent=100))
            if s.row.extra_cost
            else s
            for s in shifts
        ]

    crews = [replace(c, shifts=unpaid(c.shifts), lent=unpaid(c.lent)) for c in model.crews]
    setups = [setup._replace(cost=0) for setup in model.setups]
    assets = [asset._replace(downtime_cost=0) for asset in model.assets]
    return replace(
        model, tasks=list(map(repriced, model.tasks)), crews=crews, assets=assets, setups=setups
    )
