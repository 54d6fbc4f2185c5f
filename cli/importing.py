"""`wrenchtime import`."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from dataclasses import replace
from pathlib import Path

from wrenchtime.cli import running
from wrenchtime.cli.running import Answer, Handler
from wrenchtime.core.excel.grids import read_file
from wrenchtime.core.excel.headers import squashed
from wrenchtime.core.importing import memory
from wrenchtime.core.importing.account import account, headline
from wrenchtime.core.importing.formats import read_list
from wrenchtime.core.importing.importer import read_backlog
from wrenchtime.core.importing.merging import as_new_plan, into_plan
from wrenchtime.core.importing.rows import QuestionError
from wrenchtime.core.importing.table import Choices, find_table
from wrenchtime.core.importing.vocabulary import ROLES
from wrenchtime.core.plan.cells import CellError, Reading
from wrenchtime.core.plan.plan import CREWS, JOBS
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.quantities import UNIT_HOURS
from wrenchtime.core.plan.records import Status
from wrenchtime.core.progress import Progress

_LINES_PRINTED = 25
_GONE = {"keep": None, "done": Status.DONE, "cancel": Status.CANCELLED}
_HOW_TO_ANSWER = {
    "day_first": "Say which with --dates day-first or --dates month-first.",
    "decimal_comma": "Say which with --decimal point or --decimal comma.",
    "unit_hours": "Say which with --duration-unit d or --duration-unit h.",
    "default_hours": "Give one with --default-duration, or name its column with --map.",
}


def _hours(text: str) -> float:
    try:
        return float(JOBS.column("duration_hours").parse(text, Reading()))
    except (CellError, TypeError) as error:
        raise ArgumentTypeError(f"{text} {error}") from None


def _mapping(text: str) -> tuple[str, str]:
    header, equals, meaning = text.rpartition("=")
    roles = {"": "", "keep": ""} | {
        squashed(name): role for role, title in ROLES.items() for name in (role, title)
    }
    if not equals or squashed(meaning) not in roles:
        raise ArgumentTypeError(
            f"write HEADER=MEANING, with keep or one of: {', '.join(ROLES.values())}"
        )
    return header, roles[squashed(meaning)]


def _crew_size(text: str) -> tuple[str, int]:
    crew, _, size = text.rpartition("=")
    if not crew or not size.isdecimal() or CREWS.column("size").kind.fault(int(size)):
        raise ArgumentTypeError("write CREW=PEOPLE, such as Mechanic=4")
    return crew, int(size)


def declare(_: str, parser: ArgumentParser) -> Handler:
    add = parser.add_argument
    add("list", metavar="LIST", type=Path, help="a spreadsheet, CSV or text export")
    running.add_output_argument(parser, "the workbook to write; without it, only a preview")
    add("--into", metavar="PLAN", type=Path, help="update this plan by id, keeping its edits")
    add(
        "--gone",
        choices=_GONE,
        default="keep",
        help="for the plan's jobs that the list lacks (keep)",
    )
    add("--sheet", help="the sheet that holds the list")
    add("--header-row", type=int, metavar="N", help="the row that holds the headers")
    add(
        "--map",
        type=_mapping,
        action="append",
        default=[],
        metavar="HEADER=MEANING",
        help="what a column means, as in Dauer=Duration",
    )
    add("--dates", choices=("day-first", "month-first"), help="where the file does not tell")
    add("--decimal", choices=("point", "comma"), help="where the file does not tell")
    add("--default-duration", type=_hours, metavar="HOURS", help="for rows that give none")
    add(
        "--crew",
        type=_crew_size,
        action="append",
        default=[],
        metavar="CREW=PEOPLE",
        help="a new crew's size",
    )
    add("--duration-unit", choices=("min", "h", "d"), help="of durations that name none (h)")
    add("--history", action="store_true", help="a list of past work: keep every row, as Done")
    add("--encoding", help="of a text file, such as cp1250")
    add(
        "--remember",
        action="store_true",
        help="use these choices for later lists with these headers",
    )
    return _import


def _import(options: Namespace, _: Progress) -> Answer:
    running.check_output(options.output)
    if options.output and options.output.resolve() == options.list.resolve():
        raise PlanError("OUT is the list itself. Give the plan another name.")
    given = Choices(
        sheet=options.sheet,
        header_row=options.header_row,
        roles=dict(options.map),
        day_first=options.dates and options.dates == "day-first",
        decimal_comma=options.decimal and options.decimal == "comma",
        default_hours=options.default_duration,
        unit_hours=UNIT_HOURS.get(options.duration_unit),
        is_history=options.history,
        encoding=options.encoding,
        crew_sizes=dict(options.crew),
    )
    file = read_list(read_file(options.list), options.list.name, given.encoding)
    choices = memory.recall(find_table(file, given), given)
    try:
        backlog = read_backlog(file, choices)
    except QuestionError as question:
        asked = question.problems[0]
        message = f"{asked.message}. {_HOW_TO_ANSWER[question.choice]}"
        raise PlanError([replace(asked, message=message)]) from None
    if choices != given:
        backlog.notes.append("The choices remembered for a list with these headers were used.")
    if options.into:
        merge = into_plan(running.open_plan(options.into), backlog, choices, _GONE[options.gone])
    else:
        merge = as_new_plan(backlog, choices)
    if unknown := given.crew_sizes.keys() - {crew.name for crew in merge.new_crews}:
        raise PlanError(
            f"--crew names {', '.join(sorted(unknown))}, which is no new crew of this list."
        )
    saved = running.save(merge.plan, options.output)
    if options.remember:
        memory.remember(backlog.table, choices)

    table, lines = backlog.table, [headline(backlog)]
    columns = {
        table.header(role): ROLES[role]
        for role in sorted(table.columns, key=table.columns.__getitem__)
    }
    sections = {"Columns": [f"{header} → {meaning}" for header, meaning in columns.items()]}
    for heading, items in (
        sections | account(backlog, merge, is_update=bool(options.into))
    ).items():
        lines += ["", f"{heading}:", *(f"  {item}" for item in items[:_LINES_PRINTED])]
        if len(items) > _LINES_PRINTED:
            lines.append(f"  … and {len(items) - _LINES_PRINTED:,} more; --json lists them all.")
    data = {
        "jobs": len(backlog.jobs),
        "work_hours": round(backlog.work_hours, 6),
        "rows": len(table.rows),
        "skipped": [skipped._asdict() for skipped in backlog.skipped],
        "warnings": running.as_json(backlog.warnings),
        "notes": [*backlog.notes, *merge.notes],
        "columns": columns,
        "new": merge.new,
        "changed": merge.changed,
        "kept": merge.kept,
        "gone": merge.gone,
    }
    return Answer(
        data, [*lines, "", *(saved or ["Nothing was saved: -o names the workbook to write."])]
    )
