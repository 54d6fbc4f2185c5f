"""Writes a finding as a report to be signed."""

from datetime import date
from pathlib import Path

from wrenchtime.core.excel.versions import replace_keeping
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.reports.paper import Paper
from wrenchtime.core.reports.report_files import refuse_the_plan_itself
from wrenchtime.core.reports.signed_report import Section, signed_report
from wrenchtime.core.studies.common.study import Finding, Study


def check_report_path(path: Path, *plan_paths: Path | None) -> None:
    if path.suffix.lower() != ".xlsx":
        raise PlanError(f"{path.name}: this report's name must end in .xlsx.")
    for each in plan_paths:
        refuse_the_plan_itself(path, each)


def write_study_report(
    study: Study, plan: Plan, finding: Finding, path: Path, paper: Paper = Paper.A4
) -> str:
    """Gives a warning if the file that it replaced was a plan."""
    title = ", ".join(filter(None, (study.report_title, plan.settings.plant, f"{date.today()}")))
    sections = [Section(table.title, table.headers, table.rows) for table in finding.report()]
    return replace_keeping(
        path, signed_report(title, [finding.headline, *finding.notes], sections, paper)
    )
