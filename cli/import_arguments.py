"""Reads the values of `wrenchtime import`'s options."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from datetime import datetime

from wrenchtime.core.excel.headers import squashed
from wrenchtime.core.importing import saved_answers
from wrenchtime.core.importing.choices import Choices
from wrenchtime.core.importing.importer import Backlog
from wrenchtime.core.importing.list_ids import id_key
from wrenchtime.core.importing.people.roster_values import EITHER_OR
from wrenchtime.core.importing.routines.frequencies import frequencies_in
from wrenchtime.core.importing.routines.routine_statuses import ACTIVE, INACTIVE
from wrenchtime.core.importing.value_maps import meaning_typed
from wrenchtime.core.importing.vocabulary import Subject, roles_of
from wrenchtime.core.plan.cells import CellError, Reading
from wrenchtime.core.plan.plan import CREWS, JOBS, SETTINGS
from wrenchtime.core.plan.problems import PlanError

VALUE_EXAMPLES = {
    "status": "WPARTS=Waiting",
    "priority": "Rush=1",
    "type": "PM02=Preventive",
    "frequency": "biweekly=2W",
    "skill": "Millwright=MECH",
    "timetable": "Early=Days",
    "mark": "1=yes",
    "employment": "Acme=contractor",
}


def hours_given(text: str) -> float:
    try:
        return float(JOBS.column("duration_hours").parse(text, Reading()))
    except (CellError, TypeError) as error:
        raise ArgumentTypeError(f"{text} {error}") from None


def _meanings(subject: Subject) -> dict[str, str]:
    roles = {"": "", "keep": ""}
    if subject == Subject.JOBS:
        roles |= {"start": "listed_start", "end": "listed_end"}
        roles |= {squashed(old): role for old, role in saved_answers.RENAMED_ROLES.items()}
    elif subject == Subject.PEOPLE:
        roles |= {"id": "number", "trade": "skills", "shift": "timetable", "rate": "wage"}
        roles |= {"contractor": "employment", "active": "status"}
    else:
        roles |= {"id": "name", "task": "description", "repeat": "frequency"}
    named = roles_of(subject).items()
    return roles | {squashed(each): name for name, role in named for each in (name, role.title)}


def _how_to_map(subject: Subject) -> str:
    return ", ".join(role.title for role in roles_of(subject).values())


def mapping_given(text: str) -> tuple[str, str]:
    header, equals, meaning = text.rpartition("=")
    if not equals or not any(squashed(meaning) in _meanings(subject) for subject in Subject):
        raise ArgumentTypeError(
            f"write HEADER=MEANING, with keep or one of: {_how_to_map(Subject.JOBS)}. "
            f"With --routines: {_how_to_map(Subject.ROUTINES)}. "
            f"With --people: {_how_to_map(Subject.PEOPLE)}"
        )
    return header, meaning


def roles_given(options: Namespace) -> dict[str, str]:
    subject = Choices(routines=options.routines, people=options.people).subject
    known = _meanings(subject)
    for _, meaning in options.map:
        if squashed(meaning) not in known:
            raise PlanError(
                f"--map: {meaning} is not a column that {subject.name.lower()} have. "
                f"Write keep or one of: {_how_to_map(subject)}."
            )
    return {header: known[squashed(meaning)] for header, meaning in options.map}


def value_given(kind: str, text: str) -> tuple[str, str]:
    value, _, meaning = text.rpartition("=")
    if not value.strip():
        raise ArgumentTypeError(f"write VALUE=MEANING, such as {VALUE_EXAMPLES[kind]}")
    if kind in ("mark", "employment") and meaning.title() not in EITHER_OR[kind]:
        raise ArgumentTypeError(f"{meaning} must be {' or '.join(EITHER_OR[kind]).lower()}")
    if kind in ("skill", "timetable", "mark", "employment"):
        return value.strip(), meaning
    try:
        if kind == "frequency":
            frequencies_in(meaning)
        elif kind != "status" or meaning.title() not in (ACTIVE, INACTIVE):
            meaning_typed(kind, meaning)
    except CellError as error:
        raise ArgumentTypeError(f"{meaning} {error}") from None
    return value.strip(), meaning


def start_given(text: str) -> datetime:
    try:
        start: datetime | None = SETTINGS.column("start").parse(text, Reading())
    except CellError as error:
        raise ArgumentTypeError(f"{text} {error}") from None
    if start is None:
        raise ArgumentTypeError("write a date, such as 2027-03-01")
    return start


def crew_size_given(text: str) -> tuple[str, int]:
    crew, _, size = text.rpartition("=")
    if not crew or not size.isdecimal() or CREWS.column("size").kind.fault(int(size)):
        raise ArgumentTypeError("write CREW=PEOPLE, such as Mechanic=4")
    return crew, int(size)


def _mark_given(text: str) -> tuple[str, bool]:
    name, equals, answer = text.rpartition("=") if "=" in text else (text, "", "yes")
    if not name.strip() or (equals and answer.lower() not in ("yes", "no")):
        raise ArgumentTypeError("write an id alone, or with =yes or =no, such as 4711=no")
    return name.strip(), answer.lower() == "yes"


def add_mark_arguments(parser: ArgumentParser) -> None:
    for flag, value, about in (
        ("--in-turn", "ORDER[=no]", "whether this order's operations follow each other"),
        ("--overhead", "ID[=no]", "whether this job or order only lasts as long as the others"),
    ):
        parser.add_argument(
            flag, type=_mark_given, action="append", default=[], metavar=value, help=about
        )


def idle_marks(backlog: Backlog, given: Choices) -> list[str]:
    """Only a warning, since next week's list need not have every job."""
    orders = (
        set(map(id_key, backlog.order_of.values())) if given.overheads or given.in_turn else set()
    )
    known = orders | set(map(id_key, backlog.row_of)) if given.overheads else orders
    return [
        f"{flag} names {name}, which is no open {what} in this list."
        for flag, names, keys, what in (
            ("--overhead", given.overheads, known, "job or order"),
            ("--in-turn", given.in_turn, orders, "order"),
        )
        for name in names
        if id_key(name) not in keys
    ]
