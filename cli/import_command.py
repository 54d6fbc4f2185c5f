"""`wrenchtime import`."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from wrenchtime.cli import runner
from wrenchtime.cli.import_answers import (
    answer_for_jobs,
    answer_for_people,
    answer_for_project,
    answer_for_routines,
)
from wrenchtime.cli.import_arguments import (
    VALUE_EXAMPLES,
    add_mark_arguments,
    crew_size_given,
    hours_given,
    idle_marks,
    mapping_given,
    roles_given,
    start_given,
    value_given,
)
from wrenchtime.cli.runner import Answer, Handler
from wrenchtime.core.importing import saved_answers
from wrenchtime.core.importing.choices import Choices, QuestionError
from wrenchtime.core.importing.column_profiles import LIST_UNITS
from wrenchtime.core.importing.list_cells import CellReader
from wrenchtime.core.importing.list_import import import_jobs, import_people, import_routines
from wrenchtime.core.importing.people.roster_shifts import HOURS_EXAMPLE, period_in
from wrenchtime.core.importing.projects.project_formats import is_project_file
from wrenchtime.core.importing.projects.project_import import network_in, project_import
from wrenchtime.core.importing.routines.frequencies import UNITS
from wrenchtime.core.importing.routines.routine_statuses import ACTIVE, INACTIVE
from wrenchtime.core.importing.value_maps import KINDS, answer_covers
from wrenchtime.core.importing.vocabulary import Subject
from wrenchtime.core.plan.plan import Plan
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.records import Purpose, Status
from wrenchtime.core.plan.timetable_week import PRESETS
from wrenchtime.core.progress import Progress

_GONE = {"keep": None, "done": Status.DONE, "cancel": Status.CANCELLED}
_SHIFTS = {name.lower().replace(" ", "-"): name for name in PRESETS}
_OF_WORK = ("crew", "default_duration", "duration_unit")
_OPTIONS_OF = {
    Subject.JOBS: (
        "history",
        "operations",
        "priority",
        "type",
        "purpose",
        "overhead",
        "in_turn",
        *_OF_WORK,
    ),
    Subject.ROUTINES: ("frequency", "frequency_unit", "groups", *_OF_WORK),
    Subject.PEOPLE: ("skill", "timetable", "mark", "employment", "replace_crews"),
}
"""Those that some other kind of list does not take."""
_OF_TABLES = (
    *("shifts", "sheet", "header_row", "map", "status", "priority", "type", "operations"),
    *("dates", "decimal", "default_duration", "duration_unit", "history", "remember"),
    *("overhead", "in_turn"),
)
"""Those that a project file does not take."""
_VALUE_HELP = {
    "status": "what one of the list's statuses means",
    "priority": "which priority number one of the list's priorities stands for",
    "type": "what one of the list's work types means",
    "frequency": "with --routines: how often one of the list's frequencies is",
    "skill": "with --people: which crew a trade or skill in the roster belongs to",
    "timetable": "with --people: which timetable, or which days and hours, a shift name stands for",
    "mark": "with --people: whether a mark in a skills matrix means that the person has the skill",
    "employment": "with --people: whether an employer or contract type means staff or contractor",
}
_NOT_SAVED = "Nothing was saved. To save the plan, add -o and a workbook's name."
_HOW_TO_ANSWER = {
    "day_first": "Say which with --dates day-first or --dates month-first.",
    "decimal_comma": "Say which with --decimal point or --decimal comma.",
    "unit_hours": "Say which with --duration-unit d or --duration-unit h.",
    "default_hours": "Give a duration with --default-duration, or name their column with --map.",
}


def declare(_: str, parser: ArgumentParser) -> Handler:
    add = parser.add_argument
    add(
        "list",
        metavar="LIST",
        type=Path,
        help="a spreadsheet, CSV or text export; or a P6 .xer or MS Project .xml",
    )
    runner.add_output_argument(parser, "the workbook to write; without it, only a preview")
    kinds = parser.add_mutually_exclusive_group().add_argument
    kinds("--routines", action="store_true", help="read a list of PMs and how often each is done")
    kinds("--people", action="store_true", help="read a roster of people, trades and shifts")
    add(
        "--for",
        dest="purpose",
        choices=list(map(str, Purpose)),
        help="plan one week, a shutdown, or by the list's own dates (default: dates, or shutdown "
        "for a project file; --into keeps the plan's choice)",
    )
    add(
        "--start",
        type=start_given,
        metavar="DATE",
        help="when a new plan starts (default: next Monday for a week, otherwise taken from the "
        "list's dates)",
    )
    add(
        "--shifts",
        choices=_SHIFTS,
        help="the hours that new crews work, and people whose shift is not known (default: days, "
        "or continuous for a shutdown unless the list comes from MS Project or P6)",
    )
    add(
        "--into",
        metavar="PLAN",
        type=Path,
        help="update this plan instead of making a new one; jobs are matched by id, and your edits "
        "stay",
    )
    add(
        "--gone",
        choices=_GONE,
        default="keep",
        help="with --into: keep the jobs that are no longer in the list, mark them done or cancel "
        "them (default: keep); with --routines, cancel removes the routines no longer listed",
    )
    add("--sheet", help="the sheet that holds the list")
    add("--header-row", type=int, metavar="N", help="the row that holds the headers")
    add(
        "--map",
        type=mapping_given,
        action="append",
        default=[],
        metavar="HEADER=MEANING",
        help="what a column means, as in Dauer=Duration",
    )
    for kind, example in VALUE_EXAMPLES.items():
        add(
            f"--{kind}",
            type=partial(value_given, kind),
            action="append",
            metavar="VALUE=MEANING",
            help=f"{_VALUE_HELP[kind]}, as in {example}",
        )
    add(
        "--frequency-unit",
        choices=UNITS,
        help="with --routines: the unit of frequencies that are only a number",
    )
    add(
        "--groups",
        choices=("yes", "no"),
        help="with --routines: whether a row with no asset takes the asset named above it "
        "(default: judged from the list)",
    )
    add(
        "--operations",
        choices=("in-turn", "unlinked"),
        help="whether an order's operations follow each other (default: in-turn, except for "
        "overheads)",
    )
    add_mark_arguments(parser)
    add(
        "--dates",
        choices=("day-first", "month-first"),
        help="how to read a date such as 6/8, if the file does not show which",
    )
    add(
        "--decimal",
        choices=("point", "comma"),
        help="the decimal mark in a number such as 1,500, if the file does not show which",
    )
    add(
        "--default-duration",
        type=hours_given,
        metavar="HOURS",
        help="the duration of rows that have no estimate",
    )
    add(
        "--crew",
        type=crew_size_given,
        action="append",
        default=[],
        metavar="CREW=PEOPLE",
        help="how many people a new crew has on a shift, as in Mechanic=4",
    )
    add(
        "--unlimited-crews",
        action="store_true",
        help="make a project file's crews so large that no job waits for people",
    )
    add(
        "--project",
        metavar="NAME",
        help="which project to read from an .xer file that has several, or all (default: the "
        "largest)",
    )
    add(
        "--replace-crews",
        action="store_true",
        help="with --people: replace the crew sizes that you typed in Crews with the roster's "
        "people, instead of adding them on top",
    )
    add(
        "--duration-unit",
        choices=("s", "min", "h", "d"),
        help="the unit of durations that are only a number (default: h, unless they look like "
        "minutes or seconds)",
    )
    add(
        "--history",
        action="store_true",
        help="read a list of past work: keep its closed rows; a row with no status is Done",
    )
    add("--encoding", help="the encoding of a text file, such as cp1250")
    add(
        "--remember",
        action="store_true",
        help="save these choices, and use them for later lists that have the same headers",
    )
    return _import


def _choices(options: Namespace) -> Choices:
    return Choices(
        sheet=options.sheet,
        header_row=options.header_row,
        roles=roles_given(options),
        values={kind: dict(given) for kind in VALUE_EXAMPLES if (given := getattr(options, kind))},
        day_first=options.dates and options.dates == "day-first",
        decimal_comma=options.decimal and options.decimal == "comma",
        default_hours=options.default_duration,
        unit_hours=LIST_UNITS.get(options.duration_unit),
        links_operations=options.operations and options.operations == "in-turn",
        in_turn=dict(options.in_turn),
        overheads=dict(options.overhead),
        is_history=options.history,
        encoding=options.encoding,
        purpose=options.purpose and Purpose(options.purpose),
        start=options.start,
        shifts=_SHIFTS.get(options.shifts),
        crew_sizes=dict(options.crew),
        routines=options.routines or None,
        frequency_unit=options.frequency_unit,
        has_groups=options.groups and options.groups == "yes",
        people=options.people or None,
        replaces_crews=options.replace_crews,
        project=options.project,
        unlimited_crews=options.unlimited_crews,
    )


def _import(options: Namespace, _: Progress) -> Answer:
    runner.check_output(options.output)
    if options.output and options.output.resolve() == options.list.resolve():
        raise PlanError(
            "-o names the list itself, which would be overwritten. Give the plan another name."
        )
    if options.into and options.start:
        raise PlanError("--start is for a new plan. Move a plan's dates on with `wrenchtime roll`.")
    _check_flags(options)
    given = _choices(options)
    plan = runner.open_plan(options.into) if options.into else None
    if given.subject == Subject.JOBS and is_project_file(options.list):
        return _import_project(options, given, plan)
    if given.project or given.unlimited_crews:
        raise PlanError(
            "--project and --unlimited-crews can only be used with a P6 or MS Project file."
        )
    try:
        read = (
            _read_people if options.people else _read_routines if options.routines else _read_jobs
        )
        made = read(options.list, given, plan, _GONE[options.gone])
    except QuestionError as question:
        asked = question.problems[0]
        message = f"{asked.message}. {_HOW_TO_ANSWER[question.choice]}"
        raise PlanError([replace(asked, message=message)]) from None
    if unknown := given.crew_sizes.keys() - made.answer.data["crews"].keys():
        raise PlanError(
            f"--crew names {', '.join(sorted(unknown))}, but this list adds no crew of that name. "
            "To resize a crew that the plan already has, change it in Crews."
        )
    runner.warn(_idle_answers(made.texts, given))
    saved = runner.save(made.plan, options.output)
    if options.remember:
        saved_answers.remember(made.reader.table, made.reader.choices)
    made.answer.lines += ["", *(saved or [_NOT_SAVED])]
    return made.answer


def _import_project(options: Namespace, given: Choices, plan: Plan | None) -> Answer:
    for name in (name for name in _OF_TABLES if getattr(options, name)):
        flag = f"--{name.replace('_', '-')}"
        raise PlanError(f"{flag} is for lists, and cannot be used with a P6 or MS Project file.")
    network = network_in(options.list, given, plan)
    made = project_import(network, given, plan, _GONE[options.gone])
    answer = answer_for_project(made)
    if unknown := given.crew_sizes.keys() - answer.data["crews"].keys():
        raise PlanError(
            f"--crew names {', '.join(sorted(unknown))}, but this file has no crew of that name."
        )
    saved = runner.save(made.plan, options.output)
    answer.lines += ["", *(saved or [_NOT_SAVED])]
    return answer


def _check_flags(options: Namespace) -> None:
    subject = Choices(routines=options.routines, people=options.people).subject
    for owner, names in _OPTIONS_OF.items():
        for name in (n for n in names if n not in _OPTIONS_OF[subject] and getattr(options, n)):
            flag = "--for" if name == "purpose" else f"--{name.replace('_', '-')}"
            can, other = ("can only", owner) if subject == Subject.JOBS else ("cannot", subject)
            raise PlanError(f"{flag} {can} be used with --{other.name.lower()}.")
    for _, meaning in options.status or ():
        is_activity = meaning.title() in (ACTIVE, INACTIVE)
        if is_activity and subject == Subject.JOBS:
            raise PlanError(f"--status: {meaning} can only be used with --routines or --people.")
        if not is_activity and subject == Subject.PEOPLE:
            raise PlanError(f"--status: a person can be {ACTIVE} or {INACTIVE}, but not {meaning}.")


class _Imported(NamedTuple):
    plan: Plan
    reader: CellReader
    answer: Answer
    texts: list[tuple[str, str]]
    """Each status, priority, skill or other such value in the list, after its kind."""


def _recalled(reader: CellReader, given: Choices) -> list[str]:
    return ["The choices remembered from an earlier import were used."] * (reader.choices != given)


def _read_jobs(path: Path, given: Choices, plan: Plan | None, gone: Status | None) -> _Imported:
    backlog, merge = import_jobs(path, given, plan, gone)
    runner.warn(idle_marks(backlog, given))
    texts = [(KINDS[r], v.text) for r, values in backlog.values.items() for v in values.values()]
    answer = answer_for_jobs(backlog, merge, _recalled(backlog.reader, given))
    return _Imported(merge.plan, backlog.reader, answer, texts)


def _read_routines(path: Path, given: Choices, plan: Plan | None, gone: Status | None) -> _Imported:
    made = import_routines(path, given, plan, gone)
    texts = [(kind, value.text) for kind, values in made.values.items() for value in values]
    reader = made.found.reader
    return _Imported(made.plan, reader, answer_for_routines(made, _recalled(reader, given)), texts)


def _read_people(path: Path, given: Choices, plan: Plan | None, gone: Status | None) -> _Imported:
    made = import_people(path, given, plan, gone)
    for shift, answer in given.values.get("timetable", {}).items():
        if not (period_in(answer) or made.found.values.shifts.named(answer)):
            raise PlanError(
                f'--timetable: the plan has no timetable called "{answer}". Name one that it has, '
                f'or give days and hours, as in "{shift}={HOURS_EXAMPLE}".'
            )
    texts = [(kind, value.text) for kind, values in made.values.items() for value in values]
    reader = made.found.reader
    return _Imported(made.plan, reader, answer_for_people(made, _recalled(reader, given)), texts)


def _idle_answers(texts: list[tuple[str, str]], given: Choices) -> list[str]:
    """Only a warning, since next week's list need not have every value."""
    return [
        f"--{kind} names {answer}, but this list has no such value. It was ignored."
        for kind, answers in given.values.items()
        for answer in answers
        if not any(each == kind and answer_covers(answer, text, kind) for each, text in texts)
    ]
