"""The meanings that matter in a list, each with examples of its cells or what its lack does."""

from datetime import date

from wrenchtime.core import wording
from wrenchtime.core.importing.routines.routine_import import RoutineImport
from wrenchtime.core.importing.vocabulary import ROLES, Subject
from wrenchtime.core.plan.records import Job
from wrenchtime.gui.importing.proposal import ProposedImport

_EXAMPLES = 3
# Each meaning that matters, with what happens without it. Those with None show only if found.
_KEY_ROLES = {
    "name": "The rows are numbered.",
    "operation": None,
    "operation_text": None,
    "description": "",
    "duration_hours": "Worked out from Work, or else assumed.",
    "work": "",
    "people": "Worked out from Work, or else one a job.",
    "crew": "All the work goes to one crew.",
    "resources": None,
    "assigned": None,
    "operation_status": None,
    "status": "All the work is taken as open.",
    "user_status": None,
    "priority": "All jobs are equally urgent.",
    "type": "",
    "asset": "",
    "location": None,
    "listed_start": "",
    "listed_end": "",
    "due": "",
}
_KEY_ROUTINE_ROLES = {
    "name": "Made from the asset and the task.",
    "operation": None,
    "description": "",
    "component": None,
    "asset": "",
    "location": None,
    "frequency": "Without one, a routine does not come round.",
    "frequency_unit": "",
    "meter_frequency": "",
    "meter_unit": None,
    "last_done": "",
    "first_due": "",
    "counts_from": "Each turn counts from the day that the last was done.",
    "duration_hours": "Worked out from Work, or else assumed.",
    "work": None,
    "people": "Worked out from Work, or else one a routine.",
    "crew": "All the work goes to one crew.",
    "status": None,
    "active": None,
    "inactive": None,
}
_KEY_ROSTER_ROLES = {
    "name": "",
    "first_name": "",
    "last_name": "",
    "number": "Rows with the same name are one person.",
    "skills": "Everybody goes to one crew.",
    "level": None,
    "is_own_trade": None,
    "timetable": "People work their crew's shift.",
    "wage": "",
    "extra_cost": None,
    "employment": "Everybody is staff.",
    "vendor": None,
    "status": "Everybody is active.",
    "inactive": None,
    "leaves": "",
}
_KEY_ROLES_OF = {
    Subject.JOBS: _KEY_ROLES,
    Subject.ROUTINES: _KEY_ROUTINE_ROLES,
    Subject.PEOPLE: _KEY_ROSTER_ROLES,
}


def key_roles(made: ProposedImport) -> dict[str, str | None]:
    return _KEY_ROLES_OF[made.table.subject]


def without(made: ProposedImport, role: str) -> str:
    table = made.table
    if role in ("frequency", "skills") and table.shared:
        marked = [table.headers[place] for place in sorted(table.shared)]
        return f"Taken from the marks under {wording.listed(marked, 5)}."
    groups = made.routines.found.layout.group_of.values() if made.routines else ()
    if role == "asset" and any(group.asset for group in groups):
        return "Taken from the headings."
    stand_ins = {
        "crew": {"resources", "needs"},
        "people": {"resources", "needs"},
        "status": {
            "operation_status",
            "percent_complete",
            "done",
            "actual_end",
            "inactive",
            "leaves",
        },
        "employment": {"vendor"},
        "asset": {"location"},
    }
    for other in sorted(stand_ins.get(role, set()) & made.table.columns.keys()):
        return f'Taken from "{made.table.header(other)}".'
    return key_roles(made)[role] or ""


def _as_read(job: Job, role: str) -> str:
    """What a cell became, where that might not be what it seems."""
    if role in ("duration_hours", "work"):
        hours = job.duration_hours if role == "duration_hours" else job.work_hours
        return "no estimate" if job.has_assumed_duration else wording.hours(hours or 0)
    moment = getattr(job, role) if ROLES[role].holds == "date" else None
    return f"{moment.day} {moment:%b %Y}" if moment else ""


def _routine_examples(made: RoutineImport, role: str) -> str:
    shown: dict[str, str] = {}
    for each in made.found.routines[:2000]:
        text = " ".join(made.found.table.text(each.row, role).split()).removesuffix(" 00:00")[:40]
        value, read = each.said.get(role), ""
        if role in ("frequency", "meter_frequency"):
            read = str(each.turn.frequency or "?")
        elif role == "duration_hours" and value:
            read = wording.hours(value)
        elif isinstance(value, date):
            read = f"{value.day} {value:%b %Y}"
        if text and len(shown) < _EXAMPLES:
            shown.setdefault(text, f"{text} → {read}" if read and read != text else text)
    return "   ·   ".join(shown.values())


def examples(made: ProposedImport, role: str) -> str:
    table, backlog = made.table, made.backlog
    if made.routines and (read := _routine_examples(made.routines, role)):
        return read
    shown: dict[str, str] = {}
    for job in backlog.jobs[:2000] if backlog else ():
        assert backlog
        number = backlog.row_of[job.name]
        text = " ".join(table.text(number, role).split()).removesuffix(" 00:00")[:40]
        if text and len(shown) < _EXAMPLES:
            is_plain = ROLES[role].holds == "date" and not isinstance(table.cell(number, role), str)
            read = "" if is_plain else _as_read(job, role)
            shown.setdefault(text, f"{text} → {read}" if read else text)
    if role == "skills" and table.shared:
        more = wording.listed([table.headers[place] for place in sorted(table.shared)], 4)
        return f"{'   ·   '.join(table.profile(role).examples())}   (and more from {more})"
    if role in ("status", "operation_status") or not shown:
        return "   ·   ".join(table.profile(role).examples(_EXAMPLES + 1))
    return "   ·   ".join(shown.values())
