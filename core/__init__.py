"""Wrenchtime without its window. These names are the public API."""

from wrenchtime.core.excel.reading import read_plan
from wrenchtime.core.excel.writing import write_plan
from wrenchtime.core.plan.lists import Link, Need
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.problems import PlanError, Problem
from wrenchtime.core.plan.records import Absence, Asset, Crew, Job, Period, Settings, Setup
from wrenchtime.core.plan.validation import find_problems
from wrenchtime.core.progress import Progress
from wrenchtime.core.scheduling.outcome import Outcome, assess
from wrenchtime.core.scheduling.solving import schedule

__all__ = [
    "Absence",
    "Asset",
    "Crew",
    "Job",
    "Link",
    "Need",
    "Outcome",
    "Period",
    "Plan",
    "PlanError",
    "Problem",
    "Progress",
    "Settings",
    "Setup",
    "assess",
    "find_problems",
    "read_plan",
    "schedule",
    "write_plan",
]
