"""`wrenchtime report` and `wrenchtime template`."""

import os
import sys
from argparse import ArgumentParser, Namespace

from wrenchtime.cli import running
from wrenchtime.cli.running import Answer, Handler
from wrenchtime.core.plan.template import new_plan
from wrenchtime.core.progress import Progress
from wrenchtime.core.reports.saving import write_report
from wrenchtime.core.scheduling.outcome import Outcome


def declare(command: str, parser: ArgumentParser) -> Handler:
    if command == "template":
        running.add_output_argument(parser, "the workbook to write", required=True)
        return _template
    running.add_plan_argument(parser)
    running.add_output_argument(parser, "ending in .xlsx, .pdf or .csv", required=True)
    return _report


def _pdf(outcome: Outcome) -> bytes:
    if sys.platform == "linux":  # No display is needed. Elsewhere this would cost the fonts.
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    from PySide6.QtWidgets import QApplication

    from wrenchtime.gui.printing import pdf_report

    _ = QApplication.instance() or QApplication([])
    return pdf_report(outcome)


def _report(options: Namespace, _: Progress) -> Answer:
    plan = running.open_plan(options.plan)
    outcome, warning = write_report(plan, options.output, options.plan, _pdf)
    running.warn([warning] * bool(warning))
    data = {"file": options.output, "jobs": len(outcome.occupancy.placed()), **outcome.figures}
    return Answer(data, [f"Saved {options.output}"])


def _template(options: Namespace, _: Progress) -> Answer:
    return Answer({"file": options.output}, running.save(new_plan(), options.output))
