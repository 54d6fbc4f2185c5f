"""Wrenchtime without its window. These names are the public API."""

from wrenchtime.core.excel.plan_reader import read_plan
from wrenchtime.core.excel.plan_writer import write_plan
from wrenchtime.core.plan.needs_and_links import Link, Need
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.problems import PlanError, Problem
from wrenchtime.core.plan.records import Absence, Asset, Crew, Job, Period, Settings, Setup
from wrenchtime.core.plan.validation import find_problems
from wrenchtime.core.progress import Progress
from wrenchtime.core.scheduling.outcome import Outcome, assess
from wrenchtime.core.scheduling.scheduler import schedule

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
