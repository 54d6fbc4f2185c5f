"""What `wrenchtime import` prints, as lines and as JSON."""

from collections import Counter
from typing import Any

from wrenchtime.cli import runner
from wrenchtime.cli.runner import Answer
from wrenchtime.core import wording
from wrenchtime.core.importing.doubts import Doubt, Remedy
from wrenchtime.core.importing.import_summary import account, headline, notes
from wrenchtime.core.importing.importer import Backlog
from wrenchtime.core.importing.list_import import job_doubts
from wrenchtime.core.importing.list_table import ListTable
from wrenchtime.core.importing.people.roster_import import RosterImport
from wrenchtime.core.importing.people.roster_merge import RosterMerge
from wrenchtime.core.importing.people.roster_rows import Roster
from wrenchtime.core.importing.people.roster_shifts import HOURS_EXAMPLE
from wrenchtime.core.importing.plan_merge import Merge
from wrenchtime.core.importing.projects.project_import import ProjectImport
from wrenchtime.core.importing.projects.remarks import Caveat, Omission
from wrenchtime.core.importing.routines.routine_import import RoutineImport
from wrenchtime.core.importing.routines.routine_merge import RoutineMerge
from wrenchtime.core.importing.routines.routine_rows import RoutineList
from wrenchtime.core.importing.value_maps import Value
from wrenchtime.core.importing.vocabulary import roles_of

_LINES_PRINTED, _VALUES_PRINTED = 25, 8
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
    Remedy.OVERHEADS: "--overhead ID, or --overhead ID=no",
    Remedy.HISTORY: "--history",
    Remedy.SHEET: "--sheet",
    Remedy.PURPOSE: "--for, --start",
    Remedy.CREWS: "--crew CREW=PEOPLE",
    Remedy.PROJECT: "--project NAME, or --project all",
    Remedy.ENCODING: "--encoding",
    Remedy.TIMETABLES: "see Timetables",
    Remedy.JOBS: "see Jobs",
    Remedy.AS_ROUTINES: "--routines",
    Remedy.FREQUENCY: "--frequency VALUE=MEANING",
    Remedy.FREQUENCY_UNIT: "--frequency-unit",
    Remedy.GROUPS: "--groups no",
    Remedy.START: "--start",
    Remedy.GONE: "--gone cancel",
    Remedy.ROUTINES: "see Routines",
    Remedy.ASSETS: "see Assets",
    Remedy.PEOPLE: "see People",
    Remedy.SKILL: "--skill VALUE=CREW",
    Remedy.TIMETABLE: f'--timetable VALUE=TIMETABLE, or "VALUE={HOURS_EXAMPLE}"',
    Remedy.MARK: "--mark VALUE=yes|no",
    Remedy.EMPLOYMENT: "--employment VALUE=contractor|staff",
    Remedy.SHIFTS: "--shifts",
    Remedy.REPLACE_CREWS: "--replace-crews",
}


def answer_for_jobs(backlog: Backlog, merge: Merge, recalled: list[str]) -> Answer:
    table, doubts = backlog.table, job_doubts(backlog, merge)
    values = {table.header(role): list(each.values()) for role, each in backlog.values.items()}
    data = {
        "jobs": len(backlog.jobs),
        "work_hours": round(backlog.work_hours, 6),
        "guessed_hours": round(backlog.guessed_hours, 6),
        "assumed_durations": sum(job.has_assumed_duration for job in backlog.jobs),
        "assigned": len(merge.assignees.filled),
        **_data(backlog, merge, doubts, values, [*notes(backlog, merge), *recalled]),
    }
    lines = _lines(table, doubts, values, account(backlog, merge))
    return Answer(data, [headline(backlog), *recalled, *lines])


def answer_for_routines(made: RoutineImport, recalled: list[str]) -> Answer:
    found, merge = made.found, made.merge
    values = {kind.title(): each for kind, each in made.values.items() if each}
    data = {
        "routines": len(merge.listed),
        "inactive": made.inactive,
        "assumed_durations": len(merge.assumed),
        **_data(found, merge, made.doubts, values, [*made.notes, *recalled]),
        "skipped": [{"row": s.row, "routine": s.job, "why": s.why} for s in found.skipped],
        "row_of": {r.name: each.row for r, each in zip(merge.listed, found.routines, strict=True)},
    }
    lines = _lines(found.table, made.doubts, values, made.account)
    return Answer(data, [made.headline, *recalled, *lines])


def answer_for_people(made: RosterImport, recalled: list[str]) -> Answer:
    found, merge, crews = made.found, made.merge, made.crews
    values = {kind.title(): each for kind, each in made.values.items() if each}
    data = {
        "people": len(merge.listed),
        "inactive": made.inactive,
        "assigned": len(made.jobs.assignees.filled),
        "replaced": dict(
            crews.guesses_replaced + (crews.typed if crews.are_typed_replaced else Counter())
        ),
        "added_to": {} if crews.are_typed_replaced else dict(crews.typed),
        **_data(found, merge, made.doubts, values, [*made.notes, *recalled]),
        "skipped": [{"row": s.row, "person": s.job, "why": s.why} for s in merge.skipped],
        "rows_of": {name: sorted(each.rows) for name, each in merge.listed.items()},
    }
    lines = _lines(found.table, made.doubts, values, made.account)
    return Answer(data, [made.headline, *recalled, *lines])


def answer_for_project(made: ProjectImport) -> Answer:
    network, merge, doubts = made.project.network, made.merge, made.doubts
    sizes = {crew.name: crew.size for crew in reversed(made.plan.crews)}
    names = [load.crew.name for load in made.project.loads if load.crew.name in sizes]
    data = {
        "program": network.program,
        "project": network.chosen or network.title,
        "projects": network.projects,
        "jobs": len(merge.listed),
        "links": sum(len(job.after) for job in made.project.plan.jobs),
        "work_hours": round(made.work_hours, 6),
        "doubts": _doubts(doubts),
        "notes": [*(doubt.text for doubt in doubts), *made.notes],
        "not_carried_over": {
            what.value: len(network.remarks[what]) for what in Omission if what in network.remarks
        },
        "approximated": {
            what.value: list(dict.fromkeys(network.remarks[what]))
            for what in Caveat
            if what in network.remarks
        },
        "crews": {name: sizes[name] for name in names},
        "new": merge.new,
        "changed": merge.changed,
        "kept": merge.kept,
        "gone": merge.gone,
        "renumbered": made.renumbered,
    }
    crews = [wording.listed([f"{name} {sizes[name]}" for name in names], 20)] * bool(names)
    first = {"Check first": _doubt_lines(doubts), "Crews": crews}
    return Answer(data, [made.headline, *_under_headings(first, made.account)])


def _doubts(doubts: list[Doubt]) -> list[dict[str, Any]]:
    return [
        {"text": d.text, "count": d.how_many, "settle_with": _OPTION_FOR[d.remedy]} for d in doubts
    ]


def _doubt_lines(doubts: list[Doubt]) -> list[str]:
    return [f"{doubt.text} [{_OPTION_FOR[doubt.remedy]}]" for doubt in doubts]


def _under_headings(whole: dict[str, list[str]], account: dict[str, list[str]]) -> list[str]:
    lines = []
    for heading, items in (whole | account).items():
        most = len(items) if heading in whole else _LINES_PRINTED
        lines += ["", f"{heading}:", *(f"  {item}" for item in items[:most])] * bool(items)
        if len(items) > most:
            lines.append(f"  … and {len(items) - most:,} more; --json lists them all.")
    return lines


def _columns(table: ListTable) -> dict[str, str]:
    roles = {place: role for role, place in table.columns.items()} | table.shared
    return {table.headers[p]: roles_of(table.subject)[roles[p]].title for p in sorted(roles)}


def _lines(
    table: ListTable,
    doubts: list[Doubt],
    values: dict[str, list[Value]],
    account: dict[str, list[str]],
) -> list[str]:
    headers: dict[str, list[str]] = {}
    for header, meaning in _columns(table).items():
        headers.setdefault(meaning, []).append(header)
    sections = {
        "Check first": _doubt_lines(doubts),
        "Columns": [f"{wording.listed(each, 8)} → {meaning}" for meaning, each in headers.items()],
        "Values": [
            f"{header}: "
            + wording.listed(
                [f"{v.text} → {v.meaning or '?'} ({v.rows:,})" for v in each], _VALUES_PRINTED
            )
            for header, each in values.items()
            if each
        ],
    }
    lines = _under_headings(sections, account)
    if any(" more" in line for heading in ("Check first", "Values") for line in sections[heading]):
        lines += ["", "--json lists every value, unread column and new crew."]
    return lines


def _data(
    found: Backlog | RoutineList | Roster,
    merge: Merge | RoutineMerge | RosterMerge,
    doubts: list[Doubt],
    values: dict[str, list[Value]],
    notes: list[str],
) -> dict[str, Any]:
    table = found.table
    return {
        "rows": len(table.rows),
        "doubts": _doubts(doubts),
        "skipped": [skipped._asdict() for skipped in found.skipped],
        "warnings": runner.as_json(found.warnings),
        "notes": [*(doubt.text for doubt in doubts), *notes],
        "columns": _columns(table),
        "crews": {crew.name: crew.size for crew in merge.added.crews},
        "unread": [table.headers[place] for place in table.unread],
        "values": {header: [vars(value) for value in each] for header, each in values.items()},
        "new": merge.new,
        "changed": merge.changed,
        "kept": merge.kept,
        "gone": merge.gone,
    }
