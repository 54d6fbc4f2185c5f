"""Writes a report of the kind that its file name asks for."""

from collections.abc import Callable
from pathlib import Path

from wrenchtime.core.excel.versions import replace_keeping
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.reports.ms_project.project_export import ProjectExport
from wrenchtime.core.reports.schedule_csv import csv_report
from wrenchtime.core.reports.selection import Selection

Renderer = Callable[[Selection], bytes]


def _excel(selection: Selection) -> bytes:
    from wrenchtime.core.reports.hand_out_workbook import excel_hand_outs
    from wrenchtime.core.reports.report_workbook import excel_report

    choice = selection.choice
    if choice.sheets is None and not choice.is_narrowed:
        return excel_report(selection.outcome, choice.paper)
    return excel_hand_outs(selection)


def refuse_the_plan_itself(path: Path, plan_path: Path | None) -> None:
    if plan_path and path.resolve() == plan_path.resolve():
        raise PlanError(f"{path.name} is the plan itself. Give the report another name.")


def write_project(
    selection: Selection, path: Path, plan_path: Path | None
) -> tuple[str, list[str]]:
    """MS Project XML. Gives the same warning as a report does, and what could not go as it is."""
    refuse_the_plan_itself(path, plan_path)
    export = ProjectExport(selection)
    return replace_keeping(path, export.content()), export.notes


def write_report(selection: Selection, path: Path, plan_path: Path | None, pdf: Renderer) -> str:
    """Gives a warning if the file that it replaced was a plan.

    `pdf` is passed in, since a PDF is drawn with Qt and the core knows no Qt.
    """
    render = {".xlsx": _excel, ".csv": csv_report, ".pdf": pdf}.get(path.suffix.lower())
    if render is None:
        raise PlanError(f"{path.name}: a report's name must end in .xlsx, .pdf, .csv or .xml.")
    refuse_the_plan_itself(path, plan_path)
    return replace_keeping(path, render(selection))
