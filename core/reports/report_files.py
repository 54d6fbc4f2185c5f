"""Writes a report of the kind that its file name asks for."""

from collections.abc import Callable
from pathlib import Path

from wrenchtime.core.excel.versions import replace_keeping
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.reports.report_contents import outcome_to_report
from wrenchtime.core.reports.schedule_csv import csv_report
from wrenchtime.core.scheduling.outcome import Outcome

Renderer = Callable[[Outcome], bytes]


def _excel(outcome: Outcome) -> bytes:
    from wrenchtime.core.reports.report_workbook import excel_report

    return excel_report(outcome)


def write_report(
    plan: Plan, path: Path, plan_path: Path | None, pdf: Renderer
) -> tuple[Outcome, str]:
    """Gives what was reported, and a warning if the file that it replaced was a plan.

    `pdf` is passed in, since a PDF is drawn with Qt and the core knows no Qt.
    """
    render = {".xlsx": _excel, ".csv": csv_report, ".pdf": pdf}.get(path.suffix.lower())
    if render is None:
        raise PlanError(f"{path.name}: a report's name must end in .xlsx, .pdf or .csv.")
    if plan_path and path.resolve() == plan_path.resolve():
        raise PlanError(f"{path.name} is the plan itself. Give the report another name.")
    outcome = outcome_to_report(plan)
    return outcome, replace_keeping(path, render(outcome))
