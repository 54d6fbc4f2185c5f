"""`wrenchtime import`."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from dataclasses import replace
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any

from wrenchtime.cli import runner
from wrenchtime.cli.runner import Answer, Handler
from wrenchtime.core import wording
from wrenchtime.core.excel.headers import squashed
from wrenchtime.core.importing import saved_answers
from wrenchtime.core.importing.choices import Choices, QuestionError
from wrenchtime.core.importing.column_profiles import LIST_UNITS
from wrenchtime.core.importing.doubts import Remedy, doubts_about
from wrenchtime.core.importing.import_summary import account, headline, notes
from wrenchtime.core.importing.importer import Backlog
from wrenchtime.core.importing.list_import import import_list
from wrenchtime.core.importing.plan_merge import Merge
from wrenchtime.core.importing.value_maps import KINDS, answer_covers, meaning_typed
from wrenchtime.core.importing.vocabulary import ROLES
from wrenchtime.core.plan.cells import CellError, Reading
from wrenchtime.core.plan.plan import CREWS, JOBS, SETTINGS
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.records import Purpose, Status
from wrenchtime.core.plan.timetable_week import PRESETS
from wrenchtime.core.progress import Progress

_LINES_PRINTED, _VALUES_PRINTED = 25, 8
_GONE = {"keep": None, "done": Status.DONE, "cancel": Status.CANCELLED}
_SHIFTS = {name.lower().replace(" ", "-"): name for name in PRESETS}
_VALUE_EXAMPLES = {"status": "WPARTS=Waiting", "priority": "Rush=1", "type": "PM02=Preventive"}
_HOW_TO_ANSWER = {
    "day_first": "Say which with --dates day-first or --dates month-first.",
    "decimal_comma": "Say which with --decimal point or --decimal comma.",
    "unit_hours": "Say which with --duration-unit d or --duration-unit h.",
    "default_hours": "Give one with --default-duration, or name its column with --map.",
}
_OPTION_FOR = {
    Remedy.COLUMNS: "--map HEADER=MEANING",
    Remedy.STATUS: "--status VALUE=STATUS",
    Remedy.PRIORITY: "--priority VALUE=NUMBER",
    Remedy.TYPE: "--type VALUE=TYPE",
    Remedy.DEFAULT_HOURS: "--default-duration HOURS",
    Remedy.UNIT: "--duration-unit",
    Remedy.DATES: "--dates",
    Remedy.DECIMALS: "--decimal",
    Remedy.OPERATIONS: "--operations",
    Remedy.HISTORY: "--history",
    Remedy.SHEET: "--sheet",
    Remedy.PURPOSE: "--for, --start",
    Remedy.CREWS: "--crew CREW=PEOPLE",
    Remedy.JOBS: "see Jobs",
}


def _hours(text: str) -> float:
    try:
        return float(JOBS.column("duration_hours").parse(text, Reading()))
    except (CellError, TypeError) as error:
        raise ArgumentTypeError(f"{text} {error}") from None


def _mapping(text: str) -> tuple[str, str]:
    header, equals, meaning = text.rpartition("=")
    roles = {"": "", "keep": "", "start": "listed_start", "end": "listed_end"}
    roles |= {squashed(old): role for old, role in saved_answers.RENAMED_ROLES.items()}
    roles |= {squashed(each): name for name, role in ROLES.items() for each in (name, role.title)}
    if not equals or squashed(meaning) not in roles:
        titles = ", ".join(role.title for role in ROLES.values())
        raise ArgumentTypeError(f"write HEADER=MEANING, with keep or one of: {titles}")
    return header, roles[squashed(meaning)]


def _value(kind: str, text: str) -> tuple[str, str]:
    value, _, meaning = text.rpartition("=")
    if not value.strip():
        raise ArgumentTypeError(f"write VALUE=MEANING, such as {_VALUE_EXAMPLES[kind]}")
    try:
        meaning_typed(kind, meaning)
    except CellError as error:
        raise ArgumentTypeError(f"{meaning} {error}") from None
    return value.strip(), meaning


def _start(text: str) -> datetime:
    try:
        start: datetime | None = SETTINGS.column("start").parse(text, Reading())
    except CellError as error:
        raise ArgumentTypeError(f"{text} {error}") from None
    if start is None:
        raise ArgumentTypeError("write a date, such as 2027-03-01")
    return start


def _crew_size(text: str) -> tuple[str, int]:
    crew, _, size = text.rpartition("=")
    if not crew or not size.isdecimal() or CREWS.column("size").kind.fault(int(size)):
        raise ArgumentTypeError("write CREW=PEOPLE, such as Mechanic=4")
    return crew, int(size)


def declare(_: str, parser: ArgumentParser) -> Handler:
    add = parser.add_argument
    add("list", metavar="LIST", type=Path, help="a spreadsheet, CSV or text export")
    runner.add_output_argument(parser, "the workbook to write; without it, only a preview")
    add(
        "--for",
        dest="purpose",
        choices=list(map(str, Purpose)),
        help="what is being planned (dates; with --into, as before)",
    )
    add(
        "--start",
        type=_start,
        metavar="DATE",
        help="of a new plan (next Monday for a week; otherwise from the list)",
    )
    add(
        "--shifts",
        choices=_SHIFTS,
        help="what new crews work (days; continuous in a shutdown that is no project plan)",
    )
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
    for kind, example in _VALUE_EXAMPLES.items():
        add(
            f"--{kind}",
            type=partial(_value, kind),
            action="append",
            metavar="VALUE=MEANING",
            help=f"what a {kind} in the list means, as in {example}",
        )
    add(
        "--operations",
        choices=("in-turn", "unlinked"),
        help="whether an order's operations follow each other (in turn, except overheads)",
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
    add("--duration-unit", choices=("s", "min", "h", "d"), help="of durations that name none (h)")
    add("--history", action="store_true", help="a list of past work: keep every row, as Done")
    add("--encoding", help="of a text file, such as cp1250")
    add(
        "--remember",
        action="store_true",
        help="use these choices for later lists with these headers",
    )
    return _import


def _choices(options: Namespace) -> Choices:
    return Choices(
        sheet=options.sheet,
        header_row=options.header_row,
        roles=dict(options.map),
        values={kind: dict(given) for kind in _VALUE_EXAMPLES if (given := getattr(options, kind))},
        day_first=options.dates and options.dates == "day-first",
        decimal_comma=options.decimal and options.decimal == "comma",
        default_hours=options.default_duration,
        unit_hours=LIST_UNITS.get(options.duration_unit),
        links_operations=options.operations and options.operations == "in-turn",
        is_history=options.history,
        encoding=options.encoding,
        purpose=options.purpose and Purpose(options.purpose),
        start=options.start,
        shifts=_SHIFTS.get(options.shifts),
        crew_sizes=dict(options.crew),
    )


def _import(options: Namespace, _: Progress) -> Answer:
    runner.check_output(options.output)
    if options.output and options.output.resolve() == options.list.resolve():
        raise PlanError("OUT is the list itself. Give the plan another name.")
    if options.into and options.start:
        raise PlanError("--start is for a new plan. Move a plan's dates on with `wrenchtime roll`.")
    given = _choices(options)
    plan = runner.open_plan(options.into) if options.into else None
    try:
        found = import_list(options.list, given, into=plan, gone=_GONE[options.gone])
    except QuestionError as question:
        asked = question.problems[0]
        message = f"{asked.message}. {_HOW_TO_ANSWER[question.choice]}"
        raise PlanError([replace(asked, message=message)]) from None
    backlog, merge, choices = found.backlog, found.merge, found.choices
    if unknown := given.crew_sizes.keys() - {crew.name for crew in merge.added.crews}:
        raise PlanError(
            f"--crew names {', '.join(sorted(unknown))}, which is no new crew of this list."
        )
    runner.warn(_idle_answers(backlog, given))
    saved = runner.save(merge.plan, options.output)
    if options.remember:
        saved_answers.remember(backlog.table, choices)
    recalled = ["The choices remembered from an earlier import were used."] * (choices != given)
    answer = _answer(backlog, merge, recalled)
    answer.lines += ["", *(saved or ["Nothing was saved: -o names the workbook to write."])]
    return answer


def _idle_answers(backlog: Backlog, given: Choices) -> list[str]:
    """Only a warning, since next week's list need not have every value."""
    texts = [
        (KINDS[role], v.text) for role, values in backlog.values.items() for v in values.values()
    ]
    return [
        f"--{kind} names {answer}, which is no {kind} in this list."
        for kind, answers in given.values.items()
        for answer in answers
        if not any(each == kind and answer_covers(answer, text, kind) for each, text in texts)
    ]


def _answer(backlog: Backlog, merge: Merge, recalled: list[str]) -> Answer:
    table, doubts = backlog.table, doubts_about(backlog, merge)
    roles = sorted(table.columns, key=table.columns.__getitem__)
    columns = {table.header(role): ROLES[role].title for role in roles}
    values = {table.header(role): list(each.values()) for role, each in backlog.values.items()}
    sections = {
        "Check first": [f"{doubt.text} [{_OPTION_FOR[doubt.remedy]}]" for doubt in doubts],
        "Columns": [f"{header} → {meaning}" for header, meaning in columns.items()],
        "Values": [
            f"{header}: "
            + wording.listed(
                [f"{v.text} → {v.meaning or '?'} ({v.rows:,})" for v in each], _VALUES_PRINTED
            )
            for header, each in values.items()
            if each
        ],
    }
    lines = [headline(backlog), *recalled]
    for heading, items in (sections | account(backlog, merge)).items():
        most = len(items) if heading in sections else _LINES_PRINTED
        lines += ["", f"{heading}:", *(f"  {item}" for item in items[:most])] * bool(items)
        if len(items) > most:
            lines.append(f"  … and {len(items) - most:,} more; --json lists them all.")
    if any(" more" in line for heading in ("Check first", "Values") for line in sections[heading]):
        lines += ["", "--json lists every value, unread column and new crew."]
    data: dict[str, Any] = {
        "jobs": len(backlog.jobs),
        "work_hours": round(backlog.work_hours, 6),
        "guessed_hours": round(backlog.guessed_hours, 6),
        "assumed_durations": sum(job.has_assumed_duration for job in backlog.jobs),
        "rows": len(table.rows),
        "doubts": [
            {"text": d.text, "count": d.how_many, "settle_with": _OPTION_FOR[d.remedy]}
            for d in doubts
        ],
        "skipped": [skipped._asdict() for skipped in backlog.skipped],
        "warnings": runner.as_json(backlog.warnings),
        "notes": [*(doubt.text for doubt in doubts), *notes(backlog, merge), *recalled],
        "columns": columns,
        "crews": {crew.name: crew.size for crew in merge.added.crews},
        "unread": [table.headers[place] for place in table.unread],
        "values": {header: [vars(value) for value in each] for header, each in values.items()},
        "new": merge.new,
        "changed": merge.changed,
        "kept": merge.kept,
        "gone": merge.gone,
    }
    return Answer(data, lines)
