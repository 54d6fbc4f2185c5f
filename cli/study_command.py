"""Any study as a command. Its options come from its question's columns."""

from argparse import SUPPRESS, ArgumentParser, Namespace
from functools import partial
from pathlib import Path

from wrenchtime.cli import runner
from wrenchtime.cli.runner import Answer, Handler
from wrenchtime.core.plan.cells import as_text, loose
from wrenchtime.core.plan.columns import Column
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.value_kinds import YesNo
from wrenchtime.core.progress import Progress
from wrenchtime.core.studies.catalogue import STUDIES
from wrenchtime.core.studies.common.study import Finding, Study, Table
from wrenchtime.core.studies.common.study_report import check_report_path, write_study_report

_ROWS_PRINTED = 40


def _flag(column: Column) -> str:
    return "--" + column.field.replace("_", "-")


def declare(command: str, parser: ArgumentParser) -> Handler:
    study = STUDIES[command].load()
    runner.add_plan_argument(parser)
    parser.set_defaults(output=None, adopt=None, report=None)
    if study.apply_label:
        runner.add_output_argument(parser, "write the plan with the answer applied")
        parser.add_argument(
            "--adopt", metavar="NAME", help="which answer to apply, where there are several"
        )
    if study.report_title:
        parser.add_argument(
            "--report", metavar="FILE", type=Path, help="write an Excel report to sign"
        )
    for column in study.question.columns():
        about, default = (
            column.help.replace("%", "%%"),
            as_text(column.kind.to_cell(column.default)),
        )
        if isinstance(column.kind, YesNo):
            parser.add_argument(
                _flag(column), action="store_const", const="yes", default=SUPPRESS, help=about
            )
            continue
        parser.add_argument(
            _flag(column),
            metavar="|".join(column.kind.choices()) or None,
            required=column.required,
            default=SUPPRESS,
            help=f"{about} ({default})" if default else about,
        )
    return partial(_run, study)


def _run(study: Study, options: Namespace, progress: Progress) -> Answer:
    runner.check_output(options.output)
    if options.report:
        check_report_path(options.report, options.plan, options.output)
    plan, fields = runner.open_plan(options.plan), [c.field for c in study.question.columns()]
    question = study.asked(
        plan, {name: getattr(options, name) for name in fields if name in options}
    )
    for column in question.columns():
        if bad := question.bad.get(column.field):
            raise PlanError(f'{_flag(column)}: "{bad.cell}" {bad.why}')
    finding = study.run(plan, question, progress)
    saved = []
    if options.output:
        proposals = {loose(proposal.name): proposal.plan for proposal in finding.proposals}
        if options.adopt and loose(options.adopt) not in proposals:
            raise PlanError(
                f"--adopt must be one of: {', '.join(p.name for p in finding.proposals)}"
            )
        first = next(iter(proposals.values()), plan)
        saved = runner.save(
            proposals[loose(options.adopt)] if options.adopt else first, options.output
        )
    if options.report:
        warning = write_study_report(study, plan, finding, options.report)
        saved += filter(None, (f"Saved {options.report}", warning))
    data = finding.data | {"summary": finding.headline, "notes": list(finding.notes)}
    return Answer(data, _lines(finding) + saved)


def _lines(finding: Finding) -> list[str]:
    lines = [finding.headline, *finding.notes]
    for table in finding.tables:
        if table.rows:
            lines += ["", table.title, *_table(table)]
    return lines


def _table(table: Table) -> list[str]:
    lines = runner.aligned([table.headers, *table.rows[:_ROWS_PRINTED]])
    hidden = len(table.rows) - _ROWS_PRINTED
    return lines + [f"… and {hidden:,} more rows"] * (hidden > 0)
