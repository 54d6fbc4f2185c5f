"""`wrenchtime report` and `wrenchtime template`."""

import os
import sys
from argparse import ArgumentParser, Namespace
from functools import partial

from wrenchtime.cli import runner
from wrenchtime.cli.runner import Answer, Handler
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.template import new_plan
from wrenchtime.core.progress import Progress
from wrenchtime.core.reports import named_choices
from wrenchtime.core.reports.hand_out_choice import HandOut, HandOutChoice
from wrenchtime.core.reports.paper import Paper, local_paper
from wrenchtime.core.reports.report_contents import columns_to_report
from wrenchtime.core.reports.report_files import write_project, write_report
from wrenchtime.core.reports.selection import Selection
from wrenchtime.core.views.job_columns import JobColumns
from wrenchtime.core.views.job_filter import JobFilter


def declare(command: str, parser: ArgumentParser) -> Handler:
    if command == "template":
        runner.add_output_argument(parser, "the workbook to write", required=True)
        return _template
    runner.add_plan_argument(parser)
    runner.add_output_argument(
        parser, "ending in .xlsx, .pdf, .csv or .xml (MS Project)", required=True
    )
    parser.add_argument(
        "--sheets",
        metavar="LIST",
        help=f"hand-outs, with commas between them: {', '.join(HandOut)}, or all",
    )
    for flag, value, about in (
        ("--crew", "NAME", "only this crew"),
        ("--person", "NAME", "only this person's day sheets"),
        ("--day", "DAY", "only this date or weekday"),
        ("--where", "COLUMN=VALUE", "only the jobs with this value, such as Priority=1"),
    ):
        parser.add_argument(flag, metavar=value, action="append", help=f"{about}; repeatable")
    parser.add_argument("--ahead", metavar="HOURS", type=int, help="a look-ahead this long (24)")
    parser.add_argument("--by", metavar="COLUMN", help="a look-ahead for each of these (Crew)")
    parser.add_argument("--view", metavar="NAME", help="only the jobs that this saved view shows")
    parser.add_argument("--pages", metavar="RANGE", help="only these pages of a PDF, such as 2-3,5")
    parser.add_argument(
        "--paper", type=str.title, choices=list(map(str, Paper)), help="(as in your region)"
    )
    return _report


def _choice(options: Namespace, columns: JobColumns) -> HandOutChoice:
    viewed = (
        named_choices.filter_of_view(columns.plan, options.view) if options.view else JobFilter()
    )
    return HandOutChoice(
        sheets=None if options.sheets is None else named_choices.sheets_named(options.sheets),
        crews=options.crew and named_choices.crews_named(columns, options.crew),
        days=options.day and named_choices.days_named(columns, options.day),
        jobs=named_choices.filter_named(columns, options.where or (), viewed),
        paper=Paper(options.paper or local_paper()),
        people=options.person and named_choices.people_named(columns, options.person),
        look_ahead=named_choices.look_ahead_named(columns, options.ahead, options.by),
    )


def _pdf(selection: Selection, ranges: str) -> bytes:
    if sys.platform == "linux":  # No display is needed. Elsewhere this would cost the fonts.
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    from PySide6.QtWidgets import QApplication

    from wrenchtime.gui.hand_outs.printed_pages import pdf_report

    _ = QApplication.instance() or QApplication([])
    return pdf_report(selection, ranges)


def _report(options: Namespace, _: Progress) -> Answer:
    suffix = options.output.suffix.lower()
    if options.pages and suffix != ".pdf":
        raise PlanError("--pages is for a PDF.")
    if options.sheets and suffix == ".csv":
        raise PlanError("--sheets is for a PDF or a workbook. A CSV has only dates.")
    if options.sheets and suffix == ".xml":
        raise PlanError("--sheets is for a PDF or a workbook, and not for MS Project XML.")
    columns = columns_to_report(runner.open_plan(options.plan))
    selection = Selection(columns, _choice(options, columns))
    notes: list[str] = []
    if suffix == ".xml":
        warning, notes = write_project(selection, options.output, options.plan)
    else:
        pdf = partial(_pdf, ranges=options.pages or "")
        warning = write_report(selection, options.output, options.plan, pdf)
    runner.warn([warning] * bool(warning))
    data = {"file": options.output, "jobs": len(selection.job_tasks), **columns.outcome.figures}
    return Answer(
        data | ({"notes": notes} if suffix == ".xml" else {}), [f"Saved {options.output}", *notes]
    )


def _template(options: Namespace, _: Progress) -> Answer:
    return Answer({"file": options.output}, runner.save(new_plan(), options.output))
