"""`wrenchtime report` and `wrenchtime template`."""

import os
import sys
from argparse import ArgumentParser, Namespace

from wrenchtime.cli import runner
from wrenchtime.cli.runner import Answer, Handler
from wrenchtime.core.plan.template import new_plan
from wrenchtime.core.progress import Progress
from wrenchtime.core.reports.report_files import write_report
from wrenchtime.core.scheduling.outcome import Outcome


def declare(command: str, parser: ArgumentParser) -> Handler:
    if command == "template":
        runner.add_output_argument(parser, "the workbook to write", required=True)
        return _template
    runner.add_plan_argument(parser)
    runner.add_output_argument(parser, "ending in .xlsx, .pdf or .csv", required=True)
    return _report


def _pdf(outcome: Outcome) -> bytes:
    if sys.platform == "linux":  # No display is needed. Elsewhere this would cost the fonts.
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    from PySide6.QtWidgets import QApplication

    from wrenchtime.gui.printed_pages import pdf_report

    _ = QApplication.instance() or QApplication([])
    return pdf_report(outcome)


def _report(options: Namespace, _: Progress) -> Answer:
    plan = runner.open_plan(options.plan)
    outcome, warning = write_report(plan, options.output, options.plan, _pdf)
    runner.warn([warning] * bool(warning))
    data = {"file": options.output, "jobs": len(outcome.occupancy.placed()), **outcome.figures}
    return Answer(data, [f"Saved {options.output}"])


def _template(options: Namespace, _: Progress) -> Answer:
    return Answer({"file": options.output}, runner.save(new_plan(), options.output))
