"""Id, start and end, for loading back into the maintenance system."""

import csv
from io import StringIO

from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.reports.selection import Selection


def _as_text(text: str) -> str:
    """CSV has no types: only a leading apostrophe keeps a spreadsheet from running a cell."""
    return f"'{text}" if text.startswith(("=", "+", "-", "@", "\t", "\r")) else text


def csv_report(selection: Selection) -> bytes:
    if selection.choice.look_ahead:
        raise PlanError("A look-ahead is a PDF or a workbook. A CSV has only dates.")
    if not selection.job_tasks:
        raise PlanError(selection.why_empty())
    text, occupancy, moment = StringIO(), selection.outcome.occupancy, selection.horizon.moment
    writer = csv.writer(text)
    writer.writerow(("Job", "Start", "End"))
    for task in selection.job_tasks:
        start, end = map(moment, occupancy.span(task))
        writer.writerow((_as_text(task.name), f"{start:%Y-%m-%d %H:%M}", f"{end:%Y-%m-%d %H:%M}"))
    # Excel needs the mark to read accents. Some loaders trip on it, so plain ids go without.
    return text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig")
