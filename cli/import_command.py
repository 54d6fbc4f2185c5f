"""`wrenchtime import`."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from dataclasses import replace
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import NamedTuple

from wrenchtime.cli import runner
from wrenchtime.cli.import_answers import answer_for_jobs, answer_for_routines
from wrenchtime.cli.runner import Answer, Handler
from wrenchtime.core.excel.headers import squashed
from wrenchtime.core.importing import saved_answers
from wrenchtime.core.importing.choices import Choices, QuestionError
from wrenchtime.core.importing.column_profiles import LIST_UNITS
from wrenchtime.core.importing.list_cells import CellReader
from wrenchtime.core.importing.list_import import import_jobs, import_routines
from wrenchtime.core.importing.routines.frequencies import UNITS, frequencies_in
from wrenchtime.core.importing.routines.routine_statuses import ACTIVE, INACTIVE
from wrenchtime.core.importing.value_maps import KINDS, answer_covers, meaning_typed
from wrenchtime.core.importing.vocabulary import Subject, roles_of
from wrenchtime.core.plan.cells import CellError, Reading
from wrenchtime.core.plan.plan import CREWS, JOBS, SETTINGS, Plan
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.records import Purpose, Status
from wrenchtime.core.plan.timetable_week import PRESETS
from wrenchtime.core.progress import Progress

_GONE = {"keep": None, "done": Status.DONE, "cancel": Status.CANCELLED}
_SHIFTS = {name.lower().replace(" ", "-"): name for name in PRESETS}
_VALUE_EXAMPLES = {
    "status": "WPARTS=Waiting",
    "priority": "Rush=1",
    "type": "PM02=Preventive",
    "frequency": "biweekly=2W",
}
_FOR_JOBS = {name: f"--{name}" for name in ("history", "operations", "priority", "type")}
_FOR_JOBS["purpose"] = "--for"
_FOR_ROUTINES = {n: f"--{n.replace('_', '-')}" for n in ("frequency", "frequency_unit", "groups")}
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


def _meanings(subject: Subject) -> dict[str, str]:
    roles = {"": "", "keep": ""}
    if subject == Subject.JOBS:
        roles |= {"start": "listed_start", "end": "listed_end"}
        roles |= {squashed(old): role for old, role in saved_answers.RENAMED_ROLES.items()}
    else:
        roles |= {"id": "name", "task": "description", "repeat": "frequency"}
    named = roles_of(subject).items()
    return roles | {squashed(each): name for name, role in named for each in (name, role.title)}


def _how_to_map(subject: Subject) -> str:
    return ", ".join(role.title for role in roles_of(subject).values())


def _mapping(text: str) -> tuple[str, str]:
    header, equals, meaning = text.rpartition("=")
    if not equals or not any(squashed(meaning) in _meanings(subject) for subject in Subject):
        raise ArgumentTypeError(
            f"write HEADER=MEANING, with keep or one of: {_how_to_map(Subject.JOBS)}. "
            f"With --routines: {_how_to_map(Subject.ROUTINES)}"
        )
    return header, meaning


def _roles(options: Namespace) -> dict[str, str]:
    subject = Subject.ROUTINES if options.routines else Subject.JOBS
    known = _meanings(subject)
    for _, meaning in options.map:
        if squashed(meaning) not in known:
            raise PlanError(
                f"--map: {meaning} is no column of {subject.name.lower()}. "
                f"Write keep or one of: {_how_to_map(subject)}."
            )
    return {header: known[squashed(meaning)] for header, meaning in options.map}


def _value(kind: str, text: str) -> tuple[str, str]:
    value, _, meaning = text.rpartition("=")
    if not value.strip():
        raise ArgumentTypeError(f"write VALUE=MEANING, such as {_VALUE_EXAMPLES[kind]}")
    try:
        if kind == "frequency":
            frequencies_in(meaning)
        elif kind != "status" or meaning.title() not in (ACTIVE, INACTIVE):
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
    add("--routines", action="store_true", help="a list of PMs, each with how often it is done")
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
        help="for the plan's jobs that the list lacks (keep); cancel removes such routines",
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
    add("--frequency-unit", choices=UNITS, help="of routines' frequencies that name none")
    add(
        "--groups",
        choices=("yes", "no"),
        help="whether a routine with no asset is on the one named above it (as the list shows)",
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
        roles=_roles(options),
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
        routines=options.routines or None,
        frequency_unit=options.frequency_unit,
        has_groups=options.groups and options.groups == "yes",
    )


def _import(options: Namespace, _: Progress) -> Answer:
    runner.check_output(options.output)
    if options.output and options.output.resolve() == options.list.resolve():
        raise PlanError("OUT is the list itself. Give the plan another name.")
    if options.into and options.start:
        raise PlanError("--start is for a new plan. Move a plan's dates on with `wrenchtime roll`.")
    _check_flags(options)
    given = _choices(options)
    plan = runner.open_plan(options.into) if options.into else None
    try:
        read = _read_routines if options.routines else _read_jobs
        made = read(options.list, given, plan, _GONE[options.gone])
    except QuestionError as question:
        asked = question.problems[0]
        message = f"{asked.message}. {_HOW_TO_ANSWER[question.choice]}"
        raise PlanError([replace(asked, message=message)]) from None
    if unknown := given.crew_sizes.keys() - made.answer.data["crews"].keys():
        raise PlanError(
            f"--crew names {', '.join(sorted(unknown))}, which is no new crew of this list."
        )
    runner.warn(_idle_answers(made.texts, given))
    saved = runner.save(made.plan, options.output)
    if options.remember:
        saved_answers.remember(made.reader.table, made.reader.choices)
    made.answer.lines += ["", *(saved or ["Nothing was saved: -o names the workbook to write."])]
    return made.answer


def _check_flags(options: Namespace) -> None:
    for name, flag in (_FOR_JOBS if options.routines else _FOR_ROUTINES).items():
        if getattr(options, name):
            raise PlanError(
                f"{flag} {'does not go' if options.routines else 'goes'} with --routines."
            )
    for _, meaning in () if options.routines else options.status or ():
        if meaning.title() in (ACTIVE, INACTIVE):
            raise PlanError(f"--status: {meaning} goes with --routines.")


class _Imported(NamedTuple):
    plan: Plan
    reader: CellReader
    answer: Answer
    texts: list[tuple[str, str]]
    """Each status, priority, type or frequency in the list, after its kind."""


def _recalled(reader: CellReader, given: Choices) -> list[str]:
    return ["The choices remembered from an earlier import were used."] * (reader.choices != given)


def _read_jobs(path: Path, given: Choices, plan: Plan | None, gone: Status | None) -> _Imported:
    backlog, merge = import_jobs(path, given, plan, gone)
    texts = [(KINDS[r], v.text) for r, values in backlog.values.items() for v in values.values()]
    answer = answer_for_jobs(backlog, merge, _recalled(backlog.reader, given))
    return _Imported(merge.plan, backlog.reader, answer, texts)


def _read_routines(path: Path, given: Choices, plan: Plan | None, gone: Status | None) -> _Imported:
    made = import_routines(path, given, plan, gone)
    texts = [(kind, value.text) for kind, values in made.values.items() for value in values]
    reader = made.found.reader
    return _Imported(made.plan, reader, answer_for_routines(made, _recalled(reader, given)), texts)


def _idle_answers(texts: list[tuple[str, str]], given: Choices) -> list[str]:
    """Only a warning, since next week's list need not have every value."""
    return [
        f"--{kind} names {answer}, which is no {kind} in this list."
        for kind, answers in given.values.items()
        for answer in answers
        if not any(each == kind and answer_covers(answer, text, kind) for each, text in texts)
    ]
