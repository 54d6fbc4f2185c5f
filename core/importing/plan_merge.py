"""Puts a backlog into a plan: a new one, or last week's, keeping the planner's edits."""

import json
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import lru_cache
from typing import Any

from wrenchtime.core.garbage_collection import without_collecting_garbage
from wrenchtime.core.importing.assignees import CREW_ROLES, Assignees, Assigner
from wrenchtime.core.importing.choices import Choices
from wrenchtime.core.importing.closed_rows import read_for, unpadded
from wrenchtime.core.importing.importer import Backlog
from wrenchtime.core.importing.kept_columns import KeptColumns
from wrenchtime.core.importing.list_copies import copy_of, packed, with_rows_left_by
from wrenchtime.core.importing.plan_purposes import dated, jobs_for
from wrenchtime.core.importing.saved_answers import with_answers
from wrenchtime.core.importing.supporting_records import Supplies, empty_plan_for, with_supplies
from wrenchtime.core.plan.cells import Notation, Reading, as_text
from wrenchtime.core.plan.columns import Column
from wrenchtime.core.plan.horizon import horizon_of
from wrenchtime.core.plan.list_records import Imported
from wrenchtime.core.plan.needs_and_links import Link, Need
from wrenchtime.core.plan.people_checks import why_not_assigned
from wrenchtime.core.plan.plan import JOBS, Plan
from wrenchtime.core.plan.problems import PlanError
from wrenchtime.core.plan.records import Job, Purpose, Status
from wrenchtime.core.plan.value_kinds import Hours, Until

_COLUMNS = JOBS.columns[1:]
_COLUMN_HEADED = {column.header: column for column in _COLUMNS}
_TO_JSON = json.JSONEncoder(ensure_ascii=False)
_BLANK = Imported()
# They follow the list, but a planner has no need to be told.
_QUIET = ("Assumed duration (h)", "Listed start", "Listed end")


@dataclass
class Merge:
    plan: Plan
    is_update: bool
    listed: list[str] = field(default_factory=list)
    """The plan's ids for the list's jobs."""
    new: list[str] = field(default_factory=list)
    changed: dict[str, list[str]] = field(default_factory=dict)
    """For each job, what changed, as in "Priority: 3 → 1"."""
    kept: dict[str, list[str]] = field(default_factory=dict)
    """For each job, the planner's edits that stand against a change in the list."""
    gone: list[str] = field(default_factory=list)
    not_begun: int = 0
    """Jobs that the list calls in progress, though their start is still ahead."""
    added: Supplies = field(default_factory=Supplies)
    assignees: Assignees = field(default_factory=Assignees)


@without_collecting_garbage()
def as_new_plan(backlog: Backlog, choices: Choices) -> Merge:
    backlog = read_for(backlog, choices)
    return _Merger(empty_plan_for(backlog, choices), backlog, choices, is_update=False).merge(None)


@without_collecting_garbage()
def into_plan(plan: Plan, backlog: Backlog, choices: Choices, gone: Status | None = None) -> Merge:
    """Update by id. Jobs that an earlier list had and this one lacks get the status `gone`."""
    if "name" not in backlog.table.columns:
        raise PlanError(
            "The list has no column of ids, so its rows cannot be matched to the plan's."
        )
    backlog = read_for(backlog, choices, plan, gone)
    return _Merger(plan, _with_ids_of(plan, backlog), choices, is_update=True).merge(gone)


def cells_of(job: Job) -> dict[str, str]:
    """What differs from a blank row, as text by header."""
    values = vars(job)
    own = {c.header: _text(c, values[c.field]) for c in _COLUMNS if values[c.field] != c.default}
    own |= {JOBS.column(name).header: as_text(bad.cell) for name, bad in job.bad.items()}
    return own | {header: _text(None, cell)[:100] for header, cell in job.extra.items()}


@lru_cache(maxsize=20_000, typed=True)
def _text(column: Column | None, value: Any) -> str:
    """Dates, crews and statuses repeat from row to row."""
    return as_text(column.kind.to_cell(value) if column else value)


def remembered_cells(plan: Plan) -> dict[str, dict[str, str]]:
    remembered = {}
    for row in plan.imported:
        try:
            remembered[row.job] = dict(json.loads(row.cells))
        except (ValueError, TypeError):
            continue  # Someone has typed over it: the job is treated as never imported.
    return remembered


def _with_ids_of(plan: Plan, backlog: Backlog) -> Backlog:
    """Excel drops leading zeros when it saves a CSV, so 71-10 is the plan's 00071-0010."""

    listed = {job.name for job in backlog.jobs}
    known = {unpadded(name): name for name in plan.job_named if name not in listed}
    if not known:
        return backlog

    def meant(name: str) -> str:
        return name if name in plan.job_named else known.get(unpadded(name), name)

    orders = {unpadded(row.order): row.order for row in plan.imported}
    as_listed = {row.order for row in plan.imported}
    return replace(
        backlog,
        row_of={meant(name): row for name, row in backlog.row_of.items()},
        order_of={
            meant(name): order if order in as_listed else orders.get(unpadded(order), order)
            for name, order in backlog.order_of.items()
        },
        jobs=[
            replace(
                j, name=meant(j.name), after=tuple(k._replace(job=meant(k.job)) for k in j.after)
            )
            for j in backlog.jobs
        ],
        closed={meant(name): status for name, status in backlog.closed.items()},
        skipped=[each._replace(job=meant(each.job)) for each in backlog.skipped],
    )


class JobUpdater:
    """Brings jobs up to date cell by cell, and records what changed and what was kept."""

    def __init__(self, plan: Plan, *, is_update: bool) -> None:
        self.plan, self.result = plan, Merge(plan, is_update)
        self.before = remembered_cells(plan)

    def _shown(self, header: str, text: str) -> str:
        """A remembered cell as the tables show it. What is remembered keeps its numbers."""
        if not text:
            return Status.READY if header == "Status" else "blank"
        if not (column := _COLUMN_HEADED.get(header)):
            return text
        notation = Notation(whole_days=self.plan.settings.whole_days)
        with suppress(ValueError):  # A bad cell shows as it is.
            if isinstance(column.kind, Hours):
                return column.text(float(text), notation)
            if isinstance(column.kind, Until):
                return column.text(datetime.fromisoformat(text), notation)
        return column.text(text, notation)

    def updated(self, job: Job, listed: Job) -> Job:
        """A cell follows the list unless the planner has changed it since the last import."""
        return self._with_cells(job, listed, None)

    def _with_cells(self, job: Job, listed: Job, only: Collection[str] | None) -> Job:
        ours, theirs, before = cells_of(job), cells_of(listed), self.before.get(job.name)
        fields = {column.header: column.field for column in JOBS.columns}
        for header in dict.fromkeys([*theirs, *(before or ())] if only is None else only):
            mine, new = ours.get(header, ""), theirs.get(header, "")
            old = mine if before is None else before.get(header, "")
            if new in (mine, old):
                continue
            was, now = self._shown(header, mine), self._shown(header, new)
            if mine != old or (header == "Pinned start" and mine):
                kept = f"{header}: {was} (the list says {now})"
                self.result.kept.setdefault(job.name, []).append(kept)
                continue
            change = f"{header}: {was} → {now}"
            if header not in _QUIET and was != now:
                self.result.changed.setdefault(job.name, []).append(change)
            if header in fields:
                job = job.changed(**{fields[header]: getattr(listed, fields[header])})
            else:
                extra = {**job.extra, header: listed.extra.get(header)}
                job = replace(job, extra={h: cell for h, cell in extra.items() if cell is not None})
        return job


class _Merger(JobUpdater):
    def __init__(self, plan: Plan, backlog: Backlog, choices: Choices, *, is_update: bool) -> None:
        super().__init__(plan, is_update=is_update)
        self.backlog, self.choices = backlog, choices
        self.own_headers = {h.casefold(): h for job in plan.jobs for h in job.extra}

    def merge(self, gone: Status | None) -> Merge:
        plan, result = self.plan, self.result
        purpose = self.choices.purpose or plan.settings.purpose or Purpose.DATES
        jobs = dated(jobs_for(self.backlog, purpose), purpose, horizon_of(plan).start)
        pairs = zip(jobs, self.backlog.jobs, strict=True)
        result.not_begun = sum(ours.status != theirs.status for ours, theirs in pairs)
        listed = {j.name: self._in_terms_of_plan(j) if result.is_update else j for j in jobs}
        closing = {j.name for j in plan.jobs if j.name in listed and listed[j.name].is_closed}
        closing &= self.backlog.closed.keys()  # A list of past work updates every cell.
        if plan.people:
            listed |= self._with_people({n: j for n, j in listed.items() if n not in closing})
        seen = {skipped.job for skipped in self.backlog.skipped} | listed.keys()
        listed |= self._still_in_turn(listed, seen, gone)
        cells, jobs = {name: cells_of(job) for name, job in listed.items()}, []
        for job in plan.jobs:
            if job.name in closing:
                job, cells[job.name] = self._closed(job, listed[job.name])
            elif job.name in listed:
                job = self.updated(job, listed[job.name])
            elif (
                job.name not in seen
                and not job.is_closed
                and (job.name in self.before or not self.before)
            ):
                result.gone.append(job.name)
                job = job.changed(status=gone) if gone else job
            jobs.append(job)
        result.listed = list(listed)
        result.new = [name for name in listed if name not in plan.job_named]
        jobs += [listed[name] for name in result.new]
        plan = with_answers(self._remembering(replace(plan, jobs=tuple(jobs)), cells), self.choices)
        to_supply = [name for name in listed if name not in closing]
        result.plan, result.added = with_supplies(plan, to_supply, self.backlog, self.choices)
        return result

    def _closed(self, job: Job, listed: Job) -> tuple[Job, dict[str, str]]:
        """The job with the row's status and actual times, and the cells to remember.

        Its estimate and crews stay: systems blank them on closing, and the S-curve needs them.
        """
        if not job.is_closed:
            self.result.changed[job.name] = [f"Status: {job.status} → {listed.status}"]
            job = job.changed(status=listed.status)
        theirs = cells_of(listed)
        times = ("Actual start", "Actual end") if job.status == listed.status else ()
        if times and self._would_end_before_starting(job, listed):
            ours, kept = cells_of(job), self.result.kept.setdefault(job.name, [])
            for header in (each for each in times if each in theirs):
                was, now = (self._shown(header, each.get(header, "")) for each in (ours, theirs))
                kept.append(f"{header}: {was} (the list says {now})")
            times = ()
        read = {h: theirs[h] for h in (*times, *listed.extra) if h in theirs}
        cells = self.before.get(job.name, {}) | read | {"Status": listed.status}
        return self._with_cells(job, listed, read), cells

    def _would_end_before_starting(self, job: Job, listed: Job) -> bool:
        """As it may, with one actual time from the plan and the other from the list."""
        ours, before = cells_of(job), self.before.get(job.name)

        def taken(header: str, mine: datetime | None, new: datetime | None) -> datetime | None:
            is_edited = before is not None and ours.get(header) != before.get(header)
            return mine if is_edited else new or mine

        start = taken("Actual start", job.actual_start, listed.actual_start)
        end = taken("Actual end", job.actual_end, listed.actual_end)
        return bool(start and end and end < start)

    def _still_in_turn(
        self, listed: dict[str, Job], seen: set[str], gone: Status | None
    ) -> dict[str, Job]:
        """Only open operations are chained, so each gets back its link to one that has closed."""
        orders = {row.job: row.order for row in self.plan.imported}
        ended = {
            job.name
            for job in self.plan.jobs
            if (
                listed[job.name].is_closed
                if job.name in listed
                else job.is_closed or (gone and job.name not in seen)
            )
        }
        linked = {}
        for name, job in listed.items() if ended else ():
            first = self.before.get(name, {}).get("After", "").partition(";")[0]
            is_in_turn = first in ended and orders.get(name) and orders[name] == orders.get(first)
            if is_in_turn and all(link.job != first for link in job.after):
                linked[name] = job.changed(after=(Link(first), *job.after))
        return linked

    def _remembering(self, plan: Plan, cells: dict[str, dict[str, str]]) -> Plan:
        """The plan with what the list says of each job, and with a copy of the list."""
        backlog, copy = self.backlog, copy_of(self.backlog)
        places = {name: place for place, name in enumerate(copy.ids, 1)}
        rows = {row.job: row for row in plan.imported if row.job in self.plan.job_named}
        left = [rows[j] for j in self.result.gone if j in rows and not plan.job_named[j].is_closed]
        copy, carried = with_rows_left_by(plan, left, copy, backlog)
        for name in rows.keys() - cells.keys():
            rows[name] = rows[name].changed(place=carried.get(name))
        for name, each in cells.items():
            text, had = _TO_JSON.encode(each)[:32_000], rows.get(name)
            order, place = backlog.order_of.get(name, had.order if had else ""), places.get(name)
            rows[name] = (had or _BLANK).changed(job=name, cells=text, order=order, place=place)
        return replace(plan, imported=tuple(rows.values()), list_copy=packed(copy))

    def _in_terms_of_plan(self, job: Job) -> Job:
        """With the plan's spelling of names and headers, and no new guess for a known duration."""
        had = self.plan.job_named.get(job.name)
        if had and had.duration_hours and job.has_assumed_duration:
            if had.assumed_hours is None:
                job = job.changed(duration_hours=had.duration_hours, assumed_hours=None)
            elif self.choices.default_hours is None:
                job = job.changed(duration_hours=had.assumed_hours, assumed_hours=had.assumed_hours)
        known = Reading(names=self.plan.names).known
        needs = tuple(Need(known("Crews", crew) or crew, people) for crew, people in job.needs)
        spelt = {h: self.own_headers.get(h.casefold(), h) for h in job.extra}
        extra = {h if spelt[h] in spelt else spelt[h]: cell for h, cell in job.extra.items()}
        return replace(job, needs=needs, asset=known("Assets", job.asset) or job.asset, extra=extra)

    def _with_people(self, listed: dict[str, Job]) -> dict[str, Job]:
        table, assigner = self.backlog.table, Assigner(self.plan, self.choices.roles)
        roles = [r for r in CREW_ROLES if r in table.columns and assigner.reads(table.header(r))]
        as_crews = KeptColumns(table, [table.columns[role] for role in roles], JOBS)
        self.result.assignees, jobs = assigner.found, {}
        for name, job in listed.items():
            if names := as_crews.cells(self.backlog.row_of[name]):
                job = assigner.with_trades(job).changed(extra={**job.extra, **names})
            jobs[name] = self._assigned(job, assigner)
        return jobs

    def _assigned(self, job: Job, assigner: Assigner) -> Job:
        """Needs and Assigned must fit each other, whichever of them the planner has changed."""
        had, before = self.plan.job_named.get(job.name), self.before.get(job.name)
        ours = cells_of(had) if had else {}
        edited = {h for h in ("Needs", "Assigned") if before and ours.get(h) != before.get(h)}
        needs = had.needs if had and "Needs" in edited else job.needs
        job = job.changed(assigned=assigner.named_by(job.changed(needs=needs)))
        is_planners = "Assigned" in edited or (not before and not job.assigned)
        if not (had and is_planners):
            assigner.found.filled += [job.name] * bool(job.assigned)
        elif needs != had.needs and why_not_assigned(self.plan, had.changed(needs=needs)):
            kept = f"Needs: {ours.get('Needs', 'blank')} (the list says {cells_of(job)['Needs']}"
            self.result.kept[job.name] = [f"{kept}, which has no place for {ours['Assigned']})"]
            job = job.changed(needs=had.needs)
        return job
