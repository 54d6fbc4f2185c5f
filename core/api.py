"""The public API, which programs import from `wrenchtime.core`. Every later release keeps it."""

from wrenchtime.core.excel.plan_reader import read_plan
from wrenchtime.core.excel.plan_writer import write_plan
from wrenchtime.core.importing.choices import Choices
from wrenchtime.core.importing.list_import import ListImport, import_list
from wrenchtime.core.plan.breakdown_records import Breakdown, Defect, Stop
from wrenchtime.core.plan.needs_and_links import Link, Need
from wrenchtime.core.plan.people_records import Assignment, Person
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.problems import PlanError, Problem
from wrenchtime.core.plan.records import (
    Absence,
    Asset,
    Booking,
    Crew,
    CrewKind,
    Job,
    JobType,
    LagHours,
    Objective,
    Period,
    Priority,
    Purpose,
    Scenario,
    Settings,
    Status,
)
from wrenchtime.core.plan.routine_records import (
    CostHolds,
    CountsFrom,
    Family,
    LifeFrom,
    Lifetime,
    MeterReading,
    Pattern,
    Policy,
    Routine,
)
from wrenchtime.core.plan.setup_records import Setup, SetupBooking, Way
from wrenchtime.core.plan.spans import WorkingLag
from wrenchtime.core.plan.validation import find_problems
from wrenchtime.core.plan.view_records import ViewSetting
from wrenchtime.core.plan.week_records import PastWeek
from wrenchtime.core.progress import CancelledError, Progress
from wrenchtime.core.scheduling.outcome import Outcome, assess
from wrenchtime.core.scheduling.scheduler import schedule
from wrenchtime.core.studies.catalogue import STUDIES
from wrenchtime.core.studies.common.study import Finding, Proposal, Study, Table

__all__ = [
    "Absence",
    "Asset",
    "Assignment",
    "Booking",
    "Breakdown",
    "CancelledError",
    "Choices",
    "CostHolds",
    "CountsFrom",
    "Crew",
    "CrewKind",
    "Defect",
    "Family",
    "Finding",
    "Job",
    "JobType",
    "LagHours",
    "LifeFrom",
    "Lifetime",
    "Link",
    "ListImport",
    "MeterReading",
    "Need",
    "Objective",
    "Outcome",
    "PastWeek",
    "Pattern",
    "Period",
    "Person",
    "Plan",
    "PlanError",
    "Policy",
    "Priority",
    "Problem",
    "Progress",
    "Proposal",
    "Purpose",
    "Routine",
    "Scenario",
    "Settings",
    "Setup",
    "SetupBooking",
    "Status",
    "Stop",
    "Table",
    "ViewSetting",
    "Way",
    "WorkingLag",
    "assess",
    "find_problems",
    "import_list",
    "read_plan",
    "run_study",
    "schedule",
    "study_names",
    "study_options",
    "write_plan",
]


def study_names() -> list[str]:
    """Each is also a command."""
    return list(STUDIES)


def _study(name: str) -> Study:
    if name not in STUDIES:
        raise PlanError(f"{name} is not a study; choose from {', '.join(STUDIES)}.")
    return STUDIES[name].load()


def study_options(name: str) -> dict[str, str]:
    """The keywords that `run_study` takes for this study, each with what it means."""
    return {each.field: f"{each.header}: {each.help}" for each in _study(name).question.columns()}


def run_study(
    plan: Plan, name: str, /, *, progress: Progress | None = None, **answers: object
) -> Finding:
    """Run a study by its command's name. `answers` are its `study_options`, as in days_ahead=7.

    The finding's `data` is what `--json` prints, and its `proposals` hold what Apply would make
    of the plan. Raises PlanError on bad data or a bad answer, and CancelledError if stopped.
    """
    study = _study(name)
    question = study.asked(plan, answers)
    if faults := [f"{keyword} {why}." for keyword, why in question.faults()]:
        raise PlanError("\n".join(faults))
    return study.run(plan, question, progress)
