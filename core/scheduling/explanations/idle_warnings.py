"""What the objective `idle` has really made of the crews' hours."""

from itertools import islice

from wrenchtime.core import wording
from wrenchtime.core.plan.records import CrewKind
from wrenchtime.core.scheduling.model.occupancy import Occupancy
from wrenchtime.core.scheduling.rules.idle_time import utilisation

_MOST_TRIED = 200


def is_idle_for_delay(occupancy: Occupancy) -> bool:
    """Whether a job that fits is left out, as it is wherever its delay outweighs its work."""
    model = occupancy.model
    left_out = (task for task in model.tasks if task.needs and not occupancy.is_placed(task))
    return bool(model.plan.settings.delay_weight) and any(
        len(occupancy.fitting(task).starts) for task in islice(left_out, _MOST_TRIED)
    )


def how_busy(occupancy: Occupancy) -> str:
    share = utilisation(occupancy)[CrewKind.PEOPLE].share
    busy = "No people are present." if share is None else f"People are {share:.0%} busy."
    remedy = " Jobs that would fit are left out: to keep people busy, set Delay weight to 0."
    return busy + remedy * is_idle_for_delay(occupancy)


def what_idle_ignores(occupancy: Occupancy) -> list[str]:
    tasks = occupancy.model.tasks
    dropped = [task.name for task in tasks if task.is_break_in and not occupancy.is_placed(task)]
    return [
        "Idle heeds no priority, Due or cost: pin urgent work, or give it a Deadline."
        + f" Emergencies left out: {wording.listed(dropped)}." * bool(dropped)
    ]
