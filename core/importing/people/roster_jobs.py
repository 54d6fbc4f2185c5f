"""Fills Assigned when the roster comes after the backlog, and keeps it true to the People."""

import json
from dataclasses import replace
from typing import NamedTuple

from wrenchtime.core.importing.assignees import CREW_ROLES, Assignees, Assigner
from wrenchtime.core.importing.kept_columns import kept_header
from wrenchtime.core.importing.list_copies import copy_in
from wrenchtime.core.importing.plan_merge import cells_of, remembered_cells
from wrenchtime.core.plan.cells import Cell, is_blank
from wrenchtime.core.plan.plan import JOBS, Plan
from wrenchtime.core.plan.records import Job

_ASSIGNED, _NEEDS = (JOBS.column(name).header for name in ("assigned", "needs"))


class Reassigned(NamedTuple):
    plan: Plan
    assignees: Assignees
    taken_off: list[tuple[str, str]]
    """Each job, with a name that could not stay in its Assigned."""


def with_jobs_assigned(plan: Plan) -> Reassigned:
    """What is filled in is remembered as the list's, so that next week's list may change it."""
    chosen = {each.listed: each.means for each in plan.list_answers if each.about == "column"}
    assigner, memory = Assigner(plan, chosen), remembered_cells(plan)
    crew_cells = _crew_cells(plan, assigner)
    jobs, taken_off, changed = [], [], {}
    for had in plan.jobs:
        job, cells = had, memory.get(had.name)
        if not had.is_closed:
            ours = cells_of(had)
            lists = {h for h in (_ASSIGNED, _NEEDS) if cells and ours.get(h) == cells.get(h)}
            job, lost = _with_known_people(job, assigner, plan)
            if _ASSIGNED in lists:
                if _NEEDS in lists and job.name in crew_cells:
                    job = assigner.with_trades(job)
                job = job.changed(extra={**crew_cells.get(job.name, {}), **job.extra})
                job = job.changed(assigned=assigner.named_by(job) or job.assigned)
                assigner.found.filled += [job.name] * bool(job.assigned and job != had)
            taken_off += [(job.name, name) for name in lost]
            if cells and job != had:
                now = cells_of(job)
                kept = {h: text for h, text in cells.items() if h not in lists}
                changed[job.name] = kept | {h: now[h] for h in now if h in lists or h not in ours}
        jobs.append(had if job == had else job)
    imported = (
        row.changed(cells=json.dumps(changed[row.job], ensure_ascii=False)[:32_000])
        if row.job in changed
        else row
        for row in plan.imported
    )
    if not assigner.found.filled:
        assigner.found.headers.clear()
    plan = replace(plan, jobs=tuple(jobs), imported=tuple(imported))
    return Reassigned(plan, assigner.found, taken_off)


def _with_known_people(job: Job, assigner: Assigner, plan: Plan) -> tuple[Job, list[str]]:
    """Assigned was not checked while the plan had no People, and Skills may have changed."""
    meant: dict[str, list[str]] = {}
    for name in job.assigned:
        meant |= {name: [name]} if name in plan.person_named else assigner.names_in(name)
    seated = assigner.seated(
        job, dict.fromkeys(each[0] for each in meant.values() if len(each) == 1)
    )
    if seated == job.assigned:
        return job, []
    extra = job.extra
    if not plan.person_named.keys() >= set(job.assigned):
        extra = {kept_header(_ASSIGNED, JOBS): "; ".join(job.assigned), **extra}
    lost = [name for name, each in meant.items() if len(each) != 1 or each[0] not in seated]
    return job.changed(assigned=seated, extra=extra), lost


def _crew_cells(plan: Plan, assigner: Assigner) -> dict[str, dict[str, Cell]]:
    """By job, the names that its list had in a column that was read as crews."""
    if not (copy := copy_in(plan)):
        return {}
    roles = [
        role for role in CREW_ROLES if role in copy.columns and assigner.reads(copy.header(role))
    ]
    places = {kept_header(copy.header(role), JOBS): copy.columns[role] for role in roles}
    rows = {
        r.job: copy.rows[r.place - 1]
        for r in plan.imported
        if 0 < (r.place or 0) <= len(copy.rows) and r.place
    }
    return {
        job: {header: row[place] for header, place in places.items() if not is_blank(row[place])}
        for job, row in rows.items()
        if places
    }
