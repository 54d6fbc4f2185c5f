"""Id, start and end, for loading back into the maintenance system."""

import csv
from io import StringIO

from wrenchtime.core.reports.report_contents import in_time_order
from wrenchtime.core.scheduling.outcome import Outcome


def _as_text(text: str) -> str:
    """CSV has no types: only a leading apostrophe keeps a spreadsheet from running a cell."""
    return f"'{text}" if text.startswith(("=", "+", "-", "@", "\t", "\r")) else text


def csv_report(outcome: Outcome) -> bytes:
    text = StringIO()
    writer = csv.writer(text)
    writer.writerow(("Job", "Start", "End"))
    for task, start, end in in_time_order(outcome):
        writer.writerow((_as_text(task.name), f"{start:%Y-%m-%d %H:%M}", f"{end:%Y-%m-%d %H:%M}"))
    # Excel needs the mark to read accents. Some loaders trip on it, so plain ids go without.
    return text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig")
