"""The public API, which programs import from `wrenchtime.core`. Every later release keeps it."""

from wrenchtime.core.excel.plan_reader import read_plan
from wrenchtime.core.excel.plan_writer import write_plan
from wrenchtime.core.importing.choices import Choices
from wrenchtime.core.importing.list_import import ListImport, import_list
from wrenchtime.core.plan.breakdown_records import Breakdown, Defect, Stop
from wrenchtime.core.plan.cells import Cell
from wrenchtime.core.plan.needs_and_links import Link, Need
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
    Objective,
    Period,
    Priority,
    Purpose,
    Scenario,
    Settings,
    Setup,
    Status,
)
from wrenchtime.core.plan.routine_records import Family, Lifetime, Pattern, Policy, Routine
from wrenchtime.core.plan.validation import find_problems
from wrenchtime.core.progress import CancelledError, Progress
from wrenchtime.core.scheduling.outcome import Outcome, assess
from wrenchtime.core.scheduling.scheduler import schedule
from wrenchtime.core.studies.catalogue import STUDIES
from wrenchtime.core.studies.common.study import Finding, Proposal, Table

__all__ = [
    "Absence",
    "Asset",
    "Booking",
    "Breakdown",
    "CancelledError",
    "Choices",
    "Crew",
    "CrewKind",
    "Defect",
    "Family",
    "Finding",
    "Job",
    "JobType",
    "Lifetime",
    "Link",
    "ListImport",
    "Need",
    "Objective",
    "Outcome",
    "Pattern",
    "Period",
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
    "Status",
    "Stop",
    "Table",
    "assess",
    "find_problems",
    "import_list",
    "read_plan",
    "run_study",
    "schedule",
    "study_names",
    "write_plan",
]


def study_names() -> list[str]:
    return list(STUDIES)


def run_study(
    plan: Plan, name: str, /, *, progress: Progress | None = None, **answers: Cell
) -> Finding:
    """Run a study by its command's name. `answers` are its options, as in days_ahead=7.

    The finding's `data` is what `--json` prints, and its `proposals` hold what Apply would make
    of the plan. Raises PlanError on bad data or a bad answer, and CancelledError if stopped.
    """
    if name not in STUDIES:
        raise PlanError(f"{name} is not a study; choose from {', '.join(STUDIES)}.")
    study = STUDIES[name].load()
    return study.run(plan, study.asked(plan, answers), progress)
