"""The reasons that come from putting set-ups up and taking them down."""

from wrenchtime.core import wording
from wrenchtime.core.scheduling.model.occupancy import Occupancy
from wrenchtime.core.scheduling.model.step_model import Task
from wrenchtime.core.scheduling.rules.breaches import setup_fault, when


def why_setups_wait(occupancy: Occupancy, task: Task) -> str:
    model = occupancy.model
    names = wording.listed([model.setups[setup].name for setup in reversed(task.setups)])
    if task.earliest >= model.steps:
        return f"{names} cannot be up before End"
    return f"{names} cannot be up before {when(occupancy, task.earliest)}"


def why_no_setup(occupancy: Occupancy, task: Task, period: str) -> str:
    """For a job that has been tried at one start. Empty if its set-ups are not at fault there."""
    faults = occupancy.stretches.faults(task.setups if occupancy.model.has_setup_work else ())
    own = ((stretch, way) for stretch, way, _ in faults if task in stretch.jobs)
    return next((f"{setup_fault(occupancy, *each)}, at any start {period}" for each in own), "")
