"""MS Project renumbers its tasks when one is inserted, so a plan's ids have to follow."""

import json
from dataclasses import replace

from wrenchtime.core.importing.plan_merge import remembered_cells
from wrenchtime.core.importing.projects.project_network import UNIQUE_ID
from wrenchtime.core.plan.cells import as_text
from wrenchtime.core.plan.edits import all_renamed, unused_id
from wrenchtime.core.plan.plan import JOBS, Plan
from wrenchtime.core.plan.records import Job


def new_ids(plan: Plan, listed: tuple[Job, ...]) -> dict[str, str]:
    """By the id that each has now. A job whose number another task has taken makes way."""
    before = remembered_cells(plan)
    known = {cells[UNIQUE_ID]: name for name, cells in before.items() if UNIQUE_ID in cells}
    pairs = [(known.get(as_text(job.extra.get(UNIQUE_ID)), ""), job) for job in listed]
    same = {name: job for name, job in pairs if name in plan.job_named}

    def agreeing(matches: dict[str, Job]) -> int:
        return sum(before[n].get("Description", "") == j.description for n, j in matches.items())

    # A file that another program has written may have dealt the unique ids afresh.
    if not same or agreeing(same) < agreeing({j.name: j for j in listed if j.name in before}):
        return {}
    renames = {name: job.name for name, job in same.items() if name != job.name}
    taken = {*plan.job_named, *(job.name for job in listed)}
    for name in (j.name for j in listed if j.name in plan.job_named and j.name not in same):
        renames[name] = unused_id(f"{name} (old)", taken)
        taken.add(renames[name])
    return renames


def renumbered(plan: Plan, renames: dict[str, str]) -> Plan:
    """What was remembered of After follows too, or it would look like the planner's edit."""
    if not renames:
        return plan
    before, rows = remembered_cells(plan), []
    for row in plan.imported:
        if after := before.get(row.job, {}).get("After"):
            links = (link.partition(" ") for link in str(after).split("; "))
            text = "; ".join(renames.get(name, name) + gap + how for name, gap, how in links)
            row = row.changed(
                cells=json.dumps(before[row.job] | {"After": text}, ensure_ascii=False)
            )
        rows.append(row)
    kept = (row for row in rows if row.job in plan.job_named)
    return all_renamed(replace(plan, imported=tuple(kept)), JOBS, renames)
