"""How bars are coloured. Each fill also has its own lightness and sign, so hue is never needed."""

from typing import NamedTuple

from wrenchtime.core.plan.records import JobType
from wrenchtime.core.scheduling.model.step_model import SetupTask, Task
from wrenchtime.core.scheduling.outcome import Outcome
from wrenchtime.core.views.job_columns import FLOAT, FLOAT_BANDS, ON_THE_CHAIN, float_band


class Fill(NamedTuple):
    title: str
    sign: str
    colour: str
    ink: str


_DARK, _LIGHT = "#14202e", "#ffffff"
FILLS = {
    "Priority": (
        Fill("Urgent", "1", "#a8321c", _LIGHT),
        Fill("High", "2", "#e8962e", _DARK),
        Fill("Medium", "3", "#3d7fbf", _LIGHT),
        Fill("Low", "4", "#a5cdee", _DARK),
        Fill("Lowest", "5", "#cfd3c8", _DARK),
    ),
    "Type": (
        Fill("Emergency", "E", "#a8321c", _LIGHT),
        Fill("Corrective", "C", "#e8962e", _DARK),
        Fill("Preventive", "P", "#3d7fbf", _LIGHT),
        Fill("Production", "M", "#9fdcc3", _DARK),
        Fill("Other", "–", "#cfd3c8", _DARK),
    ),
    "Lateness": (
        Fill("Late", "!", "#a8321c", _LIGHT),
        Fill("Under a day to spare", "~", "#e8962e", _DARK),
        Fill("In time", "=", "#3d7fbf", _LIGHT),
        Fill("No due date", "–", "#cfd3c8", _DARK),
    ),
    FLOAT: (
        Fill(ON_THE_CHAIN, "!", "#a8321c", _LIGHT),
        Fill("No float", "0", "#e8962e", _DARK),
        Fill("Up to 8 h", "~", "#f3d9a0", _DARK),
        Fill("Up to 40 h", "=", "#3d7fbf", _LIGHT),
        Fill("Over 40 h", "+", "#a5cdee", _DARK),
        Fill("Spans it all", "–", "#cfd3c8", _DARK),
    ),
}
DONE_FILL = Fill("Done", "✓", "#7d8793", _LIGHT)
SETUP_FILL = Fill("Set-up work", "S", "#7a5aa6", _LIGHT)
_TYPES = (JobType.EMERGENCY, JobType.CORRECTIVE, JobType.PREVENTIVE, JobType.PRODUCTION, None)


def fill_of(mode: str, task: Task, outcome: Outcome, end: int) -> Fill:
    if isinstance(task, SetupTask):
        return SETUP_FILL
    if mode == "Priority":
        place = min(max(task.rank, 1), 5) - 1
    elif mode == "Type":
        place = _TYPES.index(task.job.type)
    elif mode == FLOAT:
        place = [*FLOAT_BANDS, ""].index(float_band(outcome, task.name))
    elif task.due is None:
        place = 3
    else:
        spare_hours = (task.due - end) * outcome.model.horizon.step_hours
        place = 0 if spare_hours < 0 else 1 if spare_hours < 24 else 2
    return FILLS[mode][place]
